"""The commands of the `certcore` program, and the Typer application that finds the one asked for."""

import importlib
from typing import Annotated

import typer

from certcore.cli.help_pages import Command, Group
from certcore.cli.screen import note, show_command
from certcore.formats.account import InDoubt
from certcore.support.system.command_lines import command_line

COMMANDS = (
    "solve",
    "verify",
    "tradeoff",
    "check",
    "report",
    "anonymise",
    "info",
    "convert",
    "generate",
    "structure",
    "encode",
    "reduce",
    "fuzz",
    "study",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"certcore {version('certcore')}")
        except PackageNotFoundError:
            print("certcore, run from its source: pyproject.toml has the version")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Certified cores for pooled kidney exchange.

    Exit status: 0 yes, 1 no, 2 bad input, 3 unknown, 4 our fault.
    """


def run_program(arguments: list[str]) -> int:
    """Run the command. Files in doubt are refused with what would settle each doubt."""
    try:
        return int(program_for(arguments)(arguments, prog_name="certcore"))
    except InDoubt as refusal:
        # No single command would settle several doubts, so those get only their options.
        lead = f"{command_line(['certcore', *arguments])} " * (len(refusal.doubts) == 1)
        for fault, ways, cells in refusal.doubts:
            note(f"Error: {fault} {cells}".rstrip())
            for way, when in ways.items():
                note(f"  If {when}:")
                show_command("    ", lead + way, aside=True)
        return 2


def program_for(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        cls=Group,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_program)
    # Loading only the command that was asked for keeps start-up short.
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        app.command(name, cls=Command)(importlib.import_module(f"certcore.cli.commands.{name}").command)
    return app

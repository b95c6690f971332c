"""The argument and options by which every command names its game."""

import inspect
import logging
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from certcore.cli import screen
from certcore.cli.timed_reading import read_in_time
from certcore.formats.account import Account, Programme, log
from certcore.formats.loading import read_game
from certcore.formats.plans.plan_file import read_plan
from certcore.formats.pools.recognition import FORMATS
from certcore.formats.programme_file import account_for, read_programme
from certcore.formats.reading_options import FILES, ReadingOptions
from certcore.model.game import Game, NamedExchange
from certcore.model.programme_rules import Rules
from certcore.support.clock import Clock
from certcore.support.system.command_lines import as_word

GamePath = Annotated[Path, typer.Argument(metavar="GAME", help="A game file, or a pool from another tool.")]
MatchingPath = Annotated[
    Path,
    typer.Argument(
        metavar="MATCHING", help="A JSON list of exchanges, a certificate, a table or another tool's plan."
    ),
]
ProgrammeOption = Annotated[
    Path | None,
    typer.Option(
        "--programme",
        metavar="FILE",
        help="A TOML file with options, each player's own limits, and routes that are closed.",
    ),
]
FailedOption = Annotated[
    Path | None,
    typer.Option(
        "--failed",
        metavar="FILE",
        help="A table donor,recipient. A row with both removes a transplant; one with either, a person.",
    ),
]
FormatOption = Annotated[
    str | None,
    typer.Option("--format", metavar="NAME", help=f"Read GAME as one of: {', '.join(FORMATS)}."),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The code page of files that are not Unicode, as cp1250."
    ),
]
OwnersOption = Annotated[
    Path | None,
    typer.Option(
        "--owners", metavar="FILE", help="A table with a row per pair or altruist: its id, then its owner."
    ),
]
OwnerPropertyOption = Annotated[
    str | None,
    typer.Option(
        "--owner-property",
        metavar="NAME",
        help="The property of each recipient, or the column of --owners, that names the owner.",
    ),
]
SplitOption = Annotated[
    int | None,
    typer.Option(
        "--split",
        metavar="N",
        help="Divide the pairs and altruists at random among N players of near-equal size.",
    ),
]
SeedOption = Annotated[
    int | None, typer.Option("--seed", metavar="S", help="The seed of --split.  [default: 0]")
]
MaxCycleOption = Annotated[
    int | None,
    typer.Option(
        "--max-cycle",
        metavar="K",
        help="The most pairs in a cycle, 2 to 6.  [default: 2, or the game file's]",
    ),
]
MaxChainOption = Annotated[
    int | None,
    typer.Option(
        "--max-chain",
        metavar="L",
        help="The most pairs that a chain reaches, 0 to 20.  [default: 0, or the game file's]",
    ),
]
SharedAltruistsOption = Annotated[
    bool | None,
    typer.Option("--shared-altruists", help="Every altruist is the programme's, and no player's."),
]
WhereOption = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="COLUMN=VALUE",
        help="Only rows with that value count; with != they do not. May be repeated.",
    ),
]
ColumnsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--columns",
        metavar="ROLE=HEADING,...",
        help="Which column is which, as donor=Spender,score=Punkte. unused=* sets the others aside.",
    ),
]
SheetOption = Annotated[
    list[str] | None,
    typer.Option("--sheet", metavar="NAME", help="The sheet to read, in each workbook that has it."),
]
ZeroScoresOption = Annotated[
    str | None,
    typer.Option("--zero-scores", metavar="keep|drop", help="Whether a score of 0 or less is a transplant."),
]
HiddenRowsOption = Annotated[
    str | None,
    typer.Option("--hidden-rows", metavar="keep|drop", help="Whether hidden or struck-out rows count."),
]
CompatiblePairsOption = Annotated[
    str | None,
    typer.Option(
        "--compatible-pairs", metavar="keep|drop", help="Whether an arc to a donor's own recipient counts."
    ),
]
PropertiesOption = Annotated[
    list[str] | None,
    typer.Option(
        "--properties",
        metavar="NAME,...",
        help="Further columns or attributes of people to keep.",
    ),
]


class _Notes(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(
            f"{'Warning' if record.levelno >= logging.WARNING else 'Note'}: {record.getMessage()}"
        )


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print what the readers log, unless reading fails: then the error is the one message."""
    notes, level = _Notes(), log.level
    log.addHandler(notes)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(notes)
        log.setLevel(level)
    for line in notes.lines:
        screen.note(line)


@dataclass(frozen=True)
class Reader:
    """The options that say how to read a game. What was set aside goes to standard error."""

    programme: ProgrammeOption = None
    failed: FailedOption = None
    owners: OwnersOption = None
    owner_property: OwnerPropertyOption = None
    split: SplitOption = None
    seed: SeedOption = None
    max_cycle: MaxCycleOption = None
    max_chain: MaxChainOption = None
    shared_altruists: SharedAltruistsOption = None
    format: FormatOption = None
    encoding: EncodingOption = None
    where: WhereOption = None
    columns: ColumnsOption = None
    sheet: SheetOption = None
    zero_scores: ZeroScoresOption = None
    hidden_rows: HiddenRowsOption = None
    compatible_pairs: CompatiblePairsOption = None
    properties: PropertiesOption = None
    read_programme: Programme | None = field(default=None, repr=False)  # a pipe can be read only once

    @property
    def _options(self) -> ReadingOptions:
        return ReadingOptions(**{each.name: getattr(self, each.name) for each in fields(ReadingOptions)})

    @property
    def shapes_a_game(self) -> bool:
        """Whether it has an option that says nothing of a plan's file."""
        of_tables = dict.fromkeys(("encoding", "where", "columns", "sheet", "zero_scores", "hidden_rows"))
        return replace(self._options, **of_tables) != ReadingOptions()

    @property
    def files(self) -> list[Path]:
        """Those that it reads, besides the game."""
        options = account_for(self._options, self.read_programme).options
        return [Path(path) for key in FILES if (path := getattr(options, key)) is not None]

    @contextmanager
    def run(self, properties: Iterable[str] = ()) -> Iterator[Account]:
        """One account for all the files of a command. It keeps these `properties` too, if they exist."""
        account = account_for(self._options, self.read_programme, sorted(properties))
        with showing_notes(), account.settling():
            yield account

    def words(self) -> tuple[str, ...]:
        """The options that were given, for another command."""
        return tuple(self._options.words(as_word))

    def game_and_plans(
        self,
        path: Path,
        *plans: Path | None,
        clock: Clock | None = None,
        properties: Iterable[str] = (),
        presumed: Rules | None = None,
    ) -> tuple[Game, list[list[NamedExchange] | None]]:
        """The rules are the `presumed` ones where nothing gives any. Raises Unread if the clock runs out."""

        def read() -> tuple[Game, list[list[NamedExchange] | None]]:
            game = read_game(path, account)[1]
            by_path = {plan: read_plan(plan, game, account) for plan in dict.fromkeys(plans) if plan}
            return game, [by_path[plan] if plan else None for plan in plans]

        with self.run(properties) as account:
            account.presumed = presumed
            game, found = read_in_time(read, clock or Clock(), lambda: [str(path), *account.in_hand][-1])
        game.source = account.provenance()
        return game, found


def with_reader(command: Callable[..., None]) -> Callable[..., None]:
    """The command with the options of `Reader` in place of its parameter `reader`. Typer has no groups.

    Its own options come from the file of --programme, unless they are on the command line.
    """
    options = {
        name: own for name, own in inspect.signature(Reader).parameters.items() if name != "read_programme"
    }

    @wraps(command)
    def expanded(context: typer.Context, **given: Any) -> None:
        reader = Reader(**{name: given.pop(name) for name in options})
        if reader.programme is not None:
            with showing_notes():
                programme = read_programme(reader.programme, reader.encoding)
            reader = replace(reader, read_programme=programme)
            given |= _left_to(programme, context, given)
        command(reader=reader, **given, **({"context": context} if "context" in asked else {}))

    asked = inspect.signature(command).parameters
    own = [each for each in asked.values() if each.name not in ("reader", "context")]
    own.append(inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context))
    every = [each.replace(kind=each.KEYWORD_ONLY) for each in [*own, *options.values()]]
    vars(expanded)["__signature__"] = inspect.Signature(every)
    expanded.__annotations__ = {each.name: each.annotation for each in every}
    return expanded


def _left_to(programme: Programme, context: typer.Context, names: Container[str]) -> dict[str, Any]:
    """By parameter, the programme's values for those of them that the command line does not give."""
    values = {}
    for parameter in context.command.params:
        name, key = parameter.name or "", max(parameter.opts, key=len).removeprefix("--").replace("-", "_")
        is_unset = getattr(context.get_parameter_source(name), "name", "") == "DEFAULT"
        if name in names and key in programme.options and is_unset:
            value = programme.options[key]
            values[name] = str(value) if key in ("slack", "level") else value  # which may be words too
    return values

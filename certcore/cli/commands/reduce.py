"""certcore reduce"""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from certcore.cli import options
from certcore.cli.screen import note, print_json, progress_bar, say, show_command, watching
from certcore.cli.terminal_table import print_table
from certcore.support.clock import CROSS_CHECK_SECONDS
from certcore.support.errors import InputError, require_choice
from certcore.support.file_writing import make_folder, require_writable, trying_each
from certcore.support.system.command_lines import command_line

if TYPE_CHECKING:
    from certcore.reductions.harness.record import Confirmation
    from certcore.reductions.reduction import Construction

_LONGEST_COUNT = 20_000  # a longer sweep shows no total, rather than spend its time counting


def command(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help="x3c-weak, x3c-strong, forbidden, 3sat or vertex-cover.")
    ],
    source: Annotated[
        Path | None, typer.Argument(metavar="INPUT", help="The instance: DIMACS for 3sat, otherwise JSON.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FOLDER", help="For the game and certificates, or a mismatch."
        ),
    ] = None,
    check: Annotated[bool, typer.Option("--check", help="Solve both sides and compare them.")] = False,
    gadget: Annotated[
        str | None, typer.Option(metavar="paper|small", help="For 3sat and forbidden. Default: paper.")
    ] = None,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="all|random", help="Check all instances up to --size, or random ones of it."),
    ] = None,
    size: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Of a sweep's instances. X3C: elements / 3 + sets; 3sat: literals; otherwise vertices. "
            "Default: 3 for all, 8 for random.",
        ),
    ] = None,
    cases: Annotated[int | None, typer.Option(metavar="N", help="Of a random sweep. Default: 20.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="Of a random sweep. Default: 0.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For each instance.")] = None,
    cross_check: Annotated[bool, typer.Option(help="Ask the SAT and SMT encodings too.")] = True,
    cross_check_time: options.CrossCheckTimeOption = CROSS_CHECK_SECONDS,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")] = False,
) -> None:
    """Build the game of a hardness reduction, and confirm the reduction by machine.

    Exit status: 0 built or confirmed (for a yes- or a no-instance), 3 out of time or a sweep that met only
    one of the two, 4 a mismatch.
    """
    from certcore.reductions.catalogue import reduction_for

    reduction_for(kind, gadget)
    if (source is None) == (sweep is None):
        raise InputError("Give either an INPUT file, or --sweep all or --sweep random.")
    if sweep is not None:
        require_choice("sweep", sweep, ("all", "random"))
    if sweep != "random" and (cases, seed) != (None, None):
        raise InputError("--cases and --seed belong to a random sweep: use --sweep random, or drop them.")
    if sweep is None and size is not None:
        raise InputError("--size belongs to a sweep: use --sweep in place of INPUT, or drop it.")
    if source is not None:
        opinion_time = cross_check_time if cross_check else None
        raise typer.Exit(_run_one(kind, gadget, source, output, check, time_limit, opinion_time, as_json))
    if size is None:
        size = 3 if sweep == "all" else 8
    if sweep == "random" and cases is None:
        cases = 20
    limits = {"time_limit": time_limit, "cross_check": cross_check, "cross_check_time": cross_check_time}
    raise typer.Exit(_run_sweep(kind, gadget, size, cases, seed or 0, output, limits, as_json))


def _run_one(
    kind: str,
    gadget: str | None,
    source: Path,
    output: Path | None,
    check: bool,
    time_limit: float | None,
    opinion_time: float | None,
    as_json: bool,
) -> int:
    from certcore.api import clock_for
    from certcore.cli.inputs import showing_notes
    from certcore.reductions.catalogue import construct, instance_for, reduction_for
    from certcore.reductions.harness.saving import FILE_NAMES, save

    with showing_notes():
        reduction, instance = reduction_for(kind, gadget), instance_for(kind, source)
    clock, record = clock_for(time_limit), None
    try:
        built = construct(reduction, instance)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if output is not None:
        make_folder(output)  # before the long part, so that a bad path costs nothing
        if any((output / name).exists() and source.samefile(output / name) for name in FILE_NAMES):
            raise InputError(f"{source}: the output would replace it. Choose another folder for -o.")
        for name in FILE_NAMES:
            require_writable(output / name)
    if check:
        from certcore.reductions.harness.confirm import confirm

        with watching(clock, "Checking"):
            record = confirm(reduction, instance, built, clock, opinion_time)
    written: list[str] = []
    with trying_each() as attempt:  # neither the files nor the screen may cost the other
        if output is not None:
            attempt(
                lambda: written.extend(save(built, {} if record is None else record.certificates, output))
            )
        if as_json:
            print_json({"kind": kind, **_counts(built), **({} if record is None else record.summary())})
        else:
            _print_one(kind, built, record)
    if output is not None:
        note(f"Wrote {', '.join(written)} in {output}.")
        if stale := [name for name in FILE_NAMES if name not in written and (output / name).exists()]:
            note(f"Also there, but not from this run: {', '.join(stale)}.")
    elif not check:
        note("Nothing was written: -o FOLDER saves the game, and --check confirms the reduction.")
    return 0 if record is None else record.exit_status


def _counts(built: "Construction") -> dict[str, Any]:
    game = built.game
    counts = {"players": len(game.names), "vertices": len(game.vertices), "edges": len(game.weights)}
    return counts if built.budget is None else {**counts, "budget": built.budget}


def _print_one(kind: str, built: "Construction", record: "Confirmation | None") -> None:
    say(f"The {kind} game: " + ", ".join(f"{name} {count:,}" for name, count in _counts(built).items()) + ".")
    if record is None:
        return
    say()
    print_table(("check", "result", "status"), ((f.check, f.result, f.status) for f in record.findings))
    say()
    if record.confirmed:
        say(f"CONFIRMED on a {'yes' if record.source_is_yes else 'no'}-instance.")
    elif record.verdict == "unknown":
        say("UNKNOWN: time ran out. Raise --time-limit.")
    else:
        say("MISMATCH: the reduction fails its check on this instance. Please report it.")
    _mention_missing(record.opinions_missing)


def _mention_missing(opinions: int) -> None:
    if opinions:
        say(f"Second opinions with no answer in time: {opinions:,}. --cross-check-time gives them longer.")


def _run_sweep(
    kind: str,
    gadget: str | None,
    size: int,
    cases: int | None,
    seed: int,
    output: Path | None,
    limits: dict[str, Any],
    as_json: bool,
) -> int:
    from certcore.cli.inputs import showing_notes
    from certcore.cli.outputs import warn_if_unwritable
    from certcore.reductions.harness.sweeps import instances_of, sweep

    instances = instances_of(kind, size, cases, seed)
    first = [] if cases else list(itertools.islice(instances, _LONGEST_COUNT))
    total = cases or (len(first) if len(first) < _LONGEST_COUNT else None)
    folder = Path(f"mismatch-{kind}") if output is None else make_folder(output)
    warn_if_unwritable(folder, "a mismatch")
    with showing_notes(), progress_bar(f"Checking {kind}", total) as advance:
        all_instances = itertools.chain(first, instances)
        counts = sweep(kind, all_instances, gadget=gadget, folder=folder, progress=advance, **limits)
    if as_json:
        print_json({"kind": kind, **counts.summary()})
    elif counts.mismatch is not None:
        _print_one(kind, counts.mismatch.construction, counts.mismatch)
        replay = ["certcore", "reduce", kind, str(counts.saved), "--check"]
        replay += ["--gadget", gadget] if gadget else []
        say(counts.conclusion())
        if counts.saved:
            show_command("The instance is shrunk and saved: ", command_line(replay))
    else:
        say(counts.conclusion(kind))
        if counts.verdict == "one-sided":
            say("Try another --size, or more --cases." if cases else "Try a larger --size.")
        _mention_missing(counts.opinions_missing)
    return counts.exit_status

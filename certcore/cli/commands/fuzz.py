"""certcore fuzz"""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certcore.cli import options
from certcore.cli.screen import note, print_table, progress_bar, say
from certcore.support.errors import InputError, require_choice

if TYPE_CHECKING:
    from certcore.fuzzing.examine import Finding


def command(
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same cases.")] = 0,
    cases: Annotated[int, typer.Option(metavar="N", min=1, help="How many cases to try.")] = 1000,
    exchanges: Annotated[
        str | None,
        typer.Option(
            metavar="all|two-way|cycles",
            help="Which games to draw; cycles includes chains.  [default: all; with --against: two-way]",
        ),
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="CMD",
            help="Test this solver instead. It is run as `CMD GAME MATCHING --core weak|strong`, "
            "and must exit with 0 for in the core and 1 for blocked.",
        ),
    ] = None,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FOLDER", help="Where a failure is saved.")
    ] = Path("fuzz-failures"),
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For each call of a solver.")] = 20.0,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Ask the slow engines every question, and draw more settings.")
    ] = False,
    saved: Annotated[
        Path | None, typer.Option("--replay", metavar="FOLDER", help="Examine a saved failure again.")
    ] = None,
    jobs: options.JobsOption = None,
    scheduler: options.SchedulerOption = None,
) -> None:
    """Compare the engines with brute force on random games, and attack the checker with forgeries.

    The first failure is shrunk and saved. Exit status: 0 nothing found, 1 the solver under --against is
    wrong, 3 a call ran out of time, 4 certcore is wrong.
    """
    from certcore.fuzzing.cases import EXCHANGES
    from certcore.fuzzing.examine import Settings
    from certcore.fuzzing.findings import replay_command, save_finding
    from certcore.fuzzing.fuzzer import fuzz, replay
    from certcore.fuzzing.outside_solver import command_words
    from certcore.generators.game_edits import links_of
    from certcore.support.workers import Workers

    if not time_limit > 0:
        raise InputError(f"--time-limit cannot be {time_limit:g}: give a number of seconds above 0.")
    if against is not None and scheduler is None:
        command_words(against)
    if exchanges is None:  # another solver need not know cycles and chains
        exchanges = "all" if against is None else "two-way"
    require_choice("--exchanges", exchanges, EXCHANGES)
    settings = Settings(time_limit, against, thorough, exchanges)
    if saved is not None:
        finding = replay(saved, settings)
        say(f"FAILS: {finding.message}" if finding else "The saved case passes.")
        raise typer.Exit(_status(finding))
    if output.exists() and not output.is_dir():
        raise InputError(f"{output}: not a folder. Choose another -o.")
    with progress_bar("Cases", cases) as advance:
        report = fuzz(seed, cases, settings, Workers(jobs, scheduler, note), advance)
    counts = report.counts(settings)
    _print_counts(counts)
    if (finding := report.finding) is None:
        if missed := _never_reached(counts):
            say(f"Never reached: {'; '.join(missed)}.")
        say(f"Nothing found in {report.cases:,} cases of seed {seed}.")
        return
    game = finding.case.game
    say(f"Case {report.cases - 1:,} of seed {seed} FAILS: {finding.message}")
    folder = save_finding(finding, output, settings)
    links = f"{'edges' if game.two_way else 'arcs'} {len(links_of(game))}"
    sizes = f"players {len(game.names)}, vertices {len(game.vertices)}, {links}"
    say(f"Saved in {folder}: {sizes}.")
    say(f"Replay: {replay_command(folder, settings)}")
    raise typer.Exit(_status(finding))


def _status(finding: "Finding | None") -> int:
    from certcore.fuzzing.outside_solver import SOLVER_FAILED, SOLVER_WRONG
    from certcore.fuzzing.probes import TIME_OUT

    return 0 if finding is None else {SOLVER_WRONG: 1, SOLVER_FAILED: 1, TIME_OUT: 3}.get(finding.kind, 4)


def _never_reached(counts: dict[str, dict[str, int]]) -> list[str]:
    headings = Counter(name for group in counts.values() for name in group)
    return [
        name if headings[name] == 1 else f"{name} ({heading.lower()})"
        for heading, group in counts.items()
        for name, count in group.items()
        if not count
    ]


def _print_counts(counts: dict[str, dict[str, int]]) -> None:
    print_table(
        ["", "reached", "times"],
        (
            ["" if place else heading, name, count]
            for heading, group in counts.items()
            for place, (name, count) in enumerate(group.items())
        ),
    )
    say()

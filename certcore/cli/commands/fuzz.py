"""certcore fuzz"""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certcore.cli import options
from certcore.cli.screen import note, progress_bar, say, show_command
from certcore.cli.terminal_table import print_table
from certcore.model.stability import CORES, Stability
from certcore.support.errors import InputError, require_choice
from certcore.support.limits import MAX_SETTING

if TYPE_CHECKING:
    from certcore.fuzzing.examine import Settings
    from certcore.fuzzing.fuzzer import Report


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
            help="Test this solver instead. It is run as `CMD GAME MATCHING --core CORE`, and must exit "
            "with 0 for in the core, 1 for blocked or 77 to skip. A blocking coalition that it prints as "
            "JSON is checked.",
        ),
    ] = None,
    question: Annotated[
        str | None,
        typer.Option(
            metavar="verify|solve",
            help="What to ask that solver. For solve it is run as `CMD GAME --core CORE`, and must "
            "print a plan in the core as JSON and exit with 0, or exit with 1 for an empty core.  "
            "[default: verify]",
        ),
    ] = None,
    best: Annotated[
        bool, typer.Option("--best", help="For solve: its plan must have the most transplants in the core.")
    ] = False,
    core: Annotated[
        str | None,
        typer.Option(
            metavar="weak|strong|tu", help="Ask that solver about this core.  [default: weak and strong]"
        ),
    ] = None,
    slack: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=MAX_SETTING, help="Ask it at this slack, by adding `--slack N`."
        ),
    ] = None,
    max_player_size: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Give it players with at most N vertices.")
    ] = None,
    max_vertices: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Give it games with at most N vertices.")
    ] = None,
    max_cycle: Annotated[
        int | None,
        typer.Option(metavar="K", help="Give that solver games with cycles of up to K pairs.  [default: 2]"),
    ] = None,
    max_chain: Annotated[
        int | None,
        typer.Option(metavar="L", help="Give that solver games with chains of up to L pairs.  [default: 0]"),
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
    wrong or crashes, 3 a call ran out of time or the solver skipped every case, 4 certcore is wrong.
    """
    from certcore.cli.outputs import warn_if_unwritable
    from certcore.fuzzing.cases.scope import Scope
    from certcore.fuzzing.examine import Settings
    from certcore.fuzzing.findings import replay_command, save_finding, solver_command
    from certcore.fuzzing.fuzzer import fuzz, replay
    from certcore.fuzzing.outside_solver import ANSWERS
    from certcore.fuzzing.solver_call import command_words
    from certcore.generators.game_edits import links_of
    from certcore.support.system.workers import Workers

    if not time_limit > 0:
        raise InputError(f"--time-limit cannot be {time_limit:g}: give a number of seconds above 0.")
    wants_best = best or None  # None lets a saved failure decide
    theirs = {"question": question, "best": wants_best, "core": core, "slack": slack}
    theirs |= {"max-player-size": max_player_size, "max-vertices": max_vertices}
    for option, value in (theirs | {"max-cycle": max_cycle, "max-chain": max_chain}).items():
        if value is not None and against is None:
            raise InputError(
                f"--{option} is for another solver: name one with --against, or leave --{option} out."
            )
    require_choice("--question", "verify" if question is None else question, ANSWERS)
    require_choice("--core", "weak" if core is None else core, CORES)
    if best and question != "solve" and (question or saved is None):
        raise InputError("--best is about the plan that a solver finds: add --question solve.")
    if against is not None and scheduler is None:
        command_words(against)
    scope = Scope(
        *_games(exchanges, max_cycle, max_chain, against), max_player_size, max_vertices, core, slack
    )
    settings = Settings(time_limit, against, thorough, scope, question, wants_best)
    if thorough and against is not None:
        note("Warning: --thorough has no effect with --against.")
    if saved is not None:
        report = replay(saved, settings)
        if finding := report.finding:
            for line in f"FAILS: {finding.message}", *finding.last_words:
                say(line)
        else:
            say("The solver skips the saved case." if report.skipped else "The saved case passes.")
        raise typer.Exit(_status(report))
    if output.exists() and not output.is_dir():
        raise InputError(f"{output}: not a folder. Choose another -o.")
    warn_if_unwritable(output, "a failure")
    with progress_bar("Cases", cases) as advance:
        report = fuzz(seed, cases, settings, Workers(jobs, scheduler, note), advance)
    counts = report.counts(settings)
    _print_counts(counts)
    if against is not None:
        say(_what_was_asked(settings))
    if (finding := report.finding) is None:
        if report.skipped == report.cases:
            say("Nothing was tested: the solver skipped every case. The options can narrow the games.")
        else:
            if missed := _never_reached(counts):
                say(f"Never reached: {'; '.join(missed)}.")
            for name, *_ in scope.cores:
                if report.always_skips(name):
                    say(f"Not tested: --core {name}, since the solver skipped every such call.")
            skipped = f", of which the solver skipped {report.skipped:,}" * bool(report.skipped)
            say(f"Nothing found in {report.cases:,} cases of seed {seed}{skipped}.")
        raise typer.Exit(_status(report))
    game = finding.case.game
    say(f"Case {report.cases - 1:,} of seed {seed} FAILS: {finding.message}")
    for line in finding.last_words:
        say(line)
    try:
        folder = save_finding(finding, output, settings)
    except InputError as error:  # which must not hide the failure's exit status
        note(f"Warning: it is not saved, but the same seed finds it again. {error}")
        raise typer.Exit(_status(report)) from None
    links = f"{'edges' if game.two_way else 'arcs'} {len(links_of(game))}"
    sizes = f"players {len(game.names)}, vertices {len(game.vertices)}, {links}"
    say(f"Saved in {folder}: {sizes}.")
    show_command("Replay: ", replay_command(folder, settings))
    if alone := solver_command(finding, folder, settings):
        show_command("The solver alone: ", alone)
    raise typer.Exit(_status(report))


def _games(
    exchanges: str | None, max_cycle: int | None, max_chain: int | None, against: str | None
) -> tuple[str, tuple[int, int] | None]:
    """The kind of games to draw, and the limits that all of them have if the user has set any."""
    from certcore.fuzzing.cases.scope import EXCHANGES
    from certcore.model.programme_rules import exchange_limits

    if exchanges is not None:
        require_choice("--exchanges", exchanges, EXCHANGES)
    if max_cycle is None and max_chain is None:  # another solver need not know cycles and chains
        return exchanges or ("all" if against is None else "two-way"), None
    limits = exchange_limits(2 if max_cycle is None else max_cycle, max_chain or 0)
    kind = "two-way" if limits == (2, 0) else "cycles"
    if exchanges not in (None, kind):
        raise InputError(
            f"--exchanges {exchanges} draws games with other limits than --max-cycle {limits[0]} and "
            f"--max-chain {limits[1]}. Give either --exchanges or the limits."
        )
    return kind, limits


def _what_was_asked(settings: "Settings") -> str:
    scope, mixed = settings.scope, "games with various limits on cycles and chains"
    games = {"two-way": "two-way games", "cycles": mixed, "all": f"two-way games and {mixed}"}[
        scope.exchanges
    ]
    if scope.exchanges == "cycles" and scope.limits:
        games = "games with --max-cycle {} and --max-chain {}".format(*scope.limits)
    sizes = {"in all": scope.max_vertices, "for each player": scope.max_player_size}
    if most := [f"{n:,} {'vertex' if n == 1 else 'vertices'} {where}" for where, n in sizes.items() if n]:
        games += f", with at most {' and '.join(most)}"
    cores = " or ".join(Stability(*core).name for core in scope.cores)
    plan = "for a plan with the most transplants" if settings.best else "for a plan of any size"
    asked = plan if settings.question == "solve" else "whether a matching is"
    return f"The solver was asked {asked} in {cores}, on {games}."


def _status(report: "Report") -> int:
    from certcore.fuzzing.outside_solver import SOLVER_FAULTS
    from certcore.fuzzing.probes import TIME_OUT

    statuses = {**dict.fromkeys(SOLVER_FAULTS, 1), TIME_OUT: 3}
    if report.finding is None:
        return 3 if report.skipped == report.cases else 0
    return statuses.get(report.finding.kind, 4)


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
        keys=2,
    )
    say()

"""The best plan by a ranking, against kep_solver and within the core. Run as `python -m benchmarks.ranking`.

The peer needs `pip install -e ".[benchmarks]"`. It knows no core, so it is compared at a slack with which
nothing blocks. It is timed at each of its settings, and the best time on each pool counts. So a setting is
stopped once it has taken longer than an earlier one.
"""

import argparse
import itertools
import math
import statistics
from functools import partial
from typing import Any

import certcore
from benchmarks.cases import outside
from benchmarks.harness import Timing, in_a_child, print_heading, print_row, timed
from certcore import Game, Result
from certcore.formats.owners.dividing import split_game

SIZES = (300, 450, 700)
SIZE_FIRST = "transplants,effective-two-way,fewest-three-way,back-arcs,uk-score"
TU_SLACKS = {200: (0,), 300: (5, 2, 0), 450: (2,)}
LEAST_RATIO, LIMIT, LIMIT_FOR_A_PLAN = 10, 60, 9


def path_of(size: int) -> str:
    return str(outside(f"programmes/six-{size}.json.xz"))


def game_of(size: int) -> Game:
    return certcore.load(path_of(size), max_cycle=3, max_chain=2)


def by_kep_solver(instance: Any, solver: str, fixing: bool, limit: float) -> list[float] | None:
    """Its values under the UK's criteria. Its other model, PICEF, cannot count back-arcs."""
    import pulp
    from kep_solver import entities, model, programme, solving

    criteria = [model.EffectiveTwoWay, model.TransplantCount, model.ThreeWay, model.BackArcs, model.UKScore]
    # With build_alt_embed=2 a back-arc may come from any donor of a pair, as in certcore.
    uk = programme.Programme([c() for c in criteria], 3, 3, "UK", build_alt_embed=2, full_details=False)
    backend = pulp.getSolver(solver, msg=False, gapRel=0, timeLimit=limit)
    options = solving.SolvingOptions(solver=backend, useRCVF=fixing)
    try:
        return list(uk.solve_single(instance, solvingOptions=options)[0].values)
    except entities.KEPSolveFail:  # a level reached its time limit with no solution
        return None


def against_kep_solver() -> bool:
    import kep_solver.programme  # noqa: F401  (loaded here, so that no timed child has to)
    from kep_solver.fileio import read_file

    settings, ratios = list(itertools.product(("PULP_CBC_CMD", "HiGHS"), (True, False))), []
    print_heading(
        ["pool", "certcore, ms", *(name + ", fixing" * fixing for name, fixing in settings), "ratio"]
    )
    for size in SIZES:
        game, instance = game_of(size), read_file(path_of(size))
        ours = timed(partial(certcore.solve, game, "tu", objective="uk", slack=size))
        peers, limit = [], 5.0 * LIMIT
        for setting in settings:
            job = partial(by_kep_solver, instance, *setting, limit)
            peers.append(timed(partial(in_a_child, job, limit), limit=limit))
            limit = min(limit, peers[-1].seconds)
        values = [float(level.value) for level in ours.value.ranking]
        values[1] += len(game.altruists)  # it counts each altruist's donation to the waiting list
        if not ours.value.certified or not any(_agree(values, peer.value) for peer in peers):
            raise SystemExit(f"six-{size}: {values} against {[peer.value for peer in peers]}")
        cells = [
            f"{peer}{'' if peer.value is None or _agree(values, peer.value) else ', other values'}"
            for peer in peers
        ]
        ratios.append(min(peer.seconds for peer in peers) / ours.seconds)
        print_row([f"six-{size}", ours, *cells, f"{ratios[-1]:.1f}"])
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f} times; the target is {LEAST_RATIO}.")
    return statistics.geometric_mean(ratios) >= LEAST_RATIO


def _agree(ours: list[float], theirs: list[float] | None) -> bool:
    return theirs is not None and all(
        math.isclose(a, b, abs_tol=0.01) for a, b in zip(ours, theirs, strict=True)
    )


def _row(size: int, question: str, run: Timing) -> Result:
    result: Result = run.value
    levels = result.ranking or []
    values = [
        f"{float(own.value):.12g}" + f" (bound {own.bound})" * (own.bound is not None) for own in levels
    ]
    proved = sum(bool(level.optimal) for level in levels)
    print_row([f"six-{size}", len(result.game.names), question, run, proved, ", ".join(values)])
    return result


def in_the_core() -> bool:
    print_heading(["pool", "players", "question", "ms", "levels proved", "values"])
    met = []
    for size, slacks in TU_SLACKS.items():
        for slack in slacks:
            job = partial(certcore.solve, game_of(size), "tu", objective="uk", slack=slack, time_limit=LIMIT)
            met.append(_row(size, f"uk, TU core, slack {slack}", timed(job)).certified)
    for size in SIZES:
        whole = game_of(size)
        for game in (whole, *(split_game(whole, players) for players in (4, 10, 15))):
            job = partial(certcore.solve, game, objective=SIZE_FIRST, time_limit=LIMIT)
            met.append(_row(size, "transplants first, weak core", timed(job)).certified)
        run = timed(partial(certcore.solve, whole, objective="uk", time_limit=LIMIT_FOR_A_PLAN))
        met.append(_row(size, "uk, weak core", run).answer == "found" and run.seconds <= 10)
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("peer", "core"), help="default: both")
    parts = {"core": in_the_core, "peer": against_kep_solver}
    chosen = parser.parse_args().part
    met = [run() for name, run in parts.items() if chosen in (None, name)]
    if not all(met):
        raise SystemExit("Missed a target.")


if __name__ == "__main__":
    main()

"""A local search for good plans in the weak or strong core. It proves nothing.

A coalition does not block if its total is high enough, but also if some of its members have nearly all that
it could give them. The best plans are mostly stable for the second reason. So each try favours some players
at random, and then gives the LP the nearest such condition for every coalition that blocks.
"""

from collections.abc import Iterator
from random import Random

from certcore.solvers.clearing import Condition
from certcore.solvers.planning.guided.guide import Guide
from certcore.solvers.planning.guided.known_facts import NOISE

_ROUNDS_PER_PLAYER = 4
_LEEWAY = 25  # a try may fall 1/_LEEWAY below the score to beat, since later conditions can win that back

Conditions = dict[tuple[int, ...], Condition]  # by coalition


def scouting(guide: Guide) -> Iterator[None]:
    """Search without end, yielding between LP solves. A better plan becomes `guide.candidate`."""
    noise, everyone, tried = Random(0), guide.totals[0], set[str]()
    yield from _try(guide, {}, tried)
    while True:
        push, now = 0.4 * 10 ** noise.random(), guide.utilities(guide.candidate or guide.best.plan)
        point = [max(0, x + push * x**0.5 * noise.choice((-1, 1))) for x in now]
        guide.table.deepest(point)  # called only so that the table learns capacities near the point
        yield from _try(guide, {everyone: guide.table.way_out(everyone, point)[0]}, tried)
        yield None


def _try(guide: Guide, conditions: Conditions, tried: set[str]) -> Iterator[None]:
    """Solve the LP under `conditions`, add one for a coalition that blocks its solution, and repeat.

    When none blocks, dive for a candidate. Stop when the LP's value is too far below `guide.to_beat`, the
    conditions are in `tried`, or the rounds run out. Yields before each solve.
    """
    table, lp = guide.table, guide.lp

    def objects(point: list[float], thorough: bool = False) -> bool:
        if objection := table.deepest(point, thorough):
            guide.add_plain_region(objection)
            conditions[objection.members], short = table.way_out(objection.members, point)
            return short > NOISE
        return False

    for _ in range(_ROUNDS_PER_PLAYER * guide.players):
        if (key := repr(sorted(conditions.items()))) in tried:
            return
        tried.add(key)
        yield None
        point = lp.steer(list(conditions.values()), guide.to_beat - abs(guide.to_beat) // _LEEWAY)
        if point is None:
            return
        if objects(point):
            continue
        for members in conditions:
            conditions[members] = table.way_out(members, point)[0]
        if (plan := lp.steered_plan(guide.to_beat)) and not objects(list(guide.utilities(plan)), True):
            guide.propose(plan)

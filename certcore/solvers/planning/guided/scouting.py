"""A local search for good plans in the weak or strong core. It proves nothing.

A coalition does not block if its total is high enough, but also if some of its members have nearly all that
it could give them. The best plans mostly rest on the second. So each try favours some players at random, and
then holds every coalition that objects to the nearest such condition.
"""

from collections.abc import Iterator
from random import Random

from certcore.solvers.clearing import Condition
from certcore.solvers.planning.guided.guide import Guide
from certcore.solvers.planning.guided.known_facts import NOISE

_ROUNDS_PER_PLAYER = 4
_LEEWAY = 25  # a try may fall this part below the best score, since nearer conditions can win that back

Conditions = dict[tuple[int, ...], Condition]  # by coalition


def scouting(guide: Guide) -> Iterator[None]:
    """Each step solves one LP. A better plan becomes the guide's candidate."""
    noise, everyone, tried = Random(0), guide.totals[0], set[str]()
    yield from _try(guide, {}, tried)
    while True:
        push, now = 0.4 * 10 ** noise.random(), guide.utilities(guide.candidate or guide.best.plan)
        point = [max(0, x + push * x**0.5 * noise.choice((-1, 1))) for x in now]
        guide.table.deepest(point)  # for the capacities that it meets there
        yield from _try(guide, {everyone: guide.table.way_out(everyone, point)[0]}, tried)
        yield None


def _try(guide: Guide, conditions: Conditions, tried: set[str]) -> Iterator[None]:
    """Go on until the conditions cost too much, or are some that were `tried` before."""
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

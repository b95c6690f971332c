"""The best score in the core, approached from both sides.

One pass tries to beat the best plan so far, and its end is the end of the search. Others have targets that
fall from the bound. They look where the best plans are, and each ends in the proof of a bound, which stands
if time runs out. A scout looks for good plans beside them. All take turns by steps, so a run that finishes
gives the same answer each time.
"""

from collections.abc import Iterator

from certcore.model.certificate import Proof
from certcore.solvers.planning.guided.guide import Guide
from certcore.solvers.planning.guided.guided_search import GuidedSearch
from certcore.solvers.planning.guided.scouting import scouting

_TURN = 30  # steps in a turn; the LP restarts faster within one pass
_LONGER = 3  # the favoured side's turn, and the scout's, are this many times as long
_FRUITLESS = 3  # each time the scout fails for this many turns, it waits one more round between turns
_STEPS_BEFORE_JUDGING = 12  # a candidate that stays unbeaten for this many steps is verified
_URGENT = 20  # a candidate over 1/_URGENT above the incumbent is verified at once, in case time runs out
_FIRST_FALL = 16  # the target first falls by the gap divided by this

Bound = tuple[int, Proof]  # a score, and the proof that no plan in the core beats it
Side = Iterator[Bound | None]


def bounds(guide: Guide) -> Iterator[Bound | None]:
    """Run the guided search, yielding after each step the upper bound that it proved, or None.

    The iterator never ends: stop once a bound is at most `guide.score`. Call `guide.begin` first.
    """
    above, below = _from_above(guide), _from_below(guide)
    yield next(filter(None, above))
    standing, stood = guide.candidate, 0
    for side in _turns(guide, above, below):
        yield next(side, None)
        standing, stood = guide.candidate, stood + 1 if standing is guide.candidate else 0
        if stood == _STEPS_BEFORE_JUDGING or _URGENT * (guide.to_beat - guide.score) > abs(guide.score):
            guide.judge()


def _turns(guide: Guide, above: Side, below: Side) -> Iterator[Side]:
    """Yield, for each step, the side that takes it. The scout's turns grow rarer while it finds nothing."""
    more, less = (above, below) if guide.plain_offers else (below, above)
    scout, fruitless = scouting(guide), 0
    while True:
        for _ in range(1 + fruitless // _FRUITLESS):
            yield from [more] * (_TURN * _LONGER) + [less] * _TURN
        before = guide.to_beat
        yield from [scout] * (_TURN * _LONGER * guide.scouts)
        fruitless = 0 if guide.to_beat > before else fruitless + 1


def _from_below(guide: Guide) -> Iterator[Bound | None]:
    """Run passes that try to beat `guide.to_beat`, yielding None for a step and a bound when a pass ends."""
    while True:
        search, proof = GuidedSearch(guide, guide.to_beat), None
        while proof is None and search.target <= guide.to_beat:  # or a candidate was blocked
            proof = search.step()
            yield None
        if proof is not None:
            guide.judge()
            yield search.target, proof


def _from_above(guide: Guide) -> Iterator[Bound | None]:
    """Run passes whose targets fall from the LP bound, yielding None for a step and a bound when a pass ends.

    Each fall is tuned so that a pass takes about twice the steps of the last.
    """
    bound, fall, steps = guide.ceiling(), 0, 0
    while not fall or bound - fall > guide.to_beat:
        search = GuidedSearch(guide, bound - fall)
        while (proof := search.step()) is None:
            yield None
        bound = search.target
        yield bound, proof
        if not fall:
            fall = (bound - guide.to_beat) // _FIRST_FALL
        elif search.steps < 1.5 * steps + 10:
            fall *= 2
        elif search.steps > 4 * steps + 10:
            fall //= 2
        fall, steps = max(1, min(fall, (bound - guide.to_beat) // 2)), search.steps

"""Making a blocking coalition small. Blocking is not monotone, so the result need not be the smallest."""

from contextlib import suppress
from itertools import filterfalse, islice

from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.offer import Offer
from certcore.solvers.clearing import Coalition
from certcore.support.clock import OutOfTime

_MOST_COSTLY_TESTS = 6  # the most failed tests in a row, where tests are not cheap


def connected_offer(tester: Tester, blocker: Coalition) -> Offer:
    """An offer that still blocks, cut from the blocking plan that `blocker` holds.

    Exchanges link the members into components. It takes the smallest component that gains enough alone, or
    else those that gain most, until together they do.
    """
    demands, owner = tester.demands, tester.demands.game.owner
    gains = {i: blocker.utility(i) - demands.utilities[i] for i in blocker.members}
    matching = tester.clearing.exchanges(blocker.plan())
    partners: dict[int, list[int]] = {i: [] for i in blocker.members}
    for first, *others in matching:
        for v in others:
            partners[owner[first]].append(owner[v])
            partners[owner[v]].append(owner[first])
    placed: set[int] = set()
    pieces: list[tuple[int, list[int]]] = []  # each after its gain
    for start in blocker.members:
        if start not in placed and gains[start] > 0:
            placed.add(start)
            piece = [start]
            for i in piece:
                reached = set(partners[i]) - placed
                placed |= reached
                piece += reached
            pieces.append((sum(map(gains.__getitem__, piece)), piece))
    members: set[int] = set()
    missing = demands.least_gain
    for gain, piece in sorted(pieces, key=lambda entry: (-min(entry[0], demands.least_gain), len(entry[1]))):
        if missing > 0:
            members.update(piece)
            missing -= gain
    return Offer.of(demands.game, [exchange for exchange in matching if owner[exchange[0]] in members])


def minimal_offer(tester: Tester, blocker: Coalition) -> Offer:
    """Shrink `blocker`, which holds a blocking plan, and return the offer of the members that remain.

    It stops when time runs out, or when `_without_some` finds no member to drop.
    """
    offer = connected_offer(tester, blocker)
    stride = len(blocker.members) // 2  # members to drop at once
    needed: set[int] = set()  # members that a larger coalition could not drop; they are tried last
    with suppress(OutOfTime):  # `offer` blocks already
        while len(offer.gives) > 1:
            if len(offer.gives) < len(blocker.members):
                blocker, _ = tester.test(list(offer.gives))
            elif smaller := _without_some(tester, blocker, stride, needed):
                blocker, stride = smaller, 2 * (len(blocker.members) - len(smaller.members))
            else:
                break
            offer = connected_offer(tester, blocker)
    return offer


def _without_some(tester: Tester, blocker: Coalition, stride: int, needed: set[int]) -> Coalition | None:
    """A blocking coalition with fewer members than `blocker`, or None if no test finds one.

    It drops up to `stride` members with the lowest margins, then tries single members. Those in `needed` come
    last, and each member whose removal fails is added to `needed`.
    """
    members, margin, start = blocker.members, tester.margins(blocker), tester.start
    order = sorted(members, key=lambda i: (i in needed, margin[i]))
    stride = min(stride, len(members) // 2)
    batches = [order[: stride >> halving] for halving in range(stride.bit_length() - 1)]
    demands = tester.demands
    room = blocker.total - sum(demands.asked[i] for i in members) - demands.extra + blocker.leeway()
    vital = blocker.vital(demands)
    drops = batches + [[i] for i in order if i not in vital]
    # Dropping members whose margins sum to more than `room` leaves too few transplants to block.
    hopeful = (dropped for dropped in drops if sum(margin[i] for i in dropped) <= room + 1e-6)
    for dropped in islice(hopeful, None if tester.clearing.cheap_tests else _MOST_COSTLY_TESTS):
        tester.start = start
        if smaller := tester.blocker(list(filterfalse(set(dropped).__contains__, members))):
            return smaller
        if len(dropped) == 1:
            needed.update(dropped)
    return None

"""Making a blocking coalition small. Blocking is not monotone, so the result need not be the smallest."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from certcore.model.game import Edge
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.clearing import Coalition
from certcore.solvers.mates import edges_of
from certcore.support.clock import OutOfTime


@dataclass
class Offer:
    """A coalition and the matching with which it blocks."""

    coalition: list[int]
    matching: list[Edge]


def connected_offer(tester: Tester, blocker: Coalition) -> Offer:
    """The smallest connected part of a blocking coalition's matching in which somebody gains."""
    owner = tester.demands.game.owner
    matching = edges_of(blocker.plan())
    partners: dict[int, list[int]] = {i: [] for i in blocker.members}
    for a, b in matching:
        partners[owner[a]].append(owner[b])
        partners[owner[b]].append(owner[a])
    placed: set[int] = set()
    pieces: list[list[int]] = []
    for start in blocker.members:
        if start not in placed and len(partners[start]) > tester.demands.utilities[start]:
            placed.add(start)
            piece = [start]
            for i in piece:
                reached = set(partners[i]) - placed
                placed |= reached
                piece += reached
            pieces.append(piece)
    smallest = min(pieces, key=len)
    members = set(smallest)
    return Offer(sorted(members), [edge for edge in matching if owner[edge[0]] in members])


def _vital_members(tester: Tester, members: Sequence[int]) -> set[int]:
    """Members without whom another has too few vertices with any neighbour."""
    game, inside = tester.demands.game, set(members)
    vital: set[int] = set()
    for i in members:
        room = tester.demands.spare[i]
        only_link: Counter[int] = Counter()
        for v in game.members[i]:
            link = -1
            for w in game.neighbours[v]:
                if (j := game.owner[w]) != link and j in inside:
                    if link >= 0 or j == i:
                        break
                    link = j
            else:
                only_link[link] += 1
        room -= only_link.pop(-1, 0)
        vital.update(j for j, count in only_link.items() if count > room)
    return vital


def minimal_offer(tester: Tester, blocker: Coalition) -> Offer:
    """A part of the coalition that blocks and, unless time runs out, not once any one member is dropped."""
    offer = connected_offer(tester, blocker)
    stride = len(blocker.members) // 2  # members to drop at once
    needed: set[int] = set()  # they were, in a larger coalition, and so are tried last
    with suppress(OutOfTime):  # what is in hand blocks already
        while len(offer.coalition) > 1:
            if len(offer.coalition) < len(blocker.members):
                blocker, _ = tester.test(offer.coalition)
            elif smaller := _without_some(tester, blocker, stride, needed):
                blocker, stride = smaller, 2 * (len(blocker.members) - len(smaller.members))
            else:
                break
            offer = connected_offer(tester, blocker)
    return offer


def _without_some(tester: Tester, blocker: Coalition, stride: int, needed: set[int]) -> Coalition | None:
    """Drop up to `stride` of the members who bring least or, failing that, any one."""
    members, margin, start = blocker.members, tester.margins(blocker), tester.start
    order = sorted(members, key=lambda i: (i in needed, margin[i]))
    stride = min(stride, len(members) // 2)
    batches = [order[: stride >> halving] for halving in range(stride.bit_length() - 1)]
    room = tester.demands.surplus_of(blocker) + blocker.leeway()
    vital = _vital_members(tester, members)
    for dropped in batches + [[i] for i in order if i not in vital]:
        if sum(margin[i] for i in dropped) > room + 1e-6:  # they bring more than the rest can do without
            continue
        tester.start = start
        if smaller := tester.blocker([i for i in members if i not in dropped]):
            return smaller
        if len(dropped) == 1:
            needed.update(dropped)
    return None

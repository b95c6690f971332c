"""Is a matching in the core? The answer is a blocking path or cycle, or evidence that there is none.

A player edge in a matching stands for "this player stays out of the coalition". Players with both slots
covered are called full, and the others short.
"""

from collections.abc import Sequence

from certcore.model.certificate import Proof
from certcore.model.game import Edge
from certcore.model.stability import Stability
from certcore.solvers.couples.alternating_cycles import disjoint_cycles, peel
from certcore.solvers.couples.couple_graph import CoupleGraph, Walk, follow, slots_of
from certcore.solvers.matching.edmonds import Decomposition, largest_matching
from certcore.solvers.plan_tables import mates_of


def blocker_or_proof(graph: CoupleGraph, matching: Sequence[Edge], stability: Stability) -> Walk | Proof:
    """An alternating path or cycle that blocks `matching`, or else the proof that it is in the core."""
    utilities = graph.game.utilities(matching)
    return _weak(graph, utilities) if stability.core == "weak" else _strong(graph, matching, utilities)


def _weak(graph: CoupleGraph, utilities: list[int]) -> Walk | Proof:
    hopeful = [p for p in graph.players if utilities[p] < len(graph.game.members[p])]
    order, left = peel(graph, hopeful)
    if left:
        return next(disjoint_cycles(graph, left))
    unserved = [p for p in hopeful if not utilities[p]]
    found = graph.rematch(unserved, slots_of(hopeful))
    for v in slots_of(unserved):
        if found.mate[v] >= 0:
            return follow(found.mate, v, set(unserved))
    return {"by": "couples", "order": order, "separator": sorted(graph.vertices(found.separator))}


def _strong(graph: CoupleGraph, matching: Sequence[Edge], utilities: list[int]) -> Walk | Proof:
    """`blocker_or_proof` for the strong core.

    A short player can gain exactly when some matching covers one more of its slots and every full player.
    That matching may use the player edges of full players, and may uncover any other short player. One
    Gallai–Edmonds decomposition settles this for all short players together.
    """
    short = [p for p in graph.players if utilities[p] < 2]
    neighbours, _ = graph.opened(short)
    mate = mates_of(((graph.slot[a], graph.slot[b]) for a, b in matching), len(graph.slots))
    found = largest_matching(neighbours, mate, clock=graph.clock)
    for v in slots_of(short):
        if mate[v] < 0 <= found.mate[v]:
            return _blocking_walk(found.mate, v, utilities)
    claimants = _claimants(neighbours, found)
    for component, players in zip(found.components, claimants):
        for v in component:
            rivals = [p for p in players if p != v >> 1]
            if rivals and utilities[v >> 1] < 2:  # uncovering v lets a rival cover one more slot
                within = [w for w in graph.slots if w != v and (mate[w] >= 0 or w >> 1 == rivals[0])]
                better = largest_matching(neighbours, mate, within, graph.clock).mate
                gained = next(w for w in slots_of(rivals[:1]) if mate[w] < 0 <= better[w])
                return _blocking_walk(better, gained, utilities)
    return _nested_barriers(graph, found, claimants)


def _claimants(neighbours: list[list[int]], found: Decomposition) -> list[list[int]]:
    """For each odd component, up to two of the players whose uncovered slots have alternating paths to it."""
    home = {v: number for number, component in enumerate(found.components) for v in component}
    leads_to = {x: home[found.mate[x]] for x in found.separator}
    claimants: list[list[int]] = [[] for _ in found.components]
    pending = [(number, v >> 1) for v, number in home.items() if found.mate[v] < 0]
    while pending:
        number, player = pending.pop()
        if len(claimants[number]) < 2 and player not in claimants[number]:
            claimants[number].append(player)
            for v in found.components[number]:
                pending += [(leads_to[x], player) for x in neighbours[v] if x in leads_to]
    return claimants


def _nested_barriers(graph: CoupleGraph, found: Decomposition, claimants: list[list[int]]) -> Proof:
    """The proof that no short player can gain: the separator, split into `shared` and `private` vertices.

    A vertex is private to a player if that player is the only claimant of the component matched to it.
    """
    claimed = {v: players for component, players in zip(found.components, claimants) for v in component}
    shared: list[int] = []
    private: dict[int, list[int]] = {}
    for x in sorted(found.separator):
        players = claimed[found.mate[x]]
        (shared if len(players) > 1 else private.setdefault(players[0], [])).append(graph.vertex[x])
    return {"by": "couples", "shared": shared, "private": [[p, own] for p, own in sorted(private.items())]}


def _blocking_walk(mate: Sequence[int], gained: int, utilities: list[int]) -> Walk:
    """The blocking path or cycle in `mate`, a matching of slots that newly covers the slot `gained`.

    A path runs to the nearest short player: one way from `gained` if its player gets 0, otherwise both ways.
    """
    short = {p for p, utility in enumerate(utilities) if utility < 2}
    onward = follow(mate, gained, short)
    if not utilities[gained >> 1] or onward[-1] == gained ^ 1:
        return onward
    return follow(mate, gained ^ 1, short)[::-1] + onward

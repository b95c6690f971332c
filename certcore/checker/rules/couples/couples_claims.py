"""Proofs for games in which every player has at most two vertices. See docs/proof-rules.md.

A player edge joins the two vertices of a player. It is not an edge of the game.
"""

from collections import Counter
from collections.abc import Collection

from certcore.checker.audit import Audit
from certcore.checker.fields import field, items, numbers, require, step
from certcore.checker.rules.barriers import components_inside, least_uncovered
from certcore.checker.rules.couples.couples_bounds import PAPER, read_bounds
from certcore.checker.rules.couples.couples_paths import check_bridges
from certcore.checker.rules.duals import read_dual
from certcore.model.game import Edge, Game


def check_stable(audit: Audit, evidence: object, utilities: list[int]) -> None:
    """No coalition blocks a matching with these utilities."""
    _require_couples(audit.game)
    if audit.stability.core == "strong":
        _check_nobody_gains(audit, evidence, utilities)
        return
    audit.rely_on(f"{PAPER}: the lemma that describes the weak core by alternating paths and cycles")
    game = audit.game
    hopeful = {p for p, owned in enumerate(game.members) if utilities[p] < len(owned)}
    with step("order"):
        order = numbers(field(evidence, "order"), len(game.names))
        require(set(order) == hopeful, "it must list the players that have an uncovered vertex")
        check_bridges(game, order)
    with step("separator"):
        inside = [v for p in order for v in game.members[p]]
        neighbours = _with_player_edges(game, {p for p in hopeful if utilities[p]})
        neighbours = [[w for w in around if game.owner[w] in hopeful] for around in neighbours]
        removed = numbers(field(evidence, "separator"), len(game.vertices))
        unserved = sum(not utilities[game.owner[v]] for v in inside)
        require(
            least_uncovered(audit, neighbours, removed, inside) >= unserved,
            "it leaves room for a path between two players that get nothing",
        )


def check_empty(audit: Audit, evidence: object) -> None:
    """The strong core is empty: it obeys lower bounds that no matching meets."""
    game = audit.game
    bounds = _strong_core_bounds(audit, evidence)
    inside = [v for players, _ in bounds for p in players for v in game.members[p]]
    with step("separator"):
        removed = numbers(field(evidence, "separator"), len(game.vertices))
        spare = len(inside) - sum(at_least for _, at_least in bounds)
        require(
            least_uncovered(audit, game.neighbours, removed, inside) > spare,
            "it leaves room for a matching that meets the bounds",
        )


def check_best(audit: Audit, evidence: object, scores: dict[Edge, int], ceiling: int) -> None:
    """No strong core matching has a total score above the ceiling."""
    bounds = _strong_core_bounds(audit, evidence)
    group = {p: number for number, (players, _) in enumerate(bounds) for p in players}
    require(len(group) == len(audit.game.names), "bounds: a player is in none of them")
    with step("dual"):
        group_of = [group[p] for p in audit.game.owner]
        dual = read_dual(audit, field(evidence, "dual"), scores, group_of, len(bounds))
        require(
            dual.ceiling([at_least for _, at_least in bounds]) <= ceiling,
            "it leaves room for a better matching that meets the bounds",
        )


def _require_couples(game: Game) -> None:
    require(all(len(owned) <= 2 for owned in game.members), "a player has more than two vertices")


def _strong_core_bounds(audit: Audit, evidence: object) -> list[tuple[list[int], int]]:
    _require_couples(audit.game)
    require(audit.stability.core == "strong", "these lower bounds hold only in the strong core")
    return read_bounds(audit, evidence)


def _with_player_edges(game: Game, players: Collection[int]) -> list[list[int]]:
    neighbours = list(game.neighbours)
    for p in players:
        a, b = game.members[p]
        neighbours[a], neighbours[b] = [*neighbours[a], b], [*neighbours[b], a]
    return neighbours


def _check_nobody_gains(audit: Audit, evidence: object, utilities: list[int]) -> None:
    """For each player, `shared` and its private vertices are a barrier against one more covered vertex."""
    game = audit.game
    with step("private"):
        private = [items(entry, 2) for entry in items(field(evidence, "private"))]
        numbers([p for p, _ in private], len(game.names))
        claimed = [v for _, own in private for v in items(own)]
    with step("shared"):
        shared = items(field(evidence, "shared"))
        removed = numbers(shared + claimed, len(game.vertices))
    serves = {v: p for p, own in private for v in own}
    neighbours = _with_player_edges(game, [p for p, utility in enumerate(utilities) if utility == 2])
    common, surplus = -len(shared), Counter({p: -len(own) for p, own in private})
    for component in components_inside(audit, neighbours, removed, range(len(game.vertices))):
        tied_to = {game.owner[v] for v in component if utilities[game.owner[v]] < 2}
        tied_to.update(serves[w] for v in component for w in neighbours[v] if w in serves)
        if not tied_to:
            common += len(component) % 2
        elif len(tied_to) == 1:
            surplus[tied_to.pop()] += len(component) % 2
    for p, owned in enumerate(game.members):
        missing = len(owned) - utilities[p]
        require(not missing or common + surplus[p] >= missing, f"the barriers leave player {p} room to gain")

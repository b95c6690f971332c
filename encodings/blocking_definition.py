"""The definition of blocking, against which every model of either solver is checked."""

from collections.abc import Sequence
from typing import NamedTuple

from certcore.model.game import Edge, Game
from certcore.model.stability import Stability
from certcore.support.errors import InternalError


class Deviation(NamedTuple):
    """A coalition and a matching on its own vertices."""

    coalition: list[int]
    witness: list[Edge]

    def offer(self, game: Game) -> dict[int, int]:
        """The utility that the witness gives each member."""
        utilities = dict.fromkeys(self.coalition, 0)
        for a, b in self.witness:
            utilities[game.owner[a]] += 1
            utilities[game.owner[b]] += 1
        return utilities


def require(holds: bool, fault: str) -> None:
    """Raise InternalError unless a decoded model has the property that its formula promised."""
    if not holds:
        raise InternalError(f"A model of an encoding {fault}. Please report this input.")


def covered(matching: Sequence[Edge]) -> set[int]:
    """The ends of the edges."""
    return {v for edge in matching for v in edge}


def checked_matching(game: Game, edges: list[Edge]) -> list[Edge]:
    """The edges, once they are seen to be a matching of the game."""
    require(all(edge in game.weights for edge in edges), "uses a pair that is not an edge")
    require(len(covered(edges)) == 2 * len(edges), "uses a vertex twice")
    return edges


def blocks(game: Game, stability: Stability, now: Sequence[int], deviation: Deviation) -> bool:
    """Weak core: every member gains. Strong core: nobody loses and somebody gains."""
    gains = [utility - now[i] for i, utility in deviation.offer(game).items()]
    return any(gain > 0 for gain in gains) and min(gains) >= stability.member_gain


def checked_deviation(
    game: Game, stability: Stability, now: Sequence[int], deviation: Deviation
) -> Deviation:
    """The deviation, once it is seen to block a matching with the utilities `now`."""
    owners = {game.owner[v] for v in covered(checked_matching(game, deviation.witness))}
    require(owners.issubset(deviation.coalition), "uses a vertex from outside its coalition")
    require(blocks(game, stability, now, deviation), "does not block")
    return deviation


def blocking_parts(
    game: Game, stability: Stability, now: Sequence[int], deviation: Deviation
) -> list[Deviation]:
    """The groups of members that exchange only among themselves and block without the others."""
    exchanges: dict[int, list[Edge]] = {i: [] for i in deviation.coalition}
    for edge in deviation.witness:
        for v in edge:
            exchanges[game.owner[v]].append(edge)
    parts, seen = [], set()
    for first in deviation.coalition:
        if first in seen:
            continue
        group = [first]
        seen.add(first)
        for i in group:
            partners = {game.owner[v] for v in covered(exchanges[i])} - seen
            seen |= partners
            group += partners
        parts.append(Deviation(sorted(group), sorted({edge for i in group for edge in exchanges[i]})))
    return [part for part in parts if blocks(game, stability, now, part)]

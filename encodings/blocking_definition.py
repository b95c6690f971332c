"""The definition of blocking, against which every model of either solver is checked."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certcore.encodings.owner_limits import is_within_limits
from certcore.encodings.values import NO_RANKING, Ranking, Scores
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.support.errors import InternalError

Offer = Mapping[int, int]  # the utility that a coalition can give each of its members


class Counterexample(NamedTuple):
    """What a formula looks for: a coalition that blocks the utilities `blocked` or, without those, a plan.

    At each level of the `ranking`, the plan scores at least its floor.
    """

    game: Game
    stability: Stability
    blocked: tuple[int, ...] | None = None
    in_core: bool = True  # of the plan
    ranking: Ranking = NO_RANKING
    floors: Scores = ()

    @property
    def is_coalition(self) -> bool:
        return self.blocked is not None


class Deviation(NamedTuple):
    """A coalition and a plan on its own pairs and altruists."""

    coalition: list[int]
    witness: list[Exchange]

    def offer(self, game: Game) -> Offer:
        """The utility that the witness gives each member."""
        utilities = dict.fromkeys(self.coalition, 0)
        for v in covered(self.witness):
            utilities[game.owner[v]] += v < game.pair_count  # an altruist gets no kidney
        return utilities

    def gain(self, game: Game, now: Sequence[int]) -> int:
        """What the members gain in total, from the utilities `now`."""
        return sum(utility - now[i] for i, utility in self.offer(game).items())


def require(holds: bool, fault: str) -> None:
    """Raise InternalError unless a decoded model has the property that its formula promised."""
    if not holds:
        raise InternalError(f"A model of an encoding {fault}. Please report this input.")


def covered(matching: Sequence[Exchange]) -> set[int]:
    """The pairs and altruists in the exchanges."""
    return {v for exchange in matching for v in exchange}


def _is_exchange(game: Game, vertices: Exchange) -> bool:
    if not vertices or not all(0 <= v < len(game.vertices) for v in vertices):
        return False
    arcs = list(itertools.pairwise((*vertices, vertices[0]) if vertices[0] < game.pair_count else vertices))
    return bool(arcs) and all(b in game.gives_to[a] for a, b in arcs) and is_within_limits(game, vertices)


def is_plan(game: Game, exchanges: Sequence[Exchange]) -> bool:
    """Are these exchanges of the game, with no vertex in common?"""
    disjoint = len(covered(exchanges)) == sum(map(len, exchanges))
    return disjoint and all(_is_exchange(game, exchange) for exchange in exchanges)


def checked_matching(game: Game, exchanges: list[Exchange]) -> list[Exchange]:
    """The exchanges, once they are seen to be a plan of the game."""
    require(all(_is_exchange(game, exchange) for exchange in exchanges), "uses what is not an exchange")
    require(len(covered(exchanges)) == sum(map(len, exchanges)), "uses a vertex twice")
    return exchanges


def blocks(game: Game, stability: Stability, now: Sequence[int], deviation: Deviation) -> bool:
    """The coalition is small enough, each member gets its need, and they gain more than the slack."""
    return (
        stability.allows(len(deviation.coalition))
        and all(utility >= stability.need(now[i]) for i, utility in deviation.offer(game).items())
        and deviation.gain(game, now) > stability.slack
    )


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
    """The parts of a blocking deviation that block alone or, if none does, the fewest that do together."""
    parts = _parts(game, deviation)
    if alone := [part for part in parts if blocks(game, stability, now, part)]:
        return alone
    coalition, witness, gain = [], [], 0
    for part in sorted(parts, key=lambda part: -part.gain(game, now)):
        if gain <= stability.slack:
            coalition += part.coalition
            witness += part.witness
            gain += part.gain(game, now)
    return [Deviation(sorted(coalition), sorted(witness))]


def _parts(game: Game, deviation: Deviation) -> list[Deviation]:
    """The groups of members that exchange only among themselves."""
    exchanges: dict[int, list[Exchange]] = {i: [] for i in deviation.coalition}
    for exchange in deviation.witness:
        for v in exchange:
            exchanges[game.owner[v]].append(exchange)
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
        parts.append(Deviation(sorted(group), sorted({each for i in group for each in exchanges[i]})))
    return parts

"""Both cores by enumeration, straight from the definitions. For up to 20 or so vertices."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from certcore.model.game import Edge, Game
from certcore.support.exact_numbers import Weight


def all_matchings(game: Game) -> Iterator[list[Edge]]:
    """Every matching once, the empty one included."""
    pending: list[tuple[int, int, list[Edge]]] = [(0, 0, [])]
    while pending:
        v, used, matching = pending.pop()
        while v < len(game.vertices) and used >> v & 1:
            v += 1
        if v == len(game.vertices):
            yield matching
            continue
        pending.append((v + 1, used, matching))
        for w in game.neighbours[v]:
            if w > v and not used >> w & 1:
                pending.append((v + 1, used | 1 << w, [*matching, (v, w)]))


def merit(game: Game, matching: Sequence[Edge], objective: str) -> tuple[Weight, ...]:
    """Under each objective, the better matching has the greater merit."""
    if objective == "transplants":
        return (len(matching),)
    weight = game.weight_of(matching)
    return {
        "min-weight": (-weight,),
        "max-weight": (weight,),
        "transplants-then-weight": (len(matching), weight),
    }[objective]


def _improves(core: str, coalition: Iterable[int], offer: Sequence[int], now: Sequence[int]) -> bool:
    somebody_gains = False
    for i in coalition:
        if offer[i] > now[i]:
            somebody_gains = True
        elif offer[i] < now[i] or core == "weak":
            return False
    return somebody_gains


class BruteForce:
    """All matchings of one game, and what follows from them."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.matchings = list(all_matchings(game))
        self._utilities = [tuple(game.utilities(matching)) for matching in self.matchings]
        # A matching lies on a coalition's vertices exactly when every player that it touches is a member.
        self._touched = {offer: [i for i, x in enumerate(offer) if x] for offer in self._utilities}
        self._verdicts: dict[tuple[str, tuple[int, ...]], bool] = {}
        self._cores: dict[str, list[list[Edge]]] = {}
        self._best: dict[tuple[str, str], tuple[Weight, ...] | None] = {}

    def blocking_coalitions(self, matching: Iterable[Edge], core: str) -> set[frozenset[int]]:
        """Every coalition that keeps the matching out of the core."""
        now, players = self.game.utilities(matching), range(len(self.game.names))
        return {
            coalition
            for size in players
            for coalition in map(frozenset, itertools.combinations(players, size + 1))
            for offer, touched in self._touched.items()
            if coalition.issuperset(touched) and _improves(core, coalition, offer, now)
        }

    def in_core(self, matching: Iterable[Edge], core: str) -> bool:
        """Does no coalition block? A member that an offer does not touch never helps it to."""
        return self._stable(tuple(self.game.utilities(matching)), core)

    def _stable(self, now: tuple[int, ...], core: str) -> bool:
        if (core, now) not in self._verdicts:
            blocked = any(_improves(core, touched, offer, now) for offer, touched in self._touched.items())
            self._verdicts[core, now] = not blocked
        return self._verdicts[core, now]

    def core(self, core: str) -> list[list[Edge]]:
        """Every matching in the core."""
        if core not in self._cores:
            stable = {now for now in self._touched if self._stable(now, core)}
            self._cores[core] = [m for m, now in zip(self.matchings, self._utilities) if now in stable]
        return list(self._cores[core])

    def best(self, core: str, objective: str) -> tuple[Weight, ...] | None:
        """The greatest merit in the core, or None when the core is empty."""
        if (core, objective) not in self._best:
            merits = (merit(self.game, matching, objective) for matching in self.core(core))
            self._best[core, objective] = max(merits, default=None)
        return self._best[core, objective]

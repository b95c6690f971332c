"""Every core by enumeration, straight from the definitions. For up to 20 or so vertices."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from certcore.model.game import Exchange, Game
from certcore.support.exact_numbers import Weight


def all_exchanges(game: Game) -> list[Exchange]:
    """Every cycle and chain within the limits, once."""
    found: list[Exchange] = []
    paths: list[Exchange] = [(v,) for v in range(len(game.vertices))]
    for path in paths:
        if game.is_chain(path):
            found += [path] * (len(path) > 1)
            longest = game.max_chain + 1
        else:
            found += [path] * (path[0] in game.gives_to[path[-1]] and path[0] == min(path))
            longest = game.max_cycle
        if len(path) < longest:
            paths += [(*path, w) for w in sorted(game.gives_to[path[-1]]) if w not in path]
    return found


def all_matchings(game: Game) -> Iterator[list[Exchange]]:
    """Every plan once, the empty one included."""
    starting: list[list[tuple[int, Exchange]]] = [[] for _ in game.vertices]
    for exchange in all_exchanges(game):
        starting[min(exchange)].append((sum(1 << v for v in exchange), exchange))
    pending: list[tuple[int, int, list[Exchange]]] = [(0, 0, [])]
    while pending:
        v, used, matching = pending.pop()
        while v < len(game.vertices) and used >> v & 1:
            v += 1
        if v == len(game.vertices):
            yield sorted(matching)
            continue
        pending.append((v + 1, used, matching))
        for vertices, exchange in starting[v]:
            if not used & vertices:
                pending.append((v + 1, used | vertices, [*matching, exchange]))


def merit(game: Game, matching: Sequence[Exchange], objective: str) -> tuple[Weight, ...]:
    """Under each objective, the better plan has the greater merit."""
    transplants = game.transplants(matching)
    if objective == "transplants":
        return (transplants,)
    weight = game.weight_of(matching)
    return {
        "min-weight": (-weight,),
        "max-weight": (weight,),
        "transplants-then-weight": (transplants, weight),
    }[objective]


def kept(game: Game, matching: Iterable[Exchange], given: Iterable[Exchange]) -> int:
    """The transplants, giver and recipient alike, that two plans share."""
    ours, theirs = ({arc for each in plan for arc in game.arcs_of(each)} for plan in (matching, given))
    return len(ours & theirs)


class Relaxed(NamedTuple):
    """A core with a slack or a limit on coalitions. It may stand wherever a core's name does."""

    core: str
    slack: int = 0
    max_coalition: int | None = None


Core = str | Relaxed


def _gain(core: Core, coalition: frozenset[int], offer: Sequence[int], now: Sequence[int]) -> int:
    """What the members gain in total, if they block, and otherwise 0."""
    name, slack, most = Relaxed(core) if isinstance(core, str) else core
    total = 0
    for i in coalition:
        if (name == "weak" and offer[i] <= now[i]) or (name == "strong" and offer[i] < now[i]):
            return 0
        total += offer[i] - now[i]
    return total if total > slack and (most is None or len(coalition) <= most) else 0


def gain(
    game: Game, coalition: frozenset[int], offer: Sequence[Exchange], now: Sequence[int], core: Core
) -> int:
    """What the coalition gains in total, if the offer is its own and blocks these utilities; otherwise 0."""
    is_own = coalition.issuperset(game.owner[v] for exchange in offer for v in exchange)
    return _gain(core, coalition, game.utilities(offer), now) if is_own else 0


class BruteForce:
    """All plans of one game, and what follows from them."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.matchings = list(all_matchings(game))
        self._utilities = [tuple(game.utilities(matching)) for matching in self.matchings]
        # A plan lies on a coalition's vertices exactly when every owner that it touches is a member. The
        # programme, which owns the other altruists, never is.
        touched = (frozenset(game.owner[v] for exchange in m for v in exchange) for m in self.matchings)
        self._offers = {offer for offer in zip(self._utilities, touched) if len(game.names) not in offer[1]}
        self._verdicts: dict[tuple[Core, tuple[int, ...]], bool] = {}
        self._cores: dict[Core, list[list[Exchange]]] = {}
        self._best: dict[tuple[Core | None, str], tuple[Weight, ...] | None] = {}

    def blocking_coalitions(self, matching: Iterable[Exchange], core: Core) -> set[frozenset[int]]:
        """Every coalition that keeps the matching out of the core."""
        now, players = self.game.utilities(matching), range(len(self.game.names))
        return {
            coalition
            for size in players
            for coalition in map(frozenset, itertools.combinations(players, size + 1))
            for offer, touched in self._offers
            if coalition.issuperset(touched) and _gain(core, coalition, offer, now)
        }

    def in_core(self, matching: Iterable[Exchange], core: Core) -> bool:
        """Does no coalition block? A member that an offer does not touch never helps it to."""
        return self._stable(tuple(self.game.utilities(matching)), core)

    def _stable(self, now: tuple[int, ...], core: Core) -> bool:
        if (core, now) not in self._verdicts:
            blocked = any(_gain(core, touched, offer, now) for offer, touched in self._offers)
            self._verdicts[core, now] = not blocked
        return self._verdicts[core, now]

    def core(self, core: Core) -> list[list[Exchange]]:
        """Every matching in the core."""
        if core not in self._cores:
            stable = {now for now in set(self._utilities) if self._stable(now, core)}
            self._cores[core] = [m for m, now in zip(self.matchings, self._utilities) if now in stable]
        return list(self._cores[core])

    def best(self, core: Core | None, objective: str) -> tuple[Weight, ...] | None:
        """The greatest merit in the core, or None when that is empty. With no core, of all plans."""
        if (core, objective) not in self._best:
            plans = self.matchings if core is None else self.core(core)
            self._best[core, objective] = max((merit(self.game, m, objective) for m in plans), default=None)
        return self._best[core, objective]

    def most_gain(self, matching: Iterable[Exchange], core: Core) -> int:
        """The most that a blocking coalition gains. With no slack given, that is the least that it needs."""
        now = self.game.utilities(matching)
        return max(_gain(core, touched, offer, now) for offer, touched in self._offers)

    def blocking_plan(self, matching: Sequence[Exchange], core: Core) -> list[Exchange] | None:
        """A shortest plan with which the players that it touches block the matching, if any do."""
        if self.in_core(matching, core):
            return None
        game, now = self.game, self.game.utilities(matching)
        players = frozenset(range(len(game.names)))
        return next(
            offer
            for offer in sorted(self.matchings, key=len)
            if gain(game, players & {game.owner[v] for each in offer for v in each}, offer, now, core)
        )

    def can_block(self, now: Sequence[int], core: Core) -> bool:
        """Do all players together block, if they have these utilities now?"""
        players = frozenset(range(len(self.game.names)))
        return any(_gain(core, players, offer, now) for offer, _ in self._offers)

    def least_slack(self, core: str, max_coalition: int | None = None) -> int:
        """The least at which the core is not empty."""
        return next(n for n in itertools.count() if self.core(Relaxed(core, n, max_coalition)))

    def nearest(self, core: Core | None, given: Sequence[Exchange]) -> tuple[int, int] | None:
        """The most transplants in the core and then the most kept. With no core, of all plans."""
        plans = self.matchings if core is None else self.core(core)
        return max(((self.game.transplants(m), kept(self.game, m, given)) for m in plans), default=None)

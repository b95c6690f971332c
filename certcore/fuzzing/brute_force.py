"""Every core by enumeration, straight from the definitions. For up to 20 or so vertices.

It reads the rules as they are written, and the arcs from before any route was closed.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.people import AGE, BLOOD_GROUP, Donor, donors_named_in
from certcore.model.ranking.criteria import NEAR, OF_RECIPIENTS, ranking_of
from certcore.support.exact_numbers import Weight

Merit = tuple[Weight, ...]  # a plan's value at each level, negated where less is better
Objective = str | Sequence[str]  # as `solve` takes it, or the `criteria` of a certificate
Near = Sequence[NamedExchange] | None


class Allowed:
    """The transplants and exchanges that a game's rules allow."""

    def __init__(self, game: Game) -> None:
        self.pool, self._rules = game.opened, game.rules
        self._owners = [game.names[i] if i < len(game.names) else None for i in game.owner]
        self._closed = list(map(set, game.rules.no_transplants_between))

    def can_give(self, a: int, b: int) -> bool:
        return b in self.pool.gives_to[a] and {self._owners[a], self._owners[b]} not in self._closed

    def is_short_enough(self, path: Sequence[int]) -> bool:
        """For every player who owns one of its pairs or its altruist."""
        rules, is_chain = self._rules, self.pool.is_chain(path)
        key, common = ("max_chain", rules.max_chain) if is_chain else ("max_cycle", rules.max_cycle)
        owners = (name for v in path if (name := self._owners[v]) is not None)
        return all(len(path) - is_chain <= rules.player_limits.get(n, {}).get(key, common) for n in owners)

    def exchange(self, ids: Sequence[Any]) -> Exchange | None:
        """In vertex numbers, if the game has it. The donors are not looked at."""
        pool = self.pool
        if not ids or len(pool.index.keys() & set(ids)) < len(ids):
            return None
        path = [pool.index[vertex] for vertex in ids]
        arcs, start = pool.arcs_of(path), 0 if pool.is_chain(path) else path.index(min(path))
        possible = arcs and all(self.can_give(a, b) for a, b in arcs) and self.is_short_enough(path)
        return (*path[start:], *path[:start]) if possible else None

    def plan(self, exchanges: Sequence[Sequence[Any]]) -> list[Exchange] | None:
        """In vertex numbers, if they are a plan of the game."""
        plan = sorted(filter(None, map(self.exchange, exchanges)))
        disjoint = len({v for exchange in plan for v in exchange}) == sum(map(len, plan))
        return plan if disjoint and len(plan) == len(exchanges) else None

    def with_its_donors(self, ids: NamedExchange) -> bool:
        """Has the game the exchange, and can each donor whom it names give there?"""
        if (exchange := self.exchange(ids)) is None:
            return False
        to = dict(self.pool.arcs_of(exchange))
        return all(
            any(d.id == name and (v not in to or to[v] in d.scores) for d in self.pool.donors_of(v))
            for v, name in donors_in(self.pool, [ids]).items()
        )


def all_exchanges(game: Game) -> list[Exchange]:
    """Every cycle and chain that the rules allow, once."""
    allowed, found = Allowed(game), list[Exchange]()
    onward = [
        [b for b in sorted(own) if allowed.can_give(a, b)] for a, own in enumerate(allowed.pool.gives_to)
    ]
    paths: list[Exchange] = [(v,) for v in range(len(game.vertices))]
    for path in paths:
        if game.is_chain(path):
            found += [path] * (len(path) > 1)
        else:
            found += [path] * (path[0] in onward[path[-1]] and path[0] == min(path))
        paths += filter(allowed.is_short_enough, [(*path, w) for w in onward[path[-1]] if w not in path])
    return found


def all_matchings(game: Game, standing: Sequence[Exchange] = ()) -> Iterator[list[Exchange]]:
    """Every plan that holds the `standing` exchanges once, the one with no others included."""
    starting: list[list[tuple[int, Exchange]]] = [[] for _ in game.vertices]
    for exchange in all_exchanges(game):
        starting[min(exchange)].append((sum(1 << v for v in exchange), exchange))
    pending = [(0, sum(1 << v for exchange in standing for v in exchange), list(standing))]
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


class _Staffed(NamedTuple):
    """An exchange with a donor for each of its vertices."""

    game: Game  # with every route open
    can_give: Callable[[int, int], bool]
    vertices: Exchange
    donor: Mapping[int, Donor]
    arcs: list[tuple[int, int]]  # its transplants
    given: Mapping[tuple[int, int], str | None]  # those of the plan to stay near, with any named donor

    def weight(self) -> Weight:
        return sum(self.donor[a].scores[b] for a, b in self.arcs)

    def back_arcs(self) -> int:
        if len(self.vertices) != 3:
            return 0
        a, b, c = self.vertices
        if self.game.is_chain(self.vertices):
            return 1 + self.can_give(a, c) + self.can_give(c, b)
        return sum(self.can_give(to, giver) for giver, to in self.arcs)

    def uk_score(self) -> Weight:
        ages: dict[int, Any] = {v: donor.properties[AGE] for v, donor in self.donor.items()}
        gaps = [abs(ages[a] - ages[b]) for a, b in self.arcs]
        return self.weight() + sum((3 if g <= 20 else 0) + Fraction(70 - g) ** 2 / 100_000 for g in gaps)

    def same_blood_group(self) -> int:
        recipients = self.game.recipients
        return sum(self.donor[a].properties[BLOOD_GROUP] == recipients[b][BLOOD_GROUP] for a, b in self.arcs)

    def kept(self) -> int:
        shared = (arc for arc in self.arcs if arc in self.given)
        return sum(self.given[a, b] in (None, self.donor[a].id) for a, b in shared)

    def of_recipients(self, key: str) -> Weight:
        values: list[Any] = [self.game.recipients[b][key] for _, b in self.arcs]
        return sum(values)


# Whether more (1) or less (-1) is better, and the value of one exchange. Nothing here comes from the
# definitions that the solvers and the checker use, so that a fault in those shows.
_CRITERIA: dict[str, tuple[int, Callable[[_Staffed], Weight]]] = {
    "transplants": (1, lambda e: len(e.arcs)),
    "max-weight": (1, _Staffed.weight),
    "min-weight": (-1, _Staffed.weight),
    "exchanges": (1, lambda e: 1),
    "back-arcs": (1, _Staffed.back_arcs),
    "effective-two-way": (1, lambda e: int(len(e.vertices) == 2 or e.back_arcs() > 0)),
    "fewest-three-way": (-1, lambda e: int(len(e.vertices) == 3)),
    "uk-score": (1, _Staffed.uk_score),
    "domestic": (1, lambda e: sum(e.game.owner[a] == e.game.owner[b] for a, b in e.arcs)),
    "same-blood-group": (1, _Staffed.same_blood_group),
    NEAR: (1, _Staffed.kept),
}


def _criterion(name: str) -> tuple[int, Callable[[_Staffed], Weight]]:
    if name.startswith(OF_RECIPIENTS):
        return 1, partial(_Staffed.of_recipients, key=name.removeprefix(OF_RECIPIENTS))
    return _CRITERIA[name]


class Ranking:
    """Criteria in one game. Where a donor is not named, every choice is tried and the best counts."""

    def __init__(self, game: Game, objective: Objective, near: Near = None) -> None:
        placed = not isinstance(objective, str) and NEAR in objective
        self.game, self.names = game, tuple(objective) if placed else ranking_of(objective, near is not None)
        self.senses, self._values = zip(*map(_criterion, self.names))
        self._allowed, donors, index = Allowed(game), donors_in(game, near or ()), game.index
        # A chain is closed here too, to no effect, since nobody gives to an altruist.
        arcs = (arc for ids in near or () for arc in itertools.pairwise((*ids, ids[0])))
        self._given = {(index[a], index[b]): donors.get(index[a]) for a, b in arcs if {a, b} <= index.keys()}
        self._known: dict[tuple[Exchange, tuple[str | None, ...]], Merit] = {}

    def merit(self, plan: Iterable[Exchange], donors: Mapping[int, str] = {}) -> Merit:
        """The better plan has the greater merit. `donors` has ids by vertex."""
        parts = [self._merit(tuple(exchange), tuple(map(donors.get, exchange))) for exchange in plan]
        return tuple(map(sum, zip(*parts))) or (0,) * len(self.names)

    def values(self, merit: Merit) -> tuple[Weight, ...]:
        """As a certificate states them."""
        return tuple(sense * part for sense, part in zip(self.senses, merit))

    def _merit(self, exchange: Exchange, named: tuple[str | None, ...]) -> Merit:
        if (exchange, named) not in self._known:
            game, can_give, arcs = self._allowed.pool, self._allowed.can_give, self.game.arcs_of(exchange)
            allowed = [[d for d in game.donors_of(v) if n in (None, d.id)] for v, n in zip(exchange, named)]
            choices = (dict(zip(exchange, choice)) for choice in itertools.product(*allowed))
            possible = (donor for donor in choices if all(b in donor[a].scores for a, b in arcs))
            self._known[exchange, named] = max(
                tuple(sense * value(staffed) for sense, value in zip(self.senses, self._values))
                for staffed in (
                    _Staffed(game, can_give, exchange, donor, arcs, self._given) for donor in possible
                )
            )
        return self._known[exchange, named]


def donors_in(game: Game, plan: Iterable[NamedExchange]) -> dict[int, str]:
    """By vertex, the id of each donor that a plan in ids names, unless the vertex has gone."""
    named = (each for exchange in plan for each in zip(exchange, donors_named_in(exchange)))
    return {
        game.index[vertex]: donor for vertex, donor in named if donor is not None and vertex in game.index
    }


def merit(game: Game, matching: Iterable[Exchange], objective: Objective, near: Near = None) -> Merit:
    """With its best donors. The better plan has the greater merit."""
    return Ranking(game, objective, near).merit(matching)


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
    """All plans of one game, and what follows from them.

    With a plan to `keep`, they are the plans that hold its exchanges in which nothing has failed. Each player
    has its transplants in those wherever it goes, and a coalition can use none of their people.
    """

    def __init__(self, game: Game, keep: Near = None) -> None:
        self.game, allowed = game, Allowed(game)
        self.kept = list(filter(allowed.with_its_donors, keep or ()))
        self.standing = sorted(filter(None, map(allowed.exchange, self.kept)))
        self.matchings = list(all_matchings(game, self.standing))
        self._utilities = [tuple(game.utilities(matching)) for matching in self.matchings]
        # A plan lies on a coalition's vertices exactly when every owner that it touches is a member. The
        # programme, which owns the other altruists, never is.
        out = {v for exchange in self.standing for v in exchange}
        touched = (frozenset(game.owner[v] for e in m for v in e if v not in out) for m in self.matchings)
        self._offers = {offer for offer in zip(self._utilities, touched) if len(game.names) not in offer[1]}
        self._verdicts: dict[tuple[Core, tuple[int, ...]], bool] = {}
        self._cores: dict[Core, list[list[Exchange]]] = {}
        self._best: dict[tuple[object, ...], Merit | None] = {}

    @cached_property
    def exchanges(self) -> list[Exchange]:
        """All of the game's, whatever stands."""
        return all_exchanges(self.game)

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

    def best(
        self, core: Core | None, objective: Objective, near: Near = None, donors: Mapping[int, str] = {}
    ) -> Merit | None:
        """The greatest merit in the core, or None when that is empty. With no core, of all plans.

        `donors` settles who gives in the exchanges that stand, where the plan to keep does not.
        """
        fixed = {**donors, **donors_in(self.game, self.kept)}
        given = None if near is None else tuple((tuple(each), donors_named_in(each)) for each in near)
        if (key := (core, tuple(objective), given, frozenset(fixed.items()))) not in self._best:
            plans = self.matchings if core is None else self.core(core)
            ranking = Ranking(self.game, objective, near)
            self._best[key] = max((ranking.merit(plan, fixed) for plan in plans), default=None)
        return self._best[key]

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

    def nearest(self, core: Core | None, given: Sequence[Exchange]) -> Merit | None:
        """The most transplants in the core and then the most kept. With no core, of all plans."""
        return self.best(core, "transplants", self.game.name_matching(given))

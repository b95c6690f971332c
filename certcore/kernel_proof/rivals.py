"""The parts about plans, in the kernel's rules: none reaches some floors, or none in the core does."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from certcore.checker.rules.totals import Variables
from certcore.kernel_proof.kernel_steps import ASSUMED, TWOS, Linear, total, variable
from certcore.kernel_proof.replay import Replay, Sets
from certcore.model.certificate import Proof
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability


class Rivals(Replay):
    """The kernel gives, as fact n, that the plan reaches the floor of level n."""

    def __init__(self, whole: Game, game: Game, stability: Stability, floors: Sequence[int]) -> None:
        super().__init__(whole, game, stability, len(floors))
        self._floors = floors
        self.variables = list(self.utilities)
        self._of_total: dict[int, range] = {}
        self._halves: dict[tuple[int, ...], int] = {}
        self.rules = {
            "prices": self._prices,
            "barrier": self._barrier,
            "dual": self._dual,
            "even": self._even,
            "offer": self._offer,
            "flexible": self._flexible,
        }

    def translated(self, part: Proof, in_core: bool) -> dict[str, Any]:
        self.audit.method, steps = part["by"], part.get("steps", [])
        self._totals = Variables(self.audit, part)
        for players in part.get("totals", []):
            together, self._of_total[len(self.variables)] = self.floor(
                total(self.utilities[i] for i in players)
            )
            self.variables.append(together)
        if part["by"] == "barrier":  # of the last level, which counts transplants
            _, prices, sets = self.barrier(part["separator"], range(len(self.game.names)))
            self.propagate(
                [
                    self._inequality(
                        [0] * len(self.game.names), prices, sets, [0] * (len(self._floors) - 1) + [1]
                    )
                ]
            )
        slack = self.stability.slack if in_core else None
        floors = [number for floor in enumerate(self._floors) for number in floor]
        return {"slack": slack, "floors": floors, **self.replay(steps, [])}

    def _inequality(
        self,
        weights: Sequence[int],
        prices: Sequence[int],
        sets: Sets,
        levels: Sequence[int] = (),
        arcs: Sequence[Any] = (),
    ) -> int:
        """The weights go by variable."""
        multiples = self.priced(self._totals.by_player(list(weights)), prices, sets, levels=levels, arcs=arcs)
        multiples.update(dict(enumerate(levels)))
        multiples.update(
            {
                facts[weights[x] < 0]: abs(weights[x])
                for x, facts in self._of_total.items()
                if x < len(weights)
            }
        )
        for price, pairs in sets:
            if (key := tuple(pairs)) not in self._halves:
                self._halves[key] = self.twos_at_most(pairs, Linear((), len(pairs) // 2))
            multiples[self._halves[key]] += price
        return self.sum(multiples)

    def _prices(self, record: Proof) -> list[int]:
        return [
            self._inequality(*(record[key] for key in ("weights", "prices", "sets", "per_level", "arcs")))
        ]

    def _barrier(self, record: Proof) -> list[int]:
        return [self._inequality(*self.barrier(record["separator"], record["players"]))]

    def _even(self, record: Proof) -> list[int]:
        """The total is twice the twos of all pairs."""
        pairs, x = range(self.game.pair_count), record["total"]
        sides = [self.charged([-1] * len(pairs), [(2, pairs)]), self.twos(pairs)[1]]
        return [
            self.sum(
                dict.fromkeys(
                    [fact, *(own[1 - n] for own in self.of_utility), *self._of_total.get(x, [])[n:][:1]], 1
                )
            )
            for n, fact in enumerate(sides)
        ]

    @cached_property
    def _uncovered(self) -> list[int]:
        """By vertex, the fact that it is covered at most once."""
        return [
            self.sum({own[1]: 1, self.of_member[i][1]: 1}) for own, i in zip(self.of_vertex, self.game.owner)
        ]

    def _dual(self, record: Proof) -> list[int]:
        """An uncovered vertex uses its link to its player, so a set holds its twos and those links."""
        game, dual, levels = self.game, record["dual"], [2 * times for times in record["per_level"]]
        count, points = len(game.vertices), dual["prices"]
        inside: list[list[int]] = [[] for _ in range(len(dual["sets"]) + 1)]
        for point, home in enumerate(dual["homes"]):
            inside[home].append(point)
        for number, (parent, _) in reversed(list(enumerate(dual["sets"], 1))):
            inside[parent] += inside[number]
        links = [points[v] + points[count + i] for v, i in enumerate(game.owner)]  # what each has to spare
        multiples, sets, ceilings = Counter(dict(enumerate(levels))), [], list[int]()
        for (_, price), own in zip(dual["sets"], inside[1:]):
            if price:
                vertices = sorted(v for v in own if v < count)
                players = {p - count for p in own if p >= count}
                for v in (v for v in vertices if game.owner[v] in players):
                    links[v] += price
                sets.append((price, vertices))
                multiples[self._held(vertices, players, ceilings)] += price
        multiples[self.charged(points[:count], sets, levels)] += 1
        multiples.update(dict(zip(self._uncovered, links)))
        multiples.update({facts[1]: price for facts, price in zip(self.of_utility, points[count:])})
        return [*ceilings, self.sum(multiples)]

    def _held(self, vertices: list[int], players: set[int], ceilings: list[int]) -> int:
        """A set's twos and links are at most half its capacity. `ceilings` gets the bound on that half."""
        game, (number, twos) = self.game, self.twos(vertices)
        theirs = {v for i in players for v in game.members[i]}
        capacity = total(self.utilities[i] for i in players).at_most(len(vertices) + len(theirs))
        half, (at_most, at_least) = self.floor(capacity, 2)
        ceilings += [at_most] * bool(players)
        links = total(self.covered[v].at_most(1) for v in vertices if v in theirs)
        because = [twos, at_least, *(self.of_utility[i][1] for i in players)]
        because += [self._uncovered[v] for v in sorted(theirs.symmetric_difference(vertices))]
        return self.claim([half - variable(TWOS, number) - links], {ASSUMED: 2, **dict.fromkeys(because, 1)})

    def _offering(
        self,
        plan: list[Exchange],
        places: list[list[int]],
        low: dict[int, int],
        high: dict[int, int],
        most: int,
    ) -> int:
        owner, place, stand_ins = self.game.owner, self.place, {own[0]: own for own in places}
        fixed, options = [], []
        for exchange in plan:
            if (out := next((v for v in exchange if v in stand_ins), None)) is None:
                fixed.append([place[v] for v in exchange])
                continue
            each = ((owner[u], [place[u if v == out else v] for v in exchange]) for u in stand_ins[out])
            options.append([part for option in each for part in option])
        ranges = {
            "members": list(low),
            "low": list(low.values()),
            "high": [high[i] for i in low],
            "most": most,
        }
        return self.step("offer", {**ranges, "fixed": fixed, "places": options})

    def _offer(self, record: Proof) -> list[int]:
        game, plan, gain = self.game, self.audit.plan(record["matching"]), self.stability.member_gain
        members = sorted({game.owner[v] for exchange in plan for v in exchange})
        offered = game.utilities(plan)
        high = {i: len(game.members[i]) if gain is None else offered[i] - gain for i in members}
        return [
            self._offering(plan, [], dict.fromkeys(members, 0), high, sum(offered) - self.stability.slack - 1)
        ]

    def _flexible(self, record: Proof) -> list[int]:
        game, plan, places = self.game, self.audit.plan(record["matching"]), record["stand_ins"]
        members = sorted({game.owner[v] for own in (*plan, *places) for v in own})
        at_least, at_most = (
            dict(zip(record[key][::2], record[key][1::2])) for key in ("at_least", "at_most")
        )
        low = {i: max(0, at_least.get(i, 0)) for i in members}
        high = {i: min(len(game.members[i]), at_most.get(i, game.pair_count)) for i in members}
        caps = [
            (value, self._of_total[x][1])
            for x, value in at_most.items()
            if x in self._of_total and self._totals.players[x] == members
        ]
        most, *by_total = min([(sum(high.values()),), *caps])
        offer = self._offering(plan, places, low, high, most)
        return [self.claim(self.ways_out(record), [offer], dict.fromkeys([offer, *by_total], 1))]

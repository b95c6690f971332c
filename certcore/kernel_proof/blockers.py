"""The part `stable`, in the kernel's rules: no coalition blocks."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from certcore.kernel_proof.kernel_steps import ASSUMED, Linear, total
from certcore.kernel_proof.replay import Replay
from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.model.stability import Stability

_NO_PROGRAMME, _FEW_ENOUGH, _GAINING, _FIRST_NEED = range(4)  # the facts that the kernel gives


class _Credit(NamedTuple):
    """What a member gets above its need, as far as its group counts that. All but the first are facts."""

    amount: Linear
    is_got: int  # it is at most what the member gets above its need
    at_least_0: int
    capped: int
    unless_cut: int  # it is all of that, less what the cap has cut off


class _Group(NamedTuple):
    chosen: Linear  # 1 if its members' gain, as counted, is more than its share of the slack
    credits: dict[int, _Credit]
    gains_if_chosen: int
    has_a_member: int
    if_not_chosen: list[int]  # facts by which its gain is then within that share, with nothing cut off
    counts_all: int


class Blockers(Replay):
    def __init__(self, whole: Game, game: Game, stability: Stability, utilities: list[int]) -> None:
        super().__init__(whole, game, stability, _FIRST_NEED + len(utilities))
        self._now, self._needs = utilities, list(map(stability.need, utilities))
        self._groups: list[_Group] = []
        self.rules = {"prices": self._prices, "barrier": self._barrier}
        unable = [i for i, need in enumerate(self._needs) if need > len(game.members[i])]
        self.propagate([_NO_PROGRAMME, *(self.sum({_FIRST_NEED + i: 1, self.sizes[i]: 1}) for i in unable)])

    def translated(self, part: Proof) -> dict[str, Any]:
        slacks = part["slacks"] if self.stability.slack else [0] * len(part["groups"])
        self._groups = [self._group(players, slack + 1) for players, slack in zip(part["groups"], slacks)]
        self.variables = [*self.members[:-1], *(group.chosen for group in self._groups)]
        given = [self._one_is_chosen(), *(group.has_a_member for group in self._groups)]
        given += [_FEW_ENOUGH] * (self.stability.max_coalition is not None)
        return self.replay(part["steps"], [[fact] for fact in given])

    def _credit(self, i: int, enough: int) -> tuple[_Credit, tuple[Linear, int, int] | None]:
        """And if the cap can cut anything off: minus that, its clause, and the credit's lower fact."""
        need, member = self._needs[i], self.members[i]
        above, cap = self.utilities[i] - member * need, enough - (need - self._now[i])
        if self.stability.member_gain is None or cap >= len(self.game.members[i]) - need:
            amount, (at_most, at_least) = self.floor(above)
            bounds = self.sum({at_least: 1, _FIRST_NEED + i: 1}), self.sum({at_most: 1, self.sizes[i]: 1})
            self.propagate(bounds)
            return _Credit(amount, at_most, *bounds, at_least), None
        cut, (not_positive, within_cap, either) = self.minimum(Linear(), member * cap - above)
        amount, (at_most, at_least) = self.floor(above + cut)
        at_least_0 = self.claim(
            [amount], {at_least: 1, _FIRST_NEED + i: 1}, [either], {either: 1, at_least: 1}
        )
        is_got, capped = (self.sum({at_most: 1, fact: 1}) for fact in (not_positive, within_cap))
        self.propagate([at_least_0, capped])
        return _Credit(amount, is_got, at_least_0, capped, at_least), (cut, either, at_least)

    def _group(self, players: Sequence[int], enough: int) -> _Group:
        found = {i: self._credit(i, enough) for i in players}
        credits = {i: own for i, (own, _) in found.items()}
        assured = {i: self._needs[i] - self._now[i] for i in players}
        gain, (counts_no_more, counts_all) = self.floor(
            total(self.members[i] * assured[i] + credits[i].amount for i in players)
        )
        excess, of_excess = self.minimum(Linear(), gain.at_most(enough - 1))  # as a negative number
        chosen, of_chosen = self.minimum(Linear((), 1), excess * -1)
        linking, losses = [*reversed(of_chosen), *of_excess], sum(max(0, -x) for x in assured.values())
        # The gain is enough if the group is chosen, and otherwise no less than all its members can lose.
        literal = gain - chosen * (enough + losses) + losses
        if_chosen = self.claim([chosen.at_most(0), gain - enough], linking)
        by_cases = self.claim([literal, chosen - 1], {ASSUMED: 1})
        gains = self.claim([literal], [by_cases, if_chosen], {ASSUMED: 1})
        some = [chosen.at_most(0), *(self.members[i] - 1 for i in players)]
        has_a_member = self.claim(
            some, [if_chosen, *(own.capped for own in credits.values()), counts_no_more]
        )
        uncut = [
            self.claim([gain - enough, cut], [either, self.sizes[i]], {either: 1, at_least: 1}, [counts_all])
            for i, (_, cutting) in found.items()
            for cut, either, at_least in filter(None, [cutting])
        ]
        return _Group(
            chosen,
            credits,
            self.sum({gains: 1, counts_no_more: 1}),
            has_a_member,
            linking + uncut,
            counts_all,
        )

    def _one_is_chosen(self) -> int:
        """Otherwise the groups' gains are within the slack. A player in no group has nothing to gain."""
        multiples = Counter({_GAINING: 1})
        groups = Counter(i for group in self._groups for i in group.credits)
        for group in self._groups:
            multiples.update([group.counts_all, *(own.unless_cut for own in group.credits.values())])
        for i in range(len(self._now)):
            multiples[_FIRST_NEED + i if groups[i] else self.sizes[i]] += abs(groups[i] - 1)
        within = [fact for group in self._groups for fact in group.if_not_chosen]
        return self.claim([group.chosen - 1 for group in self._groups], within, multiples)

    def _prices(self, record: Proof) -> list[int]:
        sets = record.get("sets", [])
        multiples = self.priced(record["weights"], record["prices"], sets, arcs=record.get("arcs", []))
        for price, pairs in sets:
            twos, odd = self._shares(pairs)
            multiples[self.twos_at_most(pairs, twos + len(odd) // 2)] += price
        return [self._inequality(record, record["weights"], multiples)]

    def _shares(self, pairs: Sequence[int]) -> tuple[Linear, list[Linear]]:
        """The twos within each member's share of a set, and the members whose share is odd."""
        shares = Counter(self.game.owner[v] for v in pairs)
        twos = total(self.members[i] * (share // 2) for i, share in shares.items())
        return twos, [self.members[i] for i, share in shares.items() if share % 2]

    def _barrier(self, record: Proof) -> list[int]:
        weights, prices, sets = self.barrier(record["separator"], record["players"])
        multiples, parities = self.priced(weights, prices, sets), list[int]()
        for price, component in sets:
            twos, odd = self._shares(component)
            if not odd[1:]:
                multiples[self.twos_at_most(component, twos)] += price
                continue
            half, of_half = self.floor(total(odd), 2)
            _, (at_most, at_least) = self.floor(total(odd) - half * 2)  # the parity
            self.propagate([self.sum({at_least: 1, of_half[0]: 1}), self.sum({at_most: 1, of_half[1]: 1})])
            multiples.update({self.twos_at_most(component, twos + half, of_half[1]): price, at_most: 1})
            parities += [*of_half, at_least]
        return [*parities, self._inequality(record, weights, multiples)]

    def _inequality(self, record: Proof, weights: Sequence[int], multiples: Counter[int]) -> int:
        """From prices that pay for the weighted utilities, to what that says of the members."""
        number, amount = record["gain"] or (0, 0)
        credits = self._groups[number].credits if amount else {}
        for i, weight in enumerate(weights):
            if own := credits.get(i):
                multiples[own.is_got] += weight
                multiples[own.at_least_0 if weight > amount else own.capped] += abs(weight - amount)
            else:
                multiples[_FIRST_NEED + i] += weight
        if amount:
            multiples[self._groups[number].gains_if_chosen] += amount
        if (most := self.stability.max_coalition) is not None:
            limits = [_FEW_ENOUGH] if most < len(weights) else [facts[1] for facts in self.of_member[:-1]]
            multiples.update(dict.fromkeys(limits, record.get("per_member", 0)))
        return self.sum(multiples)

"""Rules that show that no coalition blocks a matching.

Suppose that one does. Variable i is 1 when player i is a member. The proof lists groups of players, and
shares the slack among them. Variable (number of players + g) is 1 for one group g whose members gain more
than its share. Each rule gives an inequality that these variables satisfy.
"""

from collections import Counter
from collections.abc import Mapping

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require
from certcore.checker.rules.barriers import components_inside
from certcore.checker.rules.by_cases import Box, Excluded, Fact, Inequality, refute
from certcore.checker.rules.exchange_prices import Prices, read_arc, read_prices
from certcore.checker.rules.goals import Objective, Scores
from certcore.model.game_graph import Arc

_KEEPING = 60  # the work charged for a term that is kept, so that the limit on work bounds memory too


def check_stable(audit: Audit, evidence: object, utilities: list[int]) -> None:
    """No coalition blocks a matching with these utilities."""
    if audit.begin(evidence) == "couples":
        from certcore.checker.rules.couples import couples_claims

        return couples_claims.check_stable(audit, evidence, utilities)
    sizes = [len(owned) for owned in audit.game.members]
    players = len(sizes)
    groups = [numbers(group, players) for group in items(field(evidence, "groups"))]
    listed = {i for group in groups for i in group}
    require(
        all(i in listed for i in range(players) if utilities[i] < sizes[i]),
        "a player with an uncovered vertex is in no group",
    )
    stability, slacks = audit.stability, [0] * len(groups)
    if stability.member_gain is None:  # a loss that is counted twice could hide a gain
        require(len(listed) == sum(map(len, groups)), "in the TU core a player may be in only one group")
    if stability.slack:
        slacks = [integer(share, 0) for share in items(field(evidence, "slacks"), len(groups))]
        require(sum(slacks) <= stability.slack, "the groups have more slack than there is")
    rules = _Rules(audit, utilities, groups, slacks)
    high = [int(need <= size) for need, size in zip(rules.needs, sizes)] + [1] * len(groups)
    given: list[Fact] = [Excluded([], [(players + g, 0) for g in range(len(groups))])]
    given += [Excluded([(players + g, 1)], [(i, 0) for i in group]) for g, group in enumerate(groups)]
    if stability.max_coalition is not None:
        given.append(Inequality(dict.fromkeys(range(players), 1), [], stability.max_coalition))
    box = Box([0] * len(high), high)
    by_prices = _ArcRules(rules)
    if audit.method == "packing":
        refute(audit, evidence, box, given, {}, by_prices)
    else:
        refute(audit, evidence, box, given, {"barrier": rules.barrier, "prices": by_prices.of_vertices})


class _Rules:
    def __init__(
        self, audit: Audit, utilities: list[int], groups: list[list[int]], slacks: list[int]
    ) -> None:
        self.audit, self.game, self.groups, self.slacks = audit, audit.game, groups, slacks
        self.utilities, self.needs = utilities, list(map(audit.stability.need, utilities))

    def barrier(self, record: object) -> Inequality:
        """Odd components inside the listed players ≤ members' separator vertices + what those can spare."""
        game = self.game
        removed = numbers(field(record, "separator"), len(game.vertices))
        listed = numbers(field(record, "players"), len(game.names))
        terms = Counter({i: self.needs[i] - len(game.members[i]) for i in listed})
        terms.subtract(Counter(game.owner[v] for v in removed))
        parities = []
        inside = (v for i in listed for v in game.members[i])
        for component in components_inside(self.audit, game.neighbours, removed, inside):
            if len(component) == 1:
                terms[game.owner[component[0]]] += 1
                continue
            self.audit.spend(_KEEPING)
            odd = [i for i, share in Counter(game.owner[v] for v in component).items() if share % 2]
            if len(odd) == 1:
                terms[odd[0]] += 1
            elif odd:
                parities.append(odd)
        limit = self._add_gain(record, terms, dict.fromkeys(listed, 1))
        return Inequality(terms, parities, limit + self._add_size(record, terms))

    def priced(self, record: object, found: Prices, fixed: Mapping[Arc, bool]) -> Inequality:
        """If each exchange costs what it is worth or more, members get no more than their vertices cost."""
        terms: Counter[int] = Counter()
        for i, owned in enumerate(self.game.holdings):
            terms[i] = found.weights[i] * self.needs[i] - sum(map(found.prices.__getitem__, owned))
        limit = found.of_arcs(fixed)
        for price, pairs in found.sets:
            # Members have the twos within their shares of the set, and at most those of the odd ones out.
            shares = Counter(self.game.owner[v] for v in pairs)
            terms.subtract({i: price * (share // 2) for i, share in shares.items()})
            limit += price * (sum(share % 2 for share in shares.values()) // 2)
        limit += self._add_gain(record, terms, dict(enumerate(found.weights)))
        return Inequality(terms, [], limit + self._add_size(record, terms))

    def _add_gain(self, record: object, terms: Counter[int], weights: Mapping[int, int]) -> int:
        """Add a lower bound on Σ weight · (utility − need), which the rules above take to be 0.

        Returns what must be added to the limit.
        """
        gain = field(record, "gain")
        if gain is None:
            return 0
        group, amount = (integer(x, 0) for x in items(gain, 2))
        require(group < len(self.groups), "there is no such group")
        enough, excuse = self.slacks[group] + 1, 0
        digits = 1 + enough.bit_length() // 64
        self.audit.spend((_KEEPING + amount.bit_length() // 8) * digits * (1 + len(self.groups[group])))
        for i in self.groups[group]:
            assured = self.needs[i] - self.utilities[i]  # its gain at its need
            beyond = len(self.game.members[i]) - self.needs[i]  # the most that it can gain beyond that
            if self.audit.stability.member_gain is not None:
                beyond = min(beyond, enough - assured)  # nobody loses, so this much settles it
            terms[i] -= amount * assured + max(0, amount - weights.get(i, 0)) * max(0, beyond)
            excuse += amount * max(0, -assured)  # so that nothing is asked of a group that is not chosen
        terms[len(self.needs) + group] += amount * enough + excuse
        return excuse

    def _add_size(self, record: object, terms: Counter[int]) -> int:
        """Add a multiple of "members ≤ max_coalition". Returns what must be added to the limit."""
        most, players = self.audit.stability.max_coalition, len(self.needs)
        if most is None or not isinstance(record, dict) or "per_member" not in record:
            return 0
        price = integer(record["per_member"], 0)
        self.audit.spend((_KEEPING + price.bit_length() // 8) * players)
        terms.update(dict.fromkeys(range(players), price))
        return price * min(most, players)


class _ArcRules:
    def __init__(self, rules: _Rules) -> None:
        self._rules, self._nothing = rules, Objective(Scores(rules.audit, []))

    def arc(self, value: object) -> Arc:
        return read_arc(self._rules.audit, value)

    def prices(self, record: object, fixed: Mapping[Arc, bool], plain: bool = False) -> Inequality:
        weights = [integer(x, 0) for x in items(field(record, "weights"), len(self._rules.audit.game.names))]
        return self._rules.priced(
            record, read_prices(self._rules.audit, record, weights, self._nothing, plain), fixed
        )

    def of_vertices(self, record: object) -> Inequality:
        """`prices` under the method `cases`, where no set or arc has a price."""
        return self.prices(record, {}, plain=True)

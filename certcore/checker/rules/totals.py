"""The variables of a proof about plans: each player's utility, and then totals over several players."""

from certcore.checker.audit import Audit
from certcore.checker.fields import field, items, numbers, require
from certcore.checker.rules.by_cases import Box, Inequality


class Variables:
    """Variable x is what the players `players[x]` get together."""

    def __init__(self, audit: Audit, evidence: object) -> None:
        self._audit, self._count = audit, len(audit.game.names)
        totals = items(evidence.get("totals", [])) if isinstance(evidence, dict) else []
        self.players = [[i] for i in range(self._count)]
        self.players += [sorted(numbers(players, self._count)) for players in totals]
        self._sizes = [sum(len(audit.game.members[i]) for i in players) for players in self.players]

    def box(self) -> Box:
        """The ranges at the start."""
        self._audit.spend(len(self._sizes))
        return Box([0] * len(self._sizes), list(self._sizes))

    def by_player(self, weights: list[int]) -> list[int]:
        """The weights of the utilities, in a weighted sum of the players and the first so many totals."""
        items(weights, min(max(len(weights), self._count), len(self.players)))
        sums = [0] * self._count
        for weight, players in zip(weights, self.players):
            if weight:
                self._audit.spend(len(players) * (1 + weight.bit_length() // 256))
                for i in players:
                    sums[i] += weight
        return sums

    def even(self, record: object) -> Inequality:
        """Each edge gives two transplants."""
        (total,) = numbers([field(record, "total")], len(self.players))
        require(self._audit.game.two_way, "only two-way exchanges make the transplants even")
        require(len(self.players[total]) == self._count, "this is not the total of all players")
        return Inequality({}, [[total]], 0)

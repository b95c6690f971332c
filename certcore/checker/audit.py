"""The record of one check: what it is about, the theorems that it relies on and the work that it has done."""

from functools import cached_property

from certcore.checker.fields import field, items, numbers, require
from certcore.model.game import Edge, Exchange, Game
from certcore.model.stability import Stability
from certcore.support.errors import InputError, InvalidCertificate, Unreadable, quote

# The work that a check may take: a fixed part, and a part for each value in the proof.
BASE_WORK = 50_000_000
WORK_PER_VALUE = 500


def _count_values(data: object) -> int:
    pending = [data]
    for value in pending:
        if isinstance(value, list | dict):
            pending += value.values() if isinstance(value, dict) else value
    return len(pending)


class Audit:
    """One check: the game, what "blocks" means, the theorems relied on so far and the work done."""

    def __init__(
        self, game: Game, stability: Stability, proof: object = None, limit_work: bool = True
    ) -> None:
        self.game, self.stability = game, stability
        self.method = "cases"  # of the part of the proof that is being read
        self.theorems: list[str] = []
        self._limit_work = limit_work
        self._work_left = BASE_WORK
        self._uncounted = proof  # few checks need more than the fixed part

    def turn_to(self, game: Game) -> None:
        """Go on with another game, and what is left of the work."""
        self.game = game
        vars(self).pop("arc_bits", None)

    def begin(self, part: object) -> str:
        """Turn to a part of the proof. Returns its method."""
        method, stability = field(part, "by"), self.stability
        require(
            method in ("packing", "cases", "couples"), f"there is no method of proof called {quote(method)}"
        )
        require(method == "packing" or self.game.two_way, 'the method of proof must be "packing" here')
        require(
            method != "couples" or stability.as_in_paper,
            f"the rules for couples do not hold in {stability.name}",
        )
        self.method = str(method)
        return self.method

    def rely_on(self, theorem: str) -> None:
        """Record a theorem that the check uses without proving it."""
        if theorem not in self.theorems:
            self.theorems.append(theorem)

    def spend(self, work: int) -> None:
        """Count vertices, edges and terms visited, so that no certificate can keep the checker busy."""
        self._work_left -= work
        if self._work_left < 0 and self._uncounted is not None:
            self._work_left += WORK_PER_VALUE * _count_values(self._uncounted)
            self._uncounted = None
        if self._work_left < 0 and self._limit_work:
            raise Unreadable(
                "this proof needs more work than the limit for one of its size; "
                "if you trust its source, pass --no-work-limit"
            )

    @property
    def word(self) -> int:
        """The work of one operation on a set of vertices that is held as the bits of an integer."""
        return 1 + len(self.game.vertices) // 512

    @cached_property
    def arc_bits(self) -> tuple[list[int], list[int]]:
        """By vertex, the others that it gives to and those that give to it."""
        gives_to = self.game.gives_to
        # The square pays for the memory of these two lists, and of a like one that each search holds.
        self.spend(len(gives_to) ** 2 // 6 + self.word * sum(map(len, gives_to)))
        back = [0] * len(gives_to)
        for a, recipients in enumerate(gives_to):
            bit = 1 << a
            for b in recipients:
                back[b] |= bit
        onward = [sum(1 << b for b in recipients) for recipients in gives_to]
        for v in self.game.compatible_pairs:
            onward[v], back[v] = onward[v] ^ 1 << v, back[v] ^ 1 << v
        return onward, back

    def plan(self, written: object) -> list[Exchange]:
        """A plan of the game, in the form that the part's method has."""
        return self.exchanges(written) if self.method == "packing" else self.matching(written)

    def exchanges(self, written: object) -> list[Exchange]:
        """A plan of the game, with a list of vertex numbers for each exchange."""
        exchanges = [items(exchange) for exchange in items(written)]
        numbers([v for exchange in exchanges for v in exchange], len(self.game.vertices))
        try:
            return list(map(self.game.as_exchange, exchanges))
        except InputError as error:
            raise InvalidCertificate(f"a plan has a false exchange: {str(error).partition(';')[0]}") from None

    def matching(self, ends: object) -> list[Edge]:
        """A matching of a two-way game, written as vertex numbers a, b, a, b, ..."""
        flat = numbers(ends, len(self.game.vertices))
        require(len(flat) % 2 == 0, "a matching has an odd number of ends")
        edges: list[Edge] = [(a, b) if a < b else (b, a) for a, b in zip(flat[::2], flat[1::2])]
        require(
            all(edge in self.game.weights for edge in edges), "a matching uses a pair that is not an edge"
        )
        return edges

"""In CNF: "some coalition blocks a matching that gives each player i the utility u(i)".

Variables:
    used(p)         the coalition's own plan uses the piece p: a cycle, or a step of a chain (pieces.py)
    covered(v)      that plan takes the pair or altruist v
    at_least(i, k)  it covers at least k pairs of player i
    member(i)       player i is in the coalition
    gains(i)        player i must get more than u(i); for the weak core this is member(i) itself

Clauses:
    covered(v) exactly when a piece that takes v is used, and at most one is
    at each relay at most one leaving step is used, and only if an arriving one is
    covered(v) → member(owner of v)                         (no piece has an altruist that nobody owns)
    member(i)  → at_least(i, u(i))                          (strong core)
    gains(i)   → at_least(i, u(i) + 1), and member(i)
    some gains(i)

So the models, projected on `member`, are exactly the blocking coalitions.
"""

from collections.abc import Iterator
from functools import cached_property

from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.cnf import Clause, Cnf
from certcore.encodings.pieces import Pieces
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability


class MatchingCnf:
    """The models are the plans made of the pieces, each with its utilities in unary."""

    def __init__(self, pieces: Pieces, cnf: Cnf) -> None:
        self.pieces, self.cnf = pieces, cnf
        self.used = {piece: cnf.variable() for piece in pieces.all}
        self.covered = {v: cnf.variable() for v in pieces.taking}
        for v, covered in self.covered.items():
            self._one_exactly_when(covered, [self.used[piece] for piece in pieces.taking[v]])
        for arriving, leaving in pieces.relays:
            goes_on = cnf.variable()
            self._one_exactly_when(goes_on, [self.used[step] for step in leaving])
            cnf.add([-goes_on, *(self.used[step] for step in arriving)])
        self._counts = [
            cnf.count([self.covered[v] for v in owned if v in self.covered]) for owned in pieces.game.members
        ]
        self._true = cnf.variable()
        cnf.add([self._true])

    def _one_exactly_when(self, some: int, literals: list[int]) -> None:
        self.cnf.at_most_one(literals)
        self.cnf.add([-some, *literals])
        for literal in literals:
            self.cnf.add([-literal, some])

    def at_least(self, player: int, k: int) -> int:
        """The literal that says so, for any k: bounds beyond the player's reach are simply false."""
        return self._reaches(self._counts[player], k)

    def transplants(self, k: int) -> int:
        """The literal that says that the plan has at least k."""
        return self._reaches(self._total, k)

    @cached_property
    def _total(self) -> list[int]:
        return self.cnf.total(self._counts)

    def _reaches(self, count: list[int], k: int) -> int:
        return self._true if k <= 0 else count[k - 1] if k <= len(count) else -self._true

    def matching(self, true: set[int]) -> list[Exchange]:
        """The plan in a model, given as its true literals."""
        return self.pieces.plan(piece for piece, variable in self.used.items() if variable in true)


class BlockingCnf(MatchingCnf):
    """With each player's `demands` added, the models are the blocking coalitions with their matchings."""

    def __init__(self, game: Game, stability: Stability, cnf: Cnf) -> None:
        super().__init__(Pieces(game, cnf.clock, for_coalitions=True), cnf)
        self.member = self.gains = [cnf.variable() for _ in game.names]
        if not stability.member_gain:
            self.gains = [cnf.variable() for _ in game.names]
            for gains, member in zip(self.gains, self.member):
                cnf.add([-gains, member])
        for v, covered in self.covered.items():
            cnf.add([-covered, self.member[game.owner[v]]])
        cnf.add([-self._true, *self.gains])  # not the empty clause, even without players

    def demands(self, player: int, utility: int) -> Iterator[Clause]:
        """What a player with that utility asks of a coalition."""
        yield [-self.gains[player], self.at_least(player, utility + 1)]
        if self.gains is not self.member:
            yield [-self.member[player], self.at_least(player, utility)]

    def deviation(self, true: set[int]) -> Deviation:
        """The coalition and its matching in a model."""
        return Deviation([i for i, member in enumerate(self.member) if member in true], self.matching(true))

"""In CNF: "some coalition blocks a matching that gives each player i the utility u(i)".

Variables:
    edge(a, b)      the coalition's own matching uses the edge
    covered(v)      that matching covers the vertex v
    at_least(i, k)  it covers at least k vertices of player i
    member(i)       player i is in the coalition
    gains(i)        player i must get more than u(i); for the weak core this is member(i) itself

Clauses:
    covered(v) exactly when an edge at v is used, and at most one is
    covered(v) → member(owner of v)
    member(i)  → at_least(i, u(i))                          (strong core)
    gains(i)   → at_least(i, u(i) + 1), and member(i)
    some gains(i)

So the models, projected on `member`, are exactly the blocking coalitions.
"""

from collections.abc import Iterator

from certcore.encodings.blocking_definition import Deviation
from certcore.encodings.cnf import Clause, Cnf
from certcore.model.game import Edge, Game
from certcore.model.stability import Stability


class MatchingCnf:
    """The models are the matchings of the game, each with its utilities in unary."""

    def __init__(self, game: Game, cnf: Cnf) -> None:
        self.game, self.cnf = game, cnf
        self.edge = {edge: cnf.variable() for edge in sorted(game.weights)}
        self.covered = {v: cnf.variable() for v, around in enumerate(game.neighbours) if around}
        for v, covered in self.covered.items():
            edges = [self.edge[min(v, w), max(v, w)] for w in game.neighbours[v]]
            cnf.at_most_one(edges)
            cnf.add([-covered, *edges])
            for edge in edges:
                cnf.add([-edge, covered])
        self._counts = [
            cnf.count([self.covered[v] for v in owned if v in self.covered]) for owned in game.members
        ]
        self._true = cnf.variable()
        cnf.add([self._true])

    def at_least(self, player: int, k: int) -> int:
        """The literal that says so, for any k: bounds beyond the player's reach are simply false."""
        count = self._counts[player]
        return self._true if k <= 0 else count[k - 1] if k <= len(count) else -self._true

    def matching(self, true: set[int]) -> list[Edge]:
        """The edges in a model, given as its true literals."""
        return [edge for edge, variable in self.edge.items() if variable in true]


class BlockingCnf(MatchingCnf):
    """With each player's `demands` added, the models are the blocking coalitions with their matchings."""

    def __init__(self, game: Game, stability: Stability, cnf: Cnf) -> None:
        super().__init__(game, cnf)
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

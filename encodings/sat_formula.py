"""In CNF: "some coalition blocks a matching that gives each player i the utility u(i)".

Variables:
    used(p)         the coalition's own plan uses the piece p: a cycle, or a step of a chain (pieces.py)
    covered(v)      that plan takes the pair or altruist v
    at_least(i, k)  it covers at least k pairs of player i
    member(i)       player i is in the coalition
    gains(i, k)     it gets k more than u(i), or better; for the weak core gains(i, 1) is member(i) itself
    loses(i, k)     it may get k less than u(i); only in the TU core

Clauses:
    covered(v) exactly when a piece that takes v is used, and at most one is
    at each relay at most one leaving step is used, and only if an arriving one is
    covered(v) → member(owner of v)                         (no piece has an altruist that nobody owns)
    gains(i, k) → at_least(i, u(i) + k), and member(i)
    member(i)  → at_least(i, u(i))                          (strong core)
    member(i)  → at_least(i, u(i) - k + 1) or loses(i, k)   (TU core)
    the gains add up to more than the losses and the slack
    no more members than the limit on coalitions

So the models, projected on `member`, are exactly the blocking coalitions.
"""

from collections.abc import Iterable, Iterator, Mapping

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
        self._totals: dict[tuple[int, ...], list[int]] = {}
        self._true = cnf.variable()
        cnf.add([self._true])

    def _one_exactly_when(self, some: int, literals: list[int]) -> None:
        self.cnf.at_most_one(literals)
        self.cnf.any_exactly_when(some, literals)

    def at_least(self, player: int, k: int) -> int:
        """The literal that says so, for any k: bounds beyond the player's reach are simply false."""
        return self._reaches(self._counts[player], k)

    def transplants(self, k: int) -> int:
        """The literal that says that the plan has at least k."""
        return self._together(range(len(self._counts)), k)

    def _together(self, players: Iterable[int], k: int) -> int:
        if (group := tuple(players)) not in self._totals:
            self._totals[group] = self.cnf.total([self._counts[i] for i in group])
        return self._reaches(self._totals[group], k)

    def resists(self, stability: Stability, offer: Mapping[int, int]) -> Clause:
        """A coalition that offers its members these utilities does not block the plan."""
        each, enough = stability.member_gain, stability.slack + 1
        if each is None:
            return [self._together(offer, sum(offer.values()) - stability.slack)]
        refusals = [self.at_least(i, utility - each + 1) for i, utility in offer.items()]
        if each * len(offer) >= enough:
            return refusals
        # If nobody refuses then nobody loses, so the gains need counting only as far as the slack.
        gains = [[-self.at_least(i, x - k) for k in range(min(x, enough))] for i, x in offer.items()]
        return [*refusals, -self._reaches(self.cnf.total(gains, enough), enough)]

    def _reaches(self, count: list[int], k: int) -> int:
        return self._true if k <= 0 else count[k - 1] if k <= len(count) else -self._true

    def matching(self, true: set[int]) -> list[Exchange]:
        """The plan in a model, given as its true literals."""
        return self.pieces.plan(piece for piece, variable in self.used.items() if variable in true)


class BlockingCnf(MatchingCnf):
    """With each player's `demands` added, the models are the blocking coalitions with their matchings."""

    def __init__(self, game: Game, stability: Stability, cnf: Cnf) -> None:
        super().__init__(Pieces(game, cnf.clock, for_coalitions=True), cnf)
        self._each, enough = stability.member_gain, stability.slack + 1
        self.member = [cnf.variable() for _ in game.names]
        for v, covered in self.covered.items():
            cnf.add([-covered, self.member[game.owner[v]]])
        most = None if self._each is None else enough  # beyond that, a gain serves only to make up for a loss
        self._gains: list[list[int]] = []
        for member, count in zip(self.member, self._counts):
            self._gains.append(cnf.free_count(member if self._each else cnf.variable(), len(count[:most])))
            if not self._each:
                cnf.add([-self._gains[-1][0], member])
        losers = game.members if self._each is None else []
        self._losses = [cnf.free_count(cnf.variable(), len(owned)) for owned in losers]
        gained, lost = cnf.total(self._gains, most), cnf.total(self._losses)
        for k in range(len(lost) + 1):
            cnf.add([-self._reaches(lost, k), self._reaches(gained, k + enough)])
        if (limit := stability.max_coalition) is not None and limit < len(self.member):
            cnf.add([-cnf.total([[member] for member in self.member], limit + 1)[limit]])

    def demands(self, player: int, utility: int) -> Iterator[Clause]:
        """What a player with that utility asks of a coalition."""
        for k, gains in enumerate(self._gains[player], 1):
            yield [-gains, self.at_least(player, utility + k)]
        if self._each is None:
            for k, loses in enumerate(self._losses[player][:utility]):
                yield [-self.member[player], self.at_least(player, utility - k), loses]
        elif self._each == 0:
            yield [-self.member[player], self.at_least(player, utility)]

    def deviation(self, true: set[int]) -> Deviation:
        """The coalition and its matching in a model."""
        return Deviation([i for i, member in enumerate(self.member) if member in true], self.matching(true))

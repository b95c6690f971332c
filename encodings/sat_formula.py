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

from collections.abc import Iterable, Iterator

from certcore.encodings.blocking_definition import Counterexample, Offer
from certcore.encodings.cnf import Clause, Cnf
from certcore.encodings.pieces import Pieces
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability


class UtilityCnf:
    """The players' utilities in unary, and what can be said about them."""

    def __init__(self, game: Game, cnf: Cnf, counts: list[list[int]]) -> None:
        self.game, self.cnf, self._counts = game, cnf, counts
        self._totals: dict[tuple[int, ...], list[int]] = {}
        self._true = cnf.variable()
        cnf.add([self._true])

    def reach(self, player: int) -> int:
        """No model gives the player more."""
        return len(self._counts[player])

    def involvement(self) -> list[tuple[int, int]]:
        """Literals, each with a player that must be a member for it to be true."""
        return [(count[0], i) for i, count in enumerate(self._counts) if count]

    def at_least(self, player: int, k: int) -> int:
        """The literal that says so, for any k: bounds beyond the player's reach are simply false."""
        return self.reaches(self._counts[player], k)

    def transplants(self, k: int) -> int:
        """The literal that says that the plan has at least k."""
        return self._together(range(len(self._counts)), k)

    def _together(self, players: Iterable[int], k: int) -> int:
        if (group := tuple(players)) not in self._totals:
            self._totals[group] = self.cnf.total([self._counts[i] for i in group])
        return self.reaches(self._totals[group], k)

    def resists(self, stability: Stability, offer: Offer) -> Clause:
        """A coalition that offers its members these utilities does not block the plan."""
        each, enough = stability.member_gain, stability.slack + 1
        if each is None:
            return [self._together(offer, sum(offer.values()) - stability.slack)]
        refusals = [self.at_least(i, utility - each + 1) for i, utility in offer.items()]
        if each * len(offer) >= enough:
            return refusals
        # If nobody refuses then nobody loses, so the gains need counting only as far as the slack.
        gains = [[-self.at_least(i, x - k) for k in range(min(x, enough))] for i, x in offer.items()]
        return [*refusals, -self.reaches(self.cnf.total(gains, enough), enough)]

    def reaches(self, count: list[int], k: int) -> int:
        """The literal that says that the count is at least k."""
        return self._true if k <= 0 else count[k - 1] if k <= len(count) else -self._true


class MatchingCnf(UtilityCnf):
    """The models are the plans made of the pieces, each with its utilities in unary."""

    def __init__(self, pieces: Pieces, cnf: Cnf) -> None:
        assert pieces.ranking.only_counts  # so a chain may end at any relay
        self.pieces, self.cnf = pieces, cnf
        self.used = {piece: cnf.variable() for piece in pieces.all}
        self.covered = {v: cnf.variable() for v in pieces.taking}
        for v, covered in self.covered.items():
            self._one_exactly_when(covered, [self.used[piece] for piece in pieces.taking[v]])
        for arriving, leaving, _ in pieces.relays:
            goes_on = cnf.variable()
            self._one_exactly_when(goes_on, [self.used[step] for step in leaving])
            cnf.add([-goes_on, *(self.used[step] for step in arriving)])
        counts = [
            cnf.count([self.covered[v] for v in owned if v in self.covered]) for owned in pieces.game.members
        ]
        super().__init__(pieces.game, cnf, counts)

    def _one_exactly_when(self, some: int, literals: list[int]) -> None:
        self.cnf.at_most_one(literals)
        self.cnf.any_exactly_when(some, literals)

    def involvement(self) -> list[tuple[int, int]]:
        return [(covered, self.game.owner[v]) for v, covered in self.covered.items()]

    def matching(self, true: set[int]) -> list[Exchange]:
        """The plan in a model, given as its true literals."""
        return self.pieces.plan(piece for piece, variable in self.used.items() if variable in true)


class BlockingCnf:
    """With each player's `demands` added, the models are the blocking coalitions with their matchings."""

    def __init__(self, plans: UtilityCnf, stability: Stability) -> None:
        self._plans, game, cnf = plans, plans.game, plans.cnf
        self._each, enough = stability.member_gain, stability.slack + 1
        self.member = [cnf.variable() for _ in game.names]
        for literal, player in plans.involvement():
            cnf.add([-literal, self.member[player]])
        most = None if self._each is None else enough  # beyond that, a gain serves only to make up for a loss
        self._gains: list[list[int]] = []
        for player, member in enumerate(self.member):
            length = plans.reach(player) if most is None else min(most, plans.reach(player))
            self._gains.append(cnf.free_count(member if self._each else cnf.variable(), length))
            if not self._each:
                cnf.add([-self._gains[-1][0], member])
        losers = game.members if self._each is None else []
        self._losses = [cnf.free_count(cnf.variable(), len(owned)) for owned in losers]
        gained, lost = cnf.total(self._gains, most), cnf.total(self._losses)
        for k in range(len(lost) + 1):
            cnf.add([-plans.reaches(lost, k), plans.reaches(gained, k + enough)])
        if (limit := stability.max_coalition) is not None and limit < len(self.member):
            cnf.add([-cnf.total([[member] for member in self.member], limit + 1)[limit]])

    def demands(self, player: int, utility: int) -> Iterator[Clause]:
        """What a player with that utility asks of a coalition."""
        for k, gains in enumerate(self._gains[player], 1):
            yield [-gains, self._plans.at_least(player, utility + k)]
        if self._each is None:
            for k, loses in enumerate(self._losses[player][:utility]):
                yield [-self.member[player], self._plans.at_least(player, utility - k), loses]
        elif self._each == 0:
            yield [-self.member[player], self._plans.at_least(player, utility)]

    def coalition(self, true: set[int]) -> list[int]:
        """The members in a model."""
        return [i for i, member in enumerate(self.member) if member in true]


def ask_for(plans: UtilityCnf, sought: Counterexample, offers: Iterable[Offer]) -> BlockingCnf | None:
    """Keep only the models that are counterexamples. A plan in the core resists these offers."""
    cnf = plans.cnf
    if sought.blocked is None:
        assert sought.ranking.only_counts
        for floor in sought.floors:
            cnf.add([plans.transplants(floor)])
        for offer in offers:
            cnf.add(plans.resists(sought.stability, offer))
        return None
    blocking = BlockingCnf(plans, sought.stability)
    for player, utility in enumerate(sought.blocked):
        for clause in blocking.demands(player, utility):
            cnf.add(clause)
    return blocking

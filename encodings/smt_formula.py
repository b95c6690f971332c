"""In linear integer arithmetic: "some coalition blocks a matching that gives each player i the utility u(i)".

Variables, named by the numbers of vertices and players:
    xA_B    Boolean   the coalition's own plan uses the cycle of A and B; likewise any other whole exchange
    yP_A_B  Boolean   it has a chain whose P-th transplant is from A to B; yP_A_B_D_E by other donors;
                      yPofL_A_B in the layer of the limit L, if there are several
    cV      Boolean   it takes the pair or altruist V
    sI      Boolean   player I is in the coalition
    uI      integer   how many pairs of player I the plan covers
    scoreL  integer   what the plan scores at level L of a ranking, from 1
    size    integer   half the sum of u, in a two-way game
    nxA_B, ncV, nsI   the Boolean of that name as the integer 0 or 1; likewise for the other pieces

Constraints:
    cV exactly when a piece that takes V is used, and at most one is;   uI = the sum of nc over I's pairs
    at each relay (pieces.py) at most one leaving step is used, and only if an arriving one is;
        exactly one then, where a chain may not end
    cV → s(owner of V);   no piece has an altruist that nobody owns
    sI → uI > u(I) in the weak core,   sI → uI ≥ u(I) in the strong core
    Σ uI > Σ u(I)·nsI + slack;   without slack, just "some sI" (weak) or "some uI > u(I)" (strong)
    Σ nsI ≤ the limit on coalitions

So the models, projected on s, are exactly the blocking coalitions.

With `sums`, linear rows say the same:
    ncV = the number of used pieces that take V,   no more steps leave a relay than arrive,
and, except in the weak core without slack, they take the place of the clauses on members:
    ncV ≤ nsI,   uI ≥ (the need of I)·nsI,   Σ uI > Σ u(I)·nsI + slack,
    in a two-way game by 2 or more when the right side is even, since the left side is
On a pool the simplex method refutes those at once where clauses face a pigeonhole argument. On the odd
cliques of a reduction they only slow the solver down.

All the text made here is standard SMT-LIB 2 in the logic QF_LIA.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from certcore.encodings.blocking_definition import Counterexample, Deviation, Offer
from certcore.encodings.pieces import Piece, Pieces
from certcore.encodings.values import Ranking
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability

_SMALL_PLAYER = 8
_SPARSE_DEGREE = 16
_PAIRWISE_BESIDE_SUMS = 6


def needs_sums(pieces: Pieces) -> bool:
    """Is there enough to count that clauses alone would be slow?"""
    choices = [*pieces.taking.values(), *(relay.leaving for relay in pieces.relays)]
    return any(len(owned) > _SMALL_PLAYER for owned in pieces.game.members) or any(
        len(rivals) > _SPARSE_DEGREE for rivals in choices
    )


def _joined(operator: str, terms: Iterable[str], neutral: str) -> str:
    """The standard wants two operands or more."""
    listed = list(terms) or [neutral]
    return f"({operator} {' '.join(listed)})" if len(listed) > 1 else listed[0]


def sum_of(terms: Iterable[str]) -> str:
    return _joined("+", terms, "0")


def any_of(terms: Iterable[str]) -> str:
    return _joined("or", terms, "false")


def _integer(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"


def times(factor: int, name: str) -> str:
    return f"(* {_integer(factor)} {name})"


def _name(piece: Piece) -> str:
    numbers = piece.vertices + (piece.donors if any(piece.donors) else ())
    layer = f"of{piece.layer}" if piece.layer else ""
    return (f"y{piece.position}{layer}_" if piece.position else "x") + "_".join(map(str, numbers))


def _count(names: Iterable[str]) -> str:
    return sum_of(f"n{name}" for name in names)


def _bit(name: str) -> str:
    return f"(declare-const n{name} Int) (assert (<= 0 n{name} 1))"


def _link(name: str) -> str:
    return f"(assert (= {name} (>= n{name} 1)))"


class Implied(str):
    """An assertion that can be left out, together with all of its kind: the rows alone state the claim."""


def _adds_gains(stability: Stability) -> bool:
    return stability.slack > 0 or stability.member_gain is None


class Utilities:
    """What can be said of utilities and members. Methods that yield give commands; the others give terms."""

    def __init__(self, game: Game, stability: Stability, rows: bool) -> None:
        self.game, self.stability, self._rows = game, stability, rows
        self.members = [f"s{i}" for i in range(len(game.names))]
        self._adds_gains = _adds_gains(stability)
        self._total = sum_of(f"u{i}" for i in range(len(game.names)))

    def _membership(self) -> Iterator[str]:
        limited = not self.stability.allows(len(self.members))
        counted = self._rows or self._adds_gains or limited
        for name in self.members:
            yield f"(declare-const {name} Bool)" + (f" {_bit(name)} {_link(name)}" if counted else "")
        if limited:
            yield f"(assert (<= {_count(self.members)} {self.stability.max_coalition}))"

    def _evenness(self) -> str:
        return f"(declare-const size Int) (assert (= (* 2 size) {self._total}))"

    def score(self, ranking: Ranking, level: int) -> str:
        return self._total if ranking.levels[level].only_counts else f"score{level + 1}"

    def reaches(self, ranking: Ranking, floors: Sequence[int]) -> list[str]:
        """The matching scores that much or more, at each of the first so many levels."""
        return [f"(>= {self.score(ranking, level)} {_integer(floor)})" for level, floor in enumerate(floors)]

    def asking(self, sought: Counterexample, offers: Iterable[Offer]) -> Iterator[str]:
        """The coalition or plan is a counterexample. A plan in the core resists these offers."""
        blocked = sought.blocked
        terms = self.reaches(sought.ranking, sought.floors) if blocked is None else self.blocks(blocked)
        for term in itertools.chain(terms, map(self.resists, offers)):
            yield f"(assert {term})"

    def blocks(self, now: Sequence[int], without: Iterable[int] = ()) -> list[str]:
        """The coalition blocks a matching with the utilities `now`, and has none of the players `without`."""
        need = "(>= u{0} (* {1} ns{0}))" if self._rows else "(=> s{0} (>= u{0} {1}))"
        asking = [] if self.stability.member_gain is None else now
        each = (need.format(i, self.stability.need(utility)) for i, utility in enumerate(asking))
        return [*(f"(not s{i})" for i in without), *each, *self._gains_enough(now)]

    def _gains_enough(self, now: Sequence[int]) -> list[str]:
        players, enough = range(len(now)), self.stability.slack + 1
        if not self._rows and not self._adds_gains:
            gainers = (f"(>= u{i} {now[i] + 1})" for i in players)
            return [any_of(self.members if self.stability.member_gain == 1 else gainers)]
        surplus = f"(- {self._total} {sum_of(f'(* {now[i]} ns{i})' for i in players)})"
        if not self.game.two_way:
            return [f"(>= {surplus} {enough})"]
        odd = _joined("xor", (f"s{i}" for i in players if now[i] % 2), "false")
        can_be_exact = odd if enough % 2 else f"(not {odd})"
        return [f"(>= {surplus} {enough})", f"(or {can_be_exact} (>= {surplus} {enough + 1}))"]

    def resists(self, offer: Offer) -> str:
        """A coalition that offers its members these utilities does not block the matching."""
        each, slack = self.stability.member_gain, self.stability.slack
        too_little = f"(>= {sum_of(f'u{i}' for i in offer)} {_integer(sum(offer.values()) - slack)})"
        if each is None:
            return too_little
        refusals = [f"(>= u{i} {utility - each + 1})" for i, utility in offer.items()]
        if each * len(offer) > slack:
            return any_of(refusals)
        if not slack:  # bounds on single players cost the solver less than a new row
            too_little = _joined("and", (f"(>= u{i} {utility})" for i, utility in offer.items()), "true")
        return any_of([*refusals, too_little])


class Arithmetic(Utilities):
    """The formula of one game and stability. Pieces that have scores always get `sums`."""

    def __init__(self, pieces: Pieces, stability: Stability, sums: bool) -> None:
        sums = sums or not pieces.ranking.only_counts
        super().__init__(
            pieces.game, stability, sums and (_adds_gains(stability) or stability.member_gain == 0)
        )
        self.pieces, self.sums = pieces, sums
        self.names = {piece: _name(piece) for piece in pieces.all}
        self.used = {piece: f"n{name}" if sums else name for piece, name in self.names.items()}
        self._clause = Implied if self._rows else str

    def matchings(self) -> Iterator[str]:
        """The models are the plans made of the pieces, each with its utilities."""
        pieces, clause = self.pieces, self._clause
        for name in self.names.values():
            yield f"(declare-const {name} Bool)"
            if self.sums:
                yield from (_bit(name), clause(_link(name)))
        for v, taking in pieces.taking.items():
            names = [self.names[piece] for piece in taking]
            yield f"(declare-const c{v} Bool) {_bit(f'c{v}')}"
            yield clause(f"{_link(f'c{v}')} (assert (= c{v} {any_of(names)}))")
            if self.sums:
                yield f"(assert (= nc{v} {_count(names)}))"
            yield from self._at_most_one(names)
        for relay in pieces.relays:
            arriving, leaving = ([self.names[step] for step in steps] for steps in relay[:2])
            yield clause(f"(assert (=> {any_of(leaving)} {any_of(arriving)}))")
            if self.sums:
                yield f"(assert (<= {_count(leaving)} {_count(arriving)}))"
            if not relay.may_end:
                yield f"(assert (= {_count(leaving)} {_count(arriving)}))"
            yield from self._at_most_one(leaving)
        for i, owned in enumerate(self.game.members):
            count = _count(f"c{v}" for v in owned if v in pieces.taking)
            yield f"(declare-const u{i} Int) (assert (= u{i} {count}))"
        if self._rows and self.game.two_way:
            yield self._evenness()

    def _at_most_one(self, names: list[str]) -> Iterator[str]:
        if not self.sums or len(names) <= _PAIRWISE_BESIDE_SUMS:
            for a, b in itertools.combinations(names, 2):
                yield self._clause(f"(assert (not (and {a} {b})))")

    def coalitions(self) -> Iterator[str]:
        """The models are the coalitions, each with its own plans. Needs the pieces `for_coalitions`."""
        yield from self.matchings()
        yield from self._membership()
        for v in self.pieces.taking:
            yield self._clause(f"(assert (=> c{v} s{self.game.owner[v]}))")
            if self._rows:
                yield f"(assert (<= nc{v} ns{self.game.owner[v]}))"

    def scores(self, level: int) -> Iterator[str]:
        """Defines the plan's score at that level, as the total of its pieces."""
        if not self.pieces.ranking.levels[level].only_counts:
            name, scores = self.score(self.pieces.ranking, level), sorted(self.pieces.scores.items())
            terms = (times(own[level], self.used[piece]) for piece, own in scores if own[level])
            yield f"(declare-const {name} Int) (assert (= {name} {sum_of(terms)}))"

    def covers_more(self, vertices: set[int]) -> list[str]:
        """The matching covers these vertices and another."""
        another = any_of(f"(>= nc{v} 1)" for v in self.pieces.taking if v not in vertices)
        return [*(f"(>= nc{v} 1)" for v in sorted(vertices)), another]

    def read_matching(self, true: set[str]) -> list[Exchange]:
        """The plan in a model, given as the names of what is true or 1."""
        return self.pieces.plan(piece for piece, name in self.used.items() if name in true)

    def read_deviation(self, true: set[str]) -> Deviation:
        """The coalition and its matching in a model."""
        return Deviation([i for i, name in enumerate(self.members) if name in true], self.read_matching(true))

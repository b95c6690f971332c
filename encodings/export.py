"""The formulas as files for any solver, and a DRAT refutation of the CNF.

Ids and names appear only in comments, as JSON strings in ASCII, so none can end its comment.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from certcore.encodings.backends.sat_solver import Cadical
from certcore.encodings.blocking_definition import Counterexample, Deviation, Offer, checked_deviation
from certcore.encodings.cnf import Cnf
from certcore.encodings.counting.hints import Hints
from certcore.encodings.counting.sat_counts import CountingCnf
from certcore.encodings.counting.smt_counts import Counts
from certcore.encodings.pieces import Piece, Pieces
from certcore.encodings.sat_formula import BlockingCnf, MatchingCnf, UtilityCnf, ask_for
from certcore.encodings.smt_formula import Arithmetic, needs_sums
from certcore.model.game import Game
from certcore.support.clock import Clock
from certcore.support.plurals import counted


@dataclass(frozen=True)
class Formula:
    """Asks for a blocking coalition, or a plan that resists the offers: by counting if it has hints."""

    sought: Counterexample
    offers: Sequence[Offer] = ()
    hints: Hints | None = None
    beyond: str = ""  # if the plan has floors: in words, that none reaches them

    @property
    def conclusion(self) -> str:
        """What is true if it is unsatisfiable."""
        name = self.sought.stability.name
        return f"the matching is in {name}" if self.sought.is_coalition else self.beyond or f"{name} is empty"

    @property
    def is_exact(self) -> bool:
        """Does a model show the conclusion to be false?"""
        return self.sought.is_coalition and self.hints is None

    @property
    def meaning(self) -> str:
        if self.is_exact:
            return f"satisfiable exactly when the matching is not in {self.sought.stability.name}"
        return f"if it is unsatisfiable, {self.conclusion}"

    def dimacs(self) -> str:
        clauses: list[str] = []
        cnf = Cnf(lambda clause: clauses.append(" ".join(map(str, [*clause, 0]))), Clock())
        game, (plans, blocking) = self.sought.game, self._write(cnf)
        comments = [*self._claim(), "Variables that are not listed here count for the others."]
        if isinstance(plans, MatchingCnf):
            comments += (f"{number} {_meaning(game, piece)}" for piece, number in plans.used.items())
            comments += (f"{number} covered {_ids(game, v)}" for v, number in plans.covered.items())
        comments += _members(game, blocking.member if blocking else ())
        lines = [*(f"c {comment}" for comment in comments), f"p cnf {cnf.variables} {len(clauses)}", *clauses]
        return "\n".join(lines) + "\n"

    def refutation(self, clock: Clock) -> str | None:
        """A DRAT refutation of what `dimacs` writes, or None when it has a model."""
        sought, solver = self.sought, Cadical(clock)
        plans, blocking = self._write(solver)
        true = solver.model()
        if true is None:
            return solver.proof()
        if isinstance(plans, MatchingCnf) and blocking and sought.blocked is not None:
            deviation = Deviation(blocking.coalition(true), plans.matching(true))
            checked_deviation(sought.game, sought.stability, sought.blocked, deviation)
        return None

    def smt2(self) -> str:
        game, is_coalition = self.sought.game, self.sought.is_coalition
        comments = [
            *self._claim(),
            "uI is the utility that player I gets. A leading n makes a Boolean the integer 0 or 1.",
        ]
        if self.hints is None:
            pieces = Pieces(game, Clock(), is_coalition, self.sought.ranking)
            formula = Arithmetic(pieces, self.sought.stability, needs_sums(pieces))
            plans = formula.coalitions() if is_coalition else formula.matchings()
            scores = (text for level in range(len(self.sought.floors)) for text in formula.scores(level))
            commands = [*plans, *scores, *formula.asking(self.sought, self.offers)]
            comments += (f"{name} {_meaning(game, piece)}" for piece, name in formula.names.items())
            comments += (f"c{v} covered {_ids(game, v)}" for v in pieces.taking)
        else:
            commands = list(Counts(self.hints).commands())
        if is_coalition:
            comments += _members(game, [f"s{i}" for i in range(len(game.names))])
        else:
            comments += (f"u{i} utility {json.dumps(name)}" for i, name in enumerate(game.names))
        comments += (
            f"score{number} {json.dumps(level.criterion.name)} times {level.factor}"
            for number, level in enumerate(self.sought.ranking.levels, 1)
            if not level.only_counts
        )
        lines = [
            *(f"; {comment}" for comment in comments),
            "(set-info :smt-lib-version 2.6)",
            "(set-option :produce-models true)",
            "(set-logic QF_LIA)",
            *commands,
            "(check-sat)",
        ]
        return "\n".join(lines) + "\n"

    def _write(self, cnf: Cnf) -> tuple[UtilityCnf, BlockingCnf | None]:
        game, hints = self.sought.game, self.hints
        plans = (
            CountingCnf(game, hints.censuses, cnf)
            if hints
            else MatchingCnf(Pieces(game, cnf.clock, self.sought.is_coalition), cnf)
        )
        return plans, ask_for(plans, self.sought, self.offers)

    def _claim(self) -> Iterator[str]:
        stability = self.sought.stability
        yield f"certcore: {json.dumps(self.meaning)[1:-1]}."  # it may hold the name of a property
        if self.sought.is_coalition:
            sought = f"a {stability.group} with a matching on its own vertices in which {stability.in_words}"
        else:
            sought = f"a matching that {counted(len(self.offers), 'offer')} of coalitions cannot block"
            sought += ", and that beats those figures" * bool(self.sought.floors)
        if self.hints is None:
            yield f"A model is {sought}."
        else:
            yield f"It has a model if there is {sought}."
            yield "It only counts the pairs and exchanges of each kind, so a model need not be a matching."


def _members(game: Game, variables: Sequence[object]) -> list[str]:
    return [f"{variable} member {json.dumps(name)}" for name, variable in zip(game.names, variables)]


def _meaning(game: Game, piece: Piece) -> str:
    whole = "edge" if game.two_way else "chain" if game.is_chain(piece.vertices) else "cycle"
    step = f"step {piece.position}" + f" of {piece.layer}" * bool(piece.layer)
    return f"{step if piece.position else whole} {_ids(game, *piece.vertices)}"


def _ids(game: Game, *vertices: int) -> str:
    return " ".join(json.dumps(game.vertices[v]) for v in vertices)

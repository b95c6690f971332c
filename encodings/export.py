"""The blocking formulas as files for any solver, and a DRAT refutation of the CNF.

Ids and names appear only in comments, as JSON strings in ASCII, so none can end its comment.
"""

import json
from collections.abc import Iterator, Sequence

from certcore.encodings.blocking_definition import checked_deviation
from certcore.encodings.cnf import Cnf
from certcore.encodings.pieces import Piece, Pieces
from certcore.encodings.sat_formula import BlockingCnf
from certcore.encodings.sat_solver import Cadical
from certcore.encodings.smt_formula import Arithmetic, needs_sums
from certcore.model.game import Exchange, Game
from certcore.model.stability import Stability
from certcore.support.clock import Clock


def dimacs(game: Game, matching: Sequence[Exchange], stability: Stability) -> str:
    """DIMACS CNF that is satisfiable exactly when the matching is blocked."""
    clauses: list[str] = []
    cnf = Cnf(lambda clause: clauses.append(" ".join(map(str, [*clause, 0]))), Clock())
    formula = _blocking_cnf(game, matching, stability, cnf)
    comments = [
        *_claim(stability),
        "Variables that are not listed here count for the others.",
        *(f"{number} {_meaning(game, piece)}" for piece, number in formula.used.items()),
        *(f"{number} covered {_ids(game, v)}" for v, number in formula.covered.items()),
        *(f"{number} member {json.dumps(name)}" for name, number in zip(game.names, formula.member)),
    ]
    lines = [*(f"c {comment}" for comment in comments), f"p cnf {cnf.variables} {len(clauses)}", *clauses]
    return "\n".join(lines) + "\n"


def refutation(game: Game, matching: Sequence[Exchange], stability: Stability, clock: Clock) -> str | None:
    """A DRAT refutation of what `dimacs` writes, or None when it has a model."""
    solver = Cadical(clock)
    formula = _blocking_cnf(game, matching, stability, solver)
    true = solver.model()
    if true is None:
        return solver.proof()
    checked_deviation(game, stability, game.utilities(matching), formula.deviation(true))
    return None


def smt2(game: Game, matching: Sequence[Exchange], stability: Stability) -> str:
    """An SMT-LIB 2 script that answers `sat` exactly when the matching is blocked."""
    pieces = Pieces(game, Clock(), for_coalitions=True)
    formula = Arithmetic(pieces, stability, needs_sums(pieces))
    comments = [
        *_claim(stability),
        "uI is the utility that sI gets in the coalition. A leading n makes a Boolean the integer 0 or 1.",
        *(f"{name} {_meaning(game, piece)}" for piece, name in formula.names.items()),
        *(f"c{v} covered {_ids(game, v)}" for v in pieces.taking),
        *(f"{member} member {json.dumps(name)}" for name, member in zip(game.names, formula.members)),
    ]
    lines = [
        *(f"; {comment}" for comment in comments),
        "(set-info :smt-lib-version 2.6)",
        "(set-option :produce-models true)",
        "(set-logic QF_LIA)",
        *formula.coalitions(),
        *(f"(assert {term})" for term in formula.blocks(game.utilities(matching))),
        "(check-sat)",
    ]
    return "\n".join(lines) + "\n"


def _blocking_cnf(game: Game, matching: Sequence[Exchange], stability: Stability, cnf: Cnf) -> BlockingCnf:
    formula = BlockingCnf(game, stability, cnf)
    for player, utility in enumerate(game.utilities(matching)):
        for clause in formula.demands(player, utility):
            cnf.add(clause)
    return formula


def _claim(stability: Stability) -> Iterator[str]:
    yield f"certcore: satisfiable exactly when the matching is not in {stability.name}."
    yield f"A model is a {stability.group} with a matching on its own vertices in which {stability.in_words}."


def _meaning(game: Game, piece: Piece) -> str:
    kind = f"step {piece.position}" if piece.position else "edge" if game.two_way else "cycle"
    return f"{kind} {_ids(game, *piece.vertices)}"


def _ids(game: Game, *vertices: int) -> str:
    return " ".join(json.dumps(game.vertices[v]) for v in vertices)

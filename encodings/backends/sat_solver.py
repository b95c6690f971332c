"""Two of PySAT's solvers. Glucose is not used, since it heeds an interrupt only at its next restart."""

from collections.abc import Sequence

from pysat.solvers import Cadical195, Minisat22

from certcore.encodings.cnf import Cnf
from certcore.support.clock import Clock
from certcore.support.errors import InternalError
from certcore.support.system.own_thread import interruptible

_CONFLICTS_AT_ONCE = 200


class Minisat(Cnf):
    """Clauses that go straight into an incremental solver."""

    def __init__(self, clock: Clock) -> None:
        self._solver = Minisat22()
        super().__init__(self._solver.add_clause, clock)

    def model(self, assumptions: Sequence[int]) -> set[int] | None:
        """The true literals of a model, or None when there is none."""
        solver = self._solver
        found = interruptible(
            lambda: solver.solve_limited(assumptions, expect_interrupt=True), solver.interrupt, self.clock
        )
        if found is None:
            raise InternalError("MiniSat stopped without an answer. Please report this input.")
        return set(solver.get_model()) if found else None


class Cadical(Cnf):
    """Clauses that go straight into a solver that writes proofs."""

    def __init__(self, clock: Clock) -> None:
        self._solver = Cadical195(with_proof=True)
        super().__init__(self._solver.add_clause, clock)

    def model(self) -> set[int] | None:
        """The true literals of a model, or None when there is none."""
        found = None
        # CaDiCaL cannot be interrupted, so it works in short spells. They stay off the main thread, where
        # PySAT would answer Ctrl-C by jumping out of the solver and leaving it broken.
        while found is None:
            self._solver.conf_budget(_CONFLICTS_AT_ONCE)
            found = interruptible(self._solver.solve_limited, lambda: None, self.clock)
        return set(self._solver.get_model()) if found else None

    def proof(self) -> str:
        """The DRAT refutation, after `model` has found none."""
        return "".join(f"{step}\n" for step in self._solver.get_proof())

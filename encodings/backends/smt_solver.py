"""An incremental Z3 solver that is given SMT-LIB text, which is far quicker than building terms in Python."""

import itertools
from collections.abc import Iterable, Sequence

import z3

from certcore.encodings.smt_formula import Implied
from certcore.support.clock import Clock
from certcore.support.errors import InternalError
from certcore.support.system.own_thread import interruptible

_COMMANDS_AT_ONCE = 500
_FIRST_EFFORT = 14_000_000  # in Z3's own steps, so that a restart does not depend on the machine
_MOST_EFFORT = 2**32 - 1  # the largest limit that Z3 takes


class Z3:
    """A model is reported as the `watched` names that are true or 1. An eager solver tries true first."""

    def __init__(
        self, context: z3.Context, clock: Clock, commands: Iterable[str], watched: Iterable[str], eager: bool
    ) -> None:
        self._context, self._clock, self._eager = context, clock, eager
        self._batches: list[list[str]] = []
        self._switches: dict[str, z3.ExprRef] = {}
        self._restarts, self._effort = 0, _FIRST_EFFORT
        self._start()
        self.run(commands)
        self._watched = {name: self._constant(name).decl() for name in watched}

    def run(self, commands: Iterable[str]) -> None:
        """Declare and assert, for good."""
        pending = iter(commands)
        while batch := list(itertools.islice(pending, _COMMANDS_AT_ONCE)):
            self._load(batch)
            self._batches.append(batch)

    def model(self, terms: Sequence[str]) -> set[str] | None:
        """A model in which the terms hold too, or None when there is none."""
        self.run(self._switch(term) for term in terms if term not in self._switches)
        # Solver.check would spend longer on converting the assumptions than Z3 spends on solving.
        assumed = (z3.Ast * len(terms))(*(self._switches[term].ast for term in terms))

        def check() -> int:
            return int(
                z3.Z3_solver_check_assumptions(self._context.ref(), self._solver.solver, len(terms), assumed)
            )

        while (verdict := interruptible(check, self._context.interrupt, self._clock)) == z3.Z3_L_UNDEF:
            self._restart()
        return self._true_names() if verdict == z3.Z3_L_TRUE else None

    def _start(self) -> None:
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(
            ctrl_c=False,  # Z3's own handler would take Ctrl-C away from Python, even from another thread
            relevancy=0,
            rlimit=self._effort if self._effort <= _MOST_EFFORT else 0,
            random_seed=self._restarts,
            **({"phase_selection": 1} if self._eager else {}),
            **{"arith.branch_cut_ratio": 20},
        )
        for batch in self._batches:
            self._load(batch)

    def _load(self, batch: list[str]) -> None:
        self._clock.tick()
        lean = self._restarts % 2  # implied clauses help on some games and mislead on others
        self._solver.from_string(
            "\n".join(text for text in batch if not (lean and isinstance(text, Implied)))
        )

    def _restart(self) -> None:
        """Branching on integers is quick with most seeds and endless with a few, so try the next one."""
        if self._effort > _MOST_EFFORT:  # there was no limit
            raise InternalError(f"Z3 gave up ({self._solver.reason_unknown()}). Please report this input.")
        self._restarts += 1
        self._effort += self._effort // 4
        self._start()

    def _constant(self, name: str) -> z3.ExprRef:
        self._clock.tick()
        return (z3.Int if name.startswith("n") else z3.Bool)(name, self._context)

    def _switch(self, term: str) -> str:
        """Assuming a name for the term, unlike push and pop, keeps what is learnt from it."""
        name = f"if{len(self._switches)}"
        self._switches[term] = self._constant(name)
        return f"(declare-const {name} Bool) (assert (=> {name} {term}))"

    def _true_names(self) -> set[str]:
        # Printing the model, or asking through the Python classes, costs several times as much.
        context, model = self._context.ref(), self._solver.model()
        true, one = z3.BoolVal(True, self._context), z3.IntVal(1, self._context)
        wanted = {true.ast.value, one.ast.value}
        return {
            name
            for name, constant in self._watched.items()
            if z3.Z3_model_get_const_interp(context, model.model, constant.ast).value in wanted
        }

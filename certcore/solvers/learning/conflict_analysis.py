"""Conflict-driven learning over integer ranges, logged as a proof by cases.

A SAT library would be faster per conflict, but it knows no inequalities and does not say which facts each
learned clause rests on. With those hints the checker needs no search.
"""

from collections.abc import Iterable, Sequence

from certcore.solvers.learning.clauses import Clause
from certcore.solvers.learning.proof_log import ProofLog, Record, Step
from certcore.solvers.learning.propagation import Constraint, Linear, Ranges
from certcore.support.clock import Clock

_DECAY = 0.95
_FIRST_CLEANUP = 2000
_MANY_TERMS = 100  # explaining an inequality costs a pass over its terms


class Learner(Ranges):
    """A CDCL solver over integer ranges, whose decisions are made by the caller.

    The caller alternates `settle` with a decision or a new constraint, until `settle` returns False. The
    clock ticks only above decision level 0, so a proof can be concluded at level 0 once time is up.
    """

    def __init__(self, ceilings: Sequence[int], clock: Clock) -> None:
        self._clock = clock
        self.activity: list[float] = []  # how much each variable has figured in recent conflicts
        super().__init__(ceilings, ProofLog())
        self.conflicts = 0
        self._bump = 1.0
        self._waiting: list[Clause] = []
        self._given: list[Clause] = []
        self._learned: list[tuple[int, Clause]] = []
        self._cleanup_at = _FIRST_CLEANUP
        self._ending: int | None = None

    def add_variables(self, ceilings: Sequence[int]) -> None:
        super().add_variables(ceilings)
        self.activity += [0.0] * len(ceilings)

    def add_clause(self, literals: list[int], fact: int) -> None:
        """Add a clause, from the next `settle` on. `fact` is the step in `log` that justifies it."""
        self._waiting.append(Clause(literals, fact))

    def add_case(self, assumed: list[int], facts: list[int]) -> None:
        """Add the clause that the literals `assumed` do not all hold, and log it as a `case` step.

        `facts` are steps in `log` that, applied in order under `assumed`, reach a contradiction.
        """
        self.add_clause([literal ^ 1 for literal in assumed], self._log_case(assumed, facts, ()))

    def settle(self) -> bool:
        """Propagate, learning and backjumping at each conflict. False once the constraints are refuted."""
        while self._ending is None:
            conflict = self.propagate()
            if conflict is not None:
                self._learn(conflict)
            elif self._waiting:
                self._admit(self._waiting.pop())
            else:
                return True
        return False

    def proof(self) -> list[Record]:
        """The steps that show that there is no solution. `settle` must have returned False."""
        assert self._ending is not None
        return self.log.written(self._ending, self._why_settled)

    def _why_settled(self, literal: int) -> tuple[int | None, Iterable[int]]:
        """For a literal true at level 0: the `apply` step that set it, and the literals that it follows from.

        The step is None if a stronger bound on the same variable implied the literal.
        """
        reason = self.reason[literal >> 1]
        assert reason is not None
        applied = None if isinstance(reason, int) else self.applied[self.horizon[literal >> 1]]
        return applied, self.explain(reason, literal)

    def _admit(self, clause: Clause) -> None:
        """Attach a clause. If it is unit or false, first backtrack to the level where it became unit."""
        false = sorted(self.level[literal >> 1] for literal in clause.literals if self.truth[literal] < 0)
        if len(false) >= len(clause.literals) - 1:
            self.backtrack(false[len(clause.literals) - 2] if len(clause.literals) > 1 else 0)
        self._given.append(clause)
        self.attach(clause)

    def _learn(self, conflict: Constraint) -> None:
        self.conflicts += 1
        causes = self.explain(conflict, None)
        self.backtrack(max((self.level[literal >> 1] for literal in causes), default=0))
        if not self.decisions:
            self._ending = self.log.apply(conflict.fact, causes)
            return
        pivot, earlier, used, settled = self._trace(causes)
        earlier = self._essential(pivot, earlier, used, settled)
        facts = [fact for _, fact in sorted(set(used))] + [conflict.fact]
        assumed = [pivot, *sorted(earlier, key=lambda literal: -self.position[literal >> 1])]
        clause = Clause([literal ^ 1 for literal in assumed], self._log_case(assumed, facts, settled))
        self.backtrack(self.level[assumed[1] >> 1] if earlier else 0)
        self.attach(clause)
        self._learned.append((len({self.level[literal >> 1] for literal in earlier}), clause))
        self.assign(pivot ^ 1, clause)
        if isinstance(conflict, Linear):
            self.revisit(conflict)
        self._age()

    def _trace(self, causes: list[int]) -> tuple[int, list[int], list[tuple[int, int]], list[int]]:
        """Resolve a conflict's `causes`, which are true literals, back to the first unique implication point.

        Returns that literal, the causes from earlier levels above 0, the reasons used as (trail position,
        fact), and the causes from level 0.
        """
        depth, level = len(self.decisions), self.level
        seen: set[int] = set()
        earlier: list[int] = []
        settled: list[int] = []
        used: list[tuple[int, int]] = []
        present, place = 0, len(self.trail)
        while True:
            for literal in causes:
                if literal in seen:
                    continue
                seen.add(literal)
                if level[literal >> 1] == 0:
                    settled.append(literal)
                    continue
                self.activity[self.variable[literal >> 1]] += self._bump
                if level[literal >> 1] == depth:
                    present += 1
                else:
                    earlier.append(literal)
            place -= 1
            while self.trail[place] not in seen:
                place -= 1
            pivot = self.trail[place]
            present -= 1
            reason = self.reason[pivot >> 1]
            if not present or reason is None:
                return pivot, earlier, used, settled
            if not isinstance(reason, int):
                used.append((self.horizon[pivot >> 1], reason.fact))
            if isinstance(reason, Linear) and len(reason.terms) > _MANY_TERMS:
                self._clock.tick()
            causes = self.explain(reason, pivot)

    def _essential(
        self, pivot: int, earlier: list[int], used: list[tuple[int, int]], settled: list[int]
    ) -> list[int]:
        """Minimise a learned clause: return `earlier` without its redundant literals.

        A literal is redundant if a stronger bound implies it, or its reason is a clause whose causes the rest
        imply. Such reasons are appended to `used`, and their level-0 causes to `settled`, as in `_trace`.
        """
        variable, position = self.variable, self.position
        strongest: dict[int, int] = {}
        for literal in sorted(earlier, key=lambda x: -x if x & 1 else x):
            strongest[2 * variable[literal >> 1] + (literal & 1)] = literal
        strongest.pop(2 * variable[pivot >> 1] + (pivot & 1), None)

        def implied(cause: int, before: int) -> bool:
            held = strongest.get(2 * variable[cause >> 1] + (cause & 1))
            return (
                held is not None
                and (held <= cause if cause & 1 else held >= cause)
                and position[held >> 1] < before
            )

        essential = []
        for literal in strongest.values():
            reason, place = self.reason[literal >> 1], position[literal >> 1]
            if isinstance(reason, Clause):
                causes = self.explain(reason, literal)
                if all(implied(cause, place) or not self.level[cause >> 1] for cause in causes):
                    used.append((place, reason.fact))
                    settled += [cause for cause in causes if not self.level[cause >> 1]]
                    continue
            essential.append(literal)
        return essential

    def _log_case(self, assumed: list[int], facts: list[int], settled: Sequence[int]) -> int:
        def write() -> Record:
            at_least = [n for literal in sorted(assumed) if not literal & 1 for n in self.bound(literal)]
            at_most = [n for literal in sorted(assumed) if literal & 1 for n in self.bound(literal)]
            return {"rule": "case", "at_least": at_least, "at_most": at_most}

        return self.log.add(Step(write, facts, settled))

    def _age(self) -> None:
        """Decay the activities. At `_cleanup_at` learned clauses, also restart and forget half of them."""
        self._bump /= _DECAY
        if self._bump > 1e90:
            self.activity[:] = [value / self._bump for value in self.activity]
            self._bump = 1.0
        if len(self._learned) >= self._cleanup_at:
            # Clauses that span few levels are the ones that keep being useful.
            self._learned.sort(key=lambda entry: (entry[0], -entry[1].fact))
            del self._learned[len(self._learned) // 2 :]
            self.keep_clauses(self._given + [clause for _, clause in self._learned])
            self._cleanup_at += _FIRST_CLEANUP // 10

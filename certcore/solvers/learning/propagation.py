"""Integer variables whose ranges shrink by decisions and by propagation, with the reason for each change.

A literal is one bound. For the j-th threshold over all variables, say k of variable x, literal 2j is
x ≥ k and literal 2j + 1 is its negation x ≤ k − 1.
"""

from collections.abc import Iterable, Mapping, Sequence

from certcore.solvers.learning.clauses import Clause, ClauseTable
from certcore.solvers.learning.proof_log import ProofLog


class Linear:
    """Σ coefficient · variable + (how many lists of 0/1 variables in `parities` have an odd sum) ≤ limit."""

    __slots__ = ("alarm", "fact", "limit", "parities", "queued", "room", "terms")

    def __init__(self, terms: Mapping[int, int], parities: list[list[int]], limit: int, fact: int) -> None:
        self.terms = [(x, c) for x, c in terms.items() if c]
        self.parities, self.limit, self.fact = parities, limit, fact
        self.room = 0  # the limit less the least value of the sum, parities aside
        self.alarm = 0  # while `room` is at least this, the inequality propagates nothing
        self.queued = False


Constraint = Clause | Linear
Reason = Constraint | int | None  # an int is the stronger bound that implies this one; None is a decision


class Ranges:
    """The trail and propagation for integer variables. Variable x ranges from 0 to `ceilings[x]`."""

    def __init__(self, ceilings: Sequence[int], log: ProofLog) -> None:
        self.log = log
        self.ceilings: list[int] = []
        self.low: list[int] = []
        self.high: list[int] = []
        self.first: list[int] = []  # variable -> its first threshold
        self.variable: list[int] = []  # threshold -> its variable
        self.truth: list[int] = []  # by literal: 1 true, −1 false, 0 unassigned
        self.level: list[int] = []  # by threshold, like the next three lists
        self.position: list[int] = []  # on the trail
        self.reason: list[Reason] = []
        self.horizon: list[int] = []  # the length of the trail when the reason was consulted
        self.applied: dict[int, int] = {}  # horizon of level-0 literals -> the `apply` step that set them
        self.trail: list[int] = []
        self.decisions: list[int] = []  # where each level starts on the trail
        self.table = ClauseTable(0, 0)
        self._satisfied = [0]  # by level, the bit set of clauses known to have a true literal
        self._due = 0  # the bit set of clauses that may have become unit
        self._uses: list[list[tuple[Linear, int]]] = []  # at 2x for x's lower bound, 2x + 1 for its upper
        self._queue: list[Linear] = []
        self.add_variables(ceilings)

    def add_variables(self, ceilings: Sequence[int]) -> None:
        """Add a variable from 0 to each of `ceilings`, numbered after the others, at any decision level."""
        for x, ceiling in enumerate(ceilings, len(self.ceilings)):
            self.first.append(len(self.variable))
            self.variable += [x] * ceiling
        self.ceilings += ceilings
        self.low += [0] * len(ceilings)
        self.high += ceilings
        self._uses += [[] for _ in range(2 * len(ceilings))]
        count = sum(ceilings)
        for by_threshold in (self.level, self.position, self.horizon):
            by_threshold += [0] * count
        self.reason += [None] * count
        self.truth += [0] * (2 * count)
        self.table.widen(len(self.truth), 2 * len(self.ceilings))

    def at_least(self, x: int, value: int) -> int:
        """The literal x ≥ value, for 1 ≤ value ≤ ceiling."""
        return 2 * (self.first[x] + value - 1)

    def at_most(self, x: int, value: int) -> int:
        """The literal x ≤ value, for 0 ≤ value < ceiling."""
        return 2 * (self.first[x] + value) + 1

    def outside(self, at_least: Mapping[int, int], at_most: Mapping[int, int]) -> list[int]:
        """The clause that says that the bounds `at_least` and `at_most`, by variable, do not all hold."""
        below = [self.at_most(x, value - 1) for x, value in at_least.items() if value]
        return below + [
            self.at_least(x, value + 1) for x, value in at_most.items() if value < self.ceilings[x]
        ]

    def bound(self, literal: int) -> tuple[int, int]:
        """(x, k) for the literal x ≥ k or x ≤ k."""
        x = self.variable[literal >> 1]
        return x, (literal >> 1) - self.first[x] + 1 - (literal & 1)

    def decide(self, literal: int) -> None:
        """Make an unassigned literal true, as the decision of a new level."""
        self.decisions.append(len(self.trail))
        self._satisfied.append(self._satisfied[-1])
        self.assign(literal, None)

    def assign(self, literal: int, reason: Reason, horizon: int | None = None) -> None:
        """Make an unassigned literal true, and with it the weaker bounds of its variable.

        `horizon` is the length of the trail when `reason` was evaluated, by default its length now.
        """
        x, value = self.bound(literal)
        if literal & 1:
            change, stride, self.high[x] = self.high[x] - value, 2, value
        else:
            change, stride, self.low[x] = value - self.low[x], -2, value
        depth, truth, trail = len(self.decisions), self.truth, self.trail
        horizon = self.horizon[literal >> 1] = len(trail) if horizon is None else horizon
        if not depth and isinstance(reason, Constraint) and horizon not in self.applied:
            self.applied[horizon] = self.log.apply(reason.fact)
        holding, weakened = self.table.holding, 0
        for implied in range(literal, literal + stride * change, stride):
            truth[implied], truth[implied ^ 1] = 1, -1
            threshold = implied >> 1
            self.level[threshold] = depth
            self.position[threshold] = len(trail)
            self.reason[threshold] = reason
            trail.append(implied)
            reason = literal
            if holding[implied]:
                self._satisfied[-1] |= holding[implied]
            if holding[implied ^ 1]:
                weakened |= holding[implied ^ 1]
        if weakened:
            self._due |= self.table.falsify(weakened)
        for linear, cost in self._uses[2 * x + (literal & 1)]:
            linear.room -= cost * change
            if linear.room < linear.alarm and not linear.queued:
                linear.queued = True
                self._queue.append(linear)

    def backtrack(self, depth: int) -> None:
        """Undo every decision level above `depth`."""
        if depth >= len(self.decisions):
            return
        start, truth = self.decisions[depth], self.truth
        changes: dict[int, int] = {}
        weakened: dict[int, int] = {}  # a clause has at most one literal for each side of a variable
        holding = self.table.holding
        for literal in self.trail[start:]:
            truth[literal] = truth[literal ^ 1] = 0
            side = 2 * self.variable[literal >> 1] + (literal & 1)
            changes[side] = changes.get(side, 0) + 1
            if clauses := holding[literal ^ 1]:
                weakened[side] = weakened[side] | clauses if side in weakened else clauses
        for clauses in weakened.values():
            self.table.restore(clauses)
        for side, change in changes.items():
            if side & 1:
                self.high[side >> 1] += change
            else:
                self.low[side >> 1] -= change
            for linear, cost in self._uses[side]:
                linear.room += cost * change
        del self.trail[start:], self.decisions[depth:], self._satisfied[depth + 1 :]

    def attach(self, clause: Clause) -> None:
        """Propagate a clause from now on."""
        not_false = sum(self.truth[literal] >= 0 for literal in clause.literals)
        if not_false < 2:
            self._due |= 1 << len(self.table.clauses)
        self.table.add(clause, not_false)

    def keep_clauses(self, clauses: Iterable[Clause]) -> None:
        """Backtrack to level 0, and replace the attached clauses by those of `clauses` not yet satisfied."""
        self.backtrack(0)
        self.table = ClauseTable(len(self.truth), 2 * len(self.ceilings))
        self._satisfied, self._due = [0], 0
        for clause in clauses:
            if max(map(self.truth.__getitem__, clause.literals)) <= 0:
                self.attach(clause)

    def drop_linear(self, linear: Linear) -> None:
        """Stop propagating an inequality that has no parities."""
        for x, c in linear.terms:
            self._uses[2 * x + (c < 0)].remove((linear, abs(c)))
        if linear.queued:
            self._queue.remove(linear)

    def add_linear(self, linear: Linear) -> None:
        """Propagate an inequality from now on."""
        linear.terms = [(x, c) for x, c in linear.terms if self.ceilings[x]]
        linear.room = linear.limit - sum(c * (self.low if c > 0 else self.high)[x] for x, c in linear.terms)
        linear.alarm = max((abs(c) * self.ceilings[x] for x, c in linear.terms), default=0) + len(
            linear.parities
        )
        for x, c in linear.terms:
            self._uses[2 * x + (c < 0)].append((linear, abs(c)))
        for x in {x for variables in linear.parities for x in variables}:
            self._uses[2 * x].append((linear, 0))
            self._uses[2 * x + 1].append((linear, 0))
        self.revisit(linear)

    def revisit(self, linear: Linear) -> None:
        """Queue an inequality for the next `propagate`."""
        if not linear.queued:
            linear.queued = True
            self._queue.append(linear)

    def propagate(self) -> Constraint | None:
        """Propagate to a fixed point and return None, or stop at a conflict and return its constraint."""
        while True:
            if self._due and (broken := self._visit_clauses()):
                return broken
            if not self._queue:
                return None
            linear = self._queue.pop()
            linear.queued = False
            if not self._narrow(linear):
                return linear

    def _visit_clauses(self) -> Clause | None:
        truth, clauses = self.truth, self.table.clauses
        while True:
            due = self._due = self._due ^ (self._due & self._satisfied[-1])
            if not due:
                return None
            place = due.bit_length() - 1
            clause = clauses[place]
            left = [literal for literal in clause.literals if truth[literal] >= 0]
            if not left:
                return clause
            self._due = due ^ (1 << place)
            if len(left) == 1 and not truth[left[0]]:
                self.assign(left[0], clause)

    def _narrow(self, linear: Linear) -> bool:
        low, high, room = self.low, self.high, linear.room
        for variables in linear.parities:
            odd = 0
            for x in variables:
                if low[x] != high[x]:
                    break
                odd ^= low[x]
            else:
                room -= odd
        if room < 0:
            return False
        horizon = len(self.trail)
        for x, c in linear.terms:
            if c > 0:
                if c * (high[x] - low[x]) > room:
                    self.assign(self.at_most(x, low[x] + room // c), linear, horizon)
            elif c * (low[x] - high[x]) > room:
                self.assign(self.at_least(x, high[x] - room // -c), linear, horizon)
        return True

    def explain(self, reason: Constraint | int, literal: int | None) -> list[int]:
        """True literals that, with `reason`, imply `literal`; or, given None, that contradict `reason`."""
        if isinstance(reason, int):
            return [reason]
        if isinstance(reason, Clause):
            return [other ^ 1 for other in reason.literals if other != literal]
        before = len(self.trail) if literal is None else self.horizon[literal >> 1]
        subject, value = (-1, 0) if literal is None else self.bound(literal ^ 1)
        excess = -reason.limit - 1
        causes: list[int] = []
        for variables in reason.parities:
            fixed = [self.at_least(x, 1) + (not self.low[x]) for x in variables if self.ceilings[x]]
            known = all(self.truth[bound] > 0 and self.position[bound >> 1] < before for bound in fixed)
            if known and sum(self.low[x] for x in variables) % 2:
                excess += 1
                causes += fixed
        bounds = []
        for x, c in reason.terms:
            if x == subject:
                excess += c * value
                continue
            excess += min(0, c) * self.ceilings[x]
            steps = self.low[x] if c > 0 else self.ceilings[x] - self.high[x]
            bound, stride = (
                (self.at_least(x, self.low[x]), -2) if c > 0 else (self.at_most(x, self.high[x]), 2)
            )
            while steps and self.position[bound >> 1] >= before:
                bound += stride
                steps -= 1
            if steps:
                excess += abs(c) * steps
                bounds.append((self.position[bound >> 1], bound, stride, steps, abs(c)))
        # What is not needed to pass the limit goes to weakening the latest bounds.
        for _, bound, stride, steps, cost in sorted(bounds, reverse=True):
            spared = min(steps, excess // cost)
            excess -= spared * cost
            if spared < steps:
                causes.append(bound + stride * spared)
        return causes

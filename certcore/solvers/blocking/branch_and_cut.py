"""The exact search for a blocking coalition.

Propose the largest coalition that the cuts found so far allow, and test it. A failed test gives a cut, which
rules out that coalition and usually most others. When those converge slowly, the linear relaxation takes over
the guiding and pruning.
"""

from random import Random

from certcore.model.certificate import Proof
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.rounding import round_at_random
from certcore.solvers.clearing import Coalition, Cut, Part, Relaxation
from certcore.solvers.learning.conflict_analysis import Learner
from certcore.solvers.learning.propagation import Linear

_PLAYERS_FOR_RELAXATION = 9
# Coalition tests and conflicts to spend before building the relaxation, which costs more on a dense pool.
_PATIENCE = 12
_EDGES_PER_EFFORT = 300
_MANY_PLAYERS = 40  # with fewer, barriers usually end the search before a costly relaxation could
_DEEPEST_PEEL = 100  # players dropped; a dead end below that can take a long conflict for each of them
_ROUND_EVERY = 4  # solves of the relaxation, after the first few


class CoalitionSearch:
    """A CDCL search with cuts for a blocking coalition in one of `parts`.

    Its 0/1 variable i says that player i is a member. One more per part says that the part's members gain
    more than its slack.
    """

    def __init__(self, tester: Tester, parts: list[Part]) -> None:
        self.tester, self.parts, self._stability = tester, parts, tester.demands.stability
        spares = tester.demands.spare
        self._players, self._paced = len(spares), tester.clearing.clock.pacing
        self._learner = learner = Learner(
            [int(spare >= 0) for spare in spares] + [1] * len(self.parts), tester.clearing.clock
        )
        chosen = [learner.at_least(self._players + part.number, 1) for part in self.parts]
        learner.add_clause(list(chosen), learner.log.fact(None))
        for part, literal in zip(self.parts, chosen):
            members = [learner.at_least(i, 1) for i in part.gainers]
            learner.add_clause([literal ^ 1, *members], learner.log.fact(None))
        if (most := self._stability.max_coalition) is not None:
            learner.add_linear(
                Linear(dict.fromkeys(range(self._players), 1), [], most, learner.log.fact(None))
            )
        self._cuts: list[Cut] = []  # of the part being searched
        self._solves = 0  # of that part's relaxation
        self._oversized_fail = False  # whether to test coalitions above the size limit; off once one blocks
        self._glanced_at: set[tuple[int, ...]] = set()

    def run(self) -> Coalition | None:
        """Search each part in turn for a coalition that meets the part's demands. None if there is none."""
        whole = self.tester.demands
        try:
            for part in self.parts:
                self.tester.demands = part.demands
                if blocking := self._search(part):
                    return blocking
        finally:
            self.tester.demands = whole
        self._learner.backtrack(0)
        self._learner.settle()
        return None

    def proof(self) -> Proof:
        """The proof that no coalition blocks. `run` must have returned None."""
        slacks = [part.demands.stability.slack for part in self.parts]
        return {
            "by": self.tester.clearing.method,
            "groups": [part.gainers for part in self.parts],
            **({"slacks": slacks} if self._stability.slack else {}),
            "steps": self._learner.proof(),
        }

    def _search(self, part: Part) -> Coalition | None:
        learner, clearing = self._learner, self.tester.clearing
        chosen = self._players + part.number
        relaxation = None
        patience, worth_relaxing = -1, len(part.players) > 1
        if clearing.cheap_tests:
            for_edges = len(clearing.game.weights) // _EDGES_PER_EFFORT
            with_few_players = for_edges * _MANY_PLAYERS**2 // len(part.players) ** 2
            patience = self._effort() + _PATIENCE + max(for_edges, with_few_players)
            worth_relaxing = len(part.players) >= _PLAYERS_FOR_RELAXATION
        self._cuts, self._solves, self._oversized_fail = clearing.known_cuts(part), 0, clearing.cheap_tests
        for cut in self._cuts:
            self._add(part, cut)
        while learner.settle() and learner.high[chosen]:
            clearing.clock.tick()
            if not learner.low[chosen]:
                learner.decide(learner.at_least(chosen, 1))
            elif worth_relaxing and relaxation is None and self._peeling_is_slow(patience):
                relaxation = clearing.relaxation(part, self.tester.start)
                learner.backtrack(0)
            elif blocking := (self._follow(relaxation, part) if relaxation else self._peel(part)):
                return blocking
        return None

    def _effort(self) -> int:
        return self.tester.count + self._learner.conflicts

    def _peeling_is_slow(self, patience: int) -> bool:
        return self._effort() > patience or len(self._learner.decisions) > _DEEPEST_PEEL

    def _peel(self, part: Part) -> Coalition | None:
        """Take one step without the relaxation, and return a blocking coalition if the step finds one.

        Test the coalition of all players not yet excluded. If it violates known cuts, branch instead by
        excluding the player who adds most to them.
        """
        learner = self._learner
        members = [i for i in part.players if learner.high[i]]
        broken = self._broken(members)
        too_many = not self._stability.allows(len(members))
        if not broken and not too_many:
            return self._try(part, members)
        if not broken and self._oversized_fail:
            # The coalition is over the size limit, but its cuts rule out most of its subsets too.
            self._oversized_fail = self._try(part, members) is None
            return None
        undecided = [i for i in members if not learner.low[i]]
        blame = [0.0] * len(undecided)
        for cut in self._paced(broken):
            blame = [x + cut.terms[i] / cut.norm for x, i in zip(blame, undecided)]
        if broken:
            learner.decide(learner.at_most(undecided[blame.index(max(blame))], 0))
        else:  # a small coalition is reached sooner by choosing its members
            learner.decide(learner.at_least(max(undecided, key=learner.activity.__getitem__), 1))
        return None

    def _broken(self, members: list[int]) -> list[Cut]:
        return [cut for cut in self._paced(self._cuts) if cut.excess(members) > 0]

    def _follow(self, relaxation: Relaxation, part: Part) -> Coalition | None:
        """Take one step with the relaxation, and return a blocking coalition if the step finds one.

        Prune by the relaxation's cut, or else test its rounded solution and branch.
        """
        learner = self._learner
        self._solves += 1
        memberships = relaxation.solve(learner.low, learner.high)
        if isinstance(memberships, Cut):
            conflicts = learner.conflicts
            self._add(part, memberships)
            lost_in_rounding = learner.settle() and learner.conflicts == conflicts
            return self._peel(part) if lost_in_rounding else None
        rounded = [i for i in part.players if memberships[i] > 0.5]
        undecided = [i for i in part.players if learner.low[i] < learner.high[i]]
        fractional = [i for i in undecided if 1e-6 < memberships[i] < 1 - 1e-6]
        cheap = self.tester.clearing.cheap_tests
        if rounded and self._stability.allows(len(rounded)) and not self._broken(rounded):
            # A costly proof that `rounded` fails can wait until branching leaves no other coalition.
            blocking = self._try(part, rounded) if cheap or not fractional else self._glance_at(rounded)
            if blocking:
                return blocking
        if fractional:
            due = self._solves < _ROUND_EVERY or not self._solves % _ROUND_EVERY
            if (
                due
                and cheap
                and (blocking := round_at_random(self.tester, memberships, Random(self._solves)))
            ):
                return blocking
            asked = part.demands.asked
            weightiest = max(fractional, key=lambda i: memberships[i] * (1 - memberships[i]) * asked[i])
            learner.decide(learner.at_least(weightiest, 1))
            return None
        # Only parity stands in the way, which the relaxation cannot see, so head for a conflict.
        conflicts = learner.conflicts
        for i in self._paced(sorted(undecided, key=lambda i: -learner.activity[i])):
            if learner.settle() and learner.conflicts == conflicts and learner.low[i] < learner.high[i]:
                learner.decide(learner.at_least(i, 1) if memberships[i] > 0.5 else learner.at_most(i, 0))
        untouched = learner.settle() and learner.conflicts == conflicts
        return self._peel(part) if untouched else None

    def _glance_at(self, members: list[int]) -> Coalition | None:
        if tuple(members) in self._glanced_at:
            return None
        self._glanced_at.add(tuple(members))
        return self.tester.blocker(members)

    def _try(self, part: Part, members: list[int]) -> Coalition | None:
        coalition, shortfall = self.tester.test(members)
        if shortfall is None:
            return coalition
        for cut in self._paced(shortfall.cuts(part)):
            self._cuts.append(cut)
            self._add(part, cut)
        return None

    def _add(self, part: Part, cut: Cut) -> None:
        terms = {**cut.terms, self._players + part.number: cut.gain}
        self._learner.add_linear(
            Linear(terms, cut.parities, cut.limit, self._learner.log.fact(cut.record.copy))
        )

"""Can this coalition block? One coalition is tested after another, each starting from the last one's plan."""

from collections.abc import Sequence

from certcore.solvers.clearing import Clearing, Coalition, Demands, Shortfall
from certcore.solvers.plan_tables import Plan


class Tester:
    """Tests whether given coalitions meet `demands`, and so block. Each test warm-starts from the last."""

    def __init__(self, clearing: Clearing, demands: Demands, start: Plan) -> None:
        self.clearing, self.demands = clearing, demands
        self.start = start  # the warm start of the next test
        self.count = 0  # of tests so far

    def test(self, members: Sequence[int]) -> tuple[Coalition, Shortfall | None]:
        """Test `members` exactly. Returns their coalition and its shortfall, which is None if it blocks."""
        coalition = self._form(members)
        shortfall = coalition.shortfall(self.demands)
        self.start = coalition.plan()
        return coalition, shortfall

    def blocker(self, members: Sequence[int]) -> Coalition | None:
        """The coalition of `members` if `Coalition.meet` finds that it blocks, and otherwise None.

        Quicker than `test`, but without `Clearing.cheap_tests` it can miss a coalition that blocks.
        """
        coalition = self._form(members)
        blocks = coalition.meet(self.demands)
        self.start = coalition.plan() if blocks else coalition.largest_plan
        return coalition if blocks else None

    def _form(self, members: Sequence[int]) -> Coalition:
        self.clearing.clock.tick()
        self.count += 1
        return self.clearing.coalition(members, self.start)

    def margins(self, coalition: Coalition) -> dict[int, float]:
        """By member, its contribution to `coalition` less its entry in `demands.asked`."""
        return {i: brought - self.demands.asked[i] for i, brought in coalition.contributions().items()}

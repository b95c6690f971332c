"""Can this coalition block? One coalition is tested after another, each starting from the last one's plan."""

from collections.abc import Sequence

from certcore.solvers.clearing import Clearing, Coalition, Demands, Shortfall
from certcore.solvers.plan_tables import Plan


class Tester:
    """Tests coalitions against one vector of utilities."""

    def __init__(self, clearing: Clearing, demands: Demands, start: Plan) -> None:
        self.clearing, self.demands = clearing, demands
        self.start = start  # the plan that the next test grows from
        self.count = 0

    def test(self, members: Sequence[int]) -> tuple[Coalition, Shortfall | None]:
        """The coalition and, unless it blocks, why not."""
        coalition = self._form(members)
        shortfall = coalition.shortfall(self.demands)
        self.start = coalition.plan()
        return coalition, shortfall

    def blocker(self, members: Sequence[int]) -> Coalition | None:
        """The coalition, if it blocks. Quicker than `test`, since it gives no reasons."""
        coalition = self._form(members)
        blocks = coalition.meet(self.demands)
        self.start = coalition.plan() if blocks else coalition.first_plan
        return coalition if blocks else None

    def _form(self, members: Sequence[int]) -> Coalition:
        self.clearing.clock.tick()
        self.count += 1
        return self.clearing.coalition(members, self.start)

    def margins(self, coalition: Coalition) -> dict[int, float]:
        """Each member's contribution, less what it asks."""
        return {i: brought - self.demands.asked[i] for i, brought in coalition.contributions().items()}

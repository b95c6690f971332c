"""What all passes of the guided search share: the LP, the facts found so far and the best plan."""

from collections.abc import Sequence

from certcore.model.stability import Stability
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.blocking.parts import find_blocker
from certcore.solvers.clearing import Clearing, CorePlan, ScoreLp, Tradeoff, written_bounds
from certcore.solvers.plan_tables import Plan
from certcore.solvers.planning.flexible_offers import Ranges, flexible_offer
from certcore.solvers.planning.guided.coalition_table import CoalitionTable, Objection
from certcore.solvers.planning.guided.known_facts import Region, Regions, Tradeoffs

_FEW_PLAYERS = 6


class Guide:
    """The state that the passes of the guided search share. Call `begin` before each level.

    The variables are the players' utilities, and then the `totals`, of which the first is everyone's. To
    prove a plan stable is costly, and a better one often follows. So a plan to which the table finds no
    objection is only the `candidate`, until `judge` makes it the incumbent, `best`.
    """

    def __init__(self, clearing: Clearing, stability: Stability, start: Plan) -> None:
        self.clearing, self.stability = clearing, stability
        self.ceilings = [len(owned) for owned in clearing.game.members]  # by variable
        self.players = self.grand_total = len(self.ceilings)  # the variable for everyone's transplants
        self.totals = [tuple(range(self.players))]
        self.ceilings.append(sum(self.ceilings))
        # Whether the scout runs. In the TU core only totals count, and with two-way exchanges the passes
        # find good plans as fast.
        self.scouts = stability.member_gain is not None and not clearing.cheap_tests
        self.regions, self.table = Regions(self.players), CoalitionTable(clearing, stability, start)

    def begin(self, lp: ScoreLp, best: CorePlan) -> None:
        """Start the level of `lp`, with the incumbent `best`. The regions, totals and table are kept."""
        self.lp, self.tradeoffs = lp, Tradeoffs(lp.unit)
        # With cycles an offer has few stand-ins, so plain ones close the gap sooner where it is small,
        # as for a criterion that reads no arcs.
        few_in_weak_core = self.players <= _FEW_PLAYERS and self.stability.member_gain == 1
        self.plain_offers = self.scouts and few_in_weak_core and not lp.aim.measure.criterion.reads_arcs
        self.best, self.score = best, lp.score(best.plan)
        self.candidate: Plan | None = None
        self.to_beat = self.score  # the candidate's score, if there is one
        for players in self.totals:
            lp.add_total(players)

    def total(self, players: tuple[int, ...]) -> int:
        """The index of the variable for the total utility of `players`, which is added if it is new."""
        if len(players) == 1:
            return players[0]
        if players not in self.totals:
            self.totals.append(players)
            self.ceilings.append(sum(map(self.ceilings.__getitem__, players)))
            self.lp.add_total(players)
        return self.players + self.totals.index(players)

    def utilities(self, plan: Plan) -> list[int]:
        return self.clearing.game.utilities(self.clearing.exchanges(plan))

    def ceiling(self) -> int:
        """The LP's upper bound on the score of any plan at this level. Its tradeoff is stored."""
        low = [0] * len(self.ceilings)
        found = self.lp.relax(low, self.ceilings, self.score)
        tradeoff = found if isinstance(found, Tradeoff) else self.lp.tradeoff()
        self.tradeoffs.add(tradeoff)
        return tradeoff.ceiling(low, self.ceilings)

    def add_plain_region(self, objection: Objection) -> Region | None:
        """Store and return the region in which every member has less than `objection` offers it.

        None if `plain_offers` is off, or if the offer does not block all of that region.
        """
        if not self.plain_offers:
            return None
        offered = self.clearing.game.utilities(objection.exchanges)
        at_most = {i: offered[i] - 1 for i in objection.members}
        if sum(at_most.values()) >= objection.enough:
            return None
        record = {"rule": "offer", "matching": self.clearing.written(objection.exchanges)}
        self.regions.add(region := Region(objection.members, {}, at_most, {}, record))
        return region

    def add_region(
        self, objection: Objection, point: Sequence[float], enough: int, limits: Sequence[Ranges]
    ) -> Region:
        """Store and return the region of a flexible offer made from `objection`, for totals below `enough`.

        Its ranges grow from the utilities `point` towards each of `limits` in turn, and then as far as they
        can.
        """
        now, limits = self.table.demands(point).utilities, [*limits, ([0] * self.players, self.ceilings)]
        offer = flexible_offer(self.clearing.game, self.stability, objection.exchanges, now, enough, limits)
        members = tuple(offer.low)
        at_least = {i: x for i, x in offer.low.items() if x}
        at_most = {i: x for i, x in offer.high.items() if x < self.ceilings[i]}
        by_total = {self.total(members): enough - 1} if sum(offer.high.values()) >= enough else {}
        record = {
            "rule": "flexible",
            **written_bounds(at_least, at_most | by_total),
            "matching": self.clearing.written(objection.exchanges),
            "stand_ins": offer.stand_ins,
        }
        region = Region(members, at_least, at_most, by_total, record)
        self.regions.add(region)
        return region

    def propose(self, plan: Plan) -> None:
        """Make `plan` the candidate, not yet proved stable. Its score must exceed `to_beat`."""
        self.candidate, self.to_beat = plan, self.lp.score(plan)

    def judge(self) -> None:
        """Verify and clear any candidate: it becomes the incumbent, or a region that blocks it is stored."""
        if (plan := self.candidate) is None:
            return
        utilities = self.utilities(plan)
        found = find_blocker(Tester(self.clearing, self.table.demands(utilities), plan))
        if isinstance(found, dict):
            self.best, self.score = CorePlan(plan, found), self.to_beat
        else:
            self.table.missed(found)
            objection = self.table.objection(found, utilities)
            assert objection is not None
            self.add_region(objection, utilities, objection.enough, [])
        self.candidate, self.to_beat = None, self.score

"""The peer that a practitioner would write: a MILP in HiGHS, and a cutting-plane loop around it."""

from collections import Counter
from collections.abc import Mapping, Sequence

import highspy

from certcore.model.game import Edge, Game
from certcore.support.clock import Clock, OutOfTime

INFINITY = highspy.kHighsInf


class Programme:
    """A 0/1 programme whose first columns are the edges of a game."""

    def __init__(self, game: Game, edge_cost: float) -> None:
        self.edges = sorted(game.weights)
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.binaries(len(self.edges), edge_cost)
        self.at_vertex: list[dict[int, int]] = [{} for _ in game.vertices]
        self.utility: list[Counter[int]] = [Counter() for _ in game.names]
        for column, edge in enumerate(self.edges):
            for v in edge:
                self.at_vertex[v][column] = 1
                self.utility[game.owner[v]][column] += 1

    def binaries(self, count: int, cost: float = 0.0) -> range:
        first = self.highs.getNumCol()
        columns = range(first, first + count)
        self.highs.addCols(count, [cost] * count, [0.0] * count, [1.0] * count, 0, [], [], [])
        self.highs.changeColsIntegrality(count, list(columns), [highspy.HighsVarType.kInteger] * count)
        return columns

    def require(self, terms: Mapping[int, int], least: float = -INFINITY, most: float = INFINITY) -> None:
        self.highs.addRow(least, most, len(terms), list(terms), list(terms.values()))

    def solve(self, clock: Clock) -> list[Edge] | None:
        """The edges of an optimal solution, or None when there is no solution."""
        clock.tick()
        self.highs.setOptionValue("time_limit", clock.remaining() or INFINITY)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise OutOfTime
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        return [edge for edge, x in zip(self.edges, self.highs.getSolution().col_value) if x > 0.5]


def blocking_matching(game: Game, utilities: Sequence[int], core: str, clock: Clock) -> list[Edge] | None:
    """A binary per edge and per player."""
    programme = Programme(game, 0.0)
    member = programme.binaries(len(game.names))
    for v, terms in enumerate(programme.at_vertex):
        programme.require({**terms, member[game.owner[v]]: -1}, most=0)
    for i, terms in enumerate(programme.utility):
        programme.require({**terms, member[i]: -utilities[i] - (core == "weak")}, least=0)
    if core == "weak":
        programme.require(dict.fromkeys(member, 1), least=1)
    else:
        total = dict.fromkeys(range(len(programme.edges)), 2)
        programme.require(total | {member[i]: -x for i, x in enumerate(utilities)}, least=1)
    return programme.solve(clock)


def verify(game: Game, matching: Sequence[Edge], core: str, clock: Clock) -> str:
    return "in-core" if blocking_matching(game, game.utilities(matching), core, clock) is None else "blocked"


def solve(game: Game, core: str, clock: Clock) -> str:
    """Take a largest matching, find a coalition that blocks it, forbid what it blocks, and repeat."""
    master = Programme(game, -1.0)
    for terms in master.at_vertex:
        master.require(terms, most=1)
    while (matching := master.solve(clock)) is not None:
        witness = blocking_matching(game, game.utilities(matching), core, clock)
        if witness is None:
            return "found"
        offered = {i: x for i, x in enumerate(game.utilities(witness)) if x}
        ways = master.binaries(len(offered) + (core == "strong"))
        master.require(dict.fromkeys(ways, 1), least=1)
        for way, (i, x) in zip(ways, offered.items()):
            master.require({**master.utility[i], way: -x - (core == "strong")}, least=0)
            if core == "strong":
                master.require({**master.utility[i], ways[-1]: -x}, least=0)
    return "empty"

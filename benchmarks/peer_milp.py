"""The peer that a practitioner would write: a MILP in HiGHS, and a cutting-plane loop around it."""

from collections import Counter
from collections.abc import Mapping, Sequence

import highspy

from certcore.model.game import Exchange, Game
from certcore.support.clock import Clock, OutOfTime

INFINITY = highspy.kHighsInf


def exchanges_of(game: Game, clock: Clock, with_chains: bool = True) -> list[Exchange]:
    """Every cycle and chain once. The last pair of a cycle is found by intersecting two sets."""
    if game.two_way:
        return sorted(game.weights)
    givers: list[set[int]] = [set() for _ in game.vertices]
    for a, recipients in enumerate(game.gives_to):
        for b in recipients:
            givers[b].add(a)
    found: list[Exchange] = []
    for first in range(game.pair_count):
        clock.tick()
        closers, paths = {v for v in givers[first] if first < v < game.pair_count}, [(first,)]
        for length in range(2, game.max_cycle + 1):
            found += [(*p, v) for p in paths for v in closers & game.gives_to[p[-1]].keys() if v not in p]
            if length < game.max_cycle:
                paths = [(*p, v) for p in paths for v in game.gives_to[p[-1]] if v > first and v not in p]
    chains: list[Exchange] = [(v,) for v in range(game.pair_count, len(game.vertices))]
    for _ in range(game.max_chain * with_chains):
        clock.tick()
        chains = [(*chain, v) for chain in chains for v in game.gives_to[chain[-1]] if v not in chain]
        found += chains
    return found


class Programme:
    """A 0/1 programme whose first columns are the exchanges of a game."""

    def __init__(self, game: Game, clock: Clock, with_chains: bool = True) -> None:
        self.exchanges = exchanges_of(game, clock, with_chains)
        self.sizes = [len(exchange) - (exchange[0] >= game.pair_count) for exchange in self.exchanges]
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.binaries(len(self.sizes))
        self.at_vertex: list[dict[int, int]] = [{} for _ in game.vertices]
        self.utility: list[Counter[int]] = [Counter() for _ in game.names]
        for column, exchange in enumerate(self.exchanges):
            for v in exchange:
                self.at_vertex[v][column] = 1
                if v < game.pair_count:
                    self.utility[game.owner[v]][column] += 1

    def binaries(self, count: int) -> range:
        first = self.highs.getNumCol()
        columns = range(first, first + count)
        self.highs.addCols(count, [0.0] * count, [0.0] * count, [1.0] * count, 0, [], [], [])
        self.highs.changeColsIntegrality(count, list(columns), [highspy.HighsVarType.kInteger] * count)
        return columns

    def maximise(self, values: Sequence[float]) -> None:
        """By exchange."""
        self.highs.changeColsCost(len(values), list(range(len(values))), [-float(x) for x in values])

    def require(self, terms: Mapping[int, int], least: float = -INFINITY, most: float = INFINITY) -> None:
        self.highs.addRow(least, most, len(terms), list(terms), list(terms.values()))

    def solve(self, clock: Clock) -> list[Exchange] | None:
        """The exchanges of an optimal solution, or None when there is no solution."""
        clock.tick()
        self.highs.setOptionValue("time_limit", clock.remaining() or INFINITY)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise OutOfTime
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        return [each for each, x in zip(self.exchanges, self.highs.getSolution().col_value) if x > 0.5]


def most_transplants(game: Game, clock: Clock) -> int:
    """With no core. Chains are not listed: there is a binary for each arc and each position in a chain."""
    programme = Programme(game, clock, with_chains=False)
    givers = set(range(game.pair_count, len(game.vertices)))
    arrivals: dict[int, dict[int, int]] = {}  # by pair, the columns in which it receives at the last position
    for _ in range(game.max_chain):
        earlier, arrivals = arrivals, {}
        for a in sorted(givers):
            columns = programme.binaries(len(game.gives_to[a]))
            for column, b in zip(columns, game.gives_to[a]):
                programme.at_vertex[b][column] = 1
                arrivals.setdefault(b, {})[column] = -1
            programme.require(dict.fromkeys(columns, 1) | earlier.get(a, {}), most=a >= game.pair_count)
        givers = set(arrivals)
    for terms in programme.at_vertex:
        programme.require(terms, most=1)
    programme.maximise(programme.sizes + [1] * (programme.highs.getNumCol() - len(programme.sizes)))
    programme.solve(clock)
    return round(-programme.highs.getObjectiveValue())


def blocking_matching(
    game: Game, utilities: Sequence[int], core: str, clock: Clock, slack: int = 0
) -> list[Exchange] | None:
    """A binary per exchange and per player."""
    programme = Programme(game, clock)
    member = programme.binaries(len(game.names))
    for v, terms in enumerate(programme.at_vertex):
        lent = {member[game.owner[v]]: -1} if game.owner[v] < len(member) else {}  # not the programme's
        programme.require(terms | lent, most=0)
    for i, terms in enumerate(programme.utility if core != "tu" else []):
        programme.require({**terms, member[i]: -utilities[i] - (core == "weak")}, least=0)
    if core == "weak" and not slack:
        programme.require(dict.fromkeys(member, 1), least=1)
    else:
        total = dict(enumerate(programme.sizes))
        programme.require(total | {member[i]: -x for i, x in enumerate(utilities)}, least=slack + 1)
    return programme.solve(clock)


def verify(game: Game, matching: Sequence[Exchange], core: str, clock: Clock, slack: int = 0) -> str:
    return (
        "in-core"
        if blocking_matching(game, game.utilities(matching), core, clock, slack) is None
        else "blocked"
    )


def best(game: Game, core: str | None, objective: str, clock: Clock) -> list[Exchange] | None:
    """The best plan in the core, or None if that is empty. With no core, the best of all plans."""
    master = Programme(game, clock)
    for terms in master.at_vertex:
        master.require(terms, most=1)
    if objective.startswith("transplants"):
        master.maximise([size / 2 for size in master.sizes])
        plan = _unblocked(master, game, core, clock)
        if plan is None or objective == "transplants":
            return plan
        master.require(dict(enumerate(master.sizes)), least=game.transplants(plan))
    sign = -1 if objective == "min-weight" else 1
    master.maximise([sign * game.weight_of([exchange]) for exchange in master.exchanges])
    return _unblocked(master, game, core, clock)


def _unblocked(master: Programme, game: Game, core: str | None, clock: Clock) -> list[Exchange] | None:
    """Take the best plan, find a coalition that blocks it, forbid what it blocks, and repeat."""
    while (matching := master.solve(clock)) is not None:
        witness = blocking_matching(game, game.utilities(matching), core, clock) if core else None
        if witness is None:
            break
        utilities = game.utilities(witness)
        offered = {i: utilities[i] for i in sorted({game.owner[v] for each in witness for v in each})}
        ways = master.binaries(len(offered) + (core == "strong"))
        master.require(dict.fromkeys(ways, 1), least=1)
        for way, (i, x) in zip(ways, offered.items()):
            master.require({**master.utility[i], way: -x - (core == "strong")}, least=0)
            if core == "strong":
                master.require({**master.utility[i], ways[-1]: -x}, least=0)
    return matching


def solve(game: Game, core: str, clock: Clock) -> str:
    return "empty" if best(game, core, "transplants", clock) is None else "found"

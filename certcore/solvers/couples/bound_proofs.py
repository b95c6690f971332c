"""Proofs of the strong core's lower bounds, or of its whole structure. Evidence is reused where it can be."""

import itertools
from collections import defaultdict
from collections.abc import Iterable

from certcore.model.certificate import Proof
from certcore.solvers.couples.alternating_cycles import peel
from certcore.solvers.couples.couple_graph import players_on
from certcore.solvers.couples.delta_stock import DeltaStock
from certcore.solvers.couples.strong_core_bounds import Analysis, Bound, as_set, lowest, members


def prove_bounds(analysis: Analysis, bounds: Iterable[Bound]) -> Proof:
    """The proof of `bounds`: a rule for each, and the cycles, paths, δ-paths and zones that the rules use."""
    prover, listed = _Prover(analysis, DeltaStock(analysis.graph)), list(bounds)
    records: dict[int, Proof] = {}
    # Bounds of 2 go first. Their paths have both ends shown in K, and so can serve any later bound.
    for place, bound in sorted(enumerate(listed), key=lambda entry: -entry[1].at_least):
        analysis.graph.clock.status = f"evidence for bound {len(records) + 1} of {len(listed)}"
        records[place] = {"players": bound.players, "at_least": bound.at_least, **prover.reason(bound)}
    return {"by": "couples", "bounds": [records[place] for place in sorted(records)], **prover.facts}


def prove_structure(analysis: Analysis, stated: DeltaStock) -> Proof:
    """The proof of which players are in K, K0 and L, and which are not.

    `stated` holds the δ-paths that the claim gives for its pairs. The proof does not repeat them.
    """
    prover = _Prover(analysis, stated.copy())
    order = peel(analysis.graph, analysis.graph.players)[0]
    prover.settle_everyone(as_set(order))
    return {"order": order, **prover.facts}


class _Prover:
    """Collects a proof's cycles, paths, δ-paths and zones in `facts`. An `int` of players is a bit set."""

    def __init__(self, analysis: Analysis, stock: DeltaStock) -> None:
        self._analysis, self._graph = analysis, analysis.graph
        self._stock, self._finder = stock, stock.finder
        self.facts: Proof = {"cycles": [], "paths": [], "deltas": [], "zones": []}
        self._shown_on_cycle: set[int] = set()
        self._shown_in_k = self._shown_in_l = 0
        self._paths: dict[int, list[tuple[int, int, int]]] = defaultdict(list)  # player -> (index, ends)
        self._shown_pairs: dict[int, int] = defaultdict(int)

    def reason(self, bound: Bound) -> Proof:
        """The rule that proves `bound`, with its keys. Adds the evidence that the rule needs to `facts`."""
        analysis, player = self._analysis, bound.players[0]
        if not bound.at_least:
            return {"rule": "none"}
        if len(bound.players) > 1:
            clique = as_set(bound.players)
            for a in bound.players:
                self._show_pairs(a, clique)
            return {"rule": "clique"}
        if player in analysis.cycle:
            self._show_cycle(player)
            return {"rule": "cycle"}
        if bound.at_least == 1:
            return {"rule": "path", "path": self._path_to_k(player)}
        if player not in analysis.partners:
            return {"rule": "not-L", "path": self._exposing_path(player)}
        return {"rule": "not-L*", "partners": self._unpaired_partners(player)}

    def settle_everyone(self, bridges: int) -> None:
        """Add to `facts` the evidence that puts each player in or out of the paper's sets K, K0 and L.

        docs/couples.md defines those, and docs/proof-rules.md the evidence. `bridges` is the bit set of the
        players whose player edge the proof's `order` shows to be a bridge, and who are thus in K. They get
        the long evidence `zones` only where something else needs it.
        """
        analysis, clock = self._analysis, self._graph.clock
        for player in sorted(analysis.cycle):
            self._show_cycle(player)
        for player in members(analysis.L):
            clock.status = f"evidence that player {player + 1} is in L"
            self._show_in_l(player)
        for player in members(analysis.K & ~bridges):
            self._show_in_k(player)
        for player in members(analysis.K & ~analysis.L):
            clock.status = f"evidence that player {player + 1} is not in L"
            self._exposing_path(player)
        for player in members(analysis.K & ~analysis.K0):
            self._path_to_k(player)

    def _show_cycle(self, player: int) -> None:
        if player not in self._shown_on_cycle:
            cycle = self._analysis.cycle[player]
            self.facts["cycles"].append(self._graph.vertices(cycle))
            self._shown_on_cycle.update(players_on(cycle))

    def _show_in_k(self, player: int) -> None:
        if not self._shown_in_k >> player & 1:
            separators = self._finder.zones(player).separators
            self.facts["zones"].append([player, [self._graph.vertices(part) for part in separators]])
            self._shown_in_k |= 1 << player

    def _one_of(self, players: int) -> int:
        """Pick a player from `players`, a bit set within K, and add its zones to `facts` if they are missing.

        A player whose zones are already there is preferred.
        """
        player = lowest(players & self._shown_in_k or players)
        self._show_in_k(player)
        return player

    def _add_path(self, walk: list[int]) -> int:
        number, players = len(self.facts["paths"]), players_on(walk)
        self.facts["paths"].append(self._graph.vertices(walk))
        for player in players:
            self._paths[player].append((number, players[0], players[-1]))
        return number

    def _path_to_k(self, a: int) -> int:
        """The index in `facts["paths"]` of a path that holds `a` and ends at another player shown in K.

        A path is added if there is none yet.
        """
        for number, first, last in self._paths[a]:
            if self._shown_in_k & (1 << first | 1 << last) & ~(1 << a):
                return number
        return self._add_path(self._finder.joining(a, self._one_of(self._analysis.reach[a])))

    def _exposing_path(self, b: int) -> int:
        """The index in `facts["paths"]` of a path that keeps `b` out of L, added if need be."""
        analysis = self._analysis
        for number, a, c in self._paths[b]:
            if b not in (a, c) and not analysis.beyond(b, a) >> c & 1 and not analysis.beyond(b, c) >> a & 1:
                return number
        ends = analysis.exposing_ends(b, self._shown_in_k) or analysis.exposing_ends(b, analysis.K)
        assert ends is not None  # the player is in K but not in L
        for end in ends:
            self._show_in_k(end)
        paths, finder = self.facts["paths"], self._finder
        if paths and self._stock.is_long(len(paths[-1]) // 2):  # vary long paths, to expose more players
            finder = self._stock.varied_finder(len(paths))
        return self._add_path(finder.through(ends[0], b, ends[1]))

    def _unpaired_partners(self, a: int) -> list[int]:
        analysis = self._analysis
        partners = analysis.unpaired_partners(a, self._shown_in_l) or analysis.unpaired_partners(
            a, analysis.L
        )
        assert partners is not None  # the player is in L but not in L*
        for partner in partners:
            self._show_in_l(partner)
        self._show_pairs(a, as_set(partners))
        return list(partners)

    def _add_delta(self, a: int, b: int, end: int, ends: int) -> int:
        """Add a δ-path from `DeltaStock.add` to `facts`. Returns the bit set of the players on its cycle."""
        delta, cycle, stem = self._stock.add(a, b, end, ends)
        self.facts["deltas"].append([self._graph.vertex[delta.connector], self._graph.vertices(delta.path)])
        if stem & self._shown_in_k:
            for player in members(cycle):
                self._shown_pairs[player] |= cycle
        return cycle

    def _show_pairs(self, a: int, partners: int) -> None:
        while missing := partners & ~self._shown_pairs[a] & ~(1 << a):
            b = lowest(missing)
            end = self._one_of(self._analysis.delta_ends(a, b))
            self._add_delta(b, a, end, self._shown_in_k)

    def _show_in_l(self, b: int) -> None:
        if self._shown_in_l >> b & 1:
            return
        analysis = self._analysis
        self._show_in_k(b)
        for player in sorted(self._finder.zones(b).zone.keys() & analysis.cycle.keys()):
            self._show_cycle(player)
        for zone, other in itertools.combinations(analysis.zone_sets(b), 2):
            self._graph.clock.tick()
            if not all(analysis.beyond(b, a) & other for a in members(zone)):
                zone, other = other, zone
            for _, cycle, stem in self._stock.around[b]:
                if stem & other:
                    zone &= ~cycle
            while zone:
                zone &= ~self._add_delta(lowest(zone), b, lowest(other & self._shown_in_k or other), other)
        self._shown_in_l |= 1 << b

"""The structure of the strong core of a game of couples, in player names and vertex ids."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from certcore.model.certificate import Proof
from certcore.model.game import Game, require_game
from certcore.model.ids import as_id
from certcore.model.structure_certificate import StructureCertificate
from certcore.solvers.couples.alternating_paths import Delta
from certcore.solvers.couples.bound_proofs import prove_structure
from certcore.solvers.couples.couple_graph import CoupleGraph, Walk
from certcore.solvers.couples.delta_stock import DeltaStock
from certcore.solvers.couples.strong_core_bounds import Analysis, lowest, members
from certcore.support.clock import Clock
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.file_reading import FilePath


@dataclass(frozen=True)
class LowerBound:
    """Every strong core matching covers at least this many vertices of these players together."""

    players: list[str]
    at_least: int


@dataclass(frozen=True)
class DeltaPath:
    """A δ-path: an odd `cycle` through the player edges of `pair`, and an alternating `path` that leaves it.

    Both are vertex ids in order, and start at the vertex that they share, the connector. The cycle closes
    with an edge back to the connector.
    """

    pair: tuple[str, str]
    cycle: list[str]
    path: list[str]


class Structure:
    """The sets of players, and the lower bounds on utilities, that describe a game of couples' strong core.

    docs/couples.md defines the terms. Players are listed in the order of their names.
    """

    K: list[str]  # on no alternating cycle
    K0: list[str]  # in K, with no alternating path to another player of K
    L: list[str]  # in K, and every path through it between players of K comes with a δ-path
    L_star: list[str]  # in L, and any two players that it is a pair with are a pair
    pairs: list[tuple[str, str]]
    cliques: list[list[str]]  # the components of G*
    lower_bounds: list[LowerBound]  # the strong core is the matchings that meet them all

    def __init__(self, game: Game, clock: Clock) -> None:
        if not game.two_way:
            raise InputError(
                "The structure of couples is known only for two-way exchanges, and this game has longer "
                "cycles or chains. Use solve, or --max-cycle 2 --max-chain 0."
            )
        self.game = game
        self._graph = CoupleGraph(game, clock)
        self._analysis = found = Analysis(self._graph)
        self._stock = DeltaStock(self._graph)  # of the δ-paths for pairs, and no others
        self._finder = self._stock.finder
        self._number = {name: player for player, name in enumerate(game.names)}
        self.K, self.K0 = self._names(members(found.K)), self._names(members(found.K0))
        self.L, self.L_star = self._names(members(found.L)), self._names(members(found.L_star))
        self.pairs = [
            (game.names[a], game.names[b])
            for a, others in found.partners.items()
            for b in members(others)
            if a < b
        ]
        self.cliques = [self._names(clique) for clique in found.cliques]
        self.lower_bounds = [LowerBound(self._names(b.players), b.at_least) for b in found.bounds()]

    @cached_property
    def delta_paths(self) -> list[DeltaPath]:
        """For each of `pairs`, a δ-path whose stem ends in a player of K. They are found on first use."""
        return list(self.each_delta_path())

    def each_delta_path(self) -> Iterator[DeltaPath]:
        """Yield the items of `delta_paths` one at a time, for games with very many pairs.

        Pairs served by the same δ-path share its `cycle` and `path` lists.
        """
        names, drawn = self._graph.game.names, {}
        for a, b, delta in self._pairs_with_deltas():
            if id(delta) not in drawn:  # the stock keeps each δ-path alive, so no id is reused
                drawn[id(delta)] = self._cycle_and_path(delta)
            yield DeltaPath((names[a], names[b]), *drawn[id(delta)])

    def _pairs_with_deltas(self) -> Iterator[tuple[int, int, Delta]]:
        """Yield (a, b, δ-path) for each pair of players a < b, adding δ-paths to the stock where needed.

        A pair gets the first stocked δ-path with both on its cycle, so every call yields the same.
        """
        analysis = self._analysis
        for a, partners in analysis.partners.items():
            self._graph.clock.status = f"δ-paths for player {a + 1} of {len(self._graph.players)}"
            self._graph.clock.tick()
            missing, stocked = partners >> a << a, iter(list(self._stock.around[a]))
            serving: dict[int, Delta] = {}
            while missing:
                b = lowest(missing)
                delta, cycle, _ = next(stocked, None) or self._stock.add(
                    b, a, lowest(analysis.delta_ends(a, b)), analysis.K
                )
                if missing & cycle:
                    serving.update(dict.fromkeys(members(missing & cycle), delta))
                    missing &= ~cycle
            yield from ((a, b, serving[b]) for b in sorted(serving))

    def alternating_path(self, a: object, b: object, c: object) -> list[str] | None:
        """The vertex ids of an alternating path from `a` through `b` to `c`, or None if there is none.

        The arguments must name three different players of K.
        """
        first, middle, last = self._three_of_k(a, b, c)
        if not self._analysis.beyond(first, middle) >> last & 1:
            return None
        return self._ids(_with_tips(self._finder.through(first, middle, last)))

    def delta_path(self, a: object, b: object, c: object) -> DeltaPath | None:
        """A δ-path with `a` and `b` on its cycle and a stem that ends in `c`, or None if there is none.

        The arguments must name three different players of K.
        """
        first, second, end = self._three_of_k(a, b, c)
        if not self._analysis.delta_ends(first, second) >> end & 1:
            return None
        pair = self.game.names[first], self.game.names[second]
        return DeltaPath(pair, *self._cycle_and_path(self._finder.delta(first, second, end)))

    def to_document(self) -> dict[str, Any]:
        """What `certcore structure --json` prints."""
        deltas = [{**vars(delta), "pair": list(delta.pair)} for delta in self.delta_paths]
        return self._claim(deltas)

    def to_certificate(self) -> StructureCertificate:
        """An unchecked certificate that claims the current values of the attributes, with the proof."""
        deltas: dict[tuple[int, int], dict[str, Any]] = {}
        for delta in self.delta_paths:  # a clique of k players may share one cycle among k(k − 1)/2 pairs
            key = id(delta.cycle), id(delta.path)
            if key not in deltas:
                deltas[key] = {"pairs": [], "cycle": delta.cycle, "path": delta.path}
            deltas[key]["pairs"].append(list(delta.pair))
        claim = self._claim(list(deltas.values()))
        return StructureCertificate(self.game, claim, self._proof, self.game.source)

    def save(self, path: FilePath) -> None:
        """Write `to_certificate()` to the file `path`, whole or not at all."""
        self.to_certificate().save(path)

    @cached_property
    def _proof(self) -> Proof:
        for _ in self._pairs_with_deltas():  # fills the stock, also if `delta_paths` was assigned to
            pass
        return prove_structure(self._analysis, self._stock)

    def _claim(self, delta_paths: list[dict[str, Any]]) -> dict[str, Any]:
        return {
            "K": self.K,
            "K0": self.K0,
            "L": self.L,
            "L_star": self.L_star,
            "pairs": [list(pair) for pair in self.pairs],
            "cliques": self.cliques,
            "lower_bounds": [dict(vars(bound)) for bound in self.lower_bounds],
            "delta_paths": delta_paths,
        }

    def __repr__(self) -> str:
        sizes = f"{len(self.K)} in K, {len(self.L)} in L, {len(self.L_star)} in L*"
        return f"<Structure: {len(self.game.names)} players, {sizes}>"

    def _three_of_k(self, *given: object) -> list[int]:
        names = [as_id(name) for name in given]
        for name in names:
            if name not in self._number:
                advice = near_miss(name, self._number) or " Use the name of a player of this game."
                raise InputError(f"The player {quote(name)} is unknown.{advice}")
            if self._number[name] in self._analysis.cycle:
                raise InputError(f"The player {quote(name)} is on an alternating cycle. Choose players of K.")
            if names.count(name) > 1:
                raise InputError(f"The player {quote(name)} is named twice. Choose three different players.")
        return [self._number[name] for name in names]

    def _cycle_and_path(self, delta: Delta) -> tuple[list[str], list[str]]:
        slots = _with_tips(delta.path)
        turn = slots.index(delta.connector)
        return self._ids([delta.connector, *slots[:turn]]), self._ids(slots[turn:])

    def _names(self, players: Iterable[int]) -> list[str]:
        return [self.game.names[player] for player in players]

    def _ids(self, slots: list[int]) -> list[str]:
        vertex = self._graph.vertex
        return [self._graph.game.vertices[vertex[slot]] for slot in slots if slot in vertex]


def _with_tips(path: Walk) -> list[int]:
    return [path[0] ^ 1, *path, path[-1] ^ 1]


def structure(game: Game) -> Structure:
    """The structure of the strong core of a two-way game in which every player has at most two vertices.

    Raises InputError for any other game.
    """
    require_game(game)
    return Structure(game, Clock())

"""A pool as read from a file, and how its arcs become two-way exchanges."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Any

from certcore.formats.text.source import log
from certcore.model.game import Game
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight, exact_number
from certcore.support.limits import MAX_ARCS, MAX_VERTICES
from certcore.support.plurals import counted

Scores = dict[str, Weight]  # recipient -> score of the transplant


@dataclass
class Pool:
    """Pairs and the exchanges between them. `divide` gives it players."""

    source: str  # the file's name
    format: str
    pairs: list[str] = field(repr=False)
    edges: list[tuple[str, str, Weight]] = field(repr=False)
    altruists: int = 0
    notes: list[str] = field(default_factory=list)  # what was set aside
    players: Mapping[str, Sequence[str]] | None = field(default=None, repr=False)  # if the file lists them
    properties: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)  # by pair
    game: Game | None = field(default=None, repr=False)  # of a game file, so that it is built only once

    @classmethod
    def of_game(cls, game: Game, source: str) -> "Pool":
        pairs = in_order(game.vertices)
        return cls(source, "game", pairs, game.edges, players=game.players, game=game)


def in_order(ids: Iterable[str]) -> list[str]:
    """Ids in an order that depends on no file, with 9 before 10."""
    return sorted(sorted(ids), key=len)


def some(names: Sequence[object]) -> str:
    """The first few names, for a message."""
    return ", ".join(map(quote, names[:5])) + (", ..." if len(names) > 5 else "")


_cached_number = lru_cache(maxsize=1 << 16, typed=True)(exact_number)


def score_of(value: object) -> Weight:
    """`exact_number`, quick for the few scores that a pool repeats."""
    return _cached_number(value) if type(value) in (str, int, Decimal) else exact_number(value)


def keep_best(scores: Scores, more: Iterable[tuple[str, Weight]]) -> None:
    """Add transplants. Of two to one recipient, the better counts."""
    for recipient, score in more:
        if recipient not in scores or score > scores[recipient]:
            scores[recipient] = score


def require_size(pairs: int, arcs: int) -> None:
    if pairs > MAX_VERTICES or arcs > MAX_ARCS:
        raise InputError(
            f"over the limit of {MAX_VERTICES:,} pairs and {MAX_ARCS:,} arcs. Use a smaller pool."
        )


def pool_of_arcs(source: str, format: str, arcs: dict[str, Scores], altruists: int = 0) -> Pool:
    """The pool whose pairs are the keys of `arcs`. Arcs to anyone else are left out."""
    pool = Pool(source, format, in_order(arcs), [], altruists)
    total, own = sum(map(len, arcs.values())), sum(pair in scores for pair, scores in arcs.items())
    later = dict(arcs)
    for pair in pool.pairs:
        scores = later.pop(pair)
        mutual = [other for other in filter(later.__contains__, scores) if pair in later[other]]
        pool.edges += [(pair, other, scores[other] + later[other][pair]) for other in in_order(mutual)]
    if altruists:
        pool.notes.append(f"Left out {counted(altruists, 'altruist')} (donors with no recipient).")
    if own:
        pool.notes.append(f"Left out the arc from a donor to their own recipient in {counted(own, 'pair')}.")
    pool.notes.append("Only two-way exchanges are modelled: longer cycles and chains are left out.")
    if not pool.edges:
        log.warning(
            f"{source} has no mutual arcs among its {counted(total, 'arc')}, so the game has no edges."
        )
    return pool


class Links:
    """Edges or arcs that arrive one at a time."""

    def __init__(self, directed: bool, pairs: Iterable[str] = ()) -> None:
        self.directed = directed
        self.scores: dict[str, Scores] = {pair: {} for pair in pairs}
        self._count = 0

    def add(self, a: str, b: str, score: Weight) -> None:
        self._count += 1
        require_size(len(self.scores), self._count)
        self.scores.setdefault(b, {})
        self.scores.setdefault(a, {})
        if self.directed:
            keep_best(self.scores[a], [(b, score)])
        elif a == b:
            raise InputError("it is a loop; remove it")
        elif self.scores[min(a, b)].setdefault(max(a, b), score) != score:
            raise InputError("it is listed before with another weight; keep one of the two")

    def pool(self, source: str, format: str, altruists: int = 0) -> Pool:
        if self.directed:
            return pool_of_arcs(source, format, self.scores, altruists)
        pairs = in_order(self.scores)
        edges = [(a, b, self.scores[a][b]) for a in pairs for b in in_order(self.scores[a])]
        return Pool(source, format, pairs, edges)

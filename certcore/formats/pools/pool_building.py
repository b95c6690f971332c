"""From arcs or edges, as a reader finds them, to a pool."""

from collections.abc import Collection, Iterable

from certcore.formats.account import Part
from certcore.formats.pool import ALTRUIST_PREFIX, Pool, Scores
from certcore.formats.text.source import Source
from certcore.model.ids import in_order
from certcore.support.errors import InputError
from certcore.support.exact_numbers import Weight
from certcore.support.limits import MAX_ARCS, MAX_VERTICES

ById = dict[str, Scores]  # of pairs, donors or altruists

FOREIGN = (
    "not a pool that certcore reads. Those are game files, PrefLib's .wmd, the files of kep_solver, "
    "kidney_solver and KEG, GraphML, node-link JSON, and tables in CSV or .xlsx. Write any other as CSV, "
    "with the header donor,recipient,score and a row for each possible transplant."
)
_ZERO_SCORES = {"--zero-scores drop": "those are no transplants", "--zero-scores keep": "they count"}


def zero_counts(file: Part, place: str) -> bool:
    """For a score of 0 or less, which many files use to say that there is no arc."""
    if (choice := file.account.options.zero_scores) is None:
        file.doubt(f"some scores are 0 or less, first in {place}.", _ZERO_SCORES)
    return choice != "drop"


def require_size(pairs: int, arcs: int) -> None:
    if pairs > MAX_VERTICES or arcs > MAX_ARCS:
        raise InputError(f"over the limit of {MAX_VERTICES:,} pairs and {MAX_ARCS:,} arcs. Shorten it.")


def pool_of_arcs(source: Source, format: str, arcs: ById, altruists: ById) -> Pool:
    """The pool whose pairs are the keys of `arcs`. Arcs to anyone else are left out."""
    scores = dict(arcs)
    pool = Pool(source.name, source.account, format, in_order(arcs), scores)
    for own in in_order(altruists):
        vertex = own
        while vertex in scores or (vertex != own and vertex in altruists):
            vertex = ALTRUIST_PREFIX + vertex
        pool.altruists[vertex], scores[vertex] = own, altruists[own].to(arcs)
        pool.donors[vertex] = {own: scores[vertex]}
    pool.altruists = {vertex: pool.altruists[vertex] for vertex in in_order(pool.altruists)}
    return pool


def pool_of_donors(source: Source, format: str, donors: dict[str, ById], altruists: ById) -> Pool:
    """The pool of a file that names the donors of each pair."""
    arcs = {pair: Scores.joined(own.values()) for pair, own in donors.items()}
    pool = pool_of_arcs(source, format, arcs, altruists)
    pool.donors = {pair: own for pair, own in donors.items() if own} | pool.donors
    return pool


class Links:
    """Edges or arcs that arrive one at a time."""

    def __init__(self, directed: bool, pairs: Iterable[str] = ()) -> None:
        self.directed = directed
        self.scores = {pair: Scores() for pair in pairs}
        self.donors: dict[str, dict[str, Scores]] = {}  # by pair, if they are named; altruists are under ""
        self.repeated = 0  # edges that were listed before
        self._count = 0

    def add(self, a: str, b: str, score: Weight, donor: str | None = None) -> None:
        self._count += 1
        require_size(len(self.scores), self._count)
        if self.directed:
            if b not in self.scores:
                self.scores[b] = Scores()
            scores = self.scores_of(a, donor)
            if scores.setdefault(b, score) != score:
                scores.add([(b, score)])
            return
        if a == b:
            raise InputError("it is a loop; remove it")
        a, b = (a, b) if a < b else (b, a)
        self.scores_of(b)
        self.repeated += b in (scores := self.scores_of(a))
        if scores.setdefault(b, score) != score:
            remedy = "keep one or, for arcs, pass --format arcs"
            raise InputError(f"it is listed before with another weight; {remedy}")

    def scores_of(self, pair: str, donor: str | None = None) -> Scores:
        """The arcs so far of a pair or of one donor, who from now on is in the pool."""
        if pair not in self.scores and (pair or donor is None):
            self.scores[pair] = Scores()
        if donor is None:
            return self.scores[pair]
        donors = self.donors.setdefault(pair, {})
        if donor not in donors:
            donors[donor] = Scores()
        return donors[donor]

    def pool(self, source: Source, format: str, altruists: Collection[str] = ()) -> Pool:
        """`altruists` are those of the vertices that are no pairs."""
        if not self.directed:
            pairs = in_order(self.scores)
            edges = [(a, b, self.scores[a][b]) for a in pairs for b in in_order(self.scores[a])]
            return Pool(source.name, source.account, format, pairs, listed_edges=edges)
        if self.donors:
            donors = {pair: self.donors.get(pair, {}) for pair in self.scores}
            return pool_of_donors(source, format, donors, self.donors.get("", {}))
        arcs = dict(self.scores)
        return pool_of_arcs(source, format, arcs, {vertex: arcs.pop(vertex) for vertex in altruists})

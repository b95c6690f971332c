"""A pool as read from a file: its pairs and altruists, and the arcs or edges between them."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Self

from certcore.formats.account import Account
from certcore.model.game import Game
from certcore.model.ids import in_order
from certcore.model.programme_rules import TWO_WAY, Rules
from certcore.support.exact_numbers import Weight, exact_number

Link = tuple[str, str, Weight]
Person = tuple[str, str | None]  # a vertex and one of its donors, or None for its recipient

DONOR, RECIPIENT, PRIVATE = "donor", "recipient", "private"  # whose a property is; the last as in Game
SIDES = DONOR, RECIPIENT
ALTRUIST_PREFIX = "altruist-"


class Scores(dict[str, Weight]):
    """Recipient -> score of the transplant. Of several to one recipient this has the best."""

    lower: set[tuple[str, Weight]] | None = None  # and this the others

    def add(self, more: Iterable[tuple[str, Weight]]) -> None:
        for recipient, score in more:
            if (old := self.setdefault(recipient, score)) != score:
                self.lower = self.lower or set()
                self.lower.add((recipient, min(score, old)))
                self[recipient] = max(score, old)

    @classmethod
    def of(cls, arcs: Sequence[tuple[str, Weight]]) -> Self:
        scores = cls(arcs)
        if len(scores) < len(arcs):
            scores.add(arcs)
        return scores

    @classmethod
    def joined(cls, donors: Collection["Scores"]) -> "Scores":
        """Those of a pair with these donors. Most have one, whose scores need no copy."""
        return next(iter(donors)) if len(donors) == 1 else cls.of([a for own in donors for a in own.arcs()])

    def arcs(self) -> list[tuple[str, Weight]]:
        """What `add` needs to know of them."""
        return [*self.items(), *(self.lower or ())]

    def to(self, recipients: Container[str]) -> "Scores":
        return self.of([arc for arc in self.arcs() if arc[0] in recipients])

    def layers(self, recipients: Collection[str]) -> list[dict[str, Weight]]:
        """The best score to each of them, then the second best, and so on."""
        layers, depth = [{b: self[b] for b in recipients if b in self}], dict[str, int]()
        for b, score in sorted([arc for arc in self.lower or () if arc[0] in layers[0]], reverse=True):
            depth[b] = depth.get(b, 0) + 1
            layers += [{}] * (depth[b] == len(layers))
            layers[depth[b]][b] = score
        return layers


@dataclass(repr=False)
class Pool:
    """Pairs, altruists and who can give to whom. `divide` gives it players."""

    source: str  # the file's name
    account: Account = field(compare=False)
    format: str
    pairs: list[str]  # in an order that depends on no file
    # By pair or altruist, loops and dummy arcs included. None if the file has only two-way exchanges.
    scores: dict[str, Scores] | None = None
    listed_edges: list[Link] = field(default_factory=list)  # of such a file
    altruists: dict[str, str] = field(default_factory=dict)  # vertex id -> the file's own id
    donors: dict[str, dict[str, Scores]] = field(default_factory=dict)  # by vertex, if the file names them
    # By whose it is and its key, each person's property. It is None where it is unreadable or disputed.
    facts: dict[tuple[str, str], dict[Person, Weight | str | None]] = field(default_factory=dict)
    keeps_loops: bool = False  # an arc to oneself makes a compatible pair
    players: Mapping[str, Sequence[str]] | None = None  # if the file lists them
    properties: dict[str, dict[str, Any]] = field(default_factory=dict)  # by pair or altruist
    property_keys: list[str] = field(default_factory=list)  # with the roles of --columns
    game: Game | None = None  # of a game file, so that it is built only once
    stated: dict[str, Any] = field(default_factory=dict)  # the rules in its file, as keywords of `Rules`
    rules: Rules = field(default_factory=Rules)  # those in force

    @classmethod
    def of_game(cls, game: Game, source: str, account: Account) -> "Pool":
        ids = game.vertices
        pool = cls(source, account, "game", in_order(ids[: game.pair_count]), players=game.players, game=game)
        pool.follow(game.rules)
        pool.keeps_loops, game = True, game.opened
        pool.altruists = own_ids_of_altruists(game)

        def named(scores: Mapping[int, Weight]) -> Scores:
            return Scores((ids[b], score) for b, score in scores.items())

        if game.two_way:
            pool.listed_edges = game.edges
        else:
            pool.scores = dict(zip(ids, map(named, game.gives_to)))
        for v, own in game.donors.items():
            pool.donors[ids[v]] = {donor.id: named(donor.scores) for donor in own}
            for donor in own:
                for key, value in donor.properties.items():
                    pool.facts.setdefault((DONOR, key), {})[ids[v], donor.id] = value
        for v, known in game.recipients.items():
            for key, value in known.items():
                side = PRIVATE if key in game.private else RECIPIENT
                pool.facts.setdefault((side, key), {})[ids[v], None] = value
        return pool

    def follow(self, rules: Rules) -> None:
        """Take these as the rules that its file states."""
        self.rules, self.stated = rules, rules.common._asdict() | rules.beyond_limits()

    @property
    def two_way(self) -> bool:
        return self.rules.highest == TWO_WAY

    @property
    def ownable_altruists(self) -> list[str]:
        """Those that the game will hold and that a player may own."""
        return [] if self.two_way or self.account.options.shared_altruists else list(self.altruists)

    @cached_property
    def edges(self) -> list[Link]:
        """The possible two-way exchanges."""
        if self.scores is None:
            return self.listed_edges
        edges, later = [], {pair: self.scores[pair] for pair in self.pairs}
        for pair in self.pairs:
            scores = later.pop(pair)
            mutual = [other for other in filter(later.__contains__, scores) if pair in later[other]]
            edges += [(pair, other, scores[other] + later[other][pair]) for other in in_order(mutual)]
        return edges

    @property
    def loops(self) -> list[str]:
        """The pairs with an arc to themselves, whether or not that is kept."""
        return [pair for pair in self.pairs if pair in self.scores[pair]] if self.scores else []

    def reaches(self) -> Iterator[tuple[str, Scores, set[str]]]:
        """Each pair and altruist, with its scores and those that it can give to."""
        pairs = set(self.pairs)
        for giver in (*self.pairs, *self.altruists) if self.scores else ():
            scores = (self.scores or {})[giver]
            reached = pairs.intersection(scores)
            yield giver, scores, reached - {giver} if giver in reached and not self.keeps_loops else reached

    def arcs(self) -> Iterator[Link]:
        """The possible transplants, in an order that depends on no file."""
        place = {pair: number for number, pair in enumerate(self.pairs)}.__getitem__
        return ((a, b, own[b]) for a, own, reached in self.reaches() for b in sorted(reached, key=place))

    def remove(self, vertices: Collection[str], donors: Collection[str] = ()) -> None:
        """Take out pairs, altruists and donors of pairs, with their arcs. As in kep_solver, a recipient
        whose donors are named and all gone is never matched.
        """
        gone, leaving = set(vertices), set(donors)
        self.pairs = [pair for pair in self.pairs if pair not in gone]
        self.altruists = {vertex: own for vertex, own in self.altruists.items() if vertex not in gone}
        self.donors = {vertex: own for vertex, own in self.donors.items() if vertex not in gone}
        self.listed_edges = [edge for edge in self.listed_edges if gone.isdisjoint(edge[:2])]
        if self.scores is not None:
            for pair in [pair for pair in self.pairs if not leaving.isdisjoint(self.donors.get(pair, ()))]:
                self.donors[pair] = own = {d: s for d, s in self.donors[pair].items() if d not in leaving}
                self.scores[pair] = Scores.joined(own.values())
            left = {pair for pair in self.pairs if self.donors.get(pair) != {}}
            self.scores = {vertex: own.to(left) for vertex, own in self.scores.items() if vertex not in gone}
        self.game = None
        vars(self).pop("edges", None)

    def arc_count(self) -> int:
        """An edge that the file lists stands for two arcs."""
        return sum(len(reached) for *_, reached in self.reaches()) + 2 * len(self.listed_edges)


def own_ids_of_altruists(game: Game) -> dict[str, str]:
    """By vertex id. Where a game does not list one, the prefix shows it."""
    own = {}
    for altruist in in_order(game.altruists):
        name, plain = game.donors_of(game.index[altruist])[0].id, altruist.removeprefix(ALTRUIST_PREFIX)
        was_prefixed = name == altruist and game.index.get(plain, game.pair_count) < game.pair_count
        own[altruist] = plain if was_prefixed else name
    return own


_cached_number = lru_cache(maxsize=1 << 16)(exact_number)


def score_of(value: object) -> Weight:
    """`exact_number`, quick for the few scores that a pool repeats."""
    return _cached_number(value) if type(value) in (str, int, Decimal) else exact_number(value)


def scores_of(values: Sequence[object]) -> Iterator[Weight]:
    return map(_cached_number if set(map(type, values)) <= {str, int, Decimal} else score_of, values)

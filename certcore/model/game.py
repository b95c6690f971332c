"""A game, its plans and its file."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import fields
from fractions import Fraction
from typing import Any

from certcore.model.game_graph import Arc, GameGraph
from certcore.model.game_graph import Edge as Edge
from certcore.model.ids import as_id, entries
from certcore.model.people import SCORES, Donor, WithDonors, donors_named_in
from certcore.model.programme_rules import TWO_WAY, Rules
from certcore.model.provenance import Provenance
from certcore.model.upgrade import GAME_FORMAT, current_game
from certcore.support.errors import InputError, quote, some
from certcore.support.exact_numbers import Weight
from certcore.support.file_reading import FilePath
from certcore.support.limits import CHAIN_LIMITS, CYCLE_LIMITS

_RULE_KEYS = tuple(each.name for each in fields(Rules))
GAME_KEYS = ("format", *_RULE_KEYS, "players", "altruists", "edges", "arcs", "donors", "recipients")

People = Mapping[Any, Mapping[Any, Any]] | None  # as a game file has its donors or its recipients
Routes = Iterable[Sequence[Any]] | None  # two players each

# Vertex numbers in the order of giving. A chain starts with its altruist, and a cycle with its least number.
Exchange = tuple[int, ...]
NamedExchange = tuple[str, ...]  # the same in ids


class Game(GameGraph):
    """Players, the vertices that each owns, and the exchanges that those can make. Treat it as immutable."""

    # What else its files said. None of this is saved, or makes two games differ.
    source: Provenance | None = None
    absent_altruists: Mapping[str, str] = {}  # which the limits leave out: vertex id -> the donor's own
    private: frozenset[str] = frozenset()  # properties of recipients that no option has named
    before_failures: "Game | None" = None  # of which a plan to keep, or to stay near, is a plan

    def __init__(
        self,
        players: Mapping[Any, Iterable[Any]],
        edges: Iterable[Sequence[Any]] = (),
        *,
        donors: People = None,
        recipients: People = None,
        no_transplants_between: Routes = None,
    ) -> None:
        self._read_players(players)
        self._read_edges(edges)
        self._read_people(donors, recipients)
        self._follow(Rules.checked(no_transplants_between=no_transplants_between))

    @classmethod
    def from_arcs(
        cls,
        players: Mapping[Any, Iterable[Any]],
        arcs: Iterable[Sequence[Any]],
        altruists: Iterable[Any] = (),
        max_cycle: int = 3,
        max_chain: int = 0,
        *,
        donors: People = None,
        recipients: People = None,
        player_limits: Mapping[Any, Mapping[str, int]] | None = None,
        no_transplants_between: Routes = None,
    ) -> "Game":
        """The game with cycles and chains of up to so many pairs. An arc is (giver, recipient[, score]).

        An altruist that no player lists is the programme's. With the limits 2 and 0, only the mutual arcs
        and the compatible pairs stay. The keywords are as in a game file.
        """
        rules = Rules.checked(max_cycle, max_chain, player_limits, no_transplants_between)
        game = cls.__new__(cls)
        game.altruists = tuple(dict.fromkeys(map(as_id, entries(altruists, "altruists"))))
        game._read_players(players)
        game._read_arcs(arcs)
        game._read_people(donors, recipients)
        if rules.highest == TWO_WAY:
            game = game._with_mutual_arcs()
        game._follow(rules)
        return game

    def under(self, rules: Rules) -> "Game":
        """The same pool with other rules. An edge stands for an arc each way."""
        pool = self.opened
        if (rules.highest == TWO_WAY) == ((self.max_cycle, self.max_chain) == TWO_WAY):
            game = copy(pool)
            game._follow(rules)
            return game
        return Game.from_arcs(pool.players, pool.arcs, pool.altruists, **vars(rules), **pool.people(True))

    def _with_mutual_arcs(self) -> "Game":
        pairs = {p: [v for v in ids if self.index[v] < self.pair_count] for p, ids in self.players.items()}
        gives_to, index = self.gives_to, self.index

        def mutual(a: str, b: str) -> bool:
            return index[a] in gives_to[index[b]]

        people = self.people(every_score=True)
        people["donors"] = {
            a: {
                d: own | {SCORES: {b: s for b, s in own[SCORES].items() if mutual(a, b)}}
                for d, own in of.items()
            }
            for a, of in people["donors"].items()
            if index[a] < self.pair_count
        }
        if not self.compatible_pairs:
            return type(self)(pairs, self.edges, **people)
        return self.from_arcs(pairs, [arc for arc in self.arcs if mutual(*arc[:2])], **people)

    def people(self, every_score: bool = False) -> dict[str, Any]:
        """Its `donors` and `recipients`, as a game file and the constructors have them."""
        ids, donors = self.vertices, dict[str, Any]()
        for v, own in sorted(self.donors.items()):
            donors[ids[v]] = {donor.id: dict(donor.properties) for donor in own}
            for donor in own if every_score or own[1:] or (self.two_way and own[0].id != ids[v]) else ():
                donors[ids[v]][donor.id][SCORES] = {ids[b]: s for b, s in sorted(donor.scores.items())}
        recipients = {
            ids[v]: public
            for v, own in sorted(self.recipients.items())
            if (public := {key: value for key, value in own.items() if key not in self.private})
        }
        return {"donors": donors, "recipients": recipients}

    def keeping(self, of_donors: Collection[str], of_recipients: Collection[str]) -> "Game":
        """The same game with only these personal properties."""
        game = copy(pool := self.opened)
        game.donors, game.private, game.before_failures = {}, frozenset(), None
        for v, own in pool.donors.items():
            kept = [
                d._replace(properties={k: x for k, x in d.properties.items() if k in of_donors}) for d in own
            ]
            if any(donor.id != self.vertices[v] or donor.properties for donor in kept):
                game.donors[v] = tuple(kept)
        game.recipients = {
            v: known
            for v, own in self.recipients.items()
            if (known := {key: value for key, value in own.items() if key in of_recipients})
        }
        game._follow(self.rules)
        return game

    def merging_donors(self, cheapest: bool = False) -> "Game":
        """The game with no people in it, where each pair gives through its best donor or its cheapest."""
        pool, ids = self.opened, self.vertices
        scores = list(pool.gives_to)
        for v, own in pool.donors.items() if cheapest else ():
            scores[v] = {b: min(d.scores[b] for d in own if b in d.scores) for b in scores[v]}
        if self.two_way:
            edges = [(ids[a], ids[b], scores[a][b] + scores[b][a]) for a, b in pool.weights]
            return Game(self.players, edges, no_transplants_between=self.rules.no_transplants_between)
        arcs = [(ids[a], ids[b], score) for a, own in enumerate(scores) for b, score in own.items()]
        return Game.from_arcs(self.players, arcs, self.altruists, **vars(self.rules))

    @property
    def plan_word(self) -> str:
        """By which every message names its plans. Only a set of two-way exchanges is a matching."""
        return "matching" if self.two_way else "plan"

    def is_chain(self, exchange: Sequence[int]) -> bool:
        return exchange[0] >= self.pair_count

    def arcs_of(self, exchange: Sequence[int]) -> list[Arc]:
        """Its transplants. A chain's last donation, to the waiting list, is not one of them."""
        return list(zip(exchange, exchange[1:] if self.is_chain(exchange) else (*exchange[1:], exchange[0])))

    def as_exchange(self, vertices: Sequence[int]) -> Exchange:
        """The vertices, given in the order of giving, in standard form. Raises InputError for no exchange."""
        if len(vertices) < 2 and not (vertices and vertices[0] in self.gives_to[vertices[0]]):
            raise InputError(
                "an exchange needs two vertices or more, or a compatible pair; complete or remove it."
            )
        if self.two_way and len(vertices) == 2:
            a, b = sorted(vertices)
            if (a, b) not in self.weights:
                self._require_open(a, b)
                raise InputError("it is not an edge of the game; remove or correct it.")
            return a, b
        if max(vertices[1:], default=0) >= self.pair_count:
            raise InputError("an altruist can only start a chain; put that one first.")
        if len(set(vertices)) < len(vertices):
            raise InputError("it holds a vertex twice; list each once, also the first of a cycle.")
        self._require_within_limit(self.is_chain(vertices), len(vertices), vertices)
        for a, b in self.arcs_of(vertices):
            if b not in self.gives_to[a]:
                self._require_open(a, b)
                raise InputError(
                    f"{quote(self.vertices[a])} cannot give to {quote(self.vertices[b])}; correct it, and "
                    "list each exchange in the order of giving."
                )
        start = 0 if self.is_chain(vertices) else vertices.index(min(vertices))
        return (*vertices[start:], *vertices[:start])

    def _require_within_limit(self, is_chain: bool, length: int, vertices: Sequence[int] = ()) -> None:
        kind, pairs = ("chain", length - 1) if is_chain else ("cycle", length)
        owners = (self.owner[v] for v in vertices)
        limit, owner = min(((self.limits[i][is_chain], i) for i in owners), default=(self.max_chain, None))
        if pairs > limit:
            most, whose = (CHAIN_LIMITS if is_chain else CYCLE_LIMITS)[-1], "the limit"
            remedy = f"pass --max-{kind} {pairs}" if pairs <= most else f"no game allows over {most}"
            name = self.names[owner] if owner is not None and owner < len(self.names) else ""
            if f"max_{kind}" in self.rules.player_limits.get(name, ()):
                whose, remedy = f"the limit of {quote(name)}", "remove the exchange, or raise that limit"
            size = f"{pairs} pair{'s' * (pairs > 1)}"
            raise InputError(f"it is a {kind} of {size}, and {whose} is {limit}; {remedy}.")

    def _require_open(self, a: int, b: int) -> None:
        """For an arc that the game lacks."""
        if self._open_links and b in self._open_links["gives_to"][a]:
            ends = " and ".join(quote(self.names[self.owner[v]]) for v in (a, b))
            raise InputError(f"the rules allow no transplant between {ends}; remove it, or open that route.")

    def number_exchange(self, ids: Iterable[Any]) -> Exchange:
        """One exchange, from its ids in the order of giving."""
        listed: Any = ids if type(ids) in (list, tuple) else entries(ids, "an exchange")
        if self.absent_altruists and listed and as_id(listed[0]) in self.absent_altruists:
            self._require_within_limit(True, len(listed))  # a two-way game has left its altruists out
        return self.as_exchange([self._number(vertex, "is unknown") for vertex in listed])

    def number_matching(self, pairs: Iterable[Sequence[Any]]) -> list[Exchange]:
        """Exchanges in ids as sorted exchanges. Raises InputError unless they are a plan of this game."""
        matching, used = [], set[int]()
        for place, entry in enumerate(entries(pairs, "a matching"), 1):
            try:
                exchange = self.number_exchange(entry)
                if not used.isdisjoint(exchange):
                    twice = self.vertices[min(used.intersection(exchange))]
                    raise InputError(f"the vertex {quote(twice)} is used twice; keep one of its exchanges.")
            except InputError as error:
                raise InputError(f"exchange {place} of the matching, {quote(entry)}: {error}") from None
            used.update(exchange)
            matching.append(exchange)
        return sorted(matching)

    def name_matching(
        self, matching: Iterable[Sequence[int]], donors: Mapping[int, Donor] | None = None
    ) -> list[NamedExchange]:
        """Exchanges in ids, in the order given. They carry their `donors`, if there is or was a choice."""
        named, ids = [], self.vertices
        for exchange in matching:
            own = tuple(map(ids.__getitem__, exchange))
            if donors and any(v in donors and (v in self.donors or self.before_failures) for v in exchange):
                own = WithDonors.of(own, (donors[v].id if v in donors else None for v in exchange))
            named.append(own)
        return named

    def named_donors(self, plan: Iterable[Sequence[Any]], strict: bool = False) -> dict[int, Donor]:
        """By vertex, the donor that a plan in ids names. Raises InputError unless they can give there.

        Unless `strict`, the plan may be of the same pool read with or without its donors.
        """
        found = {}
        for exchange in (own for own in plan if isinstance(own, WithDonors)):
            vertices = [self._number(vertex, "is unknown") for vertex in exchange]
            recipients = dict(self.arcs_of(vertices))
            for v, name in zip(vertices, donors_named_in(exchange), strict=True):
                donors, vertex = {donor.id: donor for donor in self.donors_of(v)}, self.vertices[v]
                if name in donors:
                    found[v] = donors[name]
                elif name is not None and (strict or (v in self.donors and name != vertex)):
                    raise InputError(
                        f"{quote(name)} is no donor of {quote(vertex)}; choose from {some([*donors])}."
                    )
                if v in found and v in recipients and recipients[v] not in found[v].scores:
                    to = self.vertices[recipients[v]]
                    raise InputError(f"the donor {quote(name)} cannot give to {quote(to)}; name another.")
        return found

    def giving_donors(self, plan: Iterable[Exchange], named: Mapping[int, Donor] = {}) -> dict[int, Donor]:
        """By vertex: the donor who is named or, failing that, the first with the best score."""
        donors = {}
        for exchange in plan:
            donors[exchange[-1]] = self.donors_of(exchange[-1])[0]
            for a, b in self.arcs_of(exchange):
                donors[a] = next(d for d in self.donors_of(a) if d.scores.get(b) == self.gives_to[a][b])
        return donors | dict(named)

    def utilities(self, matching: Iterable[Sequence[int]]) -> list[int]:
        """How many recipients of each player get a kidney, by player number."""
        covered, owner, pair_count = [0] * len(self.names), self.owner, self.pair_count
        for exchange in matching:
            for v in exchange:
                if v < pair_count:
                    covered[owner[v]] += 1
        return covered

    def transplants(self, matching: Iterable[Sequence[int]]) -> int:
        """How many recipients get a kidney."""
        return sum(len(exchange) - self.is_chain(exchange) for exchange in matching)

    def by_name(self, values: Sequence[int]) -> dict[str, int]:
        """Values listed by player number, keyed by name in the order of `players`."""
        named = dict(zip(self.names, values))
        return {name: named[name] for name in self.players}

    def weight_of(self, matching: Iterable[Sequence[int]]) -> Weight:
        """The total weight of the exchanges, which is the sum of their arcs' scores."""
        if self.two_way:
            total = sum(self.weights[min(edge), max(edge)] for edge in matching)
        else:
            total = sum(self.gives_to[a][b] for exchange in matching for a, b in self.arcs_of(exchange))
        return total.numerator if isinstance(total, Fraction) and total.denominator == 1 else total

    def to_document(self) -> dict[str, Any]:
        """The content of a game file."""
        players = {name: list(owned) for name, owned in self.players.items()}
        pool, rules = self.opened, self.rules.beyond_limits()
        links = [[a, b] if w == 1 else [a, b, w] for a, b, w in (pool.edges if self.two_way else pool.arcs)]
        people = {key: listing for key, listing in pool.people().items() if listing}
        if self.two_way:
            return {"format": GAME_FORMAT, **rules, "players": players, "edges": links, **people}
        head = {"format": GAME_FORMAT, **self.rules.common._asdict(), **rules}
        return {**head, "players": players, "altruists": list(self.altruists), "arcs": links, **people}

    @classmethod
    def from_document(cls, document: object) -> "Game":
        """The game in a parsed game file."""
        if not isinstance(document, dict) or "players" not in document or not {"edges", "arcs"} & {*document}:
            raise InputError(
                'a game is a JSON object with "players" and "edges" or "arcs"; add what is missing.'
            )
        game = current_game(document)
        if unknown := [key for key in game if key not in (*GAME_KEYS, "source")]:  # perhaps a misspelt rule
            raise InputError(f"the key {quote(unknown[0])} is unknown; keep to {', '.join(GAME_KEYS)}.")
        rules = rules_in(game)
        people: dict[str, Any] = {key: game.get(key) for key in ("donors", "recipients")}
        if "edges" not in game and "arcs" in game:
            return cls.from_arcs(
                game["players"], game["arcs"], game.get("altruists", ()), **vars(rules), **people
            )
        if rules.highest != TWO_WAY or "edges" not in game or "arcs" in game or game.get("altruists"):
            raise InputError(
                f'a game with longer cycles or chains has the "format" {GAME_FORMAT!r}, and "arcs" in '
                'place of "edges"; correct it.'
            )
        return cls(game["players"], game["edges"], **people).under(rules)

    def save(self, path: FilePath) -> None:
        """Write a game file."""
        from certcore.support.json_writing import write_json  # not at the top: the checker writes nothing

        write_json(path, self.to_document())

    @classmethod
    def from_networkx(cls, graph: Any, owner: str = "owner", weight: str = "weight") -> "Game":
        """The game on an undirected graph whose nodes name their player in the attribute `owner`."""
        from certcore.model.networkx_graphs import players_and_edges

        return cls(*players_and_edges(graph, owner, weight))

    def to_networkx(self, owner: str = "owner", weight: str = "weight") -> Any:
        """A networkx.Graph or, unless the game is two-way, a DiGraph whose altruists have `altruist=True`.

        Its attribute `players` keeps the players that own nothing. A weight that is not whole is a float,
        with its digits in `exact_weight` if the float has lost some.
        """
        from certcore.model.networkx_graphs import graph_of

        return graph_of(self, owner, weight)

    def _identity(self) -> tuple[object, ...]:
        pool = self.opened
        links = pool.weights if self.two_way else pool.gives_to
        rules = self.rules.common, self.limits, self.rules.no_transplants_between
        return self.names, self.vertices, self.owner, self.pair_count, rules, links, pool.people()

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Game) else NotImplemented

    def __hash__(self) -> int:
        return hash((tuple(self.names), tuple(self.vertices), self.max_cycle, self.max_chain))

    def __repr__(self) -> str:
        start = f"<Game: {len(self.names)} players, {len(self.vertices)} vertices"
        if self.two_way:
            return f"{start}, {len(self.weights)} edges>"
        arcs = sum(map(len, self.gives_to))
        return f"{start}, {arcs} arcs, max_cycle={self.max_cycle}, max_chain={self.max_chain}>"


def rules_in(document: Mapping[str, Any]) -> Rules:
    """Those of a game file."""
    return Rules.checked(**{key: document[key] for key in _RULE_KEYS if key in document})


def require_game(game: object) -> None:
    """Raise InputError for anything else, such as the path of a game."""
    if not isinstance(game, Game):
        raise InputError(f"Expected a Game, not {quote(game)}: use certcore.load or certcore.Game.")

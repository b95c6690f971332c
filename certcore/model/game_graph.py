"""Who owns which vertex, and which donor can give to whom: read from ids, and numbered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from certcore.model.ids import as_id, entries, in_order, respelt
from certcore.model.people import SCORES, Donor, Properties, by_id, properties_in
from certcore.model.programme_rules import Limits, Rules
from certcore.support.errors import InputError, OverLimit, quote
from certcore.support.exact_numbers import Weight, exact_number
from certcore.support.limits import MAX_PLAYERS, MAX_VERTICES

Edge = tuple[int, ...]  # an exchange of two vertex numbers, the smaller first
Arc = tuple[int, int]  # a donor's vertex, then the recipient's


class GameGraph:
    """Numbers do not depend on the order of the input. Players are numbered by name, pairs by owner and id,
    and after them altruists by id, all in code-point order.

    A two-way game is its edges, and has no altruists. Any other game is its arcs, and has no `weights` or
    `neighbours`, so that code which knows only edges cannot take it for a two-way game. What lies on a closed
    route is in none of these, and only in the game that is `opened`.
    """

    two_way = True  # every exchange is a cycle of two pairs
    rules: Rules
    max_cycle: int  # the highest of any player's limits
    max_chain: int
    limits: list[Limits]  # by owner. The programme's own altruists bring no limit, so they have the highest
    altruists: tuple[str, ...] = ()
    players: dict[str, tuple[str, ...]]  # name -> its pairs and altruists, in the order given
    names: list[str]  # player number -> name
    vertices: list[str]  # vertex number -> id
    index: dict[str, int]  # id -> vertex number
    owner: list[int]  # vertex number -> player number; for the programme's own altruists, len(names)
    members: list[range]  # player number -> its pairs
    pair_count: int  # the vertices from this number on are the altruists
    weights: dict[Edge, Weight]  # every edge once
    neighbours: list[list[int]]  # in increasing order

    donors: dict[int, tuple[Donor, ...]]  # by vertex, unless it has just one, of whom nothing is known
    recipients: dict[int, Properties]  # by pair, if anything is known
    _open_links: dict[str, Any]  # the attributes that closed routes have changed, as they were

    def donors_of(self, vertex: int) -> tuple[Donor, ...]:
        """In the order of their ids. An arc has the score of the best one who can make that transplant."""
        return self.donors.get(vertex) or (Donor(self.vertices[vertex], self.gives_to[vertex], {}),)

    @cached_property
    def compatible_pairs(self) -> list[int]:
        """Those with a donor who can give to their own recipient, which is a cycle of one."""
        return [] if self.two_way else [v for v, scores in enumerate(self.gives_to) if v in scores]

    def limit_of(self, vertex: int, is_chain: bool) -> int:
        """The most pairs in a cycle, or a chain, that holds this vertex."""
        return self.limits[self.owner[vertex]][is_chain]

    @property
    def allowed(self) -> str:
        """Its rules in words. Every verdict gives them, since it may not hold under others."""
        return self.allowed_with(str)

    def allowed_with(self, label: Callable[[str], str]) -> str:
        """`label` gives a player's name as it is shown."""
        (cycles, chains), exceptions = self.rules.common.in_words, self.rules.exceptions(label)
        compatible = ", compatible pairs" * bool(self.compatible_pairs)
        but = f" (but {'; '.join(exceptions)})" * bool(exceptions)
        return f"{'only ' * self.two_way}{cycles}{compatible} and {chains}{but}"

    @property
    def opened(self) -> Self:
        """The same game with no route closed."""
        if not self._open_links:
            return self
        game = copy(self)
        vars(game).update(self._open_links)
        game.rules, game._open_links = replace(self.rules, no_transplants_between=()), {}
        return game

    def _follow(self, rules: Rules) -> None:
        """For a game with every route open, whose kind fits the limits."""
        rules.require_players(self.players)
        self.rules, self._open_links = replace(rules, player_limits={}) if self.two_way else rules, {}
        self.max_cycle, self.max_chain = highest = rules.highest
        own = list(map(rules.of, self.names)) if rules.player_limits else [highest] * len(self.names)
        self.limits = [*own, highest]
        if rules.no_transplants_between:
            self._close_routes()

    def _close_routes(self) -> None:
        number, owner = {name: i for i, name in enumerate(self.names)}, self.owner
        closed = {(number[a], number[b]) for a, b in self.rules.no_transplants_between}
        closed |= {(j, i) for i, j in closed}

        def left(a: int, scores: Mapping[int, Weight]) -> dict[int, Weight]:
            return {b: score for b, score in scores.items() if (owner[a], owner[b]) not in closed}

        links: dict[str, Any] = {
            "gives_to": [left(a, scores) for a, scores in enumerate(self.gives_to)],
            "donors": {
                a: tuple(donor._replace(scores=left(a, donor.scores)) for donor in own)
                for a, own in self.donors.items()
            },
        }
        if self.two_way:
            links["neighbours"] = list(map(sorted, links["gives_to"]))
            links["weights"] = {(a, b): w for (a, b), w in self.weights.items() if b in links["gives_to"][a]}
        self._open_links = {key: getattr(self, key) for key in links}
        vars(self).update(links)

    def _read_players(self, players: Mapping[Any, Iterable[Any]]) -> None:
        if not isinstance(players, Mapping):
            raise InputError("players must map each name to a list of vertices.")
        self.players = {}
        for key, owned in players.items():
            name = as_id(key)
            if name in self.players:
                raise InputError(f"the player {quote(name)} is listed twice; merge or rename the two.")
            ids = map(as_id, entries(owned, f"the vertices of player {quote(name)}"))
            self.players[name] = tuple(dict.fromkeys(ids))
        if len(self.players) > MAX_PLAYERS or sum(map(len, self.players.values())) > MAX_VERTICES:
            raise _too_large()
        self._number_vertices()

    def _number_vertices(self) -> None:
        self.names = sorted(self.players)
        self.vertices, self.members = [], []
        altruists, owner = set(self.altruists), dict[str, int]()
        for player, name in enumerate(self.names):
            first = len(self.vertices)
            for vertex in sorted(self.players[name]):
                if owner.setdefault(vertex, player) != player:
                    raise InputError(
                        f"the vertex {quote(vertex)} has two owners, {quote(self.names[owner[vertex]])} and "
                        f"{quote(name)}; keep it under one."
                    )
                if vertex not in altruists:
                    self.vertices.append(vertex)
            self.members.append(range(first, len(self.vertices)))
        self.pair_count = len(self.vertices)
        self.vertices += sorted(altruists)
        if len(self.vertices) > MAX_VERTICES:
            raise _too_large()
        self.index = {vertex: v for v, vertex in enumerate(self.vertices)}
        self.owner = [owner.get(vertex, len(self.names)) for vertex in self.vertices]

    def _read_edges(self, edges: Iterable[Sequence[Any]]) -> None:
        self.weights = {}
        self.neighbours = [[] for _ in self.vertices]
        self._read_links("edge", "weight", edges, self._add_edge)
        for around in self.neighbours:
            around.sort()

    def _read_arcs(self, arcs: Iterable[Sequence[Any]]) -> None:
        self.two_way, self.gives_to = False, [{} for _ in self.vertices]
        self._read_links("arc", "score", arcs, self._add_arc)

    def _read_links(
        self,
        kind: str,
        number: str,
        links: Iterable[Sequence[Any]],
        add: Callable[[int, int, Weight], Weight],
    ) -> None:
        """`add` returns the weight that the link had when it was first listed."""
        for place, entry in enumerate(entries(links, f"{kind}s"), 1):
            try:
                parts = entry if type(entry) in (list, tuple) else entries(entry, f"an {kind}")
                if not 2 <= len(parts) <= 3:
                    raise InputError(f"write two vertices and, if you like, a {number}.")
                a, b = self._number(parts[0], "has no owner"), self._number(parts[1], "has no owner")
                weight = parts[2] if len(parts) == 3 else 1
                if type(weight) is not int or weight.bit_length() > 64:
                    weight = exact_number(weight)
                if add(a, b, weight) != weight:
                    raise InputError(f"it is listed before with another {number}; keep one of the two.")
            except InputError as error:
                raise type(error)(f"{kind} {place}, {quote(entry)}: {error}") from None

    def _add_edge(self, a: int, b: int, weight: Weight) -> Weight:
        if a == b:
            raise InputError("it is a loop; remove it.")
        edge = (a, b) if a < b else (b, a)
        if edge in self.weights:
            return self.weights[edge]
        self.weights[edge] = weight
        self.neighbours[a].append(b)
        self.neighbours[b].append(a)
        return weight

    def _add_arc(self, a: int, b: int, score: Weight) -> Weight:
        if b >= self.pair_count:
            raise InputError("it ends at an altruist, who needs no kidney; remove it.")
        return self.gives_to[a].setdefault(b, score)

    def _read_people(self, donors: object, recipients: object) -> None:
        self.donors, self.recipients = {}, {}
        scored: dict[int, dict[int, Weight]] = {}  # the best score of those whose donors have their own
        for kind, listing in (("donors", donors), ("recipients", recipients)):
            for vertex, entry in by_id({} if listing is None else listing, kind).items():
                try:
                    v, own = self._number(vertex, "has no owner"), by_id(entry, "the entry")
                    if kind == "donors":
                        self._read_donors(v, own, scored)
                    elif v >= self.pair_count:
                        raise InputError("it is an altruist; list it under donors.")
                    elif properties := properties_in(own):
                        self.recipients[v] = properties
                except InputError as error:
                    raise type(error)(f"{kind}, {quote(vertex)}: {error}") from None
        for a, best in scored.items() if self.two_way else ():  # an edge's weight is shared as they say
            gives_to, weights = self.gives_to, self.weights
            for b in best.keys() & gives_to[a].keys():
                gives_to[a][b], gives_to[b][a] = best[b], weights[(a, b) if a < b else (b, a)] - best[b]
        for a, best in scored.items():
            if best != self.gives_to[a]:
                raise InputError(
                    f"donors, {quote(self.vertices[a])}: their best scores are not those of its "
                    f"{'edges' if self.two_way else 'arcs'}; make the two agree."
                )

    def _read_donors(self, v: int, listing: dict[str, Any], scored: dict[int, dict[int, Weight]]) -> None:
        """An only donor who lists no scores has those of the vertex."""
        donors = []
        # Such a donor may be left out of a file, so how an edge's weight is shared must not rest on them.
        is_idle = self.two_way and list(listing) == [self.vertices[v]]
        for name in in_order(listing):
            entry = by_id(listing[name], f"the donor {quote(name)}")
            scores = self.gives_to[v]
            if ((written := entry.pop(SCORES, None)) is not None and not is_idle) or len(listing) > 1:
                scores = self._read_scores({} if written is None else written)
            donors.append(Donor(name, scores, properties_in(entry)))
        if any(donor.id != self.vertices[v] or donor.properties for donor in donors):
            self.donors[v] = tuple(donors)
        if donors and donors[0].scores is not self.gives_to[v]:
            scored[v] = best = dict(donors[0].scores)
            for donor in donors[1:]:
                best |= {b: score for b, score in donor.scores.items() if b not in best or score > best[b]}

    def _read_scores(self, written: Any) -> dict[int, Weight]:
        if type(written) is dict and written.keys() <= self.index.keys():  # the usual case, and much faster
            numbers: Iterable[int] = map(self.index.__getitem__, written)
        else:
            written = by_id(written, SCORES)
            numbers = (self._number(pair, "has no owner") for pair in written)
        return {
            b: score if type(score) is int and score.bit_length() <= 64 else exact_number(score)
            for b, score in zip(numbers, written.values())
        }

    def _number(self, vertex: object, complaint: str) -> int:
        name = vertex if type(vertex) is str else as_id(vertex)
        try:
            return self.index[name]
        except KeyError:
            advice = respelt(name, self.index) or " Correct the id, or list it under a player."
            raise InputError(f"the vertex {quote(name)} {complaint}.{advice}") from None

    @cached_property
    def gives_to(self) -> list[dict[int, Weight]]:
        """By vertex, the score of its arc to each recipient. Of an edge's arcs, one has all its weight."""
        scores: list[dict[int, Weight]] = [{} for _ in self.vertices]
        for (a, b), weight in self.weights.items():
            scores[a][b], scores[b][a] = weight, 0
        return scores

    @property
    def arcs(self) -> list[tuple[str, str, Weight]]:
        """Each arc once, with its score."""
        ids = self.vertices
        return [(ids[a], ids[b], s) for a, scores in enumerate(self.gives_to) for b, s in scores.items()]

    @property
    def edges(self) -> list[tuple[str, str, Weight]]:
        """Each possible two-way exchange once, with its weight."""
        ids = self.vertices
        if self.two_way:
            return [(ids[a], ids[b], weight) for (a, b), weight in self.weights.items()]
        return [
            (ids[a], ids[b], score + self.gives_to[b][a])
            for a, scores in enumerate(self.gives_to)
            for b, score in scores.items()
            if a < b and a in self.gives_to[b]
        ]

    @cached_property
    def holdings(self) -> list[list[int]]:
        """By player, all that it brings to a coalition: its pairs, and then its altruists."""
        owned = [list(pairs) for pairs in self.members]
        for v in range(self.pair_count, len(self.vertices)):
            if self.owner[v] < len(owned):
                owned[self.owner[v]].append(v)
        return owned


def _too_large() -> OverLimit:
    return OverLimit(
        f"over the limit of {MAX_PLAYERS:,} players or {MAX_VERTICES:,} vertices; use a smaller game."
    )

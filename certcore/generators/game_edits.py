"""A game with some of its parts replaced, whether it is made of edges or of arcs.

It keeps its rules, and what lies on its closed routes.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

from certcore.model.game import Game
from certcore.model.people import SCORES
from certcore.model.programme_rules import Limits, Rules
from certcore.support.exact_numbers import Weight

Link = tuple[str, str, Weight]  # an edge with its weight, or an arc with its score


class People(NamedTuple):
    """As in a game file, but with every vertex and every score. A copy, which may be changed."""

    donors: dict[str, dict[str, dict[str, Any]]]
    recipients: dict[str, dict[str, Any]]


def people_of(game: Game) -> People:
    ids, pool = game.vertices, game.opened
    donors = {
        vertex: {
            d.id: {**d.properties, SCORES: {ids[b]: s for b, s in d.scores.items()}}
            for d in pool.donors_of(v)
        }
        for v, vertex in enumerate(ids)
    }
    return People(donors, {ids[v]: dict(own) for v, own in game.recipients.items()})


def repeopled(game: Game, people: People) -> Game:
    """The same players and rules, with these people and the arcs that those donors make."""
    best: dict[tuple[str, str], Weight] = {}
    for a, donors in people.donors.items():
        for b, score in (each for donor in donors.values() for each in donor[SCORES].items()):
            best[a, b] = max(score, best.get((a, b), score))
    arcs = [(*arc, score) for arc, score in best.items()]
    return Game.from_arcs(game.players, arcs, game.altruists, **vars(game.rules), **people._asdict())


def links_of(game: Game) -> list[Link]:
    """The edges of a two-way game, and the arcs of any other, on closed routes too."""
    return game.opened.edges if game.two_way else game.opened.arcs


def edited(
    game: Game,
    players: Mapping[str, Iterable[str]] | None = None,
    links: Iterable[Link] | None = None,
    altruists: Iterable[str] | None = None,
) -> Game:
    """The game with the parts that are given in place of its own. Those who stay keep their people."""
    players, links = game.players if players is None else players, links_of(game) if links is None else links
    altruists = game.altruists if altruists is None else altruists
    rules = rules_for(game.rules, {name: name for name in players})
    if game.two_way:
        bare = Game(players, links).under(rules)
    else:
        bare = Game.from_arcs(players, links, altruists, **vars(rules))
    return repeopled(bare, _fitted(game, bare)) if game.donors or game.recipients else bare


def rules_for(rules: Rules, names: Mapping[str, str]) -> Rules:
    """The rules of the players in `names`, under their new names."""
    own = {names[name]: limits for name, limits in rules.player_limits.items() if name in names}
    routes = [[names[a], names[b]] for a, b in rules.no_transplants_between if a in names and b in names]
    return Rules.checked(*rules.common, own, routes)


def _fitted(old: Game, new: Game) -> People:
    """An arc's donors share a change in its score, and a new arc goes to the first donor."""
    before, after = ({(a, b): score for a, b, score in game.opened.arcs} for game in (old, new))
    for a, b, weight in links_of(new) if new.two_way else ():
        after[b, a] = before.get((b, a), 0)
        after[a, b] = weight - after[b, a]
    known = people_of(old)
    donors = {a: known.donors.get(a, {a: {SCORES: {}}}) for a in new.vertices}
    for a, own in donors.items():
        for donor in own.values():
            staying = ((b, score) for b, score in donor[SCORES].items() if (a, b) in after)
            donor[SCORES] = {b: score + after[a, b] - before[a, b] for b, score in staying}
    for a, b in (arc for arc in after if arc not in before):
        next(iter(donors[a].values()))[SCORES][b] = after[a, b]
    return People(donors, {v: own for v, own in known.recipients.items() if v in new.index})


def renamed(game: Game, names: Mapping[str, str], ids: Mapping[str, str]) -> Game:
    """The game with other names for its players, and other ids for its vertices and any donors in `ids`."""
    players = {names[name]: [ids[v] for v in owned] for name, owned in game.players.items()}
    altruists, people = [ids[v] for v in game.altruists], people_of(game)
    bare = Game.from_arcs(players, [], altruists, **vars(rules_for(game.rules, names)))
    donors = {
        ids[a]: {
            ids.get(d, d): own | {SCORES: {ids[b]: s for b, s in own[SCORES].items()}}
            for d, own in of.items()
        }
        for a, of in people.donors.items()
    }
    return repeopled(bare, People(donors, {ids[v]: own for v, own in people.recipients.items()}))


def with_limits(game: Game, max_cycle: int, max_chain: int, player: str | None = None) -> Game:
    """The game with other limits for that player or, by default, for those who have none of their own."""
    rules, limits = game.rules, Limits(max_cycle, max_chain)
    if player is None:
        return game.under(replace(rules, max_cycle=max_cycle, max_chain=max_chain))
    own = {**rules.player_limits, player: limits._asdict()}
    return game.under(Rules.checked(*rules.common, own, rules.no_transplants_between))


def with_small_players(game: Game, most: int, rng: Random) -> Game:
    """The game with each player that has more than `most` vertices split at random."""
    players: dict[str, Sequence[str]] = {}
    for name, owned in game.players.items():
        if len(owned) <= most:
            players[name] = owned
        else:
            mixed, starts = rng.sample(owned, len(owned)), range(0, len(owned), most)
            players |= {f"{name}.{n}": mixed[start : start + most] for n, start in enumerate(starts, 1)}
    return edited(game, players)


def with_owner(game: Game, vertex: str, owner: str | None) -> Game:
    """The game with a vertex moved to that player. None gives an altruist to the programme."""
    players = {name: [v for v in owned if v != vertex] for name, owned in game.players.items()}
    if owner is not None:
        players.setdefault(owner, []).append(vertex)
    return edited(game, players)

"""From a pool and its players to a game, with its donors and what is known of each person."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from certcore.formats.pool import PRIVATE, RECIPIENT, Person, Pool
from certcore.formats.text.source import naming
from certcore.model.game import Game
from certcore.model.people import SCORES
from certcore.support.plurals import counted

Players = Mapping[str, Sequence[str]]


def game_of(pool: Pool, players: Players) -> Game:
    """The game with the pool's rules. An altruist that no player lists is the programme's."""
    if pool.altruists and not pool.ownable_altruists:
        players = {name: [v for v in owned if v not in pool.altruists] for name, owned in players.items()}
    game, programme = pool.game, pool.account.programme
    with naming(programme.path if programme and programme.rules else pool.source):
        pool.rules.require_players(players)
    if game is None or players is not pool.players or pool.rules != game.rules:
        with naming(pool.source):
            game = _built(pool, players)
    if pool.two_way and (pool.altruists or (pool.donors and pool.format != "game")):
        game.absent_altruists = pool.altruists
    pool.account.met("--properties", (key for _, key in pool.facts))
    pool.account.found.update(("--properties", key) for side, key in pool.facts if side != PRIVATE)
    if game.max_chain and (unowned := game.owner.count(len(game.names))):
        who = f"{counted(unowned, 'altruist')} with no owner"
        pool.account.note(f"The programme has {who}, whom a plan may use and no coalition may.")
    return game


def _built(pool: Pool, players: Players) -> Game:
    private = frozenset(k for side, k in pool.facts if side == PRIVATE and (RECIPIENT, k) not in pool.facts)
    known: dict[Person, dict[str, Any]] = {}
    for (side, key), values in pool.facts.items():
        for person, value in values.items() if side != PRIVATE or key in private else ():
            known.setdefault(person, {})[key] = value
    recipients = {pair: known[pair, None] for pair in pool.pairs if (pair, None) in known}
    listed = {*pool.donors, *(vertex for vertex, donor in known if donor is not None)}
    listed.update(vertex for vertex, own in (pool.scores or {}).items() if own.lower)
    if pool.two_way and not (pool.keeps_loops and pool.loops):
        partners: dict[str, list[str]] = {pair: [] for pair in pool.pairs if pair in listed}
        for a, b, _ in pool.edges if partners else ():
            partners.get(a, []).append(b)
            partners.get(b, []).append(a)
        donors = {pair: _donors(pool, pair, own, known) for pair, own in partners.items()}
        game = Game(players, pool.edges, donors=donors, recipients=recipients).under(pool.rules)
    else:
        reaches = pool.reaches() if listed else ()
        donors = {v: _donors(pool, v, reached, known) for v, _, reached in reaches if v in listed}
        rules, altruists = vars(pool.rules), list(pool.altruists)
        game = Game.from_arcs(players, pool.arcs(), altruists, **rules, donors=donors, recipients=recipients)
    game.private = private
    return game


def _donors(pool: Pool, vertex: str, reached: Collection[str], known: Mapping[Person, Any]) -> dict[str, Any]:
    """An arc that is listed again with another score gives a further donor, such as 'D1 (2)'."""
    if pool.scores is None and vertex not in pool.donors:
        return {vertex: known.get((vertex, vertex), {})}
    own, entries = pool.donors.get(vertex) or {vertex: (pool.scores or {})[vertex]}, dict[str, Any]()
    for name, scores in own.items():
        properties, free, number = known.get((vertex, name), {}), name or vertex, 1
        if len(own) == 1 and not (pool.two_way or scores.lower):
            return {free: properties}  # with the scores of the vertex
        for layer in scores.layers(reached):
            while free in entries or (free != name and free in own):
                free = f"{name or vertex} ({(number := number + 1)})"
            entries[free] = properties | {SCORES: layer}
    return entries

"""A game without some of its people and transplants."""

from collections.abc import Collection
from typing import Any

from certcore.model.game import Game
from certcore.model.people import SCORES

# A vertex, one of its donors, and the recipient to whom they can no longer give. None is for all recipients.
Loss = tuple[int, str, int | None]


def without(game: Game, vertices: Collection[int], losses: Collection[Loss] = ()) -> Game:
    """A pair that has no donor left stays, and is never matched. Such an altruist goes."""
    pool, ids = game.opened, game.vertices
    donors = {
        a: [donor for donor in pool.donors_of(a) if (a, donor.id, None) not in losses]
        for a in range(len(ids))
        if a not in vertices
    }
    staying = {ids[v] for v, own in donors.items() if own or v < game.pair_count}
    arcs, listed = [], dict[str, Any]()
    for a, own in donors.items():
        best: dict[str, Any] = {}
        for name, scores, properties in own:
            left = {ids[b]: s for b, s in scores.items() if donors.get(b) and (a, name, b) not in losses}
            best |= {b: score for b, score in left.items() if b not in best or score > best[b]}
            if a in pool.donors:
                listed.setdefault(ids[a], {})[name] = {**properties, SCORES: left}
        arcs += [(ids[a], b, score) for b, score in best.items()]
    narrower = Game.from_arcs(
        {name: [v for v in owned if v in staying] for name, owned in game.players.items()},
        arcs,
        [v for v in game.altruists if v in staying],
        **vars(game.rules),
        donors=listed,
        recipients={ids[v]: own for v, own in game.recipients.items() if v in donors},
    )
    narrower.source, narrower.private = game.source, game.private
    narrower.absent_altruists = game.absent_altruists
    return narrower


def failing(game: Game, withdrawn: Collection[int], losses: Collection[Loss]) -> Game:
    """As `without`, but the new game still knows the plans that were made before."""
    later = without(game, withdrawn, losses)
    later.before_failures = game.before_failures or game
    return later

"""What failures leave of a pool: from the definitions for brute force, and by the model for the engines."""

from collections.abc import Sequence

from certcore.generators.game_edits import edited, people_of, repeopled
from certcore.generators.random_failures import Failure
from certcore.model.game import Game, NamedExchange
from certcore.model.people import SCORES, donors_named_in
from certcore.model.rerun import failures as model


def by_definition(game: Game, failed: Sequence[Failure]) -> Game:
    """A recipient's donors go with them. Nobody gives to a pair that has no donor left."""
    people = people_of(game)
    for vertex, donor, recipient in failed:
        if vertex is not None and donor is not None and donor in people.donors[vertex]:
            if recipient is None:
                del people.donors[vertex][donor]
            else:
                people.donors[vertex][donor][SCORES].pop(recipient, None)
    donorless = {vertex for vertex, own in people.donors.items() if not own}
    gone = {row.recipient or "" for row in failed if row.donor is None} | (donorless & set(game.altruists))
    for vertex in gone:
        del people.donors[vertex]
        people.recipients.pop(vertex, None)
    for person in (person for own in people.donors.values() for person in own.values()):
        person[SCORES] = {b: score for b, score in person[SCORES].items() if b not in gone | donorless}
    players = {name: [v for v in owned if v not in gone] for name, owned in game.players.items()}
    return repeopled(edited(game, players, [], [v for v in game.altruists if v not in gone]), people)


def by_the_model(game: Game, failed: Sequence[Failure]) -> Game:
    """As --failed makes it."""
    withdrawn, losses = set[int](), set[model.Loss]()
    for vertex, donor, recipient in failed:
        to = None if recipient is None else game.index[recipient]
        if vertex is not None and donor is not None:
            losses.add((game.index[vertex], donor, to))
        elif to is not None:
            withdrawn.add(to)
    return model.failing(game, withdrawn, losses)


def may_have_failed(game: Game, exchange: NamedExchange, failed: Sequence[Failure]) -> bool:
    """Does it leave a donor unnamed, where one who could have been meant can no longer give?"""
    ids, named = game.vertices, dict(zip(exchange, donors_named_in(exchange)))
    return any(
        Failure(ids[a], donor.id, recipient) in failed
        for a, b in game.arcs_of([game.index[vertex] for vertex in exchange])
        if named[ids[a]] is None
        for donor in game.donors_of(a)
        if b in donor.scores
        for recipient in (ids[b], None)
    )

"""The exchanges that stand in a re-run, worked out afresh. The formulas are only about the rest."""

from collections.abc import Iterator

from certcore.encodings.blocking_definition import is_plan
from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.model.people import donors_named_in


def holds_what_stands(result: Certificate) -> bool:
    """Is the rest what those exchanges leave, and has the plan each of them, with the donors named?"""
    game = result.game
    standing = [exchange for exchange in result.keep or () if _is_possible(game, exchange)]
    if standing != result.standing:
        return False
    if not standing or result.matching is None:
        return True
    plan = zip(result.matching, result.donors or ())
    given = {a: (b, own) for ids, donors in plan for (a, b), own in zip(_gifts(game, ids), donors)}
    return all(
        a in given and given[a][0] == b and donor in (None, given[a][1])
        for exchange in standing
        for (a, b), donor in zip(_gifts(game, exchange), donors_named_in(exchange))
    )


def _gifts(game: Game, ids: NamedExchange) -> Iterator[tuple[int, int | None]]:
    """Each vertex, with the one to whom it gives. The last of a chain has none."""
    vertices = [game.index[vertex] for vertex in ids]
    return zip(vertices, [*vertices[1:], None if game.is_chain(vertices) else vertices[0]])


def _is_possible(game: Game, ids: NamedExchange) -> bool:
    if not game.index.keys() >= set(ids) or not is_plan(game, [tuple(game.index[v] for v in ids)]):
        return False
    return all(
        name is None or any(d.id == name and (b is None or b in d.scores) for d in game.donors_of(a))
        for (a, b), name in zip(_gifts(game, ids), donors_named_in(ids))
    )

"""Seeded failures in any game: transplants that cannot go ahead, and people who withdraw."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from certcore.model.game import Game, NamedExchange
from certcore.model.people import donors_named_in


class Failure(NamedTuple):
    """A row of the table of --failed. With only a donor or only a recipient, that person withdraws."""

    donor_pair: str | None  # or the altruist
    donor: str | None
    recipient: str | None


def random_failures(game: Game, plan: Sequence[NamedExchange], rng: Random) -> list[Failure]:
    """Up to three. Most of them strike the plan's people, and most of those a donor whom it names."""
    named = {vertex: donor for each in plan for vertex, donor in zip(each, donors_named_in(each))}
    gives_to = {a: b for exchange in game.number_matching(plan) for a, b in game.arcs_of(exchange)}
    failures = []
    for _ in range(rng.choice((1, 1, 2, 3)) if game.vertices else 0):
        vertex = rng.choice(list(named) if named and rng.random() < 0.75 else game.vertices)
        donors = game.donors_of(v := game.index[vertex])
        planned = [donor for donor in donors if donor.id == named.get(vertex) and rng.random() < 0.75]
        donor, kind = rng.choice(planned or donors), rng.random()
        if kind < 0.25 and v < game.pair_count:
            failures.append(Failure(None, None, vertex))
        elif kind < 0.5 or not donor.scores:
            failures.append(Failure(vertex, donor.id, None))
        else:
            as_planned = gives_to.get(v) in donor.scores and rng.random() < 0.8
            to = gives_to[v] if as_planned else rng.choice(sorted(donor.scores))
            failures.append(Failure(vertex, donor.id, game.vertices[to]))
    return list(dict.fromkeys(failures))

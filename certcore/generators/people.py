"""Seeded donors, properties and compatible pairs for any game, and rankings that a game has the data for."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import Any

from certcore.model.criteria import CRITERIA, OF_RECIPIENTS, SHORTHANDS, needs_of, ranking_of
from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.people import AGE, BLOOD_GROUP, CPRA, SCORES
from certcore.support.exact_numbers import Weight

BLOOD_GROUPS = ("O", "A", "B", "AB")
AGE_PALETTES: tuple[Sequence[Weight], ...] = (
    range(18, 76),
    (20, 40, 41, 60, 95),  # gaps of just 20, where the UK's bonus ends, and of more than 70
    (Fraction(61, 2), Fraction(101, 2), Fraction(5051, 100), 30, 71),
)
_CPRA_PALETTES: tuple[Sequence[Weight], ...] = (range(101), (0, 0, 85), (Fraction(1, 10), Fraction(3, 10), 1))


def with_compatible_pairs(game: Game, rng: Random) -> Game:
    """A game without people, with an arc to themselves for some of its pairs. It is then not two-way."""
    pairs, scores = game.vertices[: game.pair_count], [score for *_, score in game.arcs] or [1]
    loops = [(v, v, rng.choice(scores)) for v in rng.sample(pairs, min(len(pairs), rng.randint(1, 3)))]
    arcs = {(a, b): (a, b, score) for a, b, score in game.arcs + loops}
    return Game.from_arcs(game.players, arcs.values(), game.altruists, game.max_cycle, game.max_chain)


def with_people(game: Game, rng: Random) -> Game:
    """The same arcs with up to three donors for each pair, and every property that a criterion reads."""
    ages, cpras = rng.choice(AGE_PALETTES), rng.choice(_CPRA_PALETTES)
    groups, counts = BLOOD_GROUPS[: rng.randint(2, 4)], rng.choice(((1, 1, 1, 2), (1, 2, 2, 3)))
    ids, best = game.vertices, [dict(scores) for scores in game.gives_to]
    palette = sorted({score for scores in best for score in scores.values()} | {0})
    for (a, b), weight in game.weights.items() if game.two_way else ():
        best[a][b] = rng.choice(palette)
        best[b][a] = weight - best[a][b]
    donors: dict[str, dict[str, Any]] = {}
    for v, vertex in enumerate(ids):
        own: list[dict[str, Weight]] = [{} for _ in range(rng.choice(counts) if v < game.pair_count else 1)]
        for b, score in sorted(best[v].items()):
            for scores in (scores for scores in own if rng.random() < 0.6):
                scores[ids[b]] = min(score, rng.choice((score, score - 1, rng.choice(palette))))
            rng.choice(own)[ids[b]] = score
        names = [f"{vertex}d{n + 1}" for n in range(len(own))] if own[1:] or rng.random() < 0.5 else [vertex]
        donors[vertex] = {
            name: {AGE: rng.choice(ages), BLOOD_GROUP: rng.choice(groups), SCORES: scores}
            for name, scores in zip(names, own)
        }
    recipients = {
        v: {BLOOD_GROUP: rng.choice(groups), CPRA: rng.choice(cpras)} for v in ids[: game.pair_count]
    }
    if game.two_way:
        return Game(game.players, game.edges, donors=donors, recipients=recipients)
    limits = game.max_cycle, game.max_chain
    return Game.from_arcs(
        game.players, game.arcs, game.altruists, *limits, donors=donors, recipients=recipients
    )


def has_data_for(game: Game, objective: str) -> bool:
    """Does everyone have the properties that it reads?"""
    of_donors, of_recipients = needs_of(ranking_of(objective))
    donors = (donor for v in range(len(game.vertices)) for donor in game.donors_of(v))
    return (not of_donors or all(of_donors <= donor.properties.keys() for donor in donors)) and all(
        of_recipients <= game.recipients.get(v, {}).keys() for v in range(game.pair_count)
    )


def criteria_for(game: Game) -> list[str]:
    """Those that it has the data for."""
    return [name for name in (*CRITERIA, OF_RECIPIENTS + CPRA) if has_data_for(game, name)]


def random_ranking(game: Game, rng: Random) -> str:
    """An objective that the game has the data for: a shorthand, or up to five criteria in any order."""
    if rng.random() < 0.15:
        return rng.choice([name for name in SHORTHANDS if has_data_for(game, name)])
    return ",".join(rng.sample(criteria_for(game), rng.choice((1, 2, 2, 3, 3, 4, 5))))


def with_random_donors(game: Game, plan: Sequence[Exchange], rng: Random) -> list[NamedExchange]:
    """The plan in ids. It names a donor who can give for all of its vertices, for some, or for none."""
    share, donors = rng.choice((1, 1, 0.6, 0)), {}
    for exchange in plan:
        recipients = dict(game.arcs_of(exchange))
        for v in (v for v in exchange if rng.random() < share):
            able = [d for d in game.donors_of(v) if v not in recipients or recipients[v] in d.scores]
            donors[v] = rng.choice(able)
    return game.name_matching(plan, donors)

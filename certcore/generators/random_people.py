"""Seeded donors, properties and compatible pairs for any game, and rankings that a game has the data for."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from certcore.generators.game_edits import links_of, people_of, repeopled
from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.people import AGE, BLOOD_GROUP, CPRA, SCORES
from certcore.model.ranking.criteria import CRITERIA, OF_RECIPIENTS, SHORTHANDS, needs_of
from certcore.support.exact_numbers import Weight

BLOOD_GROUPS = ("O", "A", "B", "AB")
AGE_PALETTES: tuple[Sequence[Weight], ...] = (
    range(18, 76),
    (20, 40, 41, 60, 95),  # gaps of just 20, where the UK's bonus ends, and of more than 70
    (Fraction(61, 2), Fraction(101, 2), Fraction(5051, 100), 30, 71),
)
CPRA_PALETTES: tuple[Sequence[Weight], ...] = (range(101), (0, 0, 85), (Fraction(1, 10), Fraction(3, 10), 1))


def with_compatible_pairs(game: Game, rng: Random) -> Game:
    """A game without people, with an arc to themselves for some of its pairs. It is then not two-way."""
    pairs, known = game.vertices[: game.pair_count], game.opened.arcs
    scores = [score for *_, score in known] or [1]
    loops = [(v, v, rng.choice(scores)) for v in rng.sample(pairs, min(len(pairs), rng.randint(1, 3)))]
    arcs = {(a, b): (a, b, score) for a, b, score in known + loops}
    return Game.from_arcs(game.players, arcs.values(), game.altruists, **vars(game.rules))


def with_people(game: Game, rng: Random) -> Game:
    """A game without people, given up to three donors for each vertex and all that a criterion reads."""
    ages, cpras = rng.choice(AGE_PALETTES), rng.choice(CPRA_PALETTES)
    groups, counts = BLOOD_GROUPS[: rng.randint(2, 4)], rng.choice(((1, 1, 1, 2), (1, 2, 2, 3)))
    people = people_of(game)
    best = {vertex: own[vertex][SCORES] for vertex, own in people.donors.items()}
    palette = sorted({0, *(score for *_, score in game.opened.arcs)})
    for a, b, weight in links_of(game) if game.two_way else ():
        best[a][b] = rng.choice(palette)
        best[b][a] = weight - best[a][b]
    for v, vertex in enumerate(game.vertices):
        own: list[dict[str, Weight]] = [{} for _ in range(rng.choice(counts))]
        for b, score in sorted(best[vertex].items()):
            for scores in (scores for scores in own if rng.random() < 0.6):
                scores[b] = min(score, rng.choice((score, score - 1, rng.choice(palette))))
            rng.choice(own)[b] = score
        names = [f"{vertex}d{n + 1}" for n in range(len(own))] if own[1:] or rng.random() < 0.5 else [vertex]
        people.donors[vertex] = {
            name: {AGE: rng.choice(ages), BLOOD_GROUP: rng.choice(groups), SCORES: scores}
            for name, scores in zip(names, own)
        }
        if v < game.pair_count:
            people.recipients[vertex] = {BLOOD_GROUP: rng.choice(groups), CPRA: rng.choice(cpras)}
    return repeopled(game, people)


def has_data_for(game: Game, criteria: Sequence[str]) -> bool:
    """Does everyone with an arc have the properties that they read?"""
    of_donors, of_recipients = needs_of(criteria)
    if not of_donors and not of_recipients:
        return True
    receiving = set[int]().union(*game.gives_to)
    linked = (v for v, scores in enumerate(game.gives_to) if scores or v in receiving)
    return all(of_donors <= d.properties.keys() for v in linked for d in game.donors_of(v)) and all(
        of_recipients <= game.recipients.get(v, {}).keys() for v in receiving
    )


def criteria_for(game: Game) -> list[str]:
    """Those that it has the data for."""
    return [name for name in (*CRITERIA, OF_RECIPIENTS + CPRA) if has_data_for(game, [name])]


def random_ranking(game: Game, rng: Random) -> str:
    """An objective that the game has the data for: a shorthand, or up to five criteria in any order."""
    if rng.random() < 0.15:
        return rng.choice([name for name in SHORTHANDS if has_data_for(game, SHORTHANDS[name])])
    return ",".join(rng.sample(criteria_for(game), rng.choice((1, 2, 2, 3, 3, 4, 5))))


def with_random_donors(game: Game, plan: Sequence[Exchange], rng: Random) -> list[NamedExchange]:
    """The plan in ids. It names a donor who can give for all of its vertices, for some, or for none."""
    if not game.donors:
        return game.name_matching(plan)
    share, donors = rng.choice((1, 1, 0.6, 0)), {}
    for exchange in plan:
        recipients = dict(game.arcs_of(exchange))
        for v in (v for v in exchange if rng.random() < share):
            able = [d for d in game.donors_of(v) if v not in recipients or recipients[v] in d.scores]
            donors[v] = rng.choice(able)
    return game.name_matching(plan, donors)

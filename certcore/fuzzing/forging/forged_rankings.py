"""Changes to the levels of a claim that has a ranking, and to the people on whom their values rest."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random

from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.forging.forged_claims import (
    Change,
    restated,
    with_level,
    worse_plan,
    worse_unconstrained,
)
from certcore.fuzzing.judging import ranking_in
from certcore.generators.game_edits import edited, links_of, people_of, repeopled
from certcore.generators.random_people import AGE_PALETTES, BLOOD_GROUPS, CPRA_PALETTES, criteria_for
from certcore.model.certificate import Certificate, Level
from certcore.model.people import AGE, BLOOD_GROUP, SCORES, WithDonors
from certcore.model.ranking.criteria import NEAR, needs_of
from certcore.support.exact_numbers import Weight

_STEPS = (1, 1, Fraction(1, 10**9))  # the last is finer than any value of a drawn game


def _any_level(claim: Certificate, rng: Random) -> tuple[int, Level, Weight]:
    """With its place, and a step towards better."""
    place, level = rng.choice(list(enumerate(claim.ranking or ())))
    return place, level, ranking_in(claim).senses[place] * rng.choice(_STEPS)


def _mostly_restated(claim: Certificate, rng: Random) -> Certificate:
    return restated(claim) if rng.random() < 0.7 else claim


def _order(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """The levels change places, with their parts of the proof or without."""
    levels, proof = claim.ranking or [], dict(claim.proof or {})
    order = rng.sample(range(len(levels)), len(levels))
    if order == sorted(order):
        return claim
    if rng.random() < 0.5:
        proof["unconstrained"] = dict(proof["unconstrained"])
        for holder in (holder for holder in (proof, proof["unconstrained"]) if "levels" in holder):
            holder["levels"] = [holder["levels"][n] for n in order]
    return replace(claim, ranking=[levels[n] for n in order], proof=proof)


def _criterion(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    place, level, _ = _any_level(claim, rng)
    others = [name for name in criteria_for(claim.game) if name not in claim.criteria]
    if level.name == NEAR or not others:
        return claim
    return restated(with_level(claim, place, replace(level, name=rng.choice(others))))


def _value(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    place, level, step = _any_level(claim, rng)
    return with_level(claim, place, replace(level, value=level.value + step))


def _unconstrained(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """Stability is said to cost nothing at a level, or something else. The proof of that may go too."""
    place, level, step = _any_level(claim, rng)
    lie = level.value + rng.choice((0, step, -step))
    if rng.random() < 0.3:
        claim = replace(claim, proof=(claim.proof or {}) | {"unconstrained": None})
    return with_level(claim, place, replace(level, unconstrained=lie))


def _bound(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """A level is left open, with a bound that is short of the best. The plan may be a lesser one."""
    if claim.answer != "found":
        return claim
    place, best, step = _any_level(claim, rng)
    if rng.random() < 0.5:
        claim = worse_plan(claim, brute, rng)
    own, proof = claim.ranking or [], claim.proof or {}
    levels = [*own[:place], *(replace(level, optimal=False) for level in own[place:])]
    levels[place] = replace(levels[place], bound=best.value - step)
    return replace(claim, ranking=levels, proof=proof | {"levels": proof["levels"][: place + 1]})


def _donor(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """Another donor of the same pair gives, whether they can or not."""
    game, plan, donors = claim.game, list(claim.matching or ()), claim.donors or []
    swaps = [
        (n, place, other)
        for n, exchange in enumerate(plan)
        for place, vertex in enumerate(exchange)
        for other in game.donors_of(game.index[vertex])
        if other.id != donors[n][place]
    ]
    if not swaps:
        return claim
    n, place, other = rng.choice(swaps)
    plan[n] = WithDonors.of(plan[n], (*donors[n][:place], other.id, *donors[n][place + 1 :]))
    vertices, forged = [game.index[vertex] for vertex in plan[n]], replace(claim, matching=plan)
    able = all(b in other.scores for a, b in game.arcs_of(vertices) if a == vertices[place])
    return _mostly_restated(forged, rng) if able else forged


def _property(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """One that the ranking reads."""
    people, (of_donors, of_recipients) = people_of(claim.game), needs_of(claim.criteria)
    donors = [donor for own in people.donors.values() for donor in own.values()]
    known = [(person, key) for person in donors for key in sorted(of_donors & person.keys())]
    known += [(person, key) for person in people.recipients.values() for key in sorted(of_recipients)]
    if not known:
        return claim
    person, key = rng.choice(known)
    numbers = rng.choice(AGE_PALETTES if key == AGE else CPRA_PALETTES)
    person[key] = rng.choice(BLOOD_GROUPS) if key == BLOOD_GROUP else rng.choice(numbers)
    return _mostly_restated(replace(claim, game=repeopled(claim.game, people)), rng)


def _donors_score(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """One of several donors can make a transplant of their pair, or scores otherwise for it."""
    game, people = claim.game, people_of(claim.game)
    arcs = [arc for arc in game.arcs if len(people.donors[arc[0]]) > 1]
    if not arcs:
        return claim
    a, b, score = rng.choice(arcs)
    rng.choice(list(people.donors[a].values()))[SCORES][b] = score + rng.choice((-5, 0, 1))
    return _mostly_restated(replace(claim, game=repeopled(game, people)), rng)


def _compatible_pair(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    others = [game.vertices[v] for v in range(game.pair_count) if v not in game.gives_to[v]]
    if game.two_way or not others:
        return claim
    pair = rng.choice(others)
    return restated(replace(claim, game=edited(game, links=[*links_of(game), (pair, pair, 1)])))


RANKING_CHANGES: list[tuple[str, Change]] = [
    *[("the order of the levels", _order), ("a donor", _donor), ("a person's property", _property)] * 2,
    ("a criterion", _criterion),
    ("a level's value", _value),
    ("an unconstrained value", _unconstrained),
    ("a bound", _bound),
    ("a donor's score", _donors_score),
    ("a compatible pair", _compatible_pair),
    ("the plan, to a worse one,", worse_plan),
    ("the plan, to a worse one,", partial(worse_plan, borrowing=True)),
    ("the unconstrained plan", worse_unconstrained),
]

"""The search for an unpaid exchange, with levels, donors and compatible pairs, against a plain list."""

import itertools
from collections import Counter
from operator import mul
from random import Random

import pytest

from certcore import Game, InvalidCertificate
from certcore.checker.audit import Audit
from certcore.checker.rules.exchange_prices import read_prices
from certcore.fuzzing.brute_force import Ranking, all_exchanges
from certcore.generators.random_people import random_ranking, with_compatible_pairs, with_people
from certcore.model.ranking.criteria import ranking_of
from certcore.model.stability import Stability
from tests.checker import packing
from tests.checker.test_packing_soundness import arcs_of, goal_of, margin, random_game
from tests.checker.test_rule_soundness import some

WEAK = Stability("weak")


def cycles_and_walks(game):
    walks = [(v,) for v in range(game.pair_count, len(game.vertices))]
    for walk in walks:
        if len(walk) <= game.max_chain:
            walks += [(*walk, b) for b in game.gives_to[walk[-1]] if b != walk[-1]]
    return [c for c in all_exchanges(game) if not game.is_chain(c)] + [w for w in walks if len(w) > 1]


def scores_of(game, measures, walk):
    """With every choice of donors tried. A pair that comes twice chooses twice."""
    steps = [(k, (k + 1) % len(walk)) for k in range(len(walk) - game.is_chain(walk))]
    return max(
        [
            m.beyond_arcs([walk]) + sum(m.transplant(walk[j], by[j], walk[k], by[k]) for j, k in steps)
            for m in measures
        ]
        for by in itertools.product(*(range(len(game.donors_of(v))) for v in walk))
        if all(walk[k] in game.donors_of(walk[j])[by[j]].scores for j, k in steps)
    )


def drawn(seed):
    rng = Random(seed)
    game = random_game(rng, (2, 2, 3, 3, 4), (0, 0, 1, 2, 3, 4))
    game = with_people(with_compatible_pairs(game, rng) if seed % 2 else game, rng)
    return rng, game, ranking_of(random_ranking(game, rng))


def test_an_exchange_scores_what_the_definitions_say_with_its_best_donors():
    several = 0
    for seed in range(80):
        _, game, names = drawn(seed)
        scores, truth = goal_of(Audit(game, WEAK), names).scores, Ranking(game, names)
        for exchange in all_exchanges(game):
            expected = [abs(m.factor) * x for m, x in zip(scores.measures, truth.merit([exchange]))]
            assert [scores.of([exchange], n) for n in range(len(names))] == expected, seed
            assert scores_of(game, scores.measures, exchange) == expected, seed
            several += scores.has_a_choice(exchange)
        for n in range(len(names) * game.two_way):
            assert scores.of_edges(n) == [scores.of([edge], n) for edge in game.weights], seed
    assert several > 300


def test_prices_are_accepted_exactly_if_they_pay_for_every_cycle_and_walk():
    seen = Counter()
    for seed in range(400):
        rng, game, names = drawn(seed)
        audit = Audit(game, WEAK)
        goal, per_level = goal_of(audit, names), [rng.choice([0, 1, 1, 3]) for _ in names]
        step = packing.prices(
            [rng.randint(-1, 2) for _ in game.names],
            [0] * len(game.vertices),
            [[rng.randint(0, 4), some(rng, 6, 0.6)] for _ in range(rng.choice([0, 0, 1]))],
            [[a, b, rng.randint(-4, 4)] for a, b in arcs_of(game) if rng.random() < 0.1],
        )
        exchanges = cycles_and_walks(game)
        objective = {e: sum(map(mul, per_level, scores_of(game, goal.scores.measures, e))) for e in exchanges}
        for exchange in rng.sample(exchanges, len(exchanges)):
            short = objective[exchange] - margin(game, step, exchange)
            step["prices"][rng.choice(exchange)] += max(0, short)
        spare = {exchange: margin(game, step, exchange) - objective[exchange] for exchange in exchanges}

        def read(v, less, step=step, audit=audit, objective=goal.objective({"per_level": per_level})):  # noqa: B008
            lowered = [price - less * (w == v) for w, price in enumerate(step["prices"])]
            read_prices(audit, step | {"prices": lowered}, step["weights"], objective)

        for v, price in enumerate(step["prices"]):
            room = {e: spare[e] // e.count(v) for e in exchanges if v in e}
            most = min([price, *room.values()])
            read(v, most)
            if most < price:
                with pytest.raises(InvalidCertificate, match="worth more than its prices"):
                    read(v, most + 1)
                if len(unpaid := [e for e in room if room[e] == most]) == 1:
                    seen[game.is_chain(unpaid[0]), len(unpaid[0])] += 1
    assert len(seen) == 4 + 4 and min(seen.values()) >= 3, seen


def costs_exactly(game, name, price):
    """The last vertex is in every exchange."""
    audit = Audit(game, WEAK)
    objective, others = goal_of(audit, [name]).objective({"per_level": [1]}), [0] * (len(game.vertices) - 1)
    read_prices(audit, packing.prices([0], [*others, price]), [0], objective)
    with pytest.raises(InvalidCertificate, match="worth more than its prices"):
        read_prices(audit, packing.prices([0], [*others, price - 1]), [0], objective)


def game_of(arcs, max_cycle=3, max_chain=0, **people):
    pairs = sorted({*"".join(arcs.split())} - {"x"})
    altruists = ["x"] * ("x" in arcs)
    return Game.from_arcs({"A": pairs}, map(tuple, arcs.split()), altruists, max_cycle, max_chain, **people)


@pytest.mark.parametrize(
    "arcs, limits, name, price",
    [
        ("aa", (2, 0), "exchanges", 1),
        ("ab ba", (2, 0), "effective-two-way", 1),
        ("ab ba", (3, 0), "effective-two-way", 1),
        ("ab bc ca ba", (3, 0), "back-arcs", 1),
        ("ab bc ca ba cb", (3, 0), "back-arcs", 2),
        ("ab bc ca ba cb ac", (3, 0), "back-arcs", 3),
        ("ab bc cd da", (4, 0), "exchanges", 1),
        ("xa", (2, 1), "effective-two-way", 1),
        ("xa ab", (2, 2), "back-arcs", 1),
        ("xa ab xb", (2, 3), "back-arcs", 2),
        ("xa ab ba", (2, 2), "back-arcs", 2),
        ("xa ab xb ba", (2, 4), "back-arcs", 3),
    ],
)
def test_an_exchange_may_be_unpaid_through_its_shape_alone(arcs, limits, name, price):
    costs_exactly(game_of(arcs, *limits), name, price)


@pytest.mark.parametrize("arcs", ["aa", "ab ba", "ab bc ca", "xa", "xa ab", "xa ab bc", "xa ab bc cd"])
def test_an_exchange_may_be_unpaid_through_its_donors_alone(arcs):
    """Only a's second donor is of the others' age. At the end of a chain, that one gives to nobody."""
    plain = game_of(arcs, 3, 4)
    donors = {v: {v: {"age": 30}} for v in plain.vertices}
    scores = {b: 1 for a, b in arcs.split() if a == "a"}
    donors["a"] = {"old": {"age": 100, "scores": scores}, "young": {"age": 30, "scores": scores}}
    costs_exactly(game_of(arcs, 3, 4, donors=donors), "uk-score", 404_900 * len(plain.arcs))


def test_one_donor_cannot_be_the_best_for_two_transplants_in_turn():
    """Each of b's donors is of the age of one neighbour's, so only one of the two gaps is 0."""
    donors = {"x": {"x": {"age": 20}}, "c": {"c": {"age": 90}}}
    donors["b"] = {name: {"age": age, "scores": {"c": 1}} for name, age in [("d", 20), ("e", 90)]}
    costs_exactly(game_of("xb bc", 2, 2, donors=donors), "uk-score", 404_900 + 100_000)


def edge_with_donors(ages):
    donors = {
        v: {f"{v}{k}": {"age": age, "scores": {to: 1 + k % 2}} for k, age in enumerate(ages)}
        for v, to in ("ab", "ba")
    }
    return Game({"A": ["a", "b"]}, [("a", "b", 4)], donors=donors)


def test_an_edge_has_the_donors_that_the_earlier_levels_pick():
    scores = goal_of(Audit(edge_with_donors([30, 30]), WEAK), ["min-weight", "max-weight"]).scores
    assert (scores.of_edges(0), scores.of_edges(1)) == ([-2], [2])


def test_the_work_of_donors_levels_and_long_multipliers_is_counted():
    audit, spent = Audit(edge_with_donors(range(20)), WEAK), []
    goal, audit.spend = goal_of(audit, ["uk-score", "exchanges"]), spent.append

    def work(function, *arguments):
        spent.clear()
        function(*arguments)
        return sum(spent)

    assert work(goal.scores.most, 0) > 50 * 20**2 and work(goal.scores.most, 0) == 0
    assert work(goal.scores.by_donors, (0, 1)) > 20**3 and work(goal.scores.by_donors, (0, 1)) == 0
    short, long = (work(goal.objective({"per_level": [0, times]}).of_edges) for times in (1, 10**999))
    assert long > 50 * short > 0
    assert [goal.objective({"per_level": own}).terms for own in ([], [0, 1], [1, 1])] == [1, 2, 3]
    with pytest.raises(InvalidCertificate, match="expected a list"):
        goal.objective({"per_level": {}})

"""A ranking's whole scores against the merits that brute force gives from the definitions."""

import itertools
from random import Random

import pytest

from certcore.fuzzing.brute_force import Ranking, all_matchings
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import random_ranking, with_compatible_pairs, with_people
from certcore.generators.small_games import small_game
from certcore.model.ranking.criteria import criterion_named, ranking_of
from certcore.model.ranking.measure import Measure
from certcore.solvers.matching.weighted.weighing import edge_scores
from certcore.solvers.scoring import Aim, Scoring
from certcore.support.clock import Clock


@pytest.mark.parametrize("two_way", [True, False])
def test_folded_scores_rank_plans_as_the_ranking_does(two_way):
    for seed in range(80):
        rng = Random(seed)
        game = with_people(
            small_game(rng) if two_way else with_compatible_pairs(small_arc_game(rng), rng), rng
        )
        names = ranking_of(random_ranking(game, rng))
        scoring = Scoring(game, [Measure(criterion_named(name), game) for name in names], Clock())
        aim, defined, ranked = Aim(scoring, (0,) * (len(names) - 1)), Ranking(game, names), set()
        per_level, _ = aim.folding(range(aim.level))
        by_edge = edge_scores(aim, per_level) if two_way else None
        for plan in itertools.islice(all_matchings(game), 60):
            scores, merit = [scoring.of_plan(plan, n) for n in range(len(names))], defined.merit(plan)
            values = [measure.value(score) for measure, score in zip(scoring.measures, scores)]
            assert values == list(defined.values(merit))
            assert values == [measure.of_plan(plan, scoring.donors(plan)) for measure in scoring.measures]
            folded = sum(times * score for times, score in zip(per_level, scores))
            assert by_edge is None or sum(map(by_edge.get, plan)) == folded
            ranked.add((merit, folded))
        assert all(low[1] < high[1] for low, high in itertools.pairwise(sorted(ranked)))

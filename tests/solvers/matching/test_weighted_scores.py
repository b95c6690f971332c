import itertools
import random

import pytest

from certcore.checker.audit import Audit
from certcore.checker.rules.barriers import check_largest
from certcore.checker.rules.duals import read_dual
from certcore.fuzzing.brute_force import all_matchings, merit
from certcore.model.certificate import WEIGHT_OBJECTIVES
from certcore.model.game import Game
from certcore.model.stability import Stability
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.matching.weighted.heaviest import HeaviestMatcher
from certcore.solvers.matching.weighted.scores import Scoring
from certcore.support.clock import Clock


@pytest.mark.parametrize("objective", WEIGHT_OBJECTIVES)
def test_scores_rank_matchings_as_the_objective_does_and_the_best_is_proved(objective):
    for seed in range(150):
        rng = random.Random(seed)
        weights = rng.choice([[0], [-90, 90], ["0.1", "0.2", "0.3"], [-3, 0, "2.25", 7]])
        pairs = [pair for pair in itertools.combinations(range(7), 2) if rng.random() < seed % 4 / 6]
        game = Game({"a": range(3), "b": range(3, 7), "c": []}, [(*p, rng.choice(weights)) for p in pairs])
        scoring = Scoring(game, objective)
        total = {m: sum(scoring.scores[edge] for edge in m) for m in map(tuple, all_matchings(game))}
        ranked = sorted({(merit(game, m, objective), score) for m, score in total.items()})
        assert all(low[0] < high[0] and low[1] < high[1] for low, high in itertools.pairwise(ranked))
        assert all(scoring.weight_bound(score, len(m)) == game.weight_of(m) for m, score in total.items())

        largest = largest_matching(game.neighbours).to_evidence()
        entries, audit = scoring.proof_entries(Clock(), largest), Audit(game, Stability("weak"))
        best = audit.matching(entries["unconstrained"]["matching"])
        dual = read_dual(audit, entries["unconstrained"]["dual"], scoring.scores, game.owner, 3)
        assert (merit(game, best, objective), dual.ceiling([0, 0, 0])) == ranked[-1]
        assert ("largest" in entries) == (entries["bonus"] > 0) == (objective == "transplants-then-weight")
        if "largest" in entries:
            check_largest(audit, entries["largest"], len(best))
        solved = HeaviestMatcher(7, scoring.scores, game.owner, 3).solve([0, 0, 0], Clock())
        assert scoring.proof_entries(Clock(), largest, solved) == entries

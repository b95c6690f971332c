import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certcore
from certcore import Game, InputError
from certcore.checker.audit import Audit
from certcore.checker.rules.couples.couples_bounds import read_bounds
from certcore.explain.alternating_walk import describe_blocking
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.couple_games import (
    any_couples,
    cycle_free_couples,
    fan,
    forked_cycle,
    odd_cycle_chain,
    sparse_couples,
)
from certcore.model.stability import PAPER_CORES, Stability
from certcore.solvers.couples.bound_proofs import prove_bounds
from certcore.solvers.couples.couple_graph import CoupleGraph
from certcore.solvers.couples.strong_core_bounds import Analysis
from certcore.support.clock import Clock
from tests.solvers.couples.definitions import lettered, small_case


def broken_condition(result):
    """The letter that the explanation gives, once the printed walk is seen to break that condition."""
    game, (heading, *steps, verdict) = result.game, describe_blocking(result)
    ends = [word for line in steps for word in line.split()[::3]]
    owners = [game.names[game.owner[game.index[v]]] for v in ends]
    assert [set(pair) for pair in result.blocking.matching] == [
        set(pair) for pair in zip(ends[::2], ends[1::2])
    ]
    assert owners[1:-1:2] == owners[2::2]
    assert list(dict.fromkeys(owners)) == result.blocking.coalition
    u = [result.utilities[name] for name in dict.fromkeys(owners)]
    letter, closed = verdict.split("(")[1][0], owners[0] == owners[-1]
    assert ("cycle" in heading) == closed == (letter == "a")
    assert {
        ("weak", "a"): max(u) <= 1,
        ("weak", "b"): u[0] == u[-1] == 0 and set(u[1:-1]) <= {1},
        ("strong", "a"): min(u) <= 1,
        ("strong", "b"): u[0] + u[-1] <= 1,
        ("strong", "c"): sum(x <= 1 for x in u) >= 3,
    }[result.core, letter]
    return letter


@pytest.mark.parametrize("core", PAPER_CORES)
def test_verdicts_equal_brute_force(core):
    reached = Counter()
    for seed in range(2000):
        truth, rng = small_case(seed), random.Random(seed)
        game, matchings = truth.game, truth.brute.matchings
        for matching in rng.choice(matchings), max(rng.choices(matchings, k=20), key=len):
            result = certcore.verify(game, game.name_matching(matching), core)
            assert result.engine == "couples" and result.certified
            assert (result.answer == "in-core") == truth.brute.in_core(matching, core)
            reached[broken_condition(result) if result.blocking else "in-core"] += 1
        result = certcore.solve(game, core)
        assert result.certified
        if result.answer == "empty":
            assert core == "strong" and not truth.strong_core
            reached.update({bound["rule"] for bound in result.proof["empty"]["bounds"]})
        else:
            assert truth.brute.in_core(game.number_matching(result.matching), core)
            assert len(result.matching) == max(map(len, matchings))
    rules = {"c", "cycle", "path", "not-L", "not-L*", "clique"} if core == "strong" else set()
    assert reached.keys() == {"in-core", "a", "b"} | rules and min(reached.values()) >= 100


@pytest.mark.parametrize("core", PAPER_CORES)
def test_verdicts_equal_the_search_engine(core):
    for seed in range(1000):
        truth = small_case(seed)
        game = truth.game
        matching = game.name_matching(max(random.Random(seed).choices(truth.brute.matchings, k=9), key=len))
        ours, theirs = (certcore.verify(game, matching, core, engine=e) for e in ("couples", "search"))
        assert ours.answer == theirs.answer
        if seed % 4 == 0:
            ours, theirs = (certcore.solve(game, core, engine=e) for e in ("couples", "search"))
            assert ours.answer == theirs.answer


@st.composite
def games(draw):
    sizes = draw(st.lists(st.integers(0, 2), min_size=1, max_size=5))
    players = {p: [f"{p}.{i}" for i in range(size)] for p, size in enumerate(sizes)}
    pairs = list(itertools.combinations([v for owned in players.values() for v in owned], 2))
    return Game(players, draw(st.lists(st.sampled_from(pairs), max_size=10)) if pairs else [])


@given(games(), st.sampled_from(PAPER_CORES))
def test_any_small_game(game, core):
    brute = BruteForce(game)
    assert (certcore.solve(game, core).answer == "found") == bool(brute.core(core))
    for matching in brute.matchings:
        answer = certcore.verify(game, game.name_matching(matching), core).answer
        assert (answer == "in-core") == brute.in_core(matching, core)


@pytest.mark.parametrize("objective", PLAIN_OBJECTIVES[1:])
def test_the_best_strong_core_matching_equals_brute_force(objective):
    palettes = [range(-4, 5), (0, 1), range(1, 91), [Fraction(k, 10) for k in (1, 2, 3, -1)]]
    found = 0
    for seed in range(1000):
        truth, rng = small_case(seed), random.Random(seed)
        palette = rng.choice(palettes)
        game = Game(truth.game.players, [(a, b, rng.choice(palette)) for a, b, _ in truth.game.edges])
        result = certcore.solve(game, "strong", objective=objective)
        assert result.engine == "couples" and result.certified
        best = max((merit(game, matching, objective) for matching in truth.strong_core), default=None)
        if best is None:
            assert result.answer == "empty"
        else:
            assert merit(game, game.number_matching(result.matching), objective) == best
            found += 1
    assert found > 300


@pytest.mark.parametrize("kind", [sparse_couples, cycle_free_couples, forked_cycle, fan, odd_cycle_chain])
def test_larger_games_are_certified(kind):
    for seed in range(12):
        game = kind(random.Random(seed), 12 + 2 * seed)
        weak = certcore.solve(game, "weak")
        assert weak.certified and certcore.solve(game, "strong", objective="max-weight").certified
        assert certcore.verify(game, weak.matching, "strong").certified


def test_every_bound_can_be_proved_whether_or_not_a_barrier_uses_it():
    rules = Counter()
    for seed in range(300):
        game = any_couples(random.Random(seed), 8 + seed % 16)
        analysis = Analysis(CoupleGraph(game, Clock()))
        evidence = prove_bounds(analysis, analysis.bounds())
        proved = read_bounds(Audit(game, Stability("strong")), evidence)
        assert proved == [(bound.players, bound.at_least) for bound in analysis.bounds()]
        rules.update(bound["rule"] for bound in evidence["bounds"])
    assert len(rules) == 6 and min(rules.values()) >= 50


def test_a_long_path_needs_no_recursion():
    count = 3000
    game = Game(
        {p: [f"{p}a", f"{p}b"] for p in range(count)}, [(f"{p}b", f"{p + 1}a") for p in range(count - 1)]
    )
    for core in PAPER_CORES:
        assert certcore.verify(game, certcore.solve(game).matching, core).answer == "in-core"


def test_a_larger_player_is_named():
    game = Game({"A": ["a"], "Norway": ["x", "y", "z"]})
    with pytest.raises(InputError, match="'Norway' has 3 vertices"):
        certcore.solve(game, engine="couples")
    with pytest.raises(InputError, match="'Norway' has 3 vertices"):
        certcore.verify(game, [], engine="couples")


def test_weights_in_the_weak_core_are_refused():
    with pytest.raises(InputError, match="--engine search"):
        certcore.solve(lettered("a-b"), "weak", objective="min-weight", engine="couples")


@pytest.mark.parametrize("core", PAPER_CORES)
def test_the_time_limit_gives_unknown(core):
    game = odd_cycle_chain(random.Random(0), 40)
    assert certcore.solve(game, core, time_limit=0).answer == "unknown"
    assert certcore.verify(game, [], core, time_limit=0).answer == "unknown"


def test_only_one_path_or_cycle_of_couples_is_described():
    game = lettered("a-b c-d")
    blocked = certcore.verify(game, [])
    assert describe_blocking(blocked)[1] == "  a (A) - b (B)"
    two_paths = type(blocked.blocking)(list("ABCD"), [("a", "b"), ("c", "d")])
    assert describe_blocking(type(blocked)(**{**vars(blocked), "blocking": two_paths})) == []
    assert describe_blocking(certcore.solve(game)) == []
    assert describe_blocking(certcore.verify(Game({"A": ["x", "y", "z"]}, [("x", "y")]), [])) == []

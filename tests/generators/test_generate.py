import itertools
import math
from collections import Counter
from random import Random

import networkx
import pytest
from hypothesis import given

import certcore
from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.arc_games import ARC_FAMILIES
from certcore.generators.game_edits import with_limits
from certcore.generators.saidman import incompatible_pair, saidman_pool
from certcore.generators.small_games import arbitrary_largest_matching, blossom_edges, small_game
from tests.conftest import ROOT
from tests.strategies import ANY_FAMILY, games_with_matchings, randoms, small_games

EXAMPLES = {
    "pool.json": "saidman --pairs 100 --countries Spain=34,Italy=26,Netherlands=19,Portugal=13,Austria=8 "
    "--scores --seed 2",
    "programme.json": "saidman --pairs 100 --scores --max-cycle 3 --max-chain 2 --altruists 4 --seed 2 "
    "--countries Spain=34,Italy=26,Netherlands=19,Portugal=13,Austria=8",
    "empty-core-paper.json": "empty-core-paper",
    "empty-core-small.json": "empty-core-small",
    "empty-core-couples.json": "empty-core-couples",
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_generate_reproduces_the_examples(cli, tmp_path, name):
    assert cli("generate", *EXAMPLES[name].split(), "-o", name).status == 0
    assert (tmp_path / name).read_bytes() == (ROOT / "examples" / name).read_bytes()


@pytest.mark.parametrize("kind", ["saidman", "random"])
def test_the_seed_decides_the_game(cli, kind):
    for name, seed in ("a", 1), ("b", 1), ("c", 2):
        assert cli("generate", kind, "--pairs", 40, "--players", 3, "--seed", seed, "-o", name).status == 0
    a, b, c = map(certcore.load, "abc")
    assert a == b != c
    assert sorted(map(len, a.members)) == [13, 13, 14]


@pytest.mark.parametrize("kind", ["saidman", "random"])
@pytest.mark.parametrize("pairs", [0, 1, 2])
def test_more_players_than_pairs(cli, kind, pairs):
    assert cli("generate", kind, "--pairs", pairs, "-o", "game.json").status == 0
    game = certcore.load("game.json")
    assert (len(game.names), len(game.vertices)) == (5, pairs)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("saidmann", "Did you mean 'saidman'"),
        ("empty-core-small --seed 0", "--seed does not apply"),
        ("random --scores", "--scores does not apply"),
        ("saidman --players 2 --countries A,B", "not both"),
        ("saidman --countries A=x", "write a size"),
        ("saidman --countries A,A", "name of its own"),
        ("saidman --countries A=0", "size above 0"),
        ("saidman --countries A=nan", "size above 0"),
        ("saidman --degree -1", "cannot be -1"),
        ("random --degree nan", "cannot be nan"),
        ("saidman --pairs 20000", "lower degree"),
        ("saidman --pairs 20000 --degree 1 --max-chain 1 --altruists 100000", "lower degree"),
        ("empty-core-couples --max-cycle 3", "--max-cycle does not apply"),
        ("empty-core-paper --altruists 1", "--altruists does not apply"),
        ("saidman --altruists 2", "add --max-chain"),
        ("random --max-chain 2", "add --altruists"),
        ("saidman --max-cycle 0", "from 2 to 6"),
        ("random --max-chain 21 --altruists 1", "from 0 to 20"),
    ],
)
def test_bad_options(cli, tmp_path, arguments, message):
    run = cli("generate", *arguments.split(), "-o", "game.json")
    assert run.status == 2 and message in run.err
    assert not list(tmp_path.iterdir())


def test_incompatible_pairs_follow_the_published_figures():
    groups = {"O": 0.4814, "A": 0.3373, "B": 0.1428, "AB": 0.0385}
    negative = (0.7019 * 0.95 + 0.2 * 0.55 + 0.0981 * 0.1) * (1 - 0.409 * 0.4897 * 0.25)
    odds = {
        (patient, donor): p * q * (1 - negative * (set(donor) - {"O"} <= set(patient)))
        for patient, p in groups.items()
        for donor, q in groups.items()
    }
    rng, draws = Random(0), 30_000
    seen = Counter(incompatible_pair(rng)[:2] for _ in range(draws))
    for kind, odd in odds.items():
        expected = draws * odd / sum(odds.values())
        assert abs(seen[kind] - expected) < 4 * math.sqrt(expected), kind


def test_pools_are_as_dense_as_preflibs_from_the_same_model(data):
    theirs = certcore.load(data / "preflib/00036-00000191.wmd", split=1)
    ours = [len(saidman_pool(Random(seed), 512).weights) for seed in range(8)]
    assert sum(ours) / 8 == pytest.approx(len(theirs.weights), rel=0.15)


def test_ten_thousand_pairs_thinned_to_a_degree():
    game = saidman_pool(Random(0), 10_000, 15, degree=6)
    assert 2 * len(game.weights) / 10_000 == pytest.approx(6, rel=0.03)
    assert {len(owned) for owned in game.members} == {666, 667}


def test_thinning_never_adds_edges():
    assert saidman_pool(Random(0), 50, degree=1000) == saidman_pool(Random(0), 50)
    assert not saidman_pool(Random(0), 50, degree=0).weights


@given(games_with_matchings(*ANY_FAMILY))
def test_a_random_matching_is_a_matching(drawn):
    game, matching = drawn
    assert game.number_matching(game.name_matching(matching)) == matching


@given(small_games(*ANY_FAMILY), randoms)
def test_an_arbitrary_largest_matching_is_largest(game, rng):
    matching = game.number_matching(game.name_matching(arbitrary_largest_matching(game, rng)))
    assert game.transplants(matching) == max(map(game.transplants, BruteForce(game).matchings))


@pytest.mark.parametrize("family", ANY_FAMILY)
def test_every_family_is_seeded_and_varied(family):
    games = [small_game(Random(seed), family, ANY_FAMILY) for seed in range(20)]
    assert games == [small_game(Random(seed), family, ANY_FAMILY) for seed in range(20)]
    assert len(set(games)) > 10
    assert all(game.two_way != (family in ARC_FAMILIES) for game in games)


def test_three_couples_have_an_empty_weak_core():
    game = certcore.load(ROOT / "examples" / "empty-core-couples.json")
    assert [len(owned) for owned in game.members] == [2, 2, 2] and not BruteForce(game).core("weak")
    assert certcore.solve(game).answer == "empty"


@pytest.mark.parametrize("kind", ["saidman", "random"])
@pytest.mark.parametrize("pairs", [0, 1, 30])
def test_games_with_cycles_and_chains(cli, kind, pairs):
    options = f"{kind} --pairs {pairs} --players 2 --max-cycle 3 --max-chain 2 --altruists 4".split()
    assert [cli("generate", *options, "-o", name).status for name in "ab"] == [0, 0]
    game = certcore.load("a")
    assert (game.max_cycle, game.max_chain, game.pair_count) == (3, 2, pairs) and game == certcore.load("b")
    assert sorted(game.owner[pairs:]) == [0, 0, 1, 1]
    if pairs == 30:
        assert len(game.arcs) > 2 * len(game.edges) and any(game.gives_to[pairs:])
        assert kind == "saidman" or len(game.arcs) == 3 * 34


@pytest.mark.parametrize("options", [{}, {"degree": 3, "scores": True}])
def test_longer_limits_keep_a_pools_two_way_exchanges(options):
    two_way = saidman_pool(Random(1), 80, 3, **options)
    longer = with_limits(
        saidman_pool(Random(1), 80, 3, **options, max_cycle=3, max_chain=1, altruists=3), 2, 0
    )
    assert longer.weights.keys() == two_way.weights.keys() and longer.players == two_way.players
    assert longer == two_way or not options


def test_arcs_follow_blood_groups_and_crossmatches():
    rng = Random(0)
    types = [incompatible_pair(rng) for _ in range(300)]
    game = saidman_pool(Random(0), 300, max_chain=1, altruists=300)
    arcs = {(a, b) for a, b, _ in game.arcs}
    seen, expected = Counter(), Counter()
    for (a, giver), (b, taker) in itertools.permutations(enumerate(types, 1), 2):
        kind = giver.donor, taker.patient, taker.sensitisation
        seen[kind] += (str(a), str(b)) in arcs
        expected[kind] += (set(giver.donor) - {"O"} <= set(taker.patient)) * (1 - taker.sensitisation)
    assert all(abs(seen[kind] - mean) <= 4 * math.sqrt(mean) for kind, mean in expected.items())
    of_group_o = {a for a, b in arcs if a in game.altruists and types[int(b) - 1].patient == "O"}
    assert len(of_group_o) / 300 == pytest.approx(0.4814, abs=0.1)


def test_odd_cycles_nest():
    graphs = [networkx.Graph(blossom_edges(Random(seed), 11)) for seed in range(30)]
    assert not any(map(networkx.is_bipartite, graphs))
    assert sum(len(networkx.cycle_basis(graph)) >= 3 for graph in graphs) > 10

"""The cycles engine on the outside pools, whose figures a MILP has found."""

import pytest

import certcore
from certcore.model.stability import PAPER_CORES

LIMITS = [(2, 0), (3, 0), (3, 2), (3, 3), (4, 0)]
MOST_TRANSPLANTS = {
    "preflib/00036-00000011.wmd": (8, 9, 11, 11, 9),
    "preflib/00036-00000031.wmd": (16, 22, 22, 22, 23),
    "preflib/00036-00000071.wmd": (38, 47, 47, 47, 47),
    "preflib/00036-00000100.wmd": (32, 37, 46, 46, 39),
    "kidney-solver/MD-00001-00000100.input": (32, 37, 46, 46, 39),
    "preflib/00036-00000111.wmd": (74, 83, 83, 83),
    "preflib/00036-00000151.wmd": (150, 166, 166, 166),
    "preflib/00036-00000171.wmd": (136, None, 175),
    "preflib/00036-00000191.wmd": (338, 351, 351, 351),
    "preflib/00036-00000231.wmd": (626, 658, 658, 658),
    "uk/uk120-v3.json": (14, 20, 30, 35, 26),
    "uk/genxml-0.xml": (68, 114, 127, 130, 127),
    "uk/uk300.json": (56, 100, 100, 100, 149),
    "uk/uk1000.json.xz": (304, 589, 589, 589),
}


@pytest.mark.parametrize("name", MOST_TRANSPLANTS)
def test_one_player_gets_the_most_transplants(data, name):
    whole = certcore.load(data / name, split=1, max_cycle=3)
    for (cycle, chain), most in zip(LIMITS, MOST_TRANSPLANTS[name]):
        if most is not None and (whole.altruists or not chain or whole.pair_count < 500):  # else as with none
            game = certcore.Game.from_arcs(whole.players, whole.arcs, whole.altruists, cycle, chain)
            result = certcore.solve(game, engine="cycles")
            assert certcore.check(result).certificate.objective.value == most


@pytest.mark.parametrize(
    "plan, cycle, chain, answers",
    [
        ("uk120-two-way.json", 2, 0, ["in-core", "blocked"]),
        ("uk120-two-way.xml", 3, 0, ["blocked", "blocked"]),
        ("uk120-uk-rules.json.xz", 3, 2, ["in-core", "in-core"]),
        ("uk120-uk-rules.xml.xz", 3, 2, ["in-core", "in-core"]),
    ],
)
def test_the_plans_of_kep_solver(data, plan, cycle, chain, answers):
    game = certcore.load(data / "uk/uk120-v3.json", max_cycle=cycle, max_chain=chain)
    exchanges = certcore.load_matching(data / f"plans/{plan}", game)
    results = [certcore.verify(game, exchanges, core, engine="cycles") for core in PAPER_CORES]
    assert [certcore.check(result).certificate.answer for result in results] == answers


def test_the_plan_of_kidney_solver(data):
    game = certcore.load(data / "kidney-solver/MD-00001-00000100.input", split=1, max_cycle=3, max_chain=2)
    result = certcore.verify(
        game, certcore.load_matching(data / "plans/MD-00001-00000100.out", game), "strong"
    )
    assert result.answer == "in-core" and result.certified and result.utilities == {"P01": 46}


@pytest.mark.parametrize("name", MOST_TRANSPLANTS)
def test_two_way_games_get_the_answers_of_the_search_engine(data, name):
    for players, core in ((4, "strong"), (8, "weak")):
        game = certcore.load(data / name, split=players)
        ours, theirs = (certcore.solve(game, core, engine=engine) for engine in ("cycles", "search"))
        assert ours.certified and ours.answer == theirs.answer
        assert len(ours.matching or ()) == len(theirs.matching or ())
        for plan in filter(None, (theirs.matching, theirs.matching and theirs.matching[2:])):
            answers = {certcore.verify(game, plan, "strong", engine=e).answer for e in ("cycles", "search")}
            assert len(answers) == 1


@pytest.mark.parametrize("objective", ["max-weight", "transplants-then-weight", "min-weight"])
def test_two_way_weights_too(data, objective):
    game = certcore.load(data / "uk/uk120-v3.json")
    for core in PAPER_CORES:
        ours, theirs = (
            certcore.solve(game, core, objective=objective, engine=e) for e in ("cycles", "search")
        )
        assert ours.certified and (ours.answer, ours.objective) == (theirs.answer, theirs.objective)


def test_cycles_of_four_in_a_dense_pool(data):
    game = certcore.load(data / "preflib/00036-00000205.wmd.xz", split=6, max_cycle=4, max_chain=3)
    assert certcore.solve(game).objective.value == 339

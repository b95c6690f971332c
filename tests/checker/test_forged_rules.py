"""Each condition on players' limits, closed routes and the exchanges that stand."""

import copy

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.audit import Audit
from certcore.checker.rules.exchange_prices import read_prices
from certcore.checker.rules.goals import Objective, Scores
from certcore.checker.rules.offers import flexible_offer
from certcore.checker.rules.totals import Variables
from certcore.model.people import WithDonors
from certcore.model.provenance import Provenance
from certcore.model.rerun.failures import failing
from certcore.model.stability import Stability
from tests.checker import packing
from tests.checker.test_forged_steps import level, ranked, rejected
from tests.conftest import ROOT

TRIANGLE = [("a", "b"), ("b", "c"), ("c", "a")]
CHAIN = [("x", "a"), ("a", "b"), ("b", "c")]
PLAYERS = {"A": ["a"], "B": ["b"], "C": ["c"], "X": ["x"]}


def game_of(arcs, max_cycle=2, max_chain=0, players=PLAYERS, **own):
    limits = {name: dict(zip(("max_cycle", "max_chain"), pair)) for name, pair in own.items()}
    return Game.from_arcs(players, arcs, ["x"], max_cycle, max_chain, player_limits=limits)


def is_unpaid(game, weights):
    """Whether the checker finds an exchange that is worth something, when nothing has a price."""
    audit = Audit(game, Stability("weak"))
    try:
        read_prices(audit, packing.prices(weights, [0] * 4), weights, Objective(Scores(audit, [])))
    except InvalidCertificate:
        return True
    return False


@pytest.mark.parametrize(
    ("game", "reaches_c"),
    [
        (game_of(TRIANGLE, 3), True),
        (game_of(TRIANGLE, 3, X=(2, 0)), True),
        *((game_of(TRIANGLE, 3, **{name: (2, 0)}), False) for name in "ABC"),
        (game_of(TRIANGLE, A=(3, 0), B=(4, 0), C=(5, 0)), True),
        (game_of(TRIANGLE, A=(3, 0), C=(3, 0)), False),
        (game_of(CHAIN, 2, 3), True),
        *((game_of(CHAIN, 2, 3, **{name: (2, 2)}), False) for name in "ABCX"),
        (game_of(CHAIN, A=(2, 3), B=(2, 4), C=(2, 5), X=(2, 3)), True),
        (game_of(CHAIN, A=(2, 3), B=(2, 4), C=(2, 5)), False),
        (game_of(CHAIN, players=PLAYERS | {"X": []}, A=(2, 3), B=(2, 3), C=(2, 3)), True),
    ],
)
def test_prices_must_pay_for_exactly_the_exchanges_that_all_owners_allow(game, reaches_c):
    assert is_unpaid(game, [0, 0, 1, 0]) == reaches_c
    assert bool(certcore.solve(game).utilities["C"]) == reaches_c


@pytest.mark.parametrize(
    ("key", "rule"), [("player_limits", {"B": {"max_cycle": 2}}), ("no_transplants_between", [["A", "C"]])]
)
def test_neither_a_plan_nor_an_offer_may_break_a_rule(key, rule):
    game = game_of(TRIANGLE, 3)
    for result, place in ((certcore.solve(game), "matching"), (certcore.verify(game, []), "blocking")):
        forged = result.to_document()
        forged["game"][key] = rule
        rejected(forged, f"{place}: exchange 1")
    forged = certcore.solve(Game.from_document(forged["game"])).to_document()
    del forged["game"][key]
    rejected(forged, "proof")


@pytest.mark.parametrize(
    "rules",
    [
        {"player_limits": {"Z": {}}},
        {"player_limits": {"A": {"max_cycle": 7}}},
        {"no_transplants_between": [["A", "Z"]]},
    ],
)
def test_a_rule_must_make_sense(rules):
    true = certcore.solve(game_of(TRIANGLE, 3)).to_document()
    rejected(true | {"game": true["game"] | rules}, "game: ")


@pytest.mark.parametrize(
    ("arcs", "exchange", "limits"), [(TRIANGLE, [0, 1, 2], (3, 0)), (CHAIN, [4, 0, 1, 2], (2, 3))]
)
def test_a_stand_in_must_be_of_a_player_who_allows_the_exchange(arcs, exchange, limits):
    record = {
        "matching": [exchange],
        "stand_ins": [[1, 3]],
        "at_least": [],
        "at_most": [n for i in range(5) for n in (i, 0)],
    }

    def read(own):
        game = game_of([*arcs, ("a", "d"), ("d", "c")], *limits, players=PLAYERS | {"D": ["d"]}, D=own)
        audit = Audit(game, Stability("tu"))
        audit.begin({"by": "packing"})
        return flexible_offer(audit, Variables(audit, {}), record)

    assert read(limits).at_most
    with pytest.raises(InvalidCertificate, match="the owner of 3 does not allow"):
        read((2, 2))


def test_alone_is_under_a_players_own_limits(cli, tmp_path):
    game = Game.from_arcs(
        {"A": ["a", "b", "c"]}, TRIANGLE, max_cycle=3, player_limits={"A": {"max_cycle": 2}}
    )
    game.save(tmp_path / "game.json")
    assert cli("solve", "game.json", "-o", "run.json").out.splitlines()[-3].split() == [
        "Total",
        "3",
        "0",
        "0",
        "0",
    ]
    assert certcore.check(tmp_path / "run.json").certificate.proof["alone"]


@pytest.fixture
def rerun():
    """a–b stands, although A would rather have a–e. d has withdrawn from c–d, and c turns to f."""
    donors = {"b": {"b1": {"scores": {"a": 1}}, "b2": {"scores": {"a": 2}}}}
    arcs = [(a, b, 1) for edge in ("ab", "cd", "cf", "ae") for a, b in (edge, edge[::-1]) if a != "b"]
    players = {"A": ["a", "e"], "B": ["b"], "C": ["c", "d"], "F": ["f"]}
    game = Game.from_arcs(players, [*arcs, ("b", "a", 2)], donors=donors)
    given = [WithDonors.of("ab", ["a", "b1"]), ("c", "d")]
    true = certcore.solve(
        failing(game, [game.index["d"]], []), objective="max-weight", keep=given
    ).to_document()
    assert (true["matching"], true["donors"][0], true["ranking"]) == (
        [["a", "b"], ["c", "f"]],
        ["a", "b1"],
        [level("max-weight", 4, unconstrained=4)],
    )
    assert certcore.check(copy.deepcopy(true))
    return true


def test_the_claim_is_only_of_the_rest(rerun):
    rejected(rerun | {"keep": [["c", "d"]], "keep_donors": None}, "proof")
    rejected(rerun | {"keep": None, "keep_donors": None, "withdrawn": None}, "proof")
    rejected(rerun | {"keep_donors": [["a", "gone"], [None, None]]}, "proof")


def test_the_plan_has_every_exchange_that_stands_with_its_donors(rerun):
    less = {"matching": [["c", "f"]], "donors": None, "utilities": {"A": 0, "B": 0, "C": 1, "F": 1}}
    rejected(ranked(rerun | less, level("max-weight", 2)), "lacks an exchange that stands")
    swapped = ranked(rerun | {"donors": [["a", "b2"], ["c", "f"]]}, level("max-weight", 5))
    rejected(swapped, "an exchange that stands has another donor")
    assert certcore.check(swapped | {"keep_donors": None})


def test_the_figures_include_what_stands(rerun):
    rejected(rerun | {"utilities": {"A": 0, "B": 0, "C": 1, "F": 1}}, "utilities")
    rejected(ranked(rerun, level("max-weight", 2)), "not the matching's value")
    rejected(ranked(rerun, level("max-weight", 4, unconstrained=2)), "not its unconstrained value")
    rejected(ranked(rerun, level("max-weight", 4, False, bound=3)), "level 1")
    with pytest.raises(InvalidCertificate, match="core of the rest and the bound holds"):
        certcore.check(ranked(rerun, level("max-weight", 4, False, bound=4)))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"keep": [["a", "b"], ["d", "a"]]}, "keep: it has an id twice"),
        ({"keep": [["a", "b"], ["c", "d"], []], "keep_donors": None}, "or an empty exchange"),
        ({"keep": None}, "keep_donors: there is no keep"),
        ({"withdrawn": None}, "withdrawn: they are not the ids"),
        ({"withdrawn": [{"id": "c", "player": "C", "altruist": False}]}, "withdrawn: they are not the ids"),
        ({"withdrawn": [{"id": "d", "player": "Z", "altruist": True}]}, "no player of the game"),
        ({"withdrawn": [{"id": "d", "player": None, "altruist": False}]}, "no player of the game"),
        ({"withdrawn": [{"id": "d", "player": "C", "altruist": 0}]}, "true or false"),
        (
            {"question": "verify", "answer": "in-core", "ranking": None, "objective": None},
            "keep: it does not fit",
        ),
    ],
)
def test_the_earlier_plan_must_be_well_formed(rerun, change, reason):
    rejected(rerun | change, reason)


def test_no_id_that_has_withdrawn_is_compared_with_all_the_others(rerun, monkeypatch):
    monkeypatch.delattr("certcore.model.game_graph.respelt")
    assert certcore.check(rerun).certificate.standing == [("a", "b")]


def test_those_who_have_withdrawn_from_either_plan_are_listed_and_no_others(rerun):
    d, x = rerun["withdrawn"][0], {"id": "x", "player": None, "altruist": True}
    near = ranked(rerun | {"near": [["x", "c"]]}, *rerun["ranking"], level("near", 0, False))
    near["proof"] = rerun["proof"] | {
        "unconstrained": None,
        "levels": rerun["proof"]["unconstrained"]["levels"],
    }
    near["ranking"][0] = level("max-weight", 4)
    with pytest.raises(InvalidCertificate, match="not proved to be the best by near"):
        certcore.check(near | {"withdrawn": [d, x]})
    rejected(near, "withdrawn: they are not")
    rejected(rerun | {"withdrawn": [d, x]}, "withdrawn: they are not")


def test_the_rest_may_have_an_empty_core():
    empty = certcore.load(ROOT / "examples" / "empty-core-small.json")
    game = Game({**empty.players, "Z": ["y", "z"]}, [*empty.edges, ("y", "z")])
    assert (
        certcore.check(certcore.solve(game, "strong", keep=[("y", "z")]).to_document()).certificate.answer
        == "empty"
    )


def test_another_game_is_told_by_its_rules_or_its_failures():
    game = game_of(TRIANGLE, 3)
    with pytest.raises(InvalidCertificate, match=r"another game, which allows .*but for A, only two-way"):
        certcore.check(certcore.solve(game_of(TRIANGLE, 3, A=(2, 0))), game)
    less = failing(game, [0], [])
    less.source = Provenance(options=("--failed failed.csv",))
    for other, reason in ((game, "made with --failed$"), (failing(game, [1], []), "another game$")):
        with pytest.raises(InvalidCertificate, match=reason):
            certcore.check(certcore.solve(less), other)


def test_a_given_plan_must_be_the_certificates_own(rerun):
    for same in ([["f", "c"], ["b", "a"]], [WithDonors.of("ba", ["b1", None]), ["c", "f"]]):
        assert certcore.check(rerun, plan=same)
    for other, reason in (
        ([["a", "b"]], r"only the certificate has \['c', 'f'\]"),
        ([WithDonors.of("ba", ["b2", None]), ["c", "f"]], "in the certificate 'b1' gives, and not 'b2'"),
        ([["c", "d"]], "plan: exchange 1"),
    ):
        with pytest.raises(InvalidCertificate, match=reason):
            certcore.check(rerun, plan=other)
    swapped = ranked(
        rerun | {"donors": [["a", "b2"], ["c", "f"]], "keep_donors": None}, level("max-weight", 5)
    )
    with pytest.raises(InvalidCertificate, match="'b2' gives, and not 'b1'"):
        certcore.check(swapped, plan=[WithDonors.of("ab", [None, "b1"]), ["c", "f"]])
    game = game_of(TRIANGLE, 3)
    with pytest.raises(InvalidCertificate, match="only the given plan has"):
        certcore.check(certcore.verify(game, []), plan=[["a", "b", "c"]])
    with pytest.raises(InvalidCertificate, match="plan: the certificate holds none"):
        certcore.check(certcore.structure(Game({"A": ["a"]})), plan=[])

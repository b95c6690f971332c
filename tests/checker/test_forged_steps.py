"""Proofs of false claims, each of which would pass but for the one condition that it breaks."""

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.certificate_file import read_certificate
from certcore.model.certificate import Certificate, Level
from certcore.support.errors import Unproved, Unreadable

FORMAT = "certcore-certificate/3"
ONE_EDGE = Game({"A": ["a"], "B": ["b"]}, [("a", "b")])
PATH = Game({"A": ["a"], "B": ["b"], "C": ["c"]}, [("a", "b", 1), ("b", "c", 2)])
FINISH = {"rule": "apply", "facts": [2, 1, 0, 2, 1, 0]}


def document(game, question, answer, proof, matching=None, core="weak", **more):
    utilities = None if matching is None else game.by_name(game.utilities(game.number_matching(matching)))
    fields = {
        "question": question,
        "core": core,
        "answer": answer,
        "matching": matching,
        "utilities": utilities,
    }
    empty = dict.fromkeys(["donors", "blocking", "ranking", "objective"])
    return {"format": FORMAT, **empty, **fields, "game": game.to_document(), "proof": proof, **more}


def level(name, value, optimal=True, **more):
    return {"name": name, "value": value, "optimal": optimal, **more}


def ranked(forged, *levels):
    """With these levels, and the `objective` that goes with them."""
    answer, game = forged["answer"], Game.from_document(forged["game"])
    claim = Certificate("", "", answer, game, ranking=[Level(**own) for own in levels], proof=forged["proof"])
    return forged | {"ranking": [*levels], "objective": claim.summary()["objective"]}


def by_dual(listed, per_level):
    dual = {"prices": listed, "homes": [0] * len(listed), "sets": []}
    steps = [{"rule": "dual", "dual": dual, "per_level": per_level}, {"rule": "apply", "facts": [0]}]
    return {"by": "cases", "steps": steps}


def rejected(forged, reason):
    with pytest.raises(InvalidCertificate, match=reason) as caught:
        certcore.check(forged)
    assert type(caught.value) is InvalidCertificate


def barrier(separator, players, gain=None):
    return {"rule": "barrier", "separator": separator, "players": players, "gain": gain}


def prices(weights, listed, gain=None):
    return {"rule": "prices", "weights": weights, "prices": listed, "gain": gain}


def case(at_least, at_most, facts):
    return {"rule": "case", "at_least": at_least, "at_most": at_most, "facts": facts}


@pytest.mark.parametrize(
    "groups, steps, reason",
    [
        ([], [{"rule": "apply", "facts": [0]}], "in no group"),
        ([[0]], [], "in no group"),
        ([[0, 1, 2]], [], "from 0 to 1"),
        ([[0, 1]], [], "end before"),
        ([[0, 1]], [case([], [], []), FINISH], "step 1: the cited facts do not"),
        ([[0, 1]], [case([], [], [2]), FINISH], "has not been derived"),
        ([[0, 1]], [case([], [], [-1]), FINISH], "at least 0"),
        ([[0, 1]], [case([0], [], []), FINISH], "in turn"),
        ([[0, 1]], [case([3, 1], [], []), FINISH], "from 0 to 2"),
        ([[0, 1]], [case([0, 0.5], [0, 0], []), FINISH], "an integer"),
        ([[0, 1]], [case([0, 2], [], []), FINISH], "end before"),
        ([[0, 1]], [barrier([], [0, 0, 1]), FINISH], "twice"),
        ([[0, 1]], [barrier([-1], [0, 1]), FINISH], "from 0 to 1"),
        ([[0, 1]], [barrier([0, -2], [0, 1]), FINISH], "from 0 to 1"),
        ([[0, 1]], [barrier([0, 2], [0, 1]), FINISH], "from 0 to 1"),
        ([[0, 1]], [{"rule": ["barrier"]}, FINISH], "there is no rule"),
        ([[0, 1]], [barrier([True], [0, 1]), FINISH], "from 0 to 1"),
        ([[0, 1]], [barrier([], [0]), FINISH], "end before"),
        ([[0, 1]], [barrier([], [0, 1], [0, 1]), FINISH], "end before"),
        ([[0, 1]], [barrier([], [0, 1], [0, -1]), FINISH], "at least 0"),
        ([[0, 1]], [barrier([], [0, 1], [-1, 1]), FINISH], "at least 0"),
        ([[0, 1]], [barrier([], [0, 1], [1, 1]), FINISH], "no such group"),
        ([[0, 1]], [prices([1, 1], [1, 0]), FINISH], "worth more"),
        ([[0, 1]], [prices([0, 0], [-1, 1]), FINISH], "at least 0"),
        ([[0, 1]], [prices([-1, 1], [0, 0]), FINISH], "at least 0"),
        ([[0, 1]], [prices([1, 1], [1]), FINISH], "a list of 2"),
        ([[0, 1]], [prices([1], [1, 1]), FINISH], "a list of 2"),
        ([[0, 1]], [{"rule": "offer", "matching": [0, 1]}, FINISH], "no rule 'offer'"),
    ],
)
def test_the_empty_matching_is_not_in_the_core(groups, steps, reason):
    proof = {"stable": {"by": "cases", "groups": groups, "steps": steps}}
    rejected(document(ONE_EDGE, "verify", "in-core", proof, []), reason)


def test_a_coalition_need_not_meet_every_group():
    game = Game({**ONE_EDGE.players, "C": ["c"]}, ONE_EDGE.edges)
    steps = [barrier([], [2]), {"rule": "apply", "facts": [3, 2, 1, 0]}]
    proof = {"stable": {"by": "cases", "groups": [[0, 1], [2]], "steps": steps}}
    rejected(document(game, "verify", "in-core", proof, []), "end before")


def test_a_core_matching_may_give_a_player_nothing():
    steps = [{"rule": "barrier", "separator": [1], "players": [0, 2]}, {"rule": "apply", "facts": [0]}]
    rejected(document(PATH, "solve", "empty", {"empty": {"by": "cases", "steps": steps}}), "end before")


@pytest.mark.parametrize(
    "step, reason",
    [
        ({"rule": "offer", "matching": []}, "needs an exchange"),
        ({"rule": "offer", "matching": [0, 2]}, "not an edge"),
        ({"rule": "offer", "matching": [0, 1, 1, 2]}, "twice"),
        ({"rule": "offer", "matching": [0, 1, 2]}, "odd number"),
        ({"rule": "offer", "matching": [0, 1]}, "end before"),
        ({"rule": "barrier", "separator": [], "players": [0, 2]}, "end before"),
        (by_dual([0] * 6, [])["steps"][0], "end before"),
        (by_dual([0] * 6, [1])["steps"][0], "a level that is not claimed"),
    ],
)
def test_a_core_with_a_matching_is_not_empty(step, reason):
    proof = {"empty": {"by": "cases", "steps": [step, {"rule": "apply", "facts": [0, 0]}]}}
    rejected(document(PATH, "solve", "empty", proof), reason)


@pytest.mark.parametrize(
    "core, coalition, witness, reason",
    [
        ("weak", ["B", "C"], [["b", "c"]], "every member has to gain"),
        ("weak", ["C"], [["b", "c"]], "from outside"),
        ("weak", [], [], "nobody gains"),
        ("strong", ["A", "B"], [["a", "b"]], "nobody gains"),
        ("strong", ["A", "B", "C"], [["b", "c"]], "a member loses"),
        ("strong", ["A", "C"], [["a", "c"]], "not an edge"),
        ("strong", ["A", "B", "C"], [["a", "b"], ["b", "c"]], "used twice"),
        ("strong", ["B", "C", "C"], [["b", "c"]], "listed twice"),
        ("strong", ["B", "C", "D"], [["b", "c"]], "not a player"),
    ],
)
def test_a_witness_that_does_not_block(core, coalition, witness, reason):
    blocking = {"coalition": coalition, "matching": witness}
    rejected(document(PATH, "verify", "blocked", {}, [["a", "b"]], core, blocking=blocking), reason)


def solved(objective="transplants", game=PATH):
    return certcore.solve(game, objective=objective, engine="search").to_document()


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"core": "Strong"}, "core:"),
        ({"answer": "in-core", "objective": None}, "answer:"),
        ({"question": "prove"}, "answer:"),
        ({"answer": "empty", "objective": None}, "matching: it does not fit"),
        ({"answer": "blocked", "question": "verify", "objective": None}, "blocking: it does not fit"),
        ({"answer": "in-core", "question": "verify"}, "objective: it does not fit"),
        ({"blocking": {"coalition": [], "matching": []}}, "blocking: it does not fit"),
        ({"matching": None, "donors": None}, "matching: it does not fit"),
        ({"matching": None}, "donors: there is no matching"),
        ({"matching": [["a", "c"]]}, "not an edge"),
        ({"utilities": {"A": 1, "B": 1, "C": 1}}, "utilities:"),
        ({"utilities": {"A": False, "B": True, "C": True}}, "an integer"),
        ({"utilities": None}, "utilities:"),
        ({"objective": level("max-weight", 3)}, "objective: it does not fit the ranking"),
        ({"objective": level("min-weight", 2)}, "objective: it does not fit the ranking"),
        ({"objective": level("max-weight", 2, False)}, "objective: it does not fit the ranking"),
        ({"objective": level("max-weight", 2, bound=9)}, "objective: it does not fit the ranking"),
        ({"objective": None}, "objective: it does not fit the ranking"),
        ({"objective": level("max-weight", "2")}, "objective: expected a number"),
        ({"ranking": [level("max-weight", "2")]}, "ranking: expected a number"),
        ({"ranking": [level("max-weight", 2, 1)]}, "true or false"),
        ({"ranking": [level(7, 2)]}, "ranking: expected text"),
        ({"ranking": level("max-weight", 2)}, "ranking: expected a list"),
        ({"ranking": None, "objective": None}, "ranking: A ranking has 0"),
        ({"ranking": [], "objective": None}, "ranking: A ranking has 0"),
        ({"proof": []}, "an object or null"),
        ({"utilities": [0, 1, 1]}, "utilities: expected an object"),
        ({"core": 1}, "core: expected text"),
        ({"game": {"players": {}, "edges": [["a", "b"]]}}, "game: edge 1"),
        ({"matching": [["a", None]]}, "matching: None cannot be an id"),
    ],
)
def test_fields_that_do_not_fit(change, reason):
    rejected(solved("max-weight") | change, reason)


@pytest.mark.parametrize(
    "levels, reason",
    [
        ([level("max-weight", 3)], "max-weight: not the matching's value"),
        ([level("max-weight", 1)], "max-weight: not the matching's value"),
        ([level("heaviest", 2)], "'heaviest' is unknown"),
        ([level("uk", 2)], "'uk' is unknown"),
        ([level("min-weight", 2)], "proof"),
        ([level("max-weight", 2)] * 2, "'max-weight' twice"),
        ([level("max-weight", 2, None)], '"optimal" does not fit'),
        ([level("max-weight", 2, bound=9)], "a bound goes with"),
        ([level("max-weight", 2, False, bound=1)], "proof: level 1"),
        ([level("max-weight", 2, False, bound=1.5)], "proof: level 1"),  # it is not rounded up
    ],
)
def test_levels_that_do_not_fit(levels, reason):
    rejected(ranked(solved("max-weight"), *levels), reason)


HEAVY_MIDDLE = Game({"A": ["a", "b", "c", "d"]}, [("a", "b", 1), ("b", "c", 5), ("c", "d", 1)])


def test_the_heaviest_of_the_largest_is_not_passed_off_as_the_heaviest():
    forged = ranked(solved("transplants-then-weight", HEAVY_MIDDLE), level("max-weight", 2))
    part = by_dual([1, 9, 9, 1, 0], [2, 1])
    for as_large, reason in [(False, "not claimed"), (1, "not claimed"), (True, "may differ in size")]:
        forged["proof"] |= {"levels": [part | {"as_large": as_large}], "unconstrained": None}
        rejected(forged, f"proof: level 1: .*{reason}")
    assert [theorem[:15] for theorem in certcore.check(forged | {"core": "strong"}).theorems] == [
        "Berge's theorem"
    ]
    forged["proof"]["unconstrained"] = {"levels": forged["proof"]["levels"]}
    rejected(forged | {"core": "strong"}, "proof.unconstrained: level 1: .*may differ in size")


def test_the_heaviest_matching_is_not_passed_off_as_a_largest():
    forged = solved("max-weight", Game({name.upper(): [name] for name in "abcd"}, HEAVY_MIDDLE.edges))
    barrier, heaviest = {"by": "barrier", "separator": []}, by_dual([0, 5, 5, 0, 0, 0, 0, 0], [0, 1])
    forged["proof"] |= {"levels": [barrier], "unconstrained": None}
    rejected(ranked(forged, level("transplants", 2)), "proof: level 1: the barrier leaves room")
    with pytest.raises(Unproved, match="the bound holds"):
        certcore.check(ranked(forged, level("transplants", 2, False, bound=4)))
    rejected(ranked(forged, level("transplants", 2, False, bound=3)), "the barrier leaves room")
    forged["proof"]["levels"].append(heaviest)
    rejected(ranked(forged, level("transplants", 2), level("max-weight", 5)), "proof: level 1")


def test_a_barrier_limits_no_other_criterion():
    """No matching has more than 2 transplants, but one weighs more than 2."""
    game = Game(PATH.players, [("a", "b", 2), ("b", "c", 3)])
    forged = certcore.verify(game, [("a", "b")]).to_document() | {"question": "solve", "answer": "found"}
    forged["proof"]["levels"] = [{"by": "barrier", "separator": [1]}]
    rejected(ranked(forged, level("max-weight", 2)), "a barrier only limits the transplants")


def test_the_price_of_stability_is_proved_too():
    forged = ranked(solved("max-weight"), level("max-weight", 2))
    forged["proof"]["unconstrained"]["matching"] = [[0, 1]]
    rejected(forged, "proof.unconstrained: level 1: the steps end before")
    # This dual gives a ceiling of 1 only if A has to be matched.
    forged["proof"]["unconstrained"]["levels"] = [by_dual([-2, 4, 0, 2, 0, 0], [1])]
    rejected(forged, "proof.unconstrained: level 1: the steps end before")


def test_the_price_of_stability_compares_largest_matchings():
    forged = solved("transplants-then-weight", HEAVY_MIDDLE)
    parts = [{"by": "barrier", "separator": []}, by_dual([0, 5, 5, 0, 0], [0, 1])]
    forged["proof"]["unconstrained"] = {"matching": [[1, 2]], "levels": parts}
    rejected(forged, "proof.unconstrained: level 1: the barrier leaves room")


@pytest.mark.parametrize(
    "claimed, proof, words",
    [
        (level("max-weight", 2), None, "there is no proof"),
        (level("min-weight", 2, False), {"levels": [], "unconstrained": None}, "core, but .* the best$"),
        (level("max-weight", 2, False, bound=3), {}, "core and the bound holds, but .* the best$"),
    ],
)
def test_an_open_question_is_not_a_proof(claimed, proof, words):
    found = solved("max-weight")
    with pytest.raises(Unproved, match=words):
        certcore.check(ranked(found | {"proof": None if proof is None else found["proof"] | proof}, claimed))


def test_an_unknown_answer_is_not_a_proof():
    with pytest.raises(Unproved, match="the answer is unknown"):
        certcore.check(document(PATH, "solve", "unknown", {}))


def test_a_certificate_about_another_game():
    assert certcore.check(solved(), PATH).certificate.answer == "found"
    with pytest.raises(InvalidCertificate, match="another game"):
        certcore.check(solved(), Game(PATH.players, [("a", "b", 1), ("b", "c", 3)]))


def test_a_short_proof_cannot_ask_for_much_work(monkeypatch):
    monkeypatch.setattr("certcore.checker.audit.BASE_WORK", 10_000)
    game = Game({"A": range(200)}, [(a, b) for a in range(200) for b in range(a)])
    padded = solved(game=game)
    padded["proof"]["stable"]["steps"] += [barrier([], [0])] * 20
    with pytest.raises(Unreadable, match="more work than the limit"):
        certcore.check(padded)
    assert certcore.check(padded, limit_work=False)


@pytest.mark.parametrize("content", [b"\xff\xfe\xff", b"{", b"[]", b'{"format": "certcore-certificate/1"}'])
def test_a_file_that_is_no_certificate_is_unreadable(content, tmp_path):
    (tmp_path / "run.json").write_bytes(content)
    with pytest.raises(Unreadable, match=r"run\.json"):
        read_certificate(tmp_path / "run.json")


def test_what_is_not_a_whole_certificate_or_is_over_a_limit_is_unreadable():
    heavy = PATH.to_document() | {"edges": [["a", "b", 10**400]]}
    for unreadable, reason in [
        (solved() | {"format": "certcore-certificate/4"}, "not a certificate"),
        (solved() | {"quota": 1}, "'quota' is unknown"),
        (certcore.solve(PATH).summary(), "a summary"),
        (solved() | {"game": heavy}, "more than 400 digits"),
    ]:
        with pytest.raises(Unreadable, match=reason):
            certcore.check(unreadable)
    for key in ("game", "proof"):
        rejected({other: value for other, value in solved().items() if other != key}, f'object with "{key}"')


def test_a_game_with_other_limits_is_told_the_certificates_own():
    triangle = {"A": ["a", "b", "c"]}, [("a", "b"), ("b", "c"), ("c", "a")]
    found = certcore.solve(Game.from_arcs(*triangle, max_cycle=3))
    with pytest.raises(InvalidCertificate, match="another game, with --max-cycle 3 --max-chain 0"):
        certcore.check(found, Game.from_arcs(*triangle, max_cycle=4))


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"matching": 7}, "matching: expected a list"),
        ({"matching": ["bc"]}, "matching: expected a list"),
        ({"blocking": {"coalition": "AB", "matching": [["a", "b"]]}}, "blocking: expected a list"),
        ({"slack": "1"}, "slack: expected an integer, not"),
    ],
)
def test_text_is_neither_a_list_nor_a_number(change, reason):
    rejected(certcore.verify(PATH, []).to_document() | change, reason)


def test_an_empty_core_comes_with_no_matching():
    rejected(certcore.solve(PATH, "strong").to_document() | {"matching": []}, "matching: it does not fit")


def test_the_best_of_all_may_be_proved_with_prices_on_players():
    found = solved("min-weight", ONE_EDGE)
    found["proof"]["unconstrained"] = {"matching": [], "levels": [by_dual([-1, -1, 1, 1], [1])]}
    assert certcore.check(found)


def test_a_structure_is_no_answer_and_has_no_other_keys(tmp_path):
    structure = certcore.structure(PATH).to_certificate()
    structure.save(tmp_path / "structure.json")
    certcore.solve(PATH).save(tmp_path / "run.json")
    assert read_certificate(tmp_path / "run.json").answer == "found"
    with pytest.raises(Unreadable, match="holds no answer"):
        read_certificate(tmp_path / "structure.json")
    with pytest.raises(Unreadable, match="'ranking' is unknown"):
        certcore.check(structure.to_document() | {"ranking": None})

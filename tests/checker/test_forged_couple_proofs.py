"""Proofs by couples and of the structure, at the very edge of what the rules allow."""

from dataclasses import replace

import pytest

import certcore
from certcore import Game, InputError, InvalidCertificate
from certcore.checker.audit import Audit
from certcore.checker.certificate_file import from_document, read_certificate
from certcore.checker.rules.couples.couples_bounds import read_bounds
from certcore.checker.rules.couples.couples_paths import read_walk
from certcore.model.stability import Stability
from tests.checker.test_forged_couples import A, B, C, read
from tests.checker.test_forged_steps import ONE_EDGE, document, rejected
from tests.checker.test_forged_structure import AB, BC, EXAMPLE, document_of
from tests.conftest import ROOT
from tests.solvers.couples.definitions import lettered


def in_core(game, matching, core, **evidence):
    return document(game, "verify", "in-core", {"stable": {"by": "couples", **evidence}}, matching, core)


def test_a_player_that_is_served_cannot_stand_in_for_one_that_is_not():
    """A and B block. Listed as well, C and D would count as two odd components."""
    game = Game({name.upper(): [name] for name in "abcd"}, [("a", "b"), ("c", "d")])
    rejected(
        in_core(game, [["c", "d"]], "weak", order=[0, 1, 2, 3], separator=[]), "it must list the players"
    )


def test_a_bridge_is_one_among_the_players_after_it():
    game = Game({"A": ["a1", "a2"], "B": ["b1", "b2"]}, [("a1", "b1"), ("a2", "b1")])
    assert certcore.check(in_core(game, [["a1", "b1"]], "weak", order=[1, 0], separator=[]))
    rejected(in_core(game, [["a1", "b1"]], "weak", order=[0, 1], separator=[]), "player 0 is not a bridge")


def test_an_even_component_leaves_nobody_uncovered():
    rejected(in_core(lettered("a-a'"), [], "strong", shared=[], private=[]), "room to gain")


def test_a_player_with_every_vertex_covered_needs_no_barrier():
    assert certcore.check(in_core(ONE_EDGE, [["a", "b"]], "strong", shared=[0, 1], private=[]))


def test_a_cycle_has_each_of_its_players_once():
    audit = Audit(lettered("a'-b b'-c c'-a"), Stability("strong"))
    assert read_walk(audit, [1, 2, 3, 4, 5, 0], closed=True) == [0, 1, 2]


def test_one_player_paired_with_all_the_others_makes_no_clique():
    with pytest.raises(InvalidCertificate, match="have no δ-path"):
        read({"rule": "clique", "players": [A, B, C], "at_least": 5})


def test_a_player_with_no_edge_is_no_clique_of_one():
    evidence = {key: [] for key in ("cycles", "paths", "deltas", "zones")}
    evidence["bounds"] = [{"rule": "clique", "players": [0], "at_least": 1}]
    with pytest.raises(InvalidCertificate, match="have no δ-path"):
        read_bounds(Audit(lettered("", "A"), Stability("strong")), evidence)


def test_the_structure_needs_every_player_to_be_a_couple():
    game = Game({"A": [1, 2, 3], "B": [4, 5]})
    rejected(EXAMPLE | {"game": game.to_document()}, "more than two vertices")


def test_the_structure_is_listed_in_order_whatever_the_numbers_of_its_players():
    """A set of the numbers 7 to 10 gives 7 last."""
    on_cycles = " ".join(f"{x}-{x}'" for x in "abcdefg")
    claim = certcore.check(document_of(f"{on_cycles} h-k i-k j-k h'-j' i'-j'")).certificate.claim
    assert (claim["L"], claim["pairs"]) == ([*"HIJK"], [["H", "J"], ["I", "J"]])
    assert claim["cliques"] == [["H"], ["I"], ["K"]]


def test_the_last_player_of_a_stem_must_be_in_k_and_not_just_the_first():
    delta = {"pairs": [["A", "B"]], "cycle": ["h", "a", "a'", "b'", "b"], "path": ["h", "h'", "z", "z'"]}
    assert certcore.check(document_of("a-h b-h a'-b' h'-z") | {"delta_paths": [delta]})
    rejected(document_of("a-h b-h a'-b' h'-z z-z'") | {"delta_paths": [delta]}, "does not end in K")


@pytest.mark.parametrize(
    "delta_paths, reason",
    [
        ([AB, BC, BC], "each pair once"),
        ([AB | {"cycle": ["c1", *AB["cycle"][1:]]}, BC], "start at one vertex"),
        ([AB | {"path": "h1"}, BC], "expected a list"),
    ],
)
def test_a_false_list_of_delta_paths(delta_paths, reason):
    rejected(EXAMPLE | {"delta_paths": delta_paths}, reason)


def test_text_is_no_list_of_players_in_a_structure_that_was_never_a_file():
    true = from_document(EXAMPLE)
    rejected(replace(true, claim=true.claim | {"K0": "W"}), "K0: expected a list")


def test_a_structure_is_not_read_as_an_answer():
    assert read_certificate(ROOT / "examples/proofs/empty.cert.json").answer == "empty"
    with pytest.raises(InputError, match="holds no answer"):
        read_certificate(ROOT / "examples/proofs/structure.cert.json")

"""Evidence about couples that breaks exactly one condition, and the lemmas that each rule names."""

import pytest

import certcore
from certcore import InvalidCertificate
from certcore.checker.audit import Audit
from certcore.checker.rules.couples import couples_claims
from certcore.checker.rules.couples.couples_bounds import read_bounds
from certcore.checker.rules.couples.couples_paths import read_zones
from certcore.model.stability import Stability
from tests.solvers.couples.definitions import Enumerated, lettered
from tests.solvers.couples.test_forgeries import all_true_facts

# Players A, B, C, H, Y, Z. H is outside L, B is in L but not in L*, and Z is on a cycle.
TRUTH = Enumerated(lettered("a-h b-h c-h a'-b' b'-c' h'-y z-z'"))
FACTS = all_true_facts(TRUTH)
A, B, C, H, Y, Z = range(6)
A_H_Y = FACTS["paths"].index([0, 6, 7, 8])


def read(bound, audit=None, **changes):
    return read_bounds(audit or Audit(TRUTH.game, Stability("strong")), FACTS | changes | {"bounds": [bound]})


@pytest.mark.parametrize(
    "bound, most, lemmas",
    [
        ({"rule": "cycle", "players": [Z]}, 2, []),
        ({"rule": "path", "players": [A], "path": A_H_Y}, 1, ["gets at least 1"]),
        ({"rule": "not-L", "players": [H], "path": A_H_Y}, 2, ["is in L"]),
        ({"rule": "not-L*", "players": [B], "partners": [A, C]}, 2, ["is in L*"]),
        ({"rule": "clique", "players": [A, B]}, 3, ["gets at least 1", "the rest get 2"]),
    ],
)
def test_each_rule_gives_its_bound_and_no_more_and_names_its_lemmas(bound, most, lemmas):
    audit = Audit(TRUTH.game, Stability("strong"))
    assert read(bound | {"at_least": most}, audit) == [(bound["players"], most)]
    endings = ["on an alternating cycle gets 2", *lemmas]
    assert all(theorem.endswith(end) for theorem, end in zip(audit.theorems, endings, strict=True))
    with pytest.raises(InvalidCertificate, match=f"gives only {most}"):
        read(bound | {"at_least": most + 1})


@pytest.mark.parametrize(
    "bound, reason",
    [
        ({"rule": "cycles", "players": [Z]}, "no rule called"),
        ({"rule": "cycle", "players": []}, "about one player"),
        ({"rule": "cycle", "players": [Z, A]}, "about one player"),
        ({"rule": "cycle", "players": [Z], "at_least": -1}, "at least 0"),
        ({"rule": "path", "players": [A], "path": A_H_Y - len(FACTS["paths"])}, "integers from 0"),
        ({"rule": "path", "players": [A], "path": len(FACTS["paths"])}, "integers from 0"),
        ({"rule": "not-L*", "players": [B], "partners": [A, A]}, "listed twice"),
        ({"rule": "not-L*", "players": [B], "partners": [A, [C]]}, "integers from 0"),
    ],
)
def test_a_malformed_bound(bound, reason):
    with pytest.raises(InvalidCertificate, match=reason):
        read({"at_least": 1} | bound)


@pytest.mark.parametrize("shown", [[], [A]])
def test_a_path_must_end_at_another_player_shown_in_k(shown):
    zones = [entry for entry in FACTS["zones"] if entry[0] in shown]
    with pytest.raises(InvalidCertificate, match="no other end is shown in K"):
        read({"rule": "path", "players": [A], "path": A_H_Y, "at_least": 1}, zones=zones)


@pytest.mark.parametrize(
    "parts, reason",
    [
        ([], "a zone is missing"),
        ([[]], "a zone is missing"),
        ([[], [], []], "no entrance"),
        ([[2], [], [2]], "listed twice"),
        ([[-2], []], "integers from 0"),
        ([[4], []], "integers from 0"),
    ],
)
def test_malformed_zones(parts, reason):
    with pytest.raises(InvalidCertificate, match=reason):
        read_zones(Audit(lettered("a-b"), Stability("strong")), 0, parts)


@pytest.mark.parametrize(
    "shared, private, reason",
    [
        ([], [[0, [2]], [0, []], [1, [0]]], "private: a number is listed twice"),
        ([], [[-2, [2]], [1, [0]]], "private: expected integers"),
        ([], [[0, [2]], [1, [2]]], "shared: a number is listed twice"),
        ([2], [[0, [2]]], "shared: a number is listed twice"),
        ([-2], [], "shared: expected integers"),
        ([], [[0, [4]]], "shared: expected integers"),
    ],
)
def test_players_and_vertices_of_the_barriers_are_distinct(shared, private, reason):
    audit, evidence = Audit(lettered("a-b"), Stability("strong")), {"shared": shared, "private": private}
    with pytest.raises(InvalidCertificate, match=reason):
        couples_claims.check_stable(audit, evidence, [0, 0])


def test_the_weak_core_names_its_lemma():
    (theorem,) = certcore.solve(TRUTH.game, "weak").theorems
    assert "describes the weak core" in theorem

"""No false structure is accepted, whatever the evidence."""

import copy
import json
import random
from collections import Counter

import pytest

import certcore
from certcore import Game, InputError, InvalidCertificate
from certcore.checker import audit
from certcore.checker.rules.couples import couples_structure
from certcore.generators.couple_games import fan
from certcore.model.structure_certificate import CLAIM_KEYS
from tests.conftest import ROOT
from tests.solvers.couples.definitions import Enumerated, lettered, nudged, small_case
from tests.solvers.couples.test_forgeries import accepted, all_true_facts

# H is outside L, B is in L but not in L*, W is in K0 and is no bridge, Y has one vertex and Z is on a cycle.
EXAMPLE = json.loads((ROOT / "examples" / "proofs" / "structure.cert.json").read_text())
PROOF = EXAMPLE["proof"]
A, B, C, H, W, Y, Z = range(7)
AB, BC = EXAMPLE["delta_paths"]


def rejected(document, reason):
    with pytest.raises(InvalidCertificate, match=reason) as raised:
        certcore.check(document)
    assert type(raised.value) is InvalidCertificate


def document_of(edges):
    return certcore.structure(lettered(edges)).to_certificate().to_document()


def with_proof(document, **parts):
    return document | {"proof": document["proof"] | parts}


def zones_without(player, document=EXAMPLE):
    return [entry for entry in document["proof"]["zones"] if entry[0] != player]


def true_claim(truth):
    """From the definitions. The bounds are the paper's, and are compared with the strong core elsewhere."""
    names, star = truth.game.names, sorted(truth.L_star)
    cliques = sorted({tuple(b for b in star if a == b or (a, b) in truth.pairs) for a in star})
    bounds = [((p,), 2) for p in truth.players if p not in star]
    bounds += [(clique, 0 if set(clique) <= truth.K0 else 2 * len(clique) - 1) for clique in cliques]
    return {
        **{key: [names[p] for p in sorted(getattr(truth, key))] for key in ("K", "K0", "L", "L_star")},
        "pairs": [[names[a], names[b]] for a, b in sorted(truth.pairs) if a < b],
        "cliques": [[names[p] for p in clique] for clique in cliques],
        "lower_bounds": [{"players": [names[p] for p in g], "at_least": k} for g, k in sorted(bounds)],
    }


def test_the_example_is_true_and_names_its_theorem():
    checked = certcore.check(EXAMPLE)
    assert true_claim(Enumerated(checked.certificate.game)).items() <= EXAMPLE.items()
    (theorem,) = checked.theorems
    assert "the strong core is the set of matchings that meet the lower bounds" in theorem


def forged_evidence(rng, truth):
    """Some of all that is true, with random bridges, and at times zones that are made up."""
    facts = all_true_facts(truth)
    thinned = rng.choice(list(facts))
    facts[thinned] = [entry for entry in facts[thinned] if rng.random() < 0.6]
    if rng.random() < 0.3 and truth.game.vertices:
        parts = [[] for _ in range(rng.randint(2, 3))]
        for v in rng.sample(range(len(truth.game.vertices)), min(len(truth.game.vertices), 2)):
            rng.choice(parts).append(v)
        facts["zones"].append([rng.choice(truth.players), parts])
    return facts | {"order": rng.sample(truth.players, rng.choice((0, 0, 1, len(truth.players))))}


def conclusions(game, proof):
    """The one claim that this evidence would support, or None if it leaves something unsettled."""
    drawn = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            couples_structure, "_require_stated", lambda _, key, proved: drawn.update({key: proved})
        )
        head = {key: EXAMPLE[key] for key in ("format", "question")}
        blank = {key: [] for key in CLAIM_KEYS}
        accepted(certcore.check, head | blank | {"game": game.to_document(), "proof": proof})
    return drawn or None


def test_evidence_that_settles_everything_settles_it_as_the_definitions_do():
    rng, seen = random.Random(0), Counter()
    for seed in range(250):
        truth = small_case(seed)
        assert conclusions(truth.game, all_true_facts(truth) | {"order": []}) == true_claim(truth)
        for _ in range(3):
            drawn = conclusions(truth.game, forged_evidence(rng, truth))
            assert drawn in (None, true_claim(truth))
            seen[drawn is None] += 1
    assert min(seen[True], seen[False]) > 150


def test_a_true_certificate_passes_for_a_nearby_game_only_if_it_is_true_there():
    rng, seen = random.Random(1), Counter()
    for seed in range(250):
        game = small_case(seed).game
        document = certcore.structure(game).to_certificate().to_document()
        for other in nudged(rng, game), nudged(rng, game):
            holds = true_claim(Enumerated(other)).items() <= document.items()
            seen[holds, accepted(certcore.check, document | {"game": other.to_document()})] += 1
    assert not seen[False, True] and min(seen[True, True], seen[False, False]) > 50


@pytest.mark.parametrize("key", CLAIM_KEYS[:-1])
def test_a_list_of_the_claim_must_be_just_what_is_proved(key):
    true = EXAMPLE[key]
    rejected(EXAMPLE | {key: true[:-1]}, f"^{key}: it lists {len(true) - 1}, and the proof gives {len(true)}")
    rejected(EXAMPLE | {key: true + true[-1:]}, f"^{key}: it lists {len(true) + 1}")
    rejected(EXAMPLE | {key: None}, f"^{key}: expected a list")
    rejected({k: v for k, v in EXAMPLE.items() if k != key}, f'an object with "{key}"')


@pytest.mark.parametrize(
    "key, place, entry, reason",
    [
        ("K", 5, "Z", r"K\[5\]: the proof gives 'Y', not 'Z'"),
        ("K0", 0, "Y", r"K0\[0\]"),
        ("L", 3, "H", r"L\[3\]"),
        ("L_star", 1, "B", r"L_star\[1\]"),
        ("pairs", 1, ["A", "C"], r"pairs\[1\]"),
        ("cliques", 0, ["A", "B"], r"cliques\[0\]"),
        ("lower_bounds", 0, {"players": ["A"], "at_least": 2}, r"lower_bounds\[0\]: the proof gives"),
        ("lower_bounds", 0, {"players": ["A"], "at_least": 0}, r"lower_bounds\[0\]: the proof gives"),
        ("lower_bounds", 0, {"players": ["A"], "at_least": 1, "at_most": 1}, "the proof gives"),
        ("lower_bounds", 0, {"players": ["A"], "at_least": True}, "expected an integer"),
    ],
)
def test_a_false_entry_is_named(key, place, entry, reason):
    forged = copy.deepcopy(EXAMPLE)
    forged[key][place] = entry
    rejected(forged, reason)


@pytest.mark.parametrize(
    "parts, reason",
    [
        ({"cycles": []}, f"player {Z} is not shown to be in K, or outside it"),
        ({"zones": zones_without(W)}, f"player {W} is not shown to be in K, or outside it"),
        ({"order": [p for p in PROOF["order"] if p != H]}, "is not a bridge"),
        ({"order": [*PROOF["order"], Z], "cycles": []}, f"player {Z} is not a bridge"),
        ({"order": [*PROOF["order"], H]}, "order: a number is listed twice"),
        ({"order": [*PROOF["order"], -1]}, "order: expected integers"),
        ({"zones": zones_without(B)}, f"player {B} is not shown to be in K by zones"),
        ({"paths": []}, f"player {H} is not shown to be in K by zones"),
    ],
)
def test_evidence_that_leaves_a_player_unsettled(parts, reason):
    rejected(with_proof(EXAMPLE, **parts), f"^proof: .*{reason}")


def test_a_bridge_must_be_one_among_the_unlisted_players_too():
    forged = with_proof(document_of("a-b a'-b'"), order=[0]) | {"K": ["A"]}
    rejected(forged, "player 0 is not a bridge")


def test_a_player_is_not_in_k0_for_want_of_a_path():
    rejected(with_proof(document_of("a-b"), paths=[]) | {"K0": ["A", "B"]}, "not shown to be in K0")


def test_a_path_that_leaves_k_takes_nobody_out_of_k0_or_l():
    """W has a path to Z, and one from Z through W to X, but Z and X are on cycles."""
    true = document_of("w-z w'-x z-z' x-x'")
    assert true["K0"] == true["L"] == ["W"]
    more = with_proof(true, paths=[[0, 4], [4, 0, 1, 2]])
    certcore.check(more)
    rejected(more | {"K0": []}, "^K0: ")
    rejected(more | {"L": []}, "^L: ")


def test_a_player_is_not_in_l_for_want_of_a_path():
    truth = Enumerated(lettered("a-b b'-c"))
    proof = all_true_facts(truth) | {"order": [], "paths": [[0, 2], [3, 4]]}
    rejected(document_of("a-b b'-c") | {"proof": proof, "L": list("ABC")}, "player 1 is not shown to be in L")


def test_two_players_do_not_cease_to_be_a_pair_for_want_of_a_delta_path():
    """A pair's δ-path also shows that its players are in L, and so is missed there first."""
    forged = EXAMPLE | {"pairs": [["A", "B"]], "delta_paths": [AB]}
    rejected(forged, f"player {B} is not shown to be in L")


def test_the_rule_for_pairs_misses_it_too(monkeypatch):
    monkeypatch.setattr(couples_structure.Facts, "require_in_l", lambda *_: None)
    forged = EXAMPLE | {"pairs": [["A", "B"]], "delta_paths": [AB]}
    rejected(forged, f"players {B} and {C} are not shown to be a pair, or not to be one")


def test_a_delta_path_that_leaves_k_makes_no_pair():
    true = document_of("c-a a'-b b'-c c-c'")
    delta = {"pairs": [["A", "B"]], "cycle": ["c", "a", "a'", "b", "b'"], "path": ["c", "c'"]}
    rejected(true | {"pairs": [["A", "B"]], "delta_paths": [delta]}, "does not end in K")
    rejected(with_proof(true, deltas=[[4, [1, 2, 3, 4]]]) | {"pairs": [["A", "B"]]}, "^pairs: it lists 1")


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"cycle": []}, "start at one vertex"),
        ({"cycle": [], "path": []}, "start at one vertex"),
        ({"cycle": ["y", *AB["cycle"][1:]]}, "start at one vertex"),
        ({"path": ["h1", "h3"]}, "a vertex that the game lacks"),
        ({"path": ["h1", ["h2"]]}, "a vertex that the game lacks"),
        ({"path": ["h1", "h1"]}, "listed twice"),
        ({"path": ["h1"]}, "a whole player"),
        ({"path": ["h1", "y"]}, "a whole player"),
        ({"cycle": ["h1", "c1", "b2", "a2", "a1"]}, "a whole player"),
        ({"cycle": ["h1", "h2", "b2", "a2", "a1"], "path": ["h1", "b1"]}, "a whole player"),
        ({"cycle": ["h1", "c1", "c2", "a2", "a1"]}, "not an edge"),
        ({"cycle": ["h2", "b1", "b2", "a2", "a1", "h1"], "path": ["h2", "y"]}, "does not enter a player"),
        ({"cycle": ["y", "b1", "b2", "a2", "a1", "h1", "h2"], "path": ["y"]}, "no edge closes the cycle"),
        ({"pairs": []}, "at least one pair"),
        ({"pairs": [["B", "C"]]}, "only for pairs on its cycle"),
        ({"pairs": [["A", ["B"]]]}, "only for pairs on its cycle"),
        ({"pairs": [["A"]]}, "a list of 2"),
        ({"pair": ["A", "C"]}, "a key other than"),
    ],
)
def test_a_false_delta_path(change, reason):
    rejected(EXAMPLE | {"delta_paths": [AB | change, BC]}, rf"^delta_paths\[0\]: .*{reason}")


def test_a_delta_path_may_end_at_a_player_with_one_vertex():
    longer = EXAMPLE | {"delta_paths": [AB | {"path": ["h1", "h2", "y"]}, BC]}
    assert certcore.check(longer).certificate.claim["delta_paths"][0]["path"][-1] == "y"


def test_each_pair_has_exactly_one_delta_path():
    rejected(EXAMPLE | {"delta_paths": [AB, AB, BC]}, "each pair once")
    rejected(EXAMPLE | {"delta_paths": [AB | {"pairs": [["A", "A"]]}, BC]}, "each pair once")
    rejected(with_proof(EXAMPLE, deltas=[[6, [5, 3, 2, 6]]]) | {"delta_paths": [AB]}, "each pair once")


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"proof": None}, "^proof: "),
        ({"game": Game({"A": [1, 2, 3]}).to_document()}, "more than two vertices"),
        ({"game": Game.from_arcs({"A": [1, 2]}, [(1, 2)]).to_document()}, "longer cycles or chains"),
    ],
)
def test_the_frame_of_the_file(change, reason):
    rejected(EXAMPLE | change, reason)


@pytest.mark.parametrize("key", ["slack", "core", "answer"])
def test_a_key_that_could_change_the_claim_is_refused(key):
    with pytest.raises(InputError, match=f"'{key}' is unknown"):
        certcore.check(EXAMPLE | {key: 1})


def test_any_damage_is_rejected_cleanly_or_leaves_the_claim_true():
    def places(value):
        for key in range(len(value)) if isinstance(value, list) else list(value):
            yield value, key
            if isinstance(value[key], list | dict):
                yield from places(value[key])

    document, seen = copy.deepcopy(EXAMPLE), Counter()
    for holder, key in list(places(document))[1:]:
        true = holder[key]
        for holder[key] in (None, True, -1, 2, "A", [], {}):
            try:
                claim = certcore.check(document).certificate.claim
                assert claim == {key: EXAMPLE[key] for key in CLAIM_KEYS}
            except InvalidCertificate:
                seen["rejected"] += 1
        holder[key] = true
    assert seen["rejected"] > 1000


def test_the_work_is_limited(monkeypatch):
    certificate = certcore.structure(fan(random.Random(0), 16)).to_certificate()
    monkeypatch.setattr(audit, "BASE_WORK", 0)
    certcore.check(certificate)
    monkeypatch.setattr(audit, "WORK_PER_VALUE", 1)
    with pytest.raises(InputError, match="more work than the limit"):
        certcore.check(certificate)
    certcore.check(certificate, limit_work=False)

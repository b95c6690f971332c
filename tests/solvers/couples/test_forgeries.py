"""No false claim passes the rules for couples, and damaged evidence is rejected cleanly."""

import copy
import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.audit import Audit
from certcore.checker.claims import check_certificate
from certcore.checker.rules.couples import couples_claims
from certcore.checker.rules.couples.couples_bounds import read_bounds
from certcore.checker.rules.couples.couples_paths import read_delta, read_walk, read_zones
from certcore.fuzzing.brute_force import BruteForce, merit
from certcore.model.stability import PAPER_CORES, Stability
from certcore.solvers.couples.alternating_paths import PathFinder
from certcore.solvers.couples.couple_graph import CoupleGraph
from certcore.support.clock import Clock
from tests.solvers.couples.definitions import Enumerated, lettered, nudged, small_case


def accepted(rule, *arguments):
    try:
        rule(*arguments)
    except InvalidCertificate:
        return False
    return True


def true_zones(truth):
    graph = CoupleGraph(truth.game, Clock())
    return [
        [p, [graph.vertices(part) for part in PathFinder(graph).zones(p).separators]] for p in sorted(truth.K)
    ]


def all_true_facts(truth):
    """The most that a forger can bring: every cycle, path, δ-path and zone that the game has."""
    paths = {truth.along(path): list(path[1:-1]) for path in truth.paths if len(path) > 2}
    deltas = {(truth.along(path), turn): [path[turn], list(path[1:-1])] for path, turn in truth.deltas}
    cycles = {frozenset(cycle): [*cycle[1:], cycle[0]] for cycle in truth.cycles}
    return {
        "cycles": list(cycles.values()),
        "paths": [ends for on, ends in paths.items() if on[0] < on[-1]],
        "deltas": list(deltas.values()),
        "zones": true_zones(truth),
    }


def claims(truth, facts):
    """Bounds under every rule, each with whether the hypotheses of its lemma hold."""
    K, deltas, through = truth.K, truth.delta_triples, truth.through
    paired = {(a, b) for a, b, c in deltas if c in K}
    for p in truth.players:
        yield {"rule": "cycle", "players": [p], "at_least": 2}, p not in K
        for number, ends in enumerate(facts["paths"]):
            on = [truth.owner[v] for v in ends]
            a, c, claim = on[0], on[-1], {"players": [p], "path": number}
            yield {**claim, "rule": "path", "at_least": 1}, p in on and bool({a, c} & K - {p})
            exposed = p in on[1:-1] and {a, c} <= K and not {(p, a, c), (p, c, a)} & through
            yield {**claim, "rule": "not-L", "at_least": 2}, exposed
        for b, c in itertools.permutations(truth.players, 2):
            if (p, b) in paired or (p, c) in paired:
                holds = {(p, b), (p, c)} <= paired and {b, c} <= truth.L and (b, c) not in paired
                yield {"rule": "not-L*", "players": [p], "partners": [b, c], "at_least": 2}, holds
    for size in (1, 2, 3):
        for group in itertools.combinations(truth.players, size):
            holds = set(itertools.permutations(group, 2)) <= paired and (size > 1 or on_delta(truth, *group))
            yield {"rule": "clique", "players": list(group), "at_least": 2 * size - 1}, holds


def on_delta(truth, player):
    return any(
        player in truth.along(path[:turn]) and truth.owner[path[-1]] in truth.K for path, turn in truth.deltas
    )


def bound_accepted(game, facts, bound):
    if "path" in bound:  # the other paths cannot matter, and reading them is slow
        facts, bound = {**facts, "paths": [facts["paths"][bound["path"]]], "deltas": []}, {**bound, "path": 0}
    else:
        facts = {**facts, "paths": []}
    return accepted(read_bounds, Audit(game, Stability("strong")), {**facts, "bounds": [bound]})


def test_each_rule_accepts_exactly_when_its_hypotheses_hold():
    reached = Counter()
    for seed in range(160):
        truth, rng = small_case(seed), random.Random(seed)
        facts = all_true_facts(truth)
        for bound, holds in claims(truth, facts):
            if "path" in bound and rng.random() < 0.85:
                continue
            assert bound_accepted(truth.game, facts, bound) == holds, (seed, bound)
            reached[bound["rule"], holds] += 1
            if holds:
                assert truth.holds(bound["players"], bound["at_least"])
                assert not bound_accepted(truth.game, facts, {**bound, "at_least": bound["at_least"] + 1})
            elif bound["rule"] == "not-L*":  # hiding a fact must not help
                some = {key: [x for x in listed if rng.random() < 0.7] for key, listed in facts.items()}
                assert not bound_accepted(truth.game, some, bound)
    assert len(reached) == 10 and min(reached.values()) >= 30


def test_a_partner_outside_l_gives_no_bound():
    truth = Enumerated(lettered("d-c' b-a' d-a' b'-c c-a"))
    assert not truth.holds([0], 2) and 1 in truth.L and 2 not in truth.L
    bound = {"rule": "not-L*", "players": [0], "partners": [1, 2], "at_least": 2}
    with pytest.raises(InvalidCertificate, match=r"bounds\[0\]: player 2 is not shown to be in L"):
        read_bounds(Audit(truth.game, Stability("strong")), {**all_true_facts(truth), "bounds": [bound]})


def test_a_player_is_not_its_own_partner():
    truth = Enumerated(lettered("h-a h-b a'-b'"))
    bound = {"rule": "not-L*", "players": [0], "partners": [0, 1], "at_least": 2}
    with pytest.raises(InvalidCertificate, match="its own partner"):
        read_bounds(Audit(truth.game, Stability("strong")), {**all_true_facts(truth), "bounds": [bound]})


def test_walks_are_accepted_exactly_when_they_exist():
    for seed in range(150):
        truth, rng = small_case(seed), random.Random(seed)
        audit, vertices = Audit(truth.game, Stability("strong")), range(len(truth.game.vertices))
        paths = {path[1:-1] for path in truth.paths if len(path) > 2}
        cycles = {(*cycle[1:], cycle[0]) for cycle in truth.cycles}
        deltas = {(path[turn], path[1:-1]) for path, turn in truth.deltas}
        forged = [
            tuple(v for edge in rng.sample(m, len(m)) for v in rng.sample(edge, 2))
            for m in rng.choices(truth.brute.matchings, k=20)
        ] + [tuple(rng.choices(vertices, k=length)) for length in range(5) if vertices]
        for ends in [*forged, *sorted(paths | cycles)[::3]]:
            assert accepted(read_walk, audit, list(ends), False) == (ends in paths)
            assert accepted(read_walk, audit, list(ends), True) == (ends in cycles)
            for connector in vertices:
                assert accepted(read_delta, audit, [connector, list(ends)]) == ((connector, ends) in deltas)


def test_accepted_zones_never_hide_a_cycle_or_a_path():
    passed = failed = 0
    for seed in range(500):
        truth, rng = small_case(seed), random.Random(seed)
        honest = dict(true_zones(truth))
        for b, _ in itertools.product(truth.players, range(8)):
            parts = copy.deepcopy(honest.get(b, [[], []]))
            for v in rng.sample(
                range(len(truth.game.vertices)), min(len(truth.game.vertices), rng.randint(1, 2))
            ):
                parts = [[x for x in part if x != v] for part in parts] + [[]]
                rng.choice([*parts, []]).append(v)
            try:
                zones = read_zones(
                    Audit(truth.game, Stability("strong")), b, parts[:2] + list(filter(None, parts[2:]))
                )
            except InvalidCertificate:
                failed += 1
                continue
            passed += 1
            assert b in truth.K
            assert all(zones[a] != zones[c] for a, middle, c in truth.through if middle == b)
    assert min(passed, failed) > 2000


@pytest.mark.parametrize("core", PAPER_CORES)
def test_no_evidence_puts_a_blocked_matching_in_the_core(core):
    forged = 0
    for seed in range(400):
        truth, rng = small_case(seed), random.Random(seed)
        game, vertices = truth.game, range(len(truth.game.vertices))
        matching = max(rng.choices(truth.brute.matchings, k=6), key=len)
        if truth.brute.in_core(matching, core):
            continue
        utilities = game.utilities(matching)
        hopeful = [p for p in truth.players if utilities[p] < len(game.members[p])]
        for _ in range(40):
            removed = rng.sample(vertices, rng.randint(0, len(vertices) // 2))
            serves = {v: rng.choice([None, *hopeful]) for v in removed}
            evidence = {
                "order": rng.sample(hopeful, len(hopeful) - (rng.random() < 0.2)),
                "separator": removed,
                "shared": [v for v in removed if serves[v] is None],
                "private": [[p, [v for v in removed if serves[v] == p]] for p in hopeful],
            }
            assert not accepted(
                couples_claims.check_stable, Audit(game, Stability(core)), evidence, utilities
            )
            forged += 1
    assert forged > 1500


def test_a_true_certificate_fails_on_a_game_where_it_is_false():
    moved = Counter()
    for seed in range(450):
        game, rng = small_case(seed).game, random.Random(seed)
        results = [certcore.solve(game, core) for core in PAPER_CORES]
        for other in (nudged(rng, game) for _ in range(4)):
            brute = BruteForce(other)
            for result in results:
                if result.answer == "empty":
                    true = not brute.core("strong")
                else:
                    matching = game.number_matching(result.matching)
                    true = matching not in brute.matchings or brute.in_core(matching, result.core)
                    result = replace(result, question="verify", answer="in-core")
                if not true:
                    assert not accepted(check_certificate, replace(result, game=other))
                    moved[result.core, result.answer] += 1
    assert len(moved) == 3 and min(moved.values()) >= 30


def test_a_worse_matching_or_a_changed_weight_is_rejected():
    swapped = 0
    for seed in range(900):
        truth, rng = small_case(seed), random.Random(seed)
        if len(truth.strong_core) < 2:
            continue
        edges = [(a, b, rng.randint(-3, 6)) for a, b, _ in truth.game.edges]
        game = Game(truth.game.players, edges)
        result = certcore.solve(game, "strong", objective="max-weight")
        free = {
            "matching": [*map(list, game.number_matching(result.matching))],
            **result.proof["unconstrained"],
        }
        for other in truth.strong_core:
            if merit(game, other, "max-weight") < (result.objective.value,):
                pairs = game.name_matching(other)
                honest = certcore.verify(game, pairs, "strong")
                worse = replace(
                    result,
                    matching=pairs,
                    utilities=honest.utilities,
                    ranking=[replace(result.ranking[0], value=game.weight_of(other))],
                    proof={**result.proof, "stable": honest.proof["stable"], "unconstrained": free},
                )
                with pytest.raises(InvalidCertificate, match=r"proof: level 1: (dual|it has no proof)"):
                    check_certificate(worse)
                if result.proof["levels"] == [None]:  # the best of all is in the core
                    continue
                swapped += 1
                scores = {edge: weight + 99 * (edge in other) for edge, weight in game.weights.items()}
                ceiling = sum(scores[edge] for edge in other) - 1
                assert not accepted(
                    couples_claims.check_best,
                    Audit(game, Stability("strong")),
                    result.proof["levels"][0],
                    scores,
                    ceiling,
                )
    assert swapped > 100


def test_bounds_need_the_strong_core_and_couples():
    triangle = Game({x: [x] for x in "abc"}, itertools.combinations("abc", 2))
    empty = certcore.solve(triangle, "strong")
    assert empty.answer == "empty" and any("gets at least 1" in lemma for lemma in empty.theorems)
    with pytest.raises(InvalidCertificate, match="only in the strong core"):
        check_certificate(replace(empty, core="weak"))
    larger = Game({**triangle.players, "z": ["x", "y", "z"]}, triangle.edges)
    with pytest.raises(InvalidCertificate, match="more than two vertices"):
        check_certificate(replace(empty, game=larger))
    with pytest.raises(InvalidCertificate, match="more than two vertices"):
        couples_claims.check_stable(Audit(larger, Stability("weak")), {}, [1, 1, 0, 0])


def test_the_best_plan_of_all_cannot_rest_on_the_bounds_of_the_core():
    found = certcore.solve(lettered("a-b"), "strong", objective="min-weight")
    forged = replace(found, proof=found.proof | {"unconstrained": {"levels": found.proof["levels"]}})
    forged.proof["levels"][0].pop("as_large", None)
    with pytest.raises(InvalidCertificate, match="unconstrained: level 1: the rules for couples are about"):
        check_certificate(forged)


def test_a_bound_counts_once_and_a_dual_needs_them_all():
    game = lettered("a-b")
    best = certcore.solve(game, "strong", objective="min-weight").proof["levels"][0]
    twice = {**best, "bounds": best["bounds"] * 2, "separator": []}
    with pytest.raises(InvalidCertificate, match="listed twice"):
        couples_claims.check_empty(Audit(game, Stability("strong")), twice)
    with pytest.raises(InvalidCertificate, match="in none of them"):
        couples_claims.check_best(
            Audit(game, Stability("strong")), {**best, "bounds": best["bounds"][1:]}, {(0, 2): -1}, -1
        )
    free = {**best, "bounds": [{"players": [0], "at_least": 1, "rule": "none"}]}
    with pytest.raises(InvalidCertificate, match="gives only 0"):
        read_bounds(Audit(game, Stability("strong")), free)


def places(data):
    pending = [data]
    for holder in pending:
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            if isinstance(holder[key], list | dict):
                pending.append(holder[key])


def test_damaged_evidence_is_only_ever_an_invalid_certificate():
    rejected = 0
    for seed in range(40):
        for core in PAPER_CORES:
            result = certcore.solve(small_case(seed).game, core)
            for holder, key in places(result.proof):
                sound = holder[key]
                for junk in (None, True, -1, 0, 10**30, 1.0, "path", [], [[]], [0, 0], {}):
                    holder[key] = junk
                    if not accepted(check_certificate, result):
                        rejected += 1
                    else:
                        assert type(junk) is type(sound)
                holder[key] = sound
    assert rejected > 10_000

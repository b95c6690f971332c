"""Own limits, closed routes and re-runs: in brute force, in edits of a game, and in saved findings."""

import itertools
from dataclasses import replace
from random import Random

import pytest

import certcore
from certcore.fuzzing.brute_force import BruteForce, all_exchanges, donors_in, merit
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.drawn_cases import draw_case, ruled, run_again, varied
from certcore.fuzzing.cases.scope import Scope
from certcore.fuzzing.examine import TESTS, Finding, Settings, shrunk
from certcore.fuzzing.findings import load_finding, save_finding
from certcore.fuzzing.judging import why_false
from certcore.fuzzing.probes import Fault, Probe
from certcore.fuzzing.reruns import by_definition
from certcore.generators.arc_games import small_arc_game
from certcore.generators.game_edits import edited, links_of, people_of, renamed, repeopled, with_limits
from certcore.generators.random_failures import Failure
from certcore.generators.random_people import with_compatible_pairs, with_people
from certcore.generators.random_rules import with_rules
from certcore.generators.small_games import arbitrary_largest_matching, mutated, random_matching, small_game
from certcore.model.game import Game
from certcore.model.people import WithDonors
from certcore.support.errors import InputError

SOLVE = Probe("answer", "cycles", "weak", "transplants")


def game_of(players, arcs, *limits, **rules):
    """Each letter is a vertex, and n and m are altruists."""
    altruists = sorted(set(arcs) & set("nm"))
    owned = {name: list(ids) for name, ids in players.items()}
    return Game.from_arcs(owned, map(tuple, arcs.split()), altruists, *limits, **rules)


def spelt(game, exchanges):
    return sorted(map("".join, game.name_matching(exchanges)))


@pytest.mark.parametrize(
    ("limits", "rules", "expected"),
    [
        ((3, 1), {}, "ab abc abf ma na"),
        ((3, 1), {"player_limits": {"F": {"max_cycle": 2, "max_chain": 0}}}, "ab abc ma"),
        ((2, 0), {"player_limits": {"A": {"max_cycle": 3, "max_chain": 2}}}, "ab abc ma mab"),
        ((3, 1), {"no_transplants_between": [["F", "A"]]}, "ab abc ma"),
    ],
)
def test_an_exchange_needs_every_owners_consent(limits, rules, expected):
    game = game_of({"A": "abc", "F": "fn"}, "ab ba bc ca bf fa na ma", *limits, **rules)
    assert spelt(game, all_exchanges(game)) == expected.split()


def test_an_arc_on_a_closed_route_or_one_that_failed_is_no_back_arc():
    pool = {"N": "n", "A": "a", "B": "b"}, "na ab nb ba", 2, 2
    games = [game_of(*pool), game_of(*pool, no_transplants_between=[["N", "B"]])]
    games.append(by_definition(games[1], [Failure("b", "b", "a")]))
    assert [merit(game, [(2, 0, 1)], "back-arcs") for game in games] == [(3,), (2,), (1,)]


def test_what_stands_counts_for_its_players_and_is_out_for_coalitions():
    game = game_of({"A": "ax", "B": "b", "C": "cd"}, "ax xa ab ba cd dc")
    brute = BruteForce(game, keep=[("b", "a"), ("c", "gone")])
    assert [spelt(game, plan) for plan in brute.core("weak")] == [["ab", "cd"]]
    assert [spelt(game, plan) for plan in BruteForce(game).core("weak")] == [["ax", "cd"]]
    assert brute.best("weak", "transplants", near=[("gone", "c", "d"), ("a", "b")]) == (4, 3)


def test_every_part_of_a_rerun_is_judged():
    donors = {"a": {name: {"scores": {"b": 1, "x": 1}} for name in ("a1", "a2")}}
    game = game_of({"A": "ax", "B": "b"}, "ax xa ab ba", donors=donors)
    true = certcore.solve(game, keep=[WithDonors.of("ab", ["a2", None])])
    assert why_false(true, BruteForce(game, true.keep)) is None
    for change, objection in [
        ({"matching": [WithDonors.of("ab", ["a1", "b"])]}, "another donor"),
        ({"matching": [("a", "x")], "utilities": {"A": 2, "B": 0}}, "lacks an exchange that stands"),
        ({"keep": None}, "not in the weak core"),
        ({"game": game.under(replace(game.rules, no_transplants_between=(("A", "B"),)))}, "rules allow"),
    ]:
        claim = replace(true, **change)
        assert objection in why_false(claim, BruteForce(claim.game, claim.keep))


def ruled_games(count):
    rng = Random(0)
    drawn = (with_rules(draw(rng), rng) for _ in range(count) for draw in (small_game, small_arc_game))
    return ((rng, game) for game in drawn if game.rules.beyond_limits())


def test_an_edit_keeps_the_rules_and_what_lies_on_closed_routes():
    def arcs(game):
        return {link[:2] for link in game.opened.arcs}

    closed = 0
    for rng, game in ruled_games(40):
        staffed, ids = with_people(game, rng), {v: v for v in game.vertices}
        names = dict(zip(game.names, reversed(game.names)))
        assert edited(staffed) == repeopled(staffed, people_of(staffed)) == staffed
        assert with_limits(game, *game.rules.common) == renamed(renamed(game, names, ids), names, ids) == game
        assert len(all_exchanges(renamed(game, names, ids))) == len(all_exchanges(game))
        for other in staffed, with_compatible_pairs(game, rng):
            assert other.rules == game.rules and arcs(other) >= arcs(game)
        if game.two_way:
            other = mutated(game, rng)
            assert len(other.rules.no_transplants_between) == len(game.rules.no_transplants_between)
            assert len(links_of(other)) >= len(links_of(game)) - 1
        closed += len(arcs(game)) > len(game.arcs)
    assert closed > 30


def test_drawn_plans_heed_the_rules():
    for rng, game in ruled_games(40):
        plans = BruteForce(game).matchings
        assert (
            random_matching(game, rng) in plans
            and (largest := arbitrary_largest_matching(game, rng)) in plans
        )
        assert game.transplants(largest) == max(map(game.transplants, plans))


def test_shrinking_leaves_only_the_rule_and_the_failure_that_a_fault_needs(monkeypatch):
    def shows(case):
        return case.game.rules.no_transplants_between and case.failed and case.keep is not None

    def fails(examiner, case, probe):
        if shows(case):
            raise Fault("wrong answer", "")

    monkeypatch.setitem(TESTS, "answer", fails)
    drawn = (draw_case(0, number, Scope("cycles"))[1] for number in itertools.count())
    cases = (run_again(ruled(case, rng := Random(case.seed)), rng) for case in drawn)
    case = next(c for c in cases if shows(c) and c.failed[1:] and c.keep and c.game.rules.player_limits)
    small = shrunk(Finding(case, SOLVE, "wrong answer", ""), Settings()).case
    assert (len(small.game.names), len(small.failed), small.keep, small.matching) == (2, 1, [], [])
    assert small.game.rules.beyond_limits().keys() == {"no_transplants_between"}


def test_a_rerun_is_saved_in_files_that_solve_reads(tmp_path):
    cases = (varied(draw_case(0, number, Scope())[1]) for number in itertools.count())
    for case in itertools.islice((case for case in cases if case.failed), 25):
        folder = save_finding(Finding(case, SOLVE, "", ""), tmp_path, Settings())
        again, _ = load_finding(folder)
        assert again == case and donors_in(case.game, again.keep or ()) == donors_in(
            case.game, case.keep or ()
        )
        assert certcore.load(folder / "game.json", failed=folder / "failed.csv") == case.asked_game


@pytest.mark.parametrize("row", ["a,a,gone", "a,b,", ",,", ",a,b", ",,n", "a,a"])
def test_failures_that_the_game_cannot_have_are_not_replayed(tmp_path, row):
    case = Case(game_of({"A": "ab"}, "ab ba na"), [], "0/0", (Failure(None, None, "a"),))
    folder = save_finding(Finding(case, SOLVE, "", ""), tmp_path, Settings())
    assert load_finding(folder)[0] == case
    (folder / "failed.csv").write_text(f"donor_pair,donor,recipient\n{row}\n")
    with pytest.raises(InputError, match="not the failures of that game"):
        load_finding(folder)

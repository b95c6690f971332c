"""A certificate with new ids keeps its verdict, and tells nothing of the old ids or of their order."""

import json
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import pytest

import certcore
from certcore import Game, InputError, InternalError, InvalidCertificate, anonymise, solve, verify
from certcore.checker.certificate_file import from_document, read_any_certificate
from certcore.explain.alone_figures import alone_of
from certcore.explain.anonymising import renumbering
from certcore.explain.anonymising.aliases import Aliases
from certcore.explain.anonymising.new_ids import with_new_ids
from certcore.generators.arc_games import small_arc_game
from certcore.generators.couple_games import any_couples
from certcore.generators.game_edits import renamed
from certcore.generators.random_people import (
    random_ranking,
    with_compatible_pairs,
    with_people,
    with_random_donors,
)
from certcore.generators.small_games import random_matching, small_game
from certcore.model.certificate import Blocking, Certificate
from certcore.model.people import WithDonors, donors_named_in
from certcore.model.programme_rules import Rules
from certcore.model.rerun.earlier_plan import intact
from certcore.model.rerun.failures import failing
from certcore.support.clock import Clock
from certcore.support.errors import Unproved
from certcore.support.json_writing import dumps
from tests.conftest import ROOT

FILES = sorted(path for top in ("tests/saved", "examples") for path in (ROOT / top).rglob("*.cert.json"))
RANKINGS = ["max-weight", "min-weight", "transplants,max-weight", "max-weight,domestic"]
SEEDS = range(150)
BEST = ROOT / "tests" / "saved" / "best.cert.json"


def verdict(certificate):
    try:
        certcore.check(certificate)
    except Unproved as error:
        return str(error)
    return "valid"


def text(certificate):
    return dumps(certificate.to_document())


def marked(game, rng):
    donors = {donor.id for own in game.donors.values() for donor in own}
    ids = {old: f"MARK{rng.randrange(10**9)}" for old in sorted({*game.vertices, *donors})}
    return renamed(game, {name: name for name in game.players}, ids)


def with_rules(game, rng):
    limits = {
        name: {"max_cycle": rng.randint(2, 4), "max_chain": rng.randint(0, 3)} for name in game.names[:2]
    }
    routes = [rng.sample(game.names, 2)] if game.names[1:] else []
    return game.under(Rules.checked(*game.rules.common, {} if game.two_way else limits, routes))


def with_failures(game, rng):
    vertices = range(len(game.vertices))
    losses = [(v, d.id, rng.choice([None, *d.scores])) for v in vertices for d in game.donors_of(v)]
    gone = [v for v in vertices if rng.random() < 0.1]
    return failing(game, gone, [loss for loss in losses if rng.random() < 0.1])


@cache
def drawn(seed):
    """A certificate of any kind, in which every id is marked."""
    rng = Random(seed)
    if seed % 10 == 0:
        return certcore.structure(marked(any_couples(rng), rng)).to_certificate()
    game = rng.choice((small_game, small_arc_game, small_arc_game, any_couples))(rng)
    if rng.random() < 0.2:
        game = with_compatible_pairs(game, rng)
    game = marked(with_people(game, rng) if rng.random() < 0.6 else game, rng)
    free, game = game, with_rules(game, rng) if rng.random() < 0.3 else game
    asked = {"core": rng.choice(("weak", "strong", "strong", "tu")), "objective": random_ranking(game, rng)}
    if rng.random() < 0.4:
        asked |= {"slack": rng.choice((None, 1, "least")), "max_coalition": rng.choice((None, 2))}
    asked |= rng.choice([{}] * 12 + [{"time_limit": 0}, {"engine": "smt"}])
    plans = {}
    for key in ("near", "keep"):
        plan = game.number_matching(intact(game, free.name_matching(random_matching(free, rng))))
        named = game.named_donors(with_random_donors(game, plan, rng))
        plans[key] = game.name_matching(plan, game.giving_donors(plan, named))
    if rng.random() < 0.25:
        return verify(game, plans["near"], **asked)
    plans = {key: plan for key, plan in plans.items() if rng.random() < 0.35}
    result = solve(with_failures(game, rng) if plans else game, **asked, **plans)
    if result.proof is None:
        return result
    alone = alone_of(result, Clock()).part
    return replace(result, proof=result.proof | {"alone": alone})


def shuffled(seed):
    def shuffle(people):
        people.sort(key=str)
        Random(seed).shuffle(people)

    return shuffle


def scrambled(certificate, rng):
    """The same certificate, in another order wherever the checker allows one."""

    def mixed(entries):
        return rng.sample(list(entries), len(entries))

    def turned(entries, step=1):
        start = rng.randrange(0, len(entries), step)
        return entries[start:] + entries[:start]

    def led(lists):
        return mixed([[first, *mixed(others)] for first, *others in lists])

    def labelled(entries):
        return mixed([[label, mixed(own)] for label, own in entries])

    def plan(written):
        if written and type(written[0]) is int:
            return [v for edge in mixed(list(zip(written[::2], written[1::2]))) for v in mixed(edge)]
        return mixed(written if certificate.game.altruists else list(map(turned, written)))

    ways = dict.fromkeys(("separator", "shared", "arcs", "deltas", "partners"), mixed)
    ways |= {"sets": labelled, "private": labelled, "stand_ins": led, "matching": plan}
    ways["cycles"] = lambda own: mixed([turned(cycle, 2)[:: rng.choice((1, -1))] for cycle in own])
    ways["paths"] = lambda own: [path[:: rng.choice((1, -1))] for path in own]
    ways["zones"] = lambda own: mixed([[p, [*map(mixed, parts[:2]), *led(parts[2:])]] for p, parts in own])

    def part(value):
        if isinstance(value, list):
            return list(map(part, value))
        if not isinstance(value, dict) or "homes" in value:
            return value
        return {key: ways.get(key, part)(value[key]) for key in mixed(value)}

    def named(exchanges):
        chains = {
            *certificate.game.altruists,
            *(own.id for own in certificate.withdrawn or () if own.altruist),
        }
        steps = [list(zip(own, donors_named_in(own))) for own in mixed(exchanges)]
        return [WithDonors.of(*zip(*(own if own[0][0] in chains else turned(own)))) for own in steps]

    game = certificate.game.to_document()
    game["players"] = {name: mixed(game["players"][name]) for name in mixed(game["players"])}
    game |= {key: mixed(game[key]) for key in ("arcs", "edges", "altruists") if key in game}
    changes = {"game": Game.from_document(game), "proof": part(certificate.proof)}
    if isinstance(certificate, Certificate):
        changes |= {
            key: named(own) for key in ("matching", "near", "keep") if (own := vars(certificate)[key])
        }
        changes["withdrawn"] = certificate.withdrawn and mixed(certificate.withdrawn)
        changes["utilities"] = certificate.utilities and dict(mixed(certificate.utilities.items()))
        if blocking := certificate.blocking:
            changes["blocking"] = Blocking(mixed(blocking.coalition), named(blocking.matching))
    else:
        changes["claim"] = certificate.claim | {"delta_paths": mixed(certificate.claim["delta_paths"])}
    return replace(certificate, **changes)


def by_way_of_other_ids(certificate, seed):
    """With the same last ids, once directly and once from a certificate with all in another order."""
    orders = []

    def first(people):
        shuffled(seed)(people)
        orders.append(list(people))

    def as_if_direct(people):
        people.sort(key=lambda person: person[1] or person[0])  # as `first` left them
        old = orders.pop(0)
        assert len(old) == len(people)
        people[:] = [new for _, new in sorted(zip(map(str, old), people))]

    between = scrambled(with_new_ids(certificate, first), Random(seed))
    return with_new_ids(certificate, lambda people: people.sort(key=str)), with_new_ids(between, as_if_direct)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_saved_certificate_keeps_its_verdict(path):
    old = read_any_certificate(path)
    for seed in range(4):
        direct, indirect = by_way_of_other_ids(old, seed)
        assert verdict(indirect.to_document()) == verdict(old) and text(direct) == text(indirect)
    assert direct.game.names == old.game.names and "source" not in direct.to_document()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drawn_certificate_keeps_its_verdict_and_loses_its_ids_and_their_order(seed):
    old = drawn(seed)
    direct, indirect = by_way_of_other_ids(old, seed)
    assert verdict(direct.to_document()) == verdict(old)
    assert "MARK" not in text(direct) and ("MARK" in text(old) or not old.game.vertices)
    assert text(direct) == text(indirect)
    if isinstance(old, Certificate):
        same = ("answer", "utilities", "ranking", "objective", "stability", "slack_lower_bound")
        assert [getattr(direct, key) for key in same] == [getattr(old, key) for key in same]
        assert direct.game.rules == old.game.rules and len(direct.standing) == len(old.standing)


def test_those_certificates_hold_every_key_and_rule():
    certificates = [*map(read_any_certificate, FILES), *map(drawn, SEEDS)]
    written = "".join(text(with_new_ids(each, shuffled(0))) for each in certificates)
    names = [*renumbering._HOLDS, *renumbering._RULES, *renumbering._RULES_FOR_COUPLES]
    names += ["withdrawn", "keep_donors", "near_donors", "player_limits", "no_transplants_between"]
    assert [name for name in names if f'"{name}"' not in written] == []


@pytest.mark.parametrize("donors", [lambda v: {v: {"age": 40}}, lambda v: {f"d{v}": {"age": 40}}])
def test_games_that_differ_only_in_the_order_of_their_ids_come_out_alike(donors):
    """The first end of an edge carries its weight, and a donor may or may not share their pair's id."""
    outputs = set()
    for a, b, c in ("123", "321", "213"):
        people = {a: {a: {"age": 40}}, b: donors(b), c: {f"d{c}": {"age": 40}}}
        players = {"X": [a, b], "Y": [c]} if a == "1" else {"Y": [c], "X": [b, a]}
        game = Game(players, [(a, b, 5), (b, c, 7)], donors=people)
        blocked = verify(game, [(b, a)], "tu", objective="uk-score", time_limit=0)

        def in_that_order(listed, order=(a, b, c)):
            listed.sort(key=lambda person: order.index(person[0]))

        outputs.add(text(with_new_ids(replace(blocked, proof=None), in_that_order)))
    assert len(outputs) == 1


def test_every_order_of_pairs_and_of_donors_is_drawn():
    ages = {"a": {"a1": 21, "a2": 22}, "b": {"b": 30}, "c": {"c": 40}}
    donors = {v: {d: {"age": age} for d, age in own.items()} for v, own in ages.items()}
    result = solve(Game({"X": ["a", "b", "c"]}, donors=donors), objective="uk-score")
    orders = Counter(tuple(re.findall(r'"age":(\d+)', text(anonymise(result)))) for _ in range(400))
    assert len(orders) == 12  # one is missed by chance in 1 of 10**14 runs


def test_an_edge_whose_shares_are_not_whole_keeps_its_proof():
    for seed in range(60):
        rng = Random(seed)
        game, donors = rng.choice((small_game, any_couples))(rng), {}
        edges = [(a, b, rng.randint(1, 9)) for a, b, _ in game.edges]
        for a, b, weight in edges:
            for giver, to, share in ((a, b, Fraction(1, 4)), (b, a, weight - Fraction(1, 4))):
                donors.setdefault(giver, {"d": {"scores": {}}})["d"]["scores"][to] = share
        game, engine = Game(game.players, edges, donors=donors), rng.choice(("auto", "search", "cycles"))
        result = solve(game, "strong", objective=rng.choice(RANKINGS), engine=engine)
        new = anonymise(result)
        assert verdict(new) == "valid" and new.ranking == result.ranking and "0.25" not in text(new)


def test_a_player_who_allows_no_chain_is_alone_without_its_altruist():
    arcs, limits = [("a", "b"), ("b", "a"), ("n", "a"), ("c", "a")], {"X": {"max_cycle": 2}}
    game = Game.from_arcs({"X": ["a", "b", "n"], "Y": ["c"]}, arcs, ["n"], player_limits=limits)
    result = solve(game)
    new = anonymise(replace(result, proof=result.proof | {"alone": alone_of(result, Clock()).part}))
    assert "alone" in new.proof and alone_of(new, Clock()).figures == {"X": 2, "Y": 0}


def test_what_the_checker_does_not_read_is_dropped():
    game = json.loads(text(read_any_certificate(BEST)))["game"]
    document = json.loads(text(solve(Game.from_document(game), objective="max-weight", engine="search")))
    proof, secret = document["proof"], 987654321
    proof |= {"note": secret, "empty": {"by": "cases", "separator": [secret]}}
    proof["stable"] |= {"slacks": [secret], "as_large": secret}
    for step in proof["stable"]["steps"]:
        step["total"] = secret
    document["ranking"][0]["note"] = secret
    document["source"] = {"files": [{"name": str(secret), "sha256": "0"}]}
    document["game"]["recipients"] = {vertex: {"number": secret} for vertex in game["edges"][0][:2]}
    assert str(secret) not in text(anonymise(document))


def test_text_that_no_criterion_has_checked_is_dropped():
    people = {"a": {"cPRA": 1}, "b": {"cPRA": 2}, "c": {"cPRA": "see MARK"}}
    result = solve(Game({"X": ["a", "b", "c"]}, [("a", "b")], recipients=people), objective="recipient:cPRA")
    assert "MARK" in text(result) and "MARK" not in text(anonymise(result))


def test_a_key_or_a_rule_that_is_not_listed_stops_it(monkeypatch):
    for key, listed in (("groups", {}), ("rule", {"rule": renumbering._one_of("case")})):
        with monkeypatch.context() as patch, pytest.raises(InternalError, match="cannot be given new ids"):
            others = {own: kind for own, kind in renumbering._HOLDS.items() if own != key}
            patch.setattr(renumbering, "_HOLDS", others | listed)
            anonymise(BEST)


def test_a_result_that_would_not_check_is_not_returned(monkeypatch):
    monkeypatch.setattr(Aliases, "plan", lambda *_: [])
    with pytest.raises(InternalError, match="another verdict"):
        anonymise(BEST)


def test_the_command_writes_only_what_checks(cli):
    Path("old.json").write_bytes(BEST.read_bytes())
    run = cli("anonymise", "old.json", "-o", "new.json")
    assert (run.status, cli("check", "new.json").status) == (0, 0) and "can recognise" in run.err
    assert cli("report", "new.json", "-o", "new.html").status == 0
    assert cli("anonymise", "old.json", "-o", "./old.json").status == 2
    assert Path("old.json").read_bytes() == BEST.read_bytes()
    false = json.loads(BEST.read_text())
    false["proof"]["stable"]["steps"] = []
    Path("false.json").write_text(json.dumps(false))
    run = cli("anonymise", "false.json", "-o", "none.json")
    assert (
        run.status == 1 and "false.json: proof.stable" in run.out + run.err and not Path("none.json").exists()
    )
    with pytest.raises(InvalidCertificate):
        anonymise(from_document(false))


def test_one_that_proves_less_says_so_and_replaces_no_whole_proof(cli):
    solve(read_any_certificate(BEST).game, engine="sat").save("open.json")
    run = cli("anonymise", "open.json", "-o", "new.json")
    assert run.status == cli("check", "new.json").status == 3 and "NOT PROVED" in run.err
    anonymise(BEST).save("whole.json")
    run = cli("anonymise", "open.json", "-o", "whole.json")
    assert run.status == 2 and "whole-2.json" in run.err and cli("check", "whole.json").status == 0
    with pytest.raises(InputError, match="proves more"):
        anonymise("open.json").save("whole.json")

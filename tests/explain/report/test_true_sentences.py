"""Every figure in a page's sentences, for each core, setting, objective and answer, against brute force."""

import itertools
import random
import re
import shlex
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import certcore
from certcore import Game
from certcore.api import run_solve, run_verify
from certcore.explain.report.certificate_page import summary_html
from certcore.explain.report.proof_parts import evidence_against_less_slack, evidence_of
from certcore.fuzzing.brute_force import BruteForce, Ranking, Relaxed, kept
from certcore.generators.arc_games import small_arc_game
from certcore.generators.small_games import small_game
from certcore.model.certificate import Certificate
from certcore.model.provenance import Provenance
from certcore.model.ranking.criteria import criterion_named
from tests.explain.report.reading import (
    headline,
    page_of,
    parse,
    read,
    rows,
    section,
    terms,
    text,
    with_class,
)
from tests.explain.report.samples import (
    HOSTILE,
    bare,
    beside_a_standing_exchange,
    costly_core,
    forked,
    lender,
    pool,
    sample,
    three_couples,
    without_proof,
)
from tests.explain.test_sentences import OBJECTIVES
from tests.solvers.test_time_limits import Countdown

PLAIN_CORE = re.compile(r"\b[Tt]he ((weak|strong|TU) )?core\b")


@pytest.fixture(autouse=True)
def no_drawings(monkeypatch):
    """They take most of the time, and have tests of their own."""
    monkeypatch.setattr("certcore.explain.report.drawing.draw", lambda *_: [])


def triangles(count):
    """Single players in triangles. The strong core needs a slack of 1 for each triangle."""
    names = [f"{letter}{k}" for k in range(count) for letter in "ABC"]
    edges = [edge for k in range(0, len(names), 3) for edge in itertools.combinations(names[k : k + 3], 2)]
    return Game({name: [name] for name in names}, edges)


def number(written):
    return int(written.replace("−", "-").replace(",", ""))


def names_in(words):
    return re.split(", | and ", words)


def shares_of(brute):
    return [brute.game.by_name(u) for u in {tuple(brute.game.utilities(plan)) for plan in brute.matchings}]


def blocks(offer, gets, core):
    gains = [x - gets[name] for name, x in offer.items()]
    willing = core.core == "tu" or min(gains) >= (core.core == "weak")
    return willing and sum(gains) > core.slack and len(offer) <= (core.max_coalition or len(offer))


def most_for(brute, names):
    return max(sum(gets[name] for name in names) for gets in shares_of(brute))


def offers_in(part):
    table = next((table for table in part.iter("table") if table.get("id", "").endswith("offers")), None)
    lines = [] if table is None else rows(table)
    return [{name: int(x) for name, x in re.findall(r"(\w+): (\d+)", line[1])} for line in lines]


def assert_example_is_right(brute, core, example, part):
    game = brute.game
    assert len(example) >= 2
    gets = [game.by_name(game.utilities(step.plan)) for step in example]
    rivals = [name for name in game.players if len({each[name] for each in gets}) > 1]
    opening = text(with_class(part, "rivals")[0])
    assert names_in(re.search(r"transplants of (.*?)\. ", opening)[1]) == rivals
    assert ("Every other player" in opening) == (len(rivals) < len(game.names))
    items = with_class(part, "objections")[0]
    for step, item, now, following in zip(example, items, gets, gets[1:] + gets[:1], strict=True):
        assert step.plan in brute.matchings and sorted(step.offer.matching) in brute.matchings
        offered = game.by_name(game.utilities(step.offer.matching))
        members = {game.names[game.owner[v]] for exchange in step.offer.matching for v in exchange}
        assert frozenset(map(game.names.index, members)) in brute.blocking_coalitions(step.plan, core)
        assert blocks({name: offered[name] for name in members}, now, core)
        assert all(following[name] >= offered[name] for name in members)
        plan, objection = map(text, item)
        assert f"has {sum(now.values())} transplant" in plan
        assert re.findall(r"(\d+) for (\w+)", plan) == [(str(now[name]), name) for name in rivals]
        assert set(names_in(objection.split(" object")[0])) == members
        said = re.findall(r"(\d+)(?: \((\S+)\))? for (\w+)", objection)
        assert {name: (int(x), number(gain or "0")) for x, gain, name in said} == {
            name: (offered[name], offered[name] - now[name]) for name in members
        }


def assert_cause_is_right(brute, core, part, proof):
    cause, offers = text(with_class(part, "cause")[0]), offers_in(proof)
    if owed := re.search(r"give (.*) at least (\d+) transplant.* more than (\d+)", cause):
        assert most_for(brute, names_in(owed[1])) <= int(owed[3]) < int(owed[2])
        bounds = [(names_in(row[0]), int(row[1])) for row in rows(proof.find(".//table"))]
        assert sum(least for _, least in bounds) == int(owed[2])
        return "bounds"
    assert all(any(blocks(offer, gets, core) for offer in offers) for gets in shares_of(brute))
    joined = Counter(name for offer in offers for name in offer)
    if enough := re.search("from among (.*) are enough", cause):
        assert set(names_in(enough[1])) == set(joined)
        return "enough"
    assert f"{len(offers)} different objections, from among {len(joined)} players" in cause
    most = {name: int(count) for name, count in re.findall(r"(\w+) \((\d+)\)", cause)}
    assert most.items() <= joined.items() and list(most.values()) == sorted(joined.values())[:-4:-1]
    return "most"


def assert_offers_and_bottlenecks_are_right(brute, page):
    game = brute.game
    possible = {
        frozenset((game.names[i], game.utilities(plan)[i]) for i in owners)
        for plan in brute.matchings
        if len(game.names) not in (owners := {game.owner[v] for exchange in plan for v in exchange})
    }
    for part in page.iter("section"):
        assert all(frozenset(offer.items()) in possible for offer in offers_in(part))
    limits = [row for table in with_class(page, "bottlenecks") for row in rows(table)]
    for words in (text(p) for p in page.iter("p") if "The pool has a bottleneck" in text(p)):
        whose = re.search(r"belong to (.*?)\. ", words)
        short, pairs, most = re.search(r"at least (\d+) of \D+(\d+) pair.* at most (\d+)", words).groups()
        assert int(short) + int(most) == int(pairs) and bool(whose) == ("for those players" in words)
        limits.append([whose[1] if whose else ", ".join(game.names), pairs, most])
    for whose, pairs, most in limits:
        assert sum(len(game.players[name]) for name in names_in(whose)) == int(pairs)
        assert most_for(brute, names_in(whose)) <= int(most)


def assert_found_is_right(result, brute, core, objective, page):
    game, words = result.game, text(with_class(page, "cc-verdict")[0])
    given = game.number_matching(result.near or [])
    best, free = (
        brute.nearest(each, given) if result.near is not None else brute.best(each, objective)
        for each in (core, None)
    )
    size = game.transplants(game.number_matching(result.matching))
    assert f"with {size} transplant" in words
    if "transplants" in objective:
        assert size == best[0]
    sense, table = -1 if objective == "min-weight" else 1, with_class(page, "cc-levels")
    if value := re.search(r"and weight (-?[\d.]*\d)", words):
        assert float(value[1]) == pytest.approx(best[-1] * sense)
    assert bool(value) == (objective in ("min-weight", "max-weight")) and bool(table) == (len(best) == 2)
    if table:
        assert [tuple(map(Fraction, row[1:3])) for row in rows(table[0])] == list(zip(best, free))
    price = re.search(r"Price of stability: ([\d.]*\d)( transplant)?", words)
    assert bool(price) == ("The price of stability is" in text(page))
    if price:
        place = 0 if best[0] < free[0] else -1
        assert float(price[1]) == pytest.approx(free[place] - best[place])
        assert bool(price[2]) == ("transplants" in objective and (best[0] < free[0] or len(best) == 1))
        assert ("at the first level where it loses" in text(page)) == (len(best) == 2)
    if "Why no plan has more transplants" in text(page):
        assert size == brute.best(None, "transplants")[0]
    if section(page, "offers") is not None:
        offers = offers_in(section(page, "reasons"))
        ranking = Ranking(game, objective, result.near)
        assert f"No plan with {criterion_named(result.criteria[0]).beating(best[0] * sense)} escapes" in text(
            page
        )
        better = (
            game.by_name(game.utilities(plan)) for plan in brute.matchings if ranking.merit(plan)[0] > best[0]
        )
        assert all(any(blocks(offer, gets, core) for offer in offers) for gets in better)


def assert_changes_are_right(result, page):
    game, part = result.game, section(page, "changes")
    given, found = map(game.number_matching, (result.near, result.matching))
    old, new = (
        {tuple(game.vertices[v] for v in arc) for exchange in plan for arc in game.arcs_of(exchange)}
        for plan in (given, found)
    )
    for fate, arcs in (("kept", old & new), ("dropped", old - new), ("added", new - old)):
        listed = [tuple(text(item).split()[1::3]) for item in part.iterfind(f".//*[@id='{fate}']/li")]
        assert sorted(listed) == sorted(arcs)
        assert bool(re.search(rf"\b{len(arcs)} transplants? {fate}", text(part))) == bool(arcs)
    assert f"{kept(game, found, given)} transplant" in text(with_class(page, "cc-verdict")[0])
    before, now = (game.by_name(game.utilities(plan)) for plan in (given, found))
    table = part.find("table")
    said = {row[0].split()[-1]: list(map(number, row[1:])) for row in ([] if table is None else rows(table))}
    assert said == {p: [before[p], now[p], now[p] - before[p]] for p in now if now[p] != before[p]}


def assert_blocked_is_right(result, brute, core, page):
    game, table = result.game, with_class(page, "cc-shares")[0]
    offer = {}
    for name, row in zip(game.players, table.find("tbody")):
        if said := re.fullmatch(r"(\d+) \((.*)\)", text(row[-1])):
            offer[name] = int(said[1])
            assert number(said[2]) == offer[name] - result.utilities[name]
    offered = game.by_name(game.utilities(game.number_matching(result.blocking.matching)))
    assert offer == {name: offered[name] for name in result.blocking.coalition}
    assert blocks(offer, result.utilities, core)
    if result.slack_lower_bound is not None:
        most = brute.most_gain(game.number_matching(result.matching), core)
        assert f"could gain more than {most} transplant" in text(page) and f"needs is {most}." in text(page)
        assert f"{most} transplant" in terms(page)


HEADLINE = re.compile(
    r"(?:This plan gives (?P<size>\d+) transplants?\. No|(?P<empty>Whatever the plan, some)) "
    r"(?:group of players|(?P<single>single player)|group of at most (?P<limit>\d+) players) could"
    r"(?:(?P<weak>, on its own, give every member more transplants)"
    r"(?: and gain more than (?P<over>\d+) in total)?"
    r"| (?:get more transplants|gain more than (?P<slack>\d+) transplants?)(?: in total)? on its own"
    r"(?P<strong> without some member getting fewer)?)\."
)


def assert_headline_is_true(result, brute, page):
    """It is judged by its words alone."""
    words, game = headline(page), result.game
    assert not re.search("core|TU|slack|block|coalition", words)
    if result.answer == "blocked":
        offered = game.by_name(game.utilities(game.number_matching(result.blocking.matching)))
        gains = {name: offered[name] - result.utilities[name] for name in result.blocking.coalition}
        everyone = len(gains) == len(game.names) > 1
        assert re.findall(r"(\d+) more transplant", words) == [str(sum(gains.values()))]
        assert ("nother plan" in words) == everyone
        assert ("Every player could gain" in words) == (everyone and min(gains.values()) > 0)
        assert everyone or names_in(re.match(r"On \w+ own, (.*) could", words)[1]) == list(gains)
        losers = re.search("though (.*) would get fewer", words)
        assert (names_in(losers[1]) if losers else []) == [name for name in gains if gains[name] < 0]
        return
    said = HEADLINE.fullmatch(words)
    core = Relaxed(
        "weak" if said["weak"] else "strong" if said["strong"] else "tu",
        int(said["slack"] or said["over"] or 0),
        1 if said["single"] else said["limit"] and int(said["limit"]),
    )
    if said["empty"]:
        assert not brute.core(core)
    else:
        plan = game.number_matching(result.matching)
        assert brute.in_core(plan, core) and int(said["size"]) == game.transplants(plan)


def assert_settings_are_named(result, core, page, title):
    relaxed = bool(core.slack or core.max_coalition)
    for words in (title, terms(page), text(with_class(page, "words")[0])):
        assert f"{'relaxed ' * relaxed}{core.core.replace('tu', 'TU')} core" in words
        assert (f"(slack {core.slack}" in words) == bool(core.slack)
        assert (f"coalitions of at most {core.max_coalition} " in words) == bool(core.max_coalition)
    assert not (relaxed and PLAIN_CORE.search(title + text(page)))
    meaning = text(with_class(page, "words")[0])
    said = [part in meaning for part in ("every member gains", "nobody loses", "even if some of them lose")]
    assert said == [core.core == name for name in ("weak", "strong", "tu")]
    for words in (meaning, text(with_class(page, "cc-verdict")[0])) if core.slack else ():
        assert re.search(rf"more than {core.slack} transplants? in total", words)
    notebook = parse(summary_html(result))
    assert text(with_class(notebook, "cc-verdict")[0]) == text(with_class(page, "cc-verdict")[0])
    assert (section(page, "next") is not None) == (result.answer in ("blocked", "empty", "unknown"))


def assert_page_is_true(result, brute, objective, folder):
    """Returns what it met."""
    page, least = page_of(result, folder), result.slack_lower_bound is not None
    core = Relaxed(result.core, 0 if least else result.slack or 0, result.max_coalition)
    if least and result.answer == "found":
        core = core._replace(slack=brute.least_slack(core.core, core.max_coalition))
    title = re.search("<title>(.*)</title>", (folder / "page.html").read_text(encoding="utf-8"))[1]
    assert_settings_are_named(result, core, page, title)
    assert_headline_is_true(result, brute, page)
    assert_offers_and_bottlenecks_are_right(brute, page)
    met = [result.answer]
    if result.answer == "blocked":
        assert_blocked_is_right(result, brute, core, page)
    if result.answer == "found":
        assert_found_is_right(result, brute, core, objective, page)
    if result.answer == "found" and result.near is not None:
        assert_changes_are_right(result, page)
        met.append("near")
    if result.answer == "empty":
        part = section(page, "conflict")
        assert_example_is_right(brute, core, evidence_of(result).example, part)
        met.append(assert_cause_is_right(brute, core, part, section(page, "reasons")))
    part = section(page, "less-slack")
    assert (part is not None) == (least and result.answer == "found" and core.slack > 0)
    if part is not None:
        assert f"needs a slack of at least {core.slack}" in text(part)
        less = core._replace(slack=core.slack - 1)
        assert f"With {f'a slack of {less.slack}' if less.slack else 'no slack'}, every plan" in text(part)
        assert_example_is_right(brute, less, evidence_against_less_slack(result).example, part)
        assert_cause_is_right(brute, less, part, part)
        met.append("less slack")
    return met


def small_games(rng, count):
    """With few enough players for a sentence to name them all."""
    games = (rng.choice((small_game, small_arc_game))(rng) for _ in itertools.count())
    return itertools.islice(
        (game for game in games if len(game.names) <= 8 and len(game.vertices) <= 11), count
    )


def test_every_setting_and_objective(tmp_path):
    rng, met = random.Random(5), Counter()
    cores = itertools.cycle(("weak", "strong", "tu"))
    for game in [costly_core(), three_couples(), lender(), triangles(2), *small_games(rng, 10)]:
        brute = BruteForce(game)
        for objective in (*OBJECTIVES, "near"):
            settings = {
                "slack": rng.choice((None, 1, 2, "least")),
                "max_coalition": rng.choice((None, None, 2, 1)),
            }
            plan, core = game.name_matching(rng.choice(brute.matchings)), next(cores)
            goal = {"near": plan} if objective == "near" else {"objective": objective}
            results = [
                certcore.solve(game, core, **goal, **settings),
                certcore.verify(game, plan, core, **settings),
            ]
            for result in results:
                met.update(assert_page_is_true(result, brute, goal.get("objective", "transplants"), tmp_path))
    assert min(met[kind] for kind in ("in-core", "blocked", "found", "near", "less slack")) >= 2, met


def test_the_conflict_in_every_kind_of_empty_core(tmp_path):
    rng, met = random.Random(2), Counter()
    for game in [
        sample("empty").game,
        forked(),
        three_couples(),
        lender(),
        triangles(2),
        *small_games(rng, 25),
    ]:
        brute = BruteForce(game)
        for core in itertools.starmap(
            Relaxed, itertools.product(("weak", "strong", "tu"), (0, 1), (None, 2))
        ):
            for engine in ["auto", "cycles"][: 1 + game.two_way] if not brute.core(core) else ():
                result = certcore.solve(game, engine=engine, **core._asdict())
                met.update(
                    [*assert_page_is_true(result, brute, "transplants", tmp_path), *core._asdict().items()]
                )
    kinds = ["bounds", "enough", "most", ("slack", 1), ("max_coalition", 2), ("core", "weak"), ("core", "tu")]
    assert all(met[kind] for kind in kinds), met


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("found", {}),
        ("found-arcs", {}),
        ("empty", {}),
        ("empty-arcs", {}),
        ("empty-couples", {"core": "strong"}),
        ("empty-arcs", {"slack": "least"}),
    ],
)
def test_the_evidence_of_a_rerun_is_that_of_the_rest(kind, options, tmp_path, monkeypatch):
    monkeypatch.undo()  # the drawings count here
    game = sample(kind).game
    fresh = page_of(certcore.solve(game, **options), tmp_path)
    again = page_of(beside_a_standing_exchange(game, **options), tmp_path)
    parts = [name for name in ("conflict", "reasons", "less-slack") if section(fresh, name) is not None]
    assert parts
    for name in parts:
        words = text(section(again, name))
        assert re.findall(r"\d+", words) == re.findall(r"\d+", text(section(fresh, name)))
        assert "the rest" in words and not re.search(r"(every|[Nn]o) plan (?!for the rest|in the)", words)
    drawn = [[ElementTree.tostring(each) for each in with_class(page, "dot")] for page in (fresh, again)]
    assert drawn[0] == drawn[1] != [] and "the rest of the pool" in text(with_class(again, "cc-verdict")[0])
    own_words = text(again).replace(text(section(again, "check")), "")  # a theorem keeps its name
    assert not re.search(r"[Tt]he (relaxed )?(\w+ )?core\b(?! of the rest)", own_words)


def test_the_best_weight_among_the_largest_is_not_called_the_best_weight(tmp_path):
    game = Game({name: [name] for name in "abcd"}, [("a", "b", 1), ("b", "c", 100), ("c", "d", 1)])
    result = certcore.solve(game, objective="transplants-then-weight")
    assert_page_is_true(result, BruteForce(game), "transplants-then-weight", tmp_path)
    words = text(read(tmp_path / "page.html"))
    assert "the one with the most transplants and, among those, the highest weight." in words
    assert "best weight" not in words
    assert rows(with_class(read(tmp_path / "page.html"), "cc-levels")[0])[1] == [
        "2. highest weight",
        "2",
        "2",
    ]


def test_a_dispute_among_13_countries_is_between_two_and_its_plans_are_largest(tmp_path):
    result = certcore.solve(pool(60, 13, seed=0), "strong")
    evidence, page = evidence_of(result), page_of(result, tmp_path)
    assert len(evidence.offers) > 10 and len(evidence.rivals) <= 4
    most = sum(certcore.solve(result.game).utilities.values())
    assert {sum(step.utilities) for step in evidence.example} == {most}
    assert next(page.iter("section")).get("id") == "conflict"
    assert text(page_of(bare(result), tmp_path)) == text(page)


@pytest.mark.parametrize(
    "limit", ["explain.report.proof_parts.SECONDS_FOR_EXAMPLE", "solvers.objections.MOST_PLANS"]
)
def test_an_example_that_takes_too_long_is_left_out(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(f"certcore.{limit}", 0)
    conflict = section(page_of(sample("empty-arcs"), tmp_path), "conflict")
    assert [text(p) for p in conflict[1:]] == [
        "Objections from among A, B and C are enough to rule out every plan."
    ]


def test_an_offer_with_a_loss_shows_above_the_bar_of_the_plan(tmp_path):
    game = Game(
        {"A": ["a1", "a2"], "B": ["b1", "b2", "b3"], "C": ["c1", "c2", "c3"]},
        [("a1", "c1"), ("a2", "c2"), ("a1", "b1"), ("b2", "b3")],
    )
    blocked = certcore.verify(game, [("a1", "c1"), ("a2", "c2")], "tu")
    blocking = replace(blocked.blocking, coalition=["A", "B"], matching=[("a1", "b1"), ("b2", "b3")])
    page = page_of(bare(blocked, blocking=blocking), tmp_path)
    loser, gainer, *_ = with_class(page, "cc-shares")[0].find("tbody")
    assert (text(loser[-1]), text(gainer[-1])) == ("1 (−1)", "3 (+3)")
    assert [bar.get("width") for bar in loser.iter("rect")] == ["66.7%", "66.7%", "33.3%"]
    assert "though A loses" in text(page) and "gains or loses by the offer" in text(page)


@pytest.mark.parametrize("question", ["verify", "solve"])
def test_a_least_slack_that_is_left_open_is_not_called_the_least(question, tmp_path):
    game, seen = triangles(3), set()
    brute, plan = BruteForce(game), [("A0", "B0")]
    truth = (
        brute.least_slack("strong")
        if question == "solve"
        else brute.most_gain(game.number_matching(plan), "strong")
    )
    for clock in (Countdown(int(1.4**k)) for k in itertools.count()):
        if question == "solve":
            result = run_solve(game, "strong", "transplants", "auto", clock, "least")
        else:
            result = run_verify(game, plan, "strong", "auto", clock, "least")
        if result.certified:
            break
        if result.answer != "unknown" and (known := (result.slack_lower_bound, result.slack)) not in seen:
            seen.add(known)
            words = text(page_of(bare(result), tmp_path))
            low, high = re.search(r"It is (?:from )?(\d+) (?:to (\d+)|or more)", words).groups()
            assert int(low) <= truth <= int(high or truth)
            assert "Not certified in full" in words and "✓" not in words and "Claimed" not in words
            assert ("Why every plan needs" in words) == (question == "solve" and int(low) > 0)
    assert len(seen) > 1


def test_what_a_slack_assures_is_only_claimed_when_there_is_no_proof(tmp_path):
    for kind in ("least-near", "most-gain"):
        page = page_of(bare(without_proof(sample(kind))), tmp_path)
        assert text(with_class(page, "cc-slack")[0]).startswith("Claimed without proof: No group could gain")
        assert terms(page).startswith("Claimed") == (kind == "least-near")
        assert section(page, "less-slack") is None


def test_a_theorem_that_is_not_the_papers_is_not_said_to_be(tmp_path):
    game = Game({"A": ["a", "b", "c"], "B": ["d"]}, [("a", "b", 1), ("b", "c", 100), ("c", "d", 1)])
    berge = text(page_of(certcore.solve(game, "strong", objective="max-weight"), tmp_path))
    assert "Berge" in berge and "certcore structure" not in berge
    assert "certcore structure" in text(page_of(sample("empty-couples"), tmp_path))


def commands(page):
    return [shlex.split(text(command)) for command in section(page, "next").iter("pre")]


def test_the_commands_to_run_next_can_be_pasted(cli, tmp_path):
    three_couples().save("my game.json")
    (tmp_path / "plan.json").write_text("[]")
    for run, statuses in (
        (["solve", "my game.json"], [0]),
        (["verify", "my game.json", "plan.json", "--slack", "2"], [0, 1]),
        (["solve", "my game.json", "--time-limit", "0"], [0, 1]),
    ):
        assert cli(*run, "--report", "page.html").status in (1, 3)
        assert [cli(*words[1:]).status for words in commands(read(tmp_path / "page.html"))] == statuses


@pytest.mark.parametrize(
    ("option", "words"), [("--split 2; ls $(id)", ["--split", "2;", "ls", "$(id)"]), ("'", [])]
)
def test_a_certificate_cannot_put_a_command_of_its_own_on_the_page(option, words, tmp_path):
    source = Provenance(((HOSTILE, "0"),), (option,))
    page = page_of(Certificate("solve", "weak", "unknown", lender(), source=source), tmp_path)
    assert commands(page)[0][: 4 + len(words)] == ["certcore", "solve", HOSTILE, *words, "--core"]
    unquoted = re.sub(r"""'[^']*'|"[^"$]*\"""", "", text(section(page, "next").find("pre")))
    assert not set(unquoted) & set(";$<'") and page.find(".//img") is None


def test_names_stay_text_in_a_dispute_and_in_what_changes(tmp_path):
    names = [HOSTILE, "\u202eevil", "{{ 7 * 7 }}"]
    game = Game({name: [name] for name in names}, itertools.combinations(names, 2))
    near = certcore.solve(game, "strong", slack="least", near=[])
    for result, part in ((certcore.solve(game, "strong"), "conflict"), (near, "less-slack")):
        page = page_of(result, tmp_path)
        assert HOSTILE in text(section(page, part)) and r"\u202eevil" in text(section(page, part))
        assert page.find(".//img") is None and "\u202e" not in text(page) + summary_html(result)
    assert "Gains: " in text(page)

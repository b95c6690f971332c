"""Pages for games with cycles and chains, and for the proofs of their engine."""

import random
import re
from collections import Counter
from dataclasses import replace

import pytest

import certcore
from certcore import Game
from certcore.explain.alternating_walk import describe_blocking
from certcore.explain.giving import exchanges_in_words
from certcore.explain.report.certificate_page import summary_html
from certcore.explain.sentences import objective_lines, verdict
from certcore.fuzzing.brute_force import BruteForce
from certcore.generators.arc_games import small_arc_game
from certcore.model.certificate import Certificate
from tests.explain.report.reading import (
    arrows,
    as_sets,
    dots,
    lines,
    marked,
    page_of,
    parse,
    pictures,
    places,
    rows,
    section,
    terms,
    text,
    with_class,
)
from tests.explain.report.samples import (
    HOSTILE,
    arcs,
    bare,
    blocked_by_all,
    costly_core,
    lender,
    nordic,
    planted,
    planted_blocked,
    sample,
)
from tests.explain.test_sentences import OBJECTIVES

TWO_WAY_WORDS = re.compile(r"two transplants|Only two-way|matching|bottleneck|↔|appears twice|with whom")


def transplants(game, plan):
    """As (donor, recipient), in ids."""
    return sorted(arc for e in plan for arc in zip(e, [*e[1:], *e[: e[0] not in game.altruists]]))


def owners(game):
    return {v: name for name, owned in game.players.items() for v in owned}


def cells(table):
    return [[int(cell.replace("·", "0").replace(",", "")) for cell in row[1:]] for row in rows(table)]


def listed(page, kind):
    """Each exchange as the terminal writes it, and its weight."""
    entries = section(page, f"{kind}-exchanges").findall(".//dd/span")
    for badge in (badge for entry in entries for badge in with_class(entry, "cc-code")):
        badge.text = ""
    return dict(re.fullmatch(r"(.*?)(?: \(([-\d.]+)\))?", text(entry)).groups() for entry in entries)


def offers_on(page):
    table = section(page, "offers")
    return [] if table is None else [dict(re.findall(r"(\w+): (\d+)", row[1])) for row in rows(table)]


def assert_players_are_right(result, brute, page):
    game, table = result.game, with_class(page, "cc-shares")[0]
    for (name, owned), row in zip(game.players.items(), table.find("tbody")):
        shown = {cell.get("data-label"): text(cell).split(" ")[0] for cell in row}
        altruists = len(set(owned) & set(game.altruists))
        own = (plan for plan in map(game.name_matching, brute.matchings) if set().union(*plan) <= set(owned))
        assert (int(shown["Pairs"]), int(shown.get("Altruists", 0))) == (len(owned) - altruists, altruists)
        assert int(shown["Alone"]) == max(len(transplants(game, plan)) for plan in own)
        if result.matching is not None:
            assert int(shown["Gets"]) == sum(b in owned for _, b in transplants(game, result.matching))
        if result.blocking:
            offered = sum(b in owned for _, b in transplants(game, result.blocking.matching))
            assert shown["Offered"] == (str(offered) if name in result.blocking.coalition else "")


def assert_giving_is_right(result, page):
    game, owner = result.game, owners(result.game)
    given = [arc[:2] for arc in game.arcs] if result.matching is None else transplants(game, result.matching)
    expected = [(given, list(game.players))] if game.arcs else []
    if result.blocking:
        members = [name for name in game.players if name in result.blocking.coalition]
        expected.append((transplants(game, result.blocking.matching), members))
    for table, (links, names) in zip(with_class(page, "matrix"), expected, strict=True):
        counts = Counter((owner.get(a), owner[b]) for a, b in links)
        givers = names + [None] * any(a not in owner for a, _ in links)
        assert cells(table) == [[counts[giver, name] for name in names] for giver in givers]
    for kind, plan in (("plan", result.matching), ("offer", result.blocking and result.blocking.matching)):
        if plan is not None:
            standard = game.name_matching(game.number_matching(plan), game.named_donors(plan))
            lines = exchanges_in_words(game, standard)
            assert set(listed(page, kind)) == {line.removeprefix("compatible pair ") for line in lines}


def assert_arrows_are_right(result, page):
    game, owner, figures = result.game, owners(result.game), list(page.iter("figure"))
    for figure in figures:
        drawn = {arc for kind in ("possible", "plan", "offer", "dropped") for arc in arrows(figure, kind)}
        assert drawn == {arc[:2] for arc in game.arcs}
        for shape, owned in (("diamond", True), ("star", False)):
            shaped = {v for v, dot in dots(figure).items() if with_class(dot, shape)}
            assert shaped == {v for v in game.altruists if (v in owner) == owned}
    if result.matching is not None:
        assert arrows(figures[0], "plan") == transplants(game, result.matching)
        assert marked(figures[0], "hollow") == set(game.vertices).difference(*result.matching)
    if result.blocking:
        plan, offer = set(result.matching), set(result.blocking.matching)
        inside = {v for v in owner if owner[v] in result.blocking.coalition}
        dropped = [exchange for exchange in plan - offer if inside & set(exchange)]
        for kind, exchanges in (("plan", plan & offer), ("offer", offer - plan), ("dropped", dropped)):
            assert arrows(figures[1], kind) == transplants(game, exchanges)
        assert marked(figures[1], "faded") == set(game.vertices) - inside
    for offer, figure in zip(offers_on(page), figures[result.answer == "found" :]):
        drawn = arrows(figure, "offer")
        gets = Counter(owner[b] for _, b in drawn)
        assert offer == {owner[v]: str(gets[owner[v]]) for arc in drawn for v in arc}


def assert_offers_block(result, brute, page):
    """Every plan, or every larger one, falls to an offer on the page."""
    game, offers = result.game, offers_on(page)
    for plan in brute.matchings:
        if result.answer == "empty" or game.transplants(plan) > sum(result.utilities.values()):
            gets = game.by_name(game.utilities(plan))
            gains = ([int(x) - gets[name] for name, x in offer.items()] for offer in offers)
            assert any(max(gain) > 0 and min(gain) >= (result.core == "weak") for gain in gains)


def test_pages_of_small_games_agree_with_brute_force(tmp_path):
    rng, seen = random.Random(3), Counter()
    results = [sample(kind) for kind in ("blocked-arcs", "found-arcs", "empty-arcs", "lender")]
    for _ in range(16):
        game, core = small_arc_game(rng), rng.choice(("weak", "strong"))
        plan = game.name_matching(rng.choice(BruteForce(game).matchings))
        results += [certcore.solve(game, core, objective=rng.choice(OBJECTIVES))]
        results += [certcore.verify(game, plan, core)]
    for result in results:
        page, brute = page_of(result, tmp_path), BruteForce(result.game)
        assert terms(page) == verdict(result) and "✓ Certified" in text(page)
        assert all(line in text(page) for line in [result.game.allowed, *objective_lines(result)])
        assert not TWO_WAY_WORDS.search(text(page))
        assert_players_are_right(result, brute, page)
        assert_arrows_are_right(result, page)
        assert_giving_is_right(result, page)
        if result.answer == "empty" or (result.objective and result.objective.name.startswith("transplants")):
            assert_offers_block(result, brute, page)
        seen[result.answer] += 1
    assert min(seen[answer] for answer in ("in-core", "blocked", "found", "empty")) >= 2


def test_a_core_that_costs_a_transplant_says_why(tmp_path):
    page = page_of(sample("found-arcs"), tmp_path)
    assert "Price of stability: 1 transplant." in text(page) and "weight" not in text(page)
    assert "No plan with more than 2 transplants escapes all the offers." in text(page)
    assert offers_on(page) == [{"A": "2"}]


def test_a_player_who_lends_an_altruist_is_a_member(tmp_path):
    page = page_of(sample("lender"), tmp_path)
    assert sorted(map(sorted, offers_on(page))) == [["A", "B"], ["A", "C"]]
    assert "A member with 0 only lends an altruist." in text(page)
    blocked = certcore.verify(lender(), [["a", "b"]], "strong")
    page = page_of(blocked, tmp_path)
    assert "if A and C leave together, nobody loses and C gains" in text(page)
    assert describe_blocking(blocked) == [] and section(page, "reasons") is None


def test_the_listed_weights_add_up(tmp_path):
    game = nordic()
    scored = [(a, b, k) for k, (a, b, _) in enumerate(game.arcs)]
    result = certcore.solve(
        Game.from_arcs(game.players, scored, game.altruists, 3, 2), objective="max-weight"
    )
    assert sum(map(int, listed(page_of(result, tmp_path), "plan").values())) == result.objective.value > 0


@pytest.mark.parametrize("bound", [None, 3])
def test_a_plan_not_proved_the_best_gives_no_reason_why_it_is(bound, tmp_path):
    result = sample("found-arcs")
    proof = result.proof if bound else {"stable": result.proof["stable"], "levels": []}
    level = replace(result.ranking[0], optimal=False, bound=bound, unconstrained=None)
    page = page_of(bare(result, ranking=[level], proof=proof), tmp_path)
    assert "confirmed that the plan is in the core, but not that it is the best" in text(page)
    assert section(page, "reasons") is None and ("Proved bound" in text(page)) == bool(bound)


def test_a_proof_with_no_unconstrained_plan_states_no_price(tmp_path):
    result = sample("found-arcs")
    page = page_of(
        bare(
            result,
            ranking=[replace(result.ranking[0], unconstrained=None)],
            proof=result.proof | {"unconstrained": None},
        ),
        tmp_path,
    )
    assert "✓ Certified" in text(page) and "Price of stability" not in text(page)
    assert offers_on(page) == [{"A": "2"}]


@pytest.mark.parametrize("engine", ["sat", "smt"])
def test_answers_with_no_proof_say_so(engine, tmp_path):
    for result in (certcore.solve(game, "strong", engine=engine) for game in (costly_core(), lender())):
        page = page_of(result, tmp_path)
        assert terms(page) == f"Claimed without proof: {verdict(result)}"
        assert section(page, "reasons") is None and not TWO_WAY_WORDS.search(text(page))
        assert_arrows_are_right(result, page)


def test_an_unknown_answer_draws_a_small_pool_and_no_large_one(tmp_path):
    for game, figures in ((nordic(), 1), (planted(120)[0], 0), (Game.from_arcs({}, []), 0)):
        certificate = Certificate("solve", "weak", "unknown", game)
        page = page_of(certificate, tmp_path)
        assert "Nothing is proved" in text(page) and len(page.findall(".//figure")) == figures
        assert_giving_is_right(certificate, page)
        assert_arrows_are_right(certificate, page)


def test_a_two_way_game_solved_by_the_cycles_engine_has_lines_and_no_barrier(tmp_path):
    game = Game({"A": ["a1", "a2", "a3"], "B": ["b"]}, arcs("a1>a2 a2>b a2>a3"))
    found = certcore.solve(game, engine="cycles")
    page = page_of(found, tmp_path)
    (figure,) = page.iter("figure")
    assert lines(figure, "plan") == as_sets(found.matching) and not with_class(page, "heads")
    assert "Price of stability: 0 transplants" in text(page)
    assert "weight" not in text(page) and "bottleneck" not in text(page)
    triangle = Game({name: [name] for name in "ABC"}, arcs("A>B B>C C>A"))
    empty = certcore.solve(triangle, "strong", engine="cycles")
    page = page_of(empty, tmp_path)
    assert empty.answer == "empty" and "bottleneck" not in text(page)
    assert_offers_block(empty, BruteForce(triangle), page)


@pytest.mark.parametrize(("pairs", "sampled"), [(120, False), (999, True)])
def test_a_large_pool_draws_whole_exchanges_and_stays_small(pairs, sampled, tmp_path):
    certificate = planted_blocked(pairs)
    game, page = certificate.game, page_of(certificate, tmp_path)
    views = (("plan", certificate.matching), ("offer", certificate.blocking.matching))
    for figure, (kind, plan) in zip(
        page.iter("figure"), [*views, ("dropped", certificate.matching)], strict=True
    ):
        drawn = [exchange for exchange in plan if exchange[0] in dots(figure)]
        assert arrows(figure, kind) == transplants(game, drawn) and not arrows(figure, "possible")
        assert as_sets(places(picture).values() for picture in pictures(figure)) == as_sets(drawn)
        assert (drawn != plan) == ("a sample" in text(figure)) == (sampled and kind == "offer")
        assert f"{len(transplants(game, drawn))} of the {pairs} pairs" in text(figure)
    assert_giving_is_right(certificate, page)
    assert (tmp_path / "page.html").stat().st_size < 300_000


def test_the_longest_exchanges_and_many_players_are_cut_short_truly(tmp_path):
    plan = [[f"{k}.{j}" for j in range(21 if k % 2 else 6)] for k in range(100)]
    altruists = [exchange[0] for exchange in plan[1::2]]
    links = [(a, b) for e in plan for a, b in zip(e, e[1:] + e[: len(e) == 6])]
    players = {f"P{j}": [e[j] for e in plan if j < len(e)] for j in range(21)}
    game = Game.from_arcs(players, links, altruists, 6, 20)
    page = page_of(blocked_by_all(game, [], plan), tmp_path)
    (figure,) = page.iter("figure")
    drawn = [exchange for exchange in plan if exchange[0] in dots(figure)]
    assert arrows(figure, "offer") == transplants(game, drawn) and 0 < len(dots(figure)) <= 60
    assert f"{100 - len(listed(page, 'offer'))} more exchanges" in text(page)
    assert sum(map(sum, cells(with_class(page, "matrix")[1]))) == len(links)


def test_hostile_ids_and_names_stay_text(tmp_path):
    a, b, c, d = ids = ["<script>a</script>", '"><img src=x>', "{{ 7 * 7 }}", "</svg>\u202e"]
    players = {HOSTILE: [a, b], "the programme": [c]}
    game = Game.from_arcs(players, [(a, b), (b, c), (d, c)], [a, d], 3, 2)
    result = certcore.verify(game, [[d, c]], "strong")
    page, summary = page_of(result, tmp_path), parse(summary_html(result))
    for shown in (page, summary):
        assert not [element for element in shown.iter() if element.tag in ("script", "img")]
        assert HOSTILE in text(with_class(shown, "cc-sentence")[0]) and "\u202e" not in text(shown)
        assert "cycles of up to 3 pairs and chains of up to 2 pairs" in text(shown)
    assert set(dots(page.find(".//figure"))) == {*ids[:3], r"</svg>\u202e"}
    assert f"altruist {a} → {b}" in next(iter(listed(page, "offer")))


def test_a_page_does_not_wait_for_ever_for_what_players_could_do_alone(tmp_path, monkeypatch):
    result = certcore.solve(nordic())
    whole = rows(with_class(page_of(result, tmp_path), "cc-shares")[0])
    monkeypatch.setattr("certcore.explain.report.certificate_page.SECONDS_FOR_A_PAGE", 0)
    players = section(page_of(result, tmp_path), "players")
    expected = [[*start, gets] for *start, _alone, gets, _gain in whole]
    assert rows(with_class(players, "cc-shares")[0]) == expected
    assert "Time ran out before" in text(players) and "Alone" not in text(players)

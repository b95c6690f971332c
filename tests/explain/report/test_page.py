"""What the page says and draws is what the certificate holds."""

import itertools
import math
import random
import re
from collections import Counter

import networkx
import pytest

import certcore
from certcore import Game
from certcore.explain.alternating_walk import describe_blocking
from certcore.explain.report.labels import COLOURS
from certcore.explain.report.layout import GAP
from certcore.explain.report.structure_page import write_structure_page
from certcore.explain.sentences import objective_lines, verdict
from certcore.generators.couple_games import any_couples, odd_cycle_chain
from certcore.generators.small_games import random_matching, small_game
from certcore.solvers.couples.named_structure import structure
from tests.explain.report.reading import (
    as_sets,
    dots,
    lines,
    marked,
    page_of,
    pictures,
    places,
    read,
    rows,
    section,
    strokes,
    terms,
    text,
    with_class,
)
from tests.explain.report.samples import blocked_plan, forked, pool, ring, sample


def squares(figure):
    return {v for v, dot in dots(figure).items() if dot.find("rect") is not None}


def assert_figures_are_right(result, page):
    game, graph = result.game, result.game.to_networkx()
    table = rows(with_class(page, "cc-shares")[0])
    assert len(table) == len(game.players) + 1
    offered = {v for pair in result.blocking.matching for v in pair} if result.blocking else set()
    for (name, owned), row in zip(game.players.items(), table):
        alone = 2 * len(networkx.max_weight_matching(graph.subgraph(owned), weight=None))
        assert row[0].endswith(name) and row[2:4] == [str(len(owned)), str(alone)]
        if result.matching is not None:
            gets = result.utilities[name]
            assert [int(cell.replace("−", "-")) for cell in row[4:6]] == [gets, gets - alone]
        if result.blocking:
            member = name in result.blocking.coalition
            assert row[6].split()[:1] == [str(len(offered & set(owned)))] * member
    if game.weights:
        edges = graph.edges if result.matching is None else result.matching
        between = Counter(frozenset(graph.nodes[v]["owner"] for v in edge) for edge in edges)
        cells = [row[1:] for row in rows(with_class(page, "matrix")[0])]
        assert cells == [[str(between[frozenset((p, q))] or "·") for q in game.players] for p in game.players]
    if result.matching is not None:
        listed = [text(span).split()[:3:2] for span in section(page, "plan-exchanges").iterfind(".//dd/span")]
        assert as_sets(listed) == as_sets(result.matching)


def assert_barrier_is_right(game, page, figure):
    graph = game.to_networkx()
    graph.remove_nodes_from(squares(figure))
    odd = {frozenset(part) for part in networkx.connected_components(graph) if len(part) % 2}
    shaded = [frozenset().union(*group) for group in strokes(figure, "group")]
    assert len(set(shaded)) == len(shaded) and set(shaded) <= odd
    words = re.search(r"at least (\d+) of \D+(\d+) pairs? .* at most (\d+)", text(section(page, "reasons")))
    short, pairs, most = map(int, words.groups())
    assert short == len(shaded) - len(squares(figure)) > 0 and most == pairs - short
    return most


def assert_drawing_is_right(result, page):
    game, figures = result.game, list(page.iter("figure"))
    for figure in figures:
        assert set(dots(figure)) == set(game.vertices)
        assert lines(figure, "possible") == as_sets(edge[:2] for edge in game.edges)
        lone = re.findall(r"(\d+) pairs? with no possible exchange", text(figure))
        assert int(*lone) <= game.neighbours.count([])
        assert lines(figure, "couple") or int(*lone) == game.neighbours.count([])
    if result.matching is not None and game.vertices:
        assert lines(figures[0], "plan") == as_sets(result.matching)
        assert marked(figures[0], "hollow") == set(game.vertices).difference(*result.matching)
    if result.blocking:
        plan, offer = as_sets(result.matching), as_sets(result.blocking.matching)
        inside = {v for name in result.blocking.coalition for v in game.players[name]}
        assert (lines(figures[1], "plan"), lines(figures[1], "offer")) == (offer & plan, offer - plan)
        assert lines(figures[1], "dropped") == {edge for edge in plan - offer if edge & inside}
        assert marked(figures[1], "faded") == set(game.vertices) - inside
    if result.answer == "found" and 2 * len(result.matching) < len(game.vertices):
        assert assert_barrier_is_right(game, page, figures[1]) == 2 * len(result.matching)
    if result.answer == "empty":
        assert_barrier_is_right(game, page, figures[-1])


def test_pages_of_small_games_match_their_certificates(tmp_path):
    rng, answers = random.Random(8), Counter()
    results = [sample(kind) for kind in ("blocked", "found", "in-core", "empty", "empty-couples")]
    for _ in range(60):
        game, core = small_game(rng), rng.choice(("weak", "strong"))
        if len(game.names) <= 16:
            matching = game.name_matching(random_matching(game, rng))
            results += [certcore.solve(game, core), certcore.verify(game, matching, core)]
    for result in results:
        page = page_of(result, tmp_path)
        assert terms(page) == verdict(result)
        assert "✓ Certified" in text(page) and all(theorem in text(page) for theorem in result.theorems)
        assert_figures_are_right(result, page)
        assert_drawing_is_right(result, page)
        answers[result.answer] += 1
    assert min(answers[answer] for answer in ("in-core", "blocked", "found", "empty")) >= 3


def test_the_bars_have_the_lengths_of_the_figures(tmp_path):
    table = with_class(page_of(sample("blocked"), tmp_path), "cc-shares")[0]
    longest = max(map(len, sample("blocked").game.players.values()))
    for row, (_, _, pairs, alone, gets, _, offered) in zip(table.find("tbody")[:-1], rows(table)):
        drawn = [bar.get("width") for bar in row.iter("rect")] + [row.find(".//line").get("x1")]
        expected = [pairs, *offered.split()[:1], gets, alone]
        assert [round(float(share[:-1]) * longest / 100) for share in drawn] == list(map(int, expected))


def test_an_empty_core_lists_offers_that_block_every_matching(tmp_path):
    game, page = sample("empty").game, page_of(sample("empty"), tmp_path)
    offers = [dict(re.findall(r"(\w+): (\d+)", row[1])) for row in rows(section(page, "offers"))]
    most = int(re.search(r"at most (\d+) transplants", text(page))[1])
    for shares in itertools.product(*(range(len(owned) + 1) for owned in game.players.values())):
        gets = dict(zip(game.players, shares))
        assert sum(shares) > most or any(all(gets[p] < int(x) for p, x in o.items()) for o in offers)


def test_an_empty_core_of_couples_has_bounds_that_exceed_the_barrier(tmp_path):
    result = sample("empty-couples")
    reasons = section(page_of(result, tmp_path), "reasons")
    bounds = [int(row[1]) for row in rows(reasons.find("table"))]
    assert bounds == [bound["at_least"] for bound in result.proof["empty"]["bounds"]]
    assert f"at least {sum(bounds)} transplants" in text(reasons)
    assert int(re.search(r"at most (\d+) transplant", text(reasons))[1]) < sum(bounds)


def test_a_blocking_path_reads_as_in_the_terminal(tmp_path):
    result = sample("blocked-couples")
    page, said = page_of(result, tmp_path), describe_blocking(result)
    assert len(said) > 3 and all(line.strip() in text(section(page, "reasons")) for line in said)
    couples = as_sets(result.game.players[name] for name in result.blocking.coalition)
    assert lines(page.findall(".//figure")[1], "couple") == couples


def test_an_optimisation_gives_its_value_and_the_price_of_stability(tmp_path):
    result = sample("weighted")
    page = page_of(result, tmp_path)
    assert f"weight {result.objective.value}" in text(page) and objective_lines(result)[0] in text(page)
    weights = re.findall(r"\((\d+)\)", text(section(page, "plan-exchanges")))
    assert sum(map(int, weights)) == result.objective.value > 0


def test_a_large_blocked_game_draws_only_what_changes(tmp_path):
    result = blocked_plan(pool(300, 8), "strong")
    figure = page_of(result, tmp_path).findall(".//figure")[1]
    plan, offer = as_sets(result.matching), as_sets(result.blocking.matching)
    assert set(dots(figure)) <= set().union(*plan ^ offer)
    assert set() < lines(figure, "offer") <= offer - plan
    assert f"Only {len(dots(figure))} of the 300 pairs" in text(figure)


def test_the_structure_page_draws_real_delta_paths(tmp_path):
    rng, drawn = random.Random(1), 0
    for game in [forked(), odd_cycle_chain(rng, 100), Game({}), *(any_couples(rng) for _ in range(25))]:
        found = structure(game)
        write_structure_page(game, found, tmp_path / "page.html")
        page = read(tmp_path / "page.html")
        assert "✓ Certified." in text(page) and f"L* ({len(found.L_star)} player" in text(page)
        if 0 < len(game.names) < 16 and section(page, "bounds") is not None:
            listed = {(row[0], int(row[2])) for row in rows(section(page, "bounds").find("table"))}
            assert listed == {(", ".join(b.players), b.at_least) for b in found.lower_bounds if b.at_least}
        for figure in page.iter("figure") if found.pairs else ():
            exchanges = lines(figure, "cycle") | lines(figure, "stem")
            assert exchanges <= as_sets(edge[:2] for edge in game.edges)
            lasso = networkx.Graph([tuple(edge) for edge in exchanges | lines(figure, "couple")])
            lasso.remove_nodes_from(marked(figure, "faded"))
            (cycle,) = networkx.cycle_basis(lasso)
            assert networkx.is_connected(lasso) and len(cycle) % 2 == 1
            assert set(cycle) == set().union(*lines(figure, "cycle"))
            drawn += 1
    assert drawn > 10


@pytest.mark.parametrize(
    "game",
    [
        pool(150),
        ring(map(str, range(75))),
        ring(map(str, range(75)), closed=False),
        Game({"hub": ["hub"], "rim": range(100)}, [("hub", k) for k in range(100)]),
        Game({"all": range(70)}, itertools.combinations(range(70), 2)),
    ],
    ids=["pool", "cycle", "path", "star", "clique"],
)
def test_vertices_stay_apart_and_inside_their_picture(game, tmp_path):
    page = page_of(certcore.verify(game, []), tmp_path)
    plan, offer = ([places(p) for p in pictures(figure)] for figure in page.iter("figure"))
    assert plan == offer and sum(map(len, plan)) == len(game.vertices)
    for picture, points in zip(pictures(page), plan):
        width, height = int(picture.get("width")), int(picture.get("height"))
        assert all(20 <= x <= width - 20 and 20 <= y <= height - 20 for x, y in points)
        assert all(math.dist(p, q) >= GAP - 2 for p, q in itertools.combinations(points, 2))
    assert ("too many to draw" in text(page)) == (len(game.weights) > 1500)


def test_every_colour_carries_white_text():
    for colour in COLOURS:
        channels = [((int(colour[k : k + 2], 16) / 255 + 0.055) / 1.055) ** 2.4 for k in (1, 3, 5)]
        luminance = sum(share * c for share, c in zip((0.2126, 0.7152, 0.0722), channels))
        assert 1.05 / (luminance + 0.05) >= 4.5, colour

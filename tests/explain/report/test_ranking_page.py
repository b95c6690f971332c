"""Rankings, donors and compatible pairs on the page and in a notebook."""

from collections import Counter
from fractions import Fraction
from random import Random

import certcore
from certcore import Game
from certcore.explain.report.certificate_page import summary_html
from certcore.explain.sentences import verdict
from certcore.fuzzing.brute_force import BruteForce, Ranking, Relaxed, donors_in
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import (
    random_ranking,
    with_compatible_pairs,
    with_people,
    with_random_donors,
)
from tests.explain.report.reading import arrows, page_of, parse, rows, section, terms, text, with_class
from tests.explain.report.samples import HOSTILE, arcs, bare, sample, with_donors, without_proof
from tests.explain.report.test_cycles_and_chains_page import (
    assert_arrows_are_right,
    assert_giving_is_right,
    assert_players_are_right,
    listed,
    offers_on,
)
from tests.explain.report.test_true_sentences import assert_page_is_true, blocks


def test_pages_of_small_games_with_people_agree_with_brute_force(tmp_path):
    rng, seen, questions = Random(4), Counter(), [(with_donors(), "uk", core) for core in ("weak", "tu")]
    while len(questions) < 10:
        game = small_arc_game(rng)
        if game.pair_count and len(game.arcs) < 30:
            game = with_people(with_compatible_pairs(game, rng), rng)
            questions.append((game, random_ranking(game, rng), rng.choice(("weak", "strong", "tu"))))
    for game, objective, core in questions:
        brute, ranking = BruteForce(game), Ranking(game, objective)
        given = with_random_donors(game, rng.choice(brute.matchings), rng)
        for result in (
            certcore.solve(game, core, objective=objective),
            certcore.verify(game, given, core, objective=objective),
        ):
            page = page_of(result, tmp_path)
            assert terms(page) == verdict(result) and "compatible pairs" in verdict(result)
            assert_players_are_right(result, brute, page)
            assert_arrows_are_right(result, page)
            assert_giving_is_right(result, page)
            if result.matching is None:
                continue
            plan, named = game.number_matching(result.matching), donors_in(game, result.matching)
            own = ranking.merit(plan, named)
            for table in with_class(page, "cc-levels"):
                truth = zip(ranking.values(own), ranking.values(brute.best(None, objective)))
                assert [tuple(map(Fraction, row[1:])) for row in rows(table)] == list(truth)
                assert text(with_class(parse(summary_html(result)), "cc-levels")[0]) == text(table)
                seen["table"] += 1
            if weights := list(filter(None, listed(page, "plan").values())):
                assert (sum(map(Fraction, weights)),) == Ranking(game, "max-weight").merit(plan, named)
                seen["weights"] += 1
            if offers := [{name: int(x) for name, x in offer.items()} for offer in offers_on(page)]:
                for better in (other for other in brute.matchings if ranking.merit(other)[0] > own[0]):
                    gets = game.by_name(game.utilities(better))
                    assert any(blocks(offer, gets, Relaxed(core)) for offer in offers)
                    seen["offers"] += 1
    assert min(seen[kind] for kind in ("table", "weights", "offers")) >= 2, seen


def test_the_page_defines_its_criteria_and_says_what_stands_behind_the_table(tmp_path):
    page = page_of(sample("ranked"), tmp_path)
    for words in (
        "A back-arc is",
        "An effective two-way exchange is",
        "A compatible pair has",
        "1 compatible pair",
    ):
        assert words in text(page)
    assert [text(cell) for cell in section(page, "levels").find(".//tr")][1:] == [
        "This plan",
        "Best of all",
        "Given plan",
    ]
    assert "given plan’s values were counted for this page" in text(section(page, "levels-check"))
    page = page_of(bare(without_proof(sample("ranked"))), tmp_path)
    assert "confirmed" not in text(section(page, "levels-check")) and "Best of all" not in text(page)


def test_the_repair_on_the_page_keeps_the_objective(tmp_path):
    commands = section(page_of(sample("ranked-blocked"), tmp_path), "next").iter("pre")
    assert ["--objective uk" in text(command) for command in commands] == [True, True]


def test_a_compatible_pair_with_no_other_arc_is_not_compatible_with_nobody(tmp_path):
    game = Game.from_arcs({"A": ["a", "b"], "B": ["c"]}, arcs("b>b"), max_cycle=2)
    figure = next(page_of(certcore.solve(game), tmp_path).iter("figure"))
    assert arrows(figure, "plan") == [("b", "b")]
    assert [part.tag for part in with_class(figure, "pieces")[0]] == ["svg", "p", "svg", "svg"]


def test_an_empty_core_with_a_compatible_pair_has_a_true_dispute(tmp_path):
    game = Game.from_arcs({name: [name] for name in "ABCD"}, arcs("A>B B>A B>C C>B C>A A>C D>D"), max_cycle=2)
    result = certcore.solve(game, "strong")
    assert "empty" in assert_page_is_true(result, BruteForce(game), "transplants", tmp_path)


def test_a_donors_id_and_a_propertys_name_stay_text(tmp_path):
    odd = f"{HOSTILE[9:]}\u202e"
    donors = {"a": {odd: {"scores": {"b": 2}}, "other": {"scores": {"b": 1}}}}
    game = Game(
        {"A": ["a"], "B": ["b"]}, [("a", "b", 3)], donors=donors, recipients={"a": {odd: 1}, "b": {odd: 2}}
    )
    result = certcore.solve(game, objective=["max-weight", f"recipient:{odd}"], near=[])
    page = page_of(result, tmp_path)
    for part in (
        with_class(page, "cc-sentence")[0],
        *(section(page, name) for name in ("levels", "changes", "plan-exchanges")),
    ):
        assert rf"{HOSTILE[9:]}\u202e" in text(part)
    assert page.find(".//img") is None and "\u202e" not in text(page) + summary_html(result)

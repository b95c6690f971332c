"""`--table` lists every donation, those to the waiting list included, and reads back as the same plan."""

import csv
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from certcore import Game, InputError, check, load, load_matching, verify
from certcore.explain.plan_writing import write_matching_table
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import with_people, with_random_donors
from certcore.generators.small_games import random_matching
from certcore.model.people import donors_named_in
from certcore.model.programme_rules import Rules
from certcore.model.rerun.earlier_plan import intact
from certcore.model.rerun.failures import without

# a and b can swap. The altruist N reaches c, who has two donors. The altruist M reaches only a.
POOL = "donor,paired_recipient,recipient,score\nDa,a,b,1\nDb,b,a,2\nC1,c,a,3\nC2,c,b,4\nN,,c,5\nM,,a,6\n"
GAME = ["pool.csv", "--owners", "owners.csv", "--max-chain", 1]
HEADER = "exchange,kind,donor_pair,donor,recipient,donor_owner,recipient_owner,score"
TRANSPLANTS = ["1,cycle,a,Da,b,X,X,1", "1,cycle,b,Db,a,X,X,2", "2,chain,N,N,c,Y,Y,5"]
LAST, UNUSED = "2,chain,c,C2,waiting list,Y,,", "3,unused altruist,M,M,waiting list,,,"


@pytest.fixture(autouse=True)
def files(cli):
    Path("pool.csv").write_text(POOL)
    Path("owners.csv").write_text("pair,country\na,X\nb,X\nc,Y\nN,Y\n")
    Path("given.csv").write_text("donor,recipient\nDa,b\nDb,a\nN,c\nC2,waiting list\n")
    Path("gone.csv").write_text("donor,recipient\nM,\n")


def lines(path):
    return Path(path).read_text().splitlines()


def read(*rows, **options):
    Path("edited.csv").write_text("\n".join([HEADER, *rows]))
    plan = load_matching("edited.csv", load("pool.csv", owners="owners.csv", max_chain=1), **options)
    return plan, list(map(donors_named_in, plan))


def test_verify_writes_the_given_plan_with_the_last_donor_that_it_names(cli):
    assert cli("verify", *GAME, "given.csv", "--table", "plan.csv", "-o", "c.json").status == 0
    assert lines("plan.csv") == [HEADER, *TRANSPLANTS, LAST, UNUSED]
    assert cli("check", "c.json", "--plan", "plan.csv").status == 0
    Path("other.csv").write_text(Path("plan.csv").read_text().replace("C2", "C1"))
    assert "'C2' gives, and not 'C1'" in cli("check", "c.json", "--plan", "other.csv").out
    assert cli("verify", *GAME, "plan.csv", "--table", "plan.csv").status == 2


def test_verify_writes_a_plan_that_is_blocked_too(cli):
    Path("none.json").write_text("[]")
    assert cli("verify", *GAME, "none.json", "--table", "plan.csv").status == 1
    assert [row.split(",")[:3] for row in lines("plan.csv")[1:]] == [
        ["1", "unused altruist", "M"],
        ["2", "unused altruist", "N"],
    ]
    assert load_matching("plan.csv", load("pool.csv", split=1, max_chain=1)) == []


@pytest.mark.parametrize("option", ["--keep", "--near"])
def test_a_rerun_keeps_the_last_donor_and_drops_an_altruist_who_has_withdrawn(option, cli):
    Path("old.csv").write_text("\n".join([HEADER, *TRANSPLANTS, LAST, UNUSED]))
    run = cli("solve", *GAME, option, "old.csv", "--failed", "gone.csv", "--table", "new.csv", "-o", "c.json")
    assert run.status == 0 and lines("new.csv") == [HEADER, *TRANSPLANTS, LAST]
    assert cli("check", "c.json", "--plan", "old.csv").status == 0  # whose game has no M
    Path("pool.csv").write_text(POOL.replace("M,,a,6\n", ""))
    assert cli("solve", *GAME, option, "old.csv").status == 0


def test_an_unused_altruist_may_since_have_been_used():
    plan, _ = read("3,unused altruist,M,M,waiting list,,,", "4,chain,M,M,a,,X,6")
    assert plan == read("3,unused altruist,M,M,a,,X,6")[0] == [("M", "a")]


def test_a_table_of_the_release_still_reads():
    assert read(*TRANSPLANTS) == ([("a", "b"), ("N", "c")], [("Da", "Db"), ("N", None)])


@pytest.mark.parametrize("score", ["", "0", "NA"])
@pytest.mark.parametrize("zero_scores", [None, "drop"])
def test_the_waiting_list_has_no_score(score, zero_scores):
    _, donors = read(*TRANSPLANTS, LAST + score, UNUSED + score, zero_scores=zero_scores)
    assert donors[1][1] == "C2"


def test_other_rows_are_judged_as_before():
    with pytest.raises(InputError, match="--zero-scores"):
        read(*TRANSPLANTS[:2], "2,chain,N,N,c,Y,Y,0", LAST)
    with pytest.raises(InputError, match="'z' is unknown"):
        read(*TRANSPLANTS, LAST.replace(",c,", ",z,"))


def test_a_two_way_table_lists_the_altruists_that_its_game_leaves_out(cli):
    assert cli("solve", *GAME[:3], "--table", "plan.csv", "-o", "c.json").status == 0
    assert lines("plan.csv") == [
        "pair_1,pair_2,owner_1,owner_2,weight,donor_1,donor_2",
        "a,b,X,X,3,Da,Db",
        "M,waiting list,,,,M,",
        "N,waiting list,,,,N,",
    ]
    assert cli("check", "c.json", "--plan", "plan.csv").status == 0
    assert load_matching("plan.csv", load("pool.csv", split=1, max_chain=1)) == [("a", "b")]
    Path("plan.csv").write_text("pair_1,pair_2\na,waiting list\n")
    with pytest.raises(InputError, match="'waiting list' is unknown"):
        load_matching("plan.csv", load("pool.csv", split=1))


def test_a_two_way_table_keeps_its_donors_when_its_columns_are_moved_or_respelt():
    header = "Donor 2,Donor 1,Pair 2,Pair 1,Owner 1,Owner 2,WEIGHT"
    Path("plan.csv").write_text(f"{header}\nDb,Da,b,a,X,X,3\n,M,Waiting List,M,,,\n")
    (exchange,) = load_matching("plan.csv", load("pool.csv", split=1))
    assert (exchange, donors_named_in(exchange)) == (("a", "b"), ("Da", "Db"))


def test_a_two_way_table_drops_an_altruist_who_has_withdrawn(cli):
    assert cli("solve", *GAME[:3], "--failed", "gone.csv", "--table", "plan.csv").status == 0
    assert lines("plan.csv")[2:] == ["N,waiting list,,,,N,"]


def test_a_pair_may_be_called_like_the_waiting_list():
    game = Game.from_arcs({"X": ["waiting list", "b"]}, [("n", "b"), ("b", "waiting list")], ["n"], 2, 2)
    write_matching_table("plan.csv", game, [("n", "b")])
    assert load_matching("plan.csv", game) == [("n", "b")]


def test_every_altruist_and_every_matched_pair_gives_once():
    later_donors = 0
    for seed in range(120):
        rng = Random(seed)
        game = with_people(small_arc_game(rng), rng)
        limits, routes = {game.names[0]: {"max_chain": 1}}, [game.names[:2]] if game.names[1:] else []
        drawn = game.name_matching(random_matching(game, rng))
        game = game.under(Rules.checked(*game.rules.common, limits, routes)) if seed % 2 else game
        plan = game.number_matching(intact(game, drawn))
        result = verify(game, with_random_donors(game, plan, rng), slack=99)
        write_matching_table("plan.csv", game, result.matching)
        rows = list(csv.DictReader(lines("plan.csv")))
        if game.two_way:
            continue
        matched = {vertex for exchange in result.matching for vertex in exchange}
        assert sorted(row["donor_pair"] for row in rows) == sorted({*matched, *game.altruists})
        assert sum(row["recipient"] == "waiting list" for row in rows) == len(game.altruists)
        rest = without(game, [game.index[a] for a in game.altruists if a not in matched])
        for own in (game, rest):
            again = load_matching("plan.csv", own)
            assert again == result.matching == check(result, plan=again).certificate.matching
            assert replace(result, matching=again).donors == result.donors
        ends = [(chain[-1], own[-1]) for chain, own in zip(plan, result.donors) if game.is_chain(chain)]
        later_donors += sum(game.donors_of(v)[0].id != donor for v, donor in ends)
    assert later_donors > 3

"""The table of --failed."""

import openpyxl
import pytest

import certcore
from certcore import InputError
from certcore.explain.plan_writing import write_matching_table

POOL = """donor,paired_recipient,recipient,score
a1,A,B,5
a2,A,B,3
b1,B,A,4
b1,B,C,1
c1,C,A,1
N,,C,2
"""
WHOLE = {("A", "B", 5), ("B", "A", 4), ("B", "C", 1), ("C", "A", 1), ("N", "C", 2)}


def load(tmp_path, failed, pool=POOL, **options):
    (tmp_path / "pool.csv").write_text(pool)
    (tmp_path / "failed.csv").write_text(failed)
    options = {"max_cycle": 3, "max_chain": 1, "split": 1} | options
    return certcore.load(tmp_path / "pool.csv", failed=tmp_path / "failed.csv", **options)


def touching(*vertices):
    return {arc for arc in WHOLE if set(vertices) & set(arc)}


@pytest.mark.parametrize(
    ("rows", "arcs", "vertices"),
    [
        ("", WHOLE, "ABCN"),
        ("a2,B", WHOLE, "ABCN"),
        ("a1,B", WHOLE - {("A", "B", 5)} | {("A", "B", 3)}, "ABCN"),
        ("a1,", WHOLE - {("A", "B", 5)} | {("A", "B", 3)}, "ABCN"),
        ("a1,B\na2,B\na1,B", WHOLE - {("A", "B", 5)}, "ABCN"),
        ("A,B", WHOLE - {("A", "B", 5)}, "ABCN"),
        ("c1,", WHOLE - touching("C"), "ABCN"),
        (",C\nb1,C", WHOLE - touching("C"), "ABN"),
        ("N,", WHOLE - touching("N"), "ABC"),
        ("N,C", WHOLE - touching("N"), "ABCN"),
    ],
)
def test_a_row_removes_a_transplant_or_a_person(tmp_path, rows, arcs, vertices):
    game = load(tmp_path, f"donor,recipient\n{rows}")
    assert (set(game.arcs), "".join(game.vertices)) == (arcs, vertices)


@pytest.mark.parametrize(
    "failed",
    [
        "Failed in May\n\nRecipient;Donor;Date\nB;a1;2027-05-02",
        "exchange,kind,donor_pair,donor,recipient,donor_owner,recipient_owner,score\n1,cycle,A,a1,B,P01,P01,5",
        "donor_id,recipient_id\n a1 , B \n,\n",
    ],
)
def test_it_is_read_like_any_table(tmp_path, failed):
    assert load(tmp_path, failed) == load(tmp_path, "donor,recipient\na1,B")


def test_a_column_that_could_say_which_rows_count_is_refused_with_no_offer_to_sift_them(tmp_path):
    failed = "donor,recipient,crossmatch\na1,B,positive\nb1,A,negative"
    with pytest.raises(
        InputError, match=r"could say which rows count. Delete any row that has not"
    ) as refusal:
        load(tmp_path, failed)
    assert "--where" not in str(refusal.value) and "unused=crossmatch" in str(refusal.value)


def test_an_option_that_sifts_the_pool_undoes_no_failure(tmp_path):
    pool = (
        POOL.replace("\n", ",negative\n").replace("score,negative", "score,crossmatch") + "c1,C,B,1,positive"
    )
    game = load(
        tmp_path,
        "donor,recipient,crossmatch\nb1,A,positive",
        pool,
        where="crossmatch!=positive",
        columns="unused=crossmatch",
    )
    assert set(game.arcs) == WHOLE - {("B", "A", 4)}
    book = openpyxl.Workbook()
    for row in (["donor", "recipient"], ["a1", "B"], ["b1", "A"]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "failed.xlsx")
    options = {"split": 1, "failed": tmp_path / "failed.xlsx", "where": "crossmatch!=positive"}
    with pytest.raises(InputError, match="row 3 is hidden"):
        certcore.load(tmp_path / "pool.csv", hidden_rows="drop", **options)
    assert certcore.load(tmp_path / "pool.csv", hidden_rows="keep", **options).edges == []


def test_a_donor_whom_the_pool_lacks_is_not_taken_for_a_pair(tmp_path):
    pool = "donor_id,paired_recipient,recipient\n7,1,2\n8,2,1"
    with pytest.raises(InputError, match=r"the pool has no donor '1'.*'donor_pair'"):
        load(tmp_path, "donor,recipient\n1,", pool)
    assert load(tmp_path, "donor_pair,recipient\n1,", pool).arcs == []


@pytest.mark.parametrize("limits", [{}, {"max_cycle": 2, "max_chain": 0}])
def test_a_second_plan_names_the_donor_who_is_left_for_a_third_run(tmp_path, limits):
    game = load(
        tmp_path,
        "donor,recipient\na2,",
        "donor_id,paired_recipient,recipient\nA,A,B\na2,A,B\nB,B,A",
        **limits,
    )
    second = certcore.solve(game)
    write_matching_table(tmp_path / "plan.csv", game, second.matching)
    for plan in (second.matching, certcore.load_matching(tmp_path / "plan.csv", game)):
        assert certcore.solve(game, keep=plan).standing == [("A", "B")]


def test_a_donors_id_goes_before_a_pairs(tmp_path):
    game = load(
        tmp_path, "donor_id,recipient\n1,", "donor_id,paired_recipient,recipient\n1,2,3\n2,3,2\n3,1,3\n2,3,1"
    )
    assert {arc[:2] for arc in game.arcs} == {("1", "3"), ("3", "1")}


def test_a_donor_with_the_id_of_their_pair_fails_alone(tmp_path):
    game = load(tmp_path, "donor,recipient\nA,B", POOL.replace("a1,", "A,"))
    assert ("A", "B", 3) in game.arcs


def test_a_donor_who_is_listed_with_two_scores_fails_with_both(tmp_path):
    assert ("B", "A") not in {
        arc[:2] for arc in load(tmp_path, "donor,recipient\nb1,A", POOL + "b1,B,A,2").arcs
    }


def test_what_a_two_way_game_has_left_out_may_fail_too(tmp_path):
    game = load(tmp_path, "donor,recipient\nb1,C\nN,C\nN,\na1,B", max_cycle=2, max_chain=0)
    assert game.edges == [("A", "B", 7)]


def test_a_failure_moves_nobody_to_another_player(tmp_path):
    for seed in range(5):
        whole, less = (load(tmp_path, f"donor,recipient\n{row}", split=2, seed=seed) for row in ("", ",A"))
        assert less.players == {
            name: tuple(v for v in own if v != "A") for name, own in whole.players.items()
        }


@pytest.mark.parametrize(
    ("failed", "complaint"),
    [
        ("donor,recipient\nB,a1", "row 2: the vertex 'a1' is unknown"),
        ("donor,recipient\na1,C", "row 2: the pool has no transplant from 'a1' to 'C'"),
        ("donor,recipient\nA1,B", "the donor 'A1' is unknown. Did you mean 'a1'"),
        ("donor,recipient\n,N", "'N' is an altruist"),
        ("donor_pair,donor,recipient\nB,a1,B", "'a1' is no donor of 'B'"),
        ("donor,recipient\nN,waiting list", "To withdraw its donor, empty that cell"),
        ("donor,recipient\na1,?", "does not say who is meant"),
        ("a1,B", "it needs the header donor,recipient"),
        ("pair_1,pair_2\nA,B", "it needs the header donor,recipient"),
        ("donor,recipient\na1,B,A", "a cell with no heading"),
    ],
)
def test_a_slip_is_refused(tmp_path, failed, complaint):
    with pytest.raises(InputError, match=f"failed.csv.*{complaint}"):
        load(tmp_path, failed)


def test_a_plan_with_a_failure_is_read_but_not_verified(tmp_path):
    game = load(tmp_path, "donor,recipient\n,B")
    (tmp_path / "plan.csv").write_text("donor,recipient\na1,B\nb1,A")
    plan = certcore.load_matching(tmp_path / "plan.csv", game)
    with pytest.raises(InputError, match=r"Something has failed in the exchange \['A', 'B'\]"):
        certcore.verify(game, plan)
    assert certcore.solve(game, keep=plan).summary()["withdrawn"] == [
        {"id": "B", "player": "P01", "altruist": False}
    ]


def test_no_untested_donor_steps_into_an_exchange_that_stands(tmp_path):
    game = load(tmp_path, "donor,recipient\na1,B")
    with pytest.raises(
        InputError, match="does not say which donor of 'A' gives to 'B', and 'a1' no longer can"
    ):
        certcore.solve(game, keep=[["A", "B"]])
    assert certcore.solve(game, near=[["A", "B"]]).ranking[1].value == 2

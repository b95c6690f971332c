import dataclasses
import itertools
import runpy

import pytest

import certcore
from certcore import Construction, Game, InputError, Reduction, check_reduction, sweep
from certcore.model.certificate import Blocking
from certcore.model.outcome import Outcome
from certcore.reductions.catalogue import instance_for, reduction_for
from certcore.support.shrinking import shrink
from tests.conftest import ROOT
from tests.encodings_.cases import SMALL_CORE, THREE_COUPLES
from tests.reductions.instances import PAPER_X3C, YES_AND_NO


def failures(kind, change_reduction=(), **change_construction):
    """The checks that fail on the kind's yes-instance once the reduction is changed."""
    sound = reduction_for(kind)
    changed = dataclasses.replace(
        sound,
        build=lambda x: dataclasses.replace(sound.build(x), **change_construction),
        **dict(change_reduction),
    )
    record = check_reduction(changed, instance_for(kind, YES_AND_NO[kind][0]), cross_check=False)
    failed = [finding.check for finding in record.findings if finding.holds is False]
    assert record.verdict == ("mismatch" if failed else "confirmed")
    return failed


def test_a_broken_promise_about_shape_is_caught():
    assert failures("x3c-weak") == []
    assert failures("x3c-weak", max_size=2) == ["player size at most 2"]
    assert failures("vertex-cover", bipartite=True) == ["bipartite"]


@pytest.mark.parametrize(
    ("kind", "carried"),
    [
        ("x3c-weak", Blocking(["C_1", "D_1"], [("c_1^1", "d_1^1"), ("c_1^2", "d_1^2")])),
        ("x3c-weak", Blocking(["nobody"], [("no", "edge")])),
        ("x3c-weak", Blocking([], [])),
        ("x3c-weak", None),
        ("forbidden", []),
        ("forbidden", [("p", "q")]),
        ("vertex-cover", [("1", "2"), ("3", "4"), ("5", "v_1")]),  # in the core, but too heavy
    ],
)
def test_a_bad_witness_for_the_game_is_caught(kind, carried):
    assert failures(kind, forward=lambda _: carried) == ["witness, source to game"]


@pytest.mark.parametrize(("kind", "decoded"), [("x3c-strong", [1, 2]), ("forbidden", [("no", "edge")])])
def test_a_bad_witness_for_the_source_is_caught(kind, decoded):
    assert failures(kind, backward=lambda _: decoded) == ["witness, game to source"]


def test_a_crash_on_a_witness_is_a_mismatch():
    assert failures("x3c-weak", forward=lambda cover: cover[9]) == ["witness, source to game"]
    assert failures("x3c-weak", backward=lambda blocking: blocking.sets) == ["witness, game to source"]


def test_a_fault_of_the_engine_is_a_mismatch(monkeypatch):
    monkeypatch.setattr("certcore.solvers.search_engine.verify", lambda *_, **__: Outcome("blocked"))
    assert failures("x3c-weak") == ["certcore's own engines"]


def test_a_budget_is_exact_and_a_matching_may_be_an_iterator():
    game = Game({"A": [1, 2, 3, 4]}, [(1, 2, 0.1), (3, 4, 0.2)])
    cheap = Reduction(lambda k: Construction(game, budget=k), lambda k: k >= 0.3, "found")
    assert sweep(cheap, [0.29, 0.3]).confirmed
    stable = Reduction(lambda _: Construction(game, zip([1, 3], [2, 4])), bool, ("in-core", "in-core"))
    assert check_reduction(stable, True).confirmed


def test_a_wrong_source_solver_is_caught():
    assert failures("x3c-weak", {"solve": lambda _: [2]}) == ["source problem, solved by itself"]
    assert failures("x3c-strong", {"solve": lambda _: None}) == [
        "game: is the matching outside the strong core?",
        "game: is the strong core empty?",
    ]


@pytest.mark.parametrize(("answer", "yes"), [(True, True), ([], True), (False, False), (None, False)])
def test_a_bare_game_and_a_plain_answer_are_enough(answer, yes):
    reduction = Reduction(lambda _: Game({"A": [1, 2]}, [(1, 2)]), lambda _: answer, "found")
    record = check_reduction(reduction, "anything")
    assert (record.source_is_yes, record.confirmed) == (yes, yes)


def test_a_claim_that_the_matching_is_in_the_core():
    game = Game({"A": [1, 2]}, [(1, 2)])
    reduction = Reduction(lambda pairs: Construction(game, pairs), bool, "in-core", core="strong")
    counts = sweep(reduction, [[], [(1, 2)]])
    assert (counts.confirmed, counts.yes, counts.no) == (True, 1, 1)


@pytest.mark.parametrize(
    ("built", "claim", "message"),
    [
        (None, "found", "return a Game"),
        (Game({}), "blocked", "about a matching"),
        (Game({}), "emtpy", "Did you mean 'empty'"),
        (Game({}), (), "Unknown yes_means"),
        (Construction(Game({}), forward=list), "empty", "witness to carry"),
        (Construction(Game({}), backward=list), "found", "accepts"),
        (Construction(Game({}), budget=1), "empty", "budget"),
    ],
)
def test_a_reduction_that_makes_no_sense_is_refused(built, claim, message):
    with pytest.raises(InputError, match=message):
        check_reduction(Reduction(lambda _: built, bool, claim), 0)


@pytest.mark.parametrize(
    "options", [{}, {"instances": []}, {"size": 0}, {"instances": [PAPER_X3C], "size": 2}]
)
def test_a_sweep_needs_instances(options):
    with pytest.raises(InputError):
        sweep("x3c-weak", **options)


def test_running_out_of_time_confirms_nothing():
    record = check_reduction("3sat", [[1], [-1]], time_limit=0)
    assert (record.verdict, record.confirmed, record.source_is_yes) == ("unknown", False, None)
    counts = sweep("x3c-weak", size=2, time_limit=0)
    assert (counts.verdict, counts.yes, counts.no, counts.unknown) == ("unknown", 0, 0, 3)


def opinions(record):
    return [(f.result, f.status) for f in record.findings if "encoding" in f.check]


@pytest.mark.parametrize("kind", YES_AND_NO)
@pytest.mark.parametrize("yes", [True, False])
def test_the_encodings_agree(kind, yes):
    gadget = "small" if kind in ("3sat", "forbidden") else None
    record = check_reduction(kind, YES_AND_NO[kind][not yes], gadget=gadget, cross_check_time=120)
    assert opinions(record) == [("agrees", "ok")] * (4 if kind == "x3c-strong" else 2)


def test_a_silent_encoding_is_not_shown_as_agreeing():
    record = check_reduction("3sat", [[1], [-1]], cross_check_time=0)
    assert opinions(record) == [("no answer in time", "open")] * 2
    assert record.confirmed and record.opinions_missing == 2


def test_an_encoding_that_disagrees_is_a_mismatch(monkeypatch):
    monkeypatch.setattr("certcore.encodings.sat_engine.SatOracle.block", lambda *_: None)
    record = check_reduction("x3c-weak", PAPER_X3C)
    assert record.verdict == "mismatch"
    assert opinions(record) == [("disagrees", "MISMATCH"), ("agrees", "ok")]


def test_shrinking_ends_where_no_smaller_case_fails():
    assert shrink(100, lambda n: [n // 2, n - 1] if n else [], lambda n: n >= 17) == 17
    assert shrink(5, lambda n: [], bool) == 5


def test_the_example_catches_its_broken_gadget(capsys):
    example = runpy.run_path(str(ROOT / "examples" / "broken_gadget.py"), run_name="__main__")
    assert example["sound"].confirmed and example["sound"].yes and example["sound"].no
    mismatch = example["broken"].mismatch
    assert mismatch.source_is_yes is False and len(mismatch.instance[1]) == 3
    assert "MISMATCH" in capsys.readouterr().out


def test_the_mismatch_of_an_own_reduction_is_saved(tmp_path):
    reduction = Reduction(lambda n: Game({"A": range(n)}), lambda n: n < 3, "found", smaller=range)
    counts = sweep(reduction, [1, 9, 2], folder=tmp_path / "out")
    assert (counts.yes, counts.saved.read_text()) == (1, "3\n")
    assert len(certcore.load(tmp_path / "out" / "game.json").vertices) == 3


def fails_below(least, error=ZeroDivisionError):
    def build(n):
        if n < least:
            raise error
        return Game({"A": range(n)})

    return build


def gives_up_after_one(n):
    yield n - 1
    raise KeyError(n)


@pytest.mark.parametrize(
    ("build", "solve", "smaller", "smallest", "warning"),
    [
        (fails_below(5), lambda n: False, range, 5, "the check of 0 raised ZeroDivisionError"),
        (lambda n: Game({"A": [1]}) if n > 6 else None, lambda n: False, range, 7, "build returned"),
        (fails_below(0), lambda n: 1 // (n > 3) < 0, range, 4, "ZeroDivisionError"),
        (fails_below(0), lambda n: n < 3, gives_up_after_one, 3, "smaller(3) raised KeyError"),
    ],
)
def test_a_mismatch_outlives_an_error_while_it_is_shrunk(
    build, solve, smaller, smallest, warning, tmp_path, caplog
):
    counts = sweep(Reduction(build, solve, "found", smaller=smaller), [9], folder=tmp_path, cross_check=False)
    assert (counts.verdict, counts.mismatch.instance, counts.saved.read_text()) == (
        "mismatch",
        smallest,
        f"{smallest}\n",
    )
    assert warning in caplog.text


def test_a_wrong_answer_is_not_shrunk_to_a_fault_in_a_witness():
    def build(n):
        return Construction(singles(n), forward=lambda _: [(v, v + 1) for v in range(0, n - 1, 2)] * (n // n))

    claim = Reduction(build, lambda n: [n], "found", core="strong", smaller=range)
    assert check_reduction(claim, 0).verdict == "mismatch"
    assert sweep(claim, [7], cross_check=False).mismatch.instance == 3


def test_a_mismatch_outlives_a_change_in_place(tmp_path):
    def shorter(items):
        while items:
            items.pop()
            yield items

    claim = Reduction(
        lambda items: singles(len(items)), lambda _: True, "found", core="strong", smaller=shorter
    )
    assert sweep(claim, [[0] * 5], folder=tmp_path, cross_check=False).saved.read_text() == "[0, 0, 0]\n"


def test_an_error_before_any_mismatch_names_its_instance():
    with pytest.raises(ZeroDivisionError) as raised:
        sweep(Reduction(fails_below(2), lambda _: True, "found"), [2, 1], cross_check=False)
    assert raised.value.__notes__ == ["The sweep was at the instance 1."]


def test_a_mismatch_is_saved_at_ctrl_c(tmp_path):
    reduction = Reduction(
        fails_below(7, KeyboardInterrupt), lambda n: False, "found", smaller=lambda n: [n - 1]
    )
    with pytest.raises(KeyboardInterrupt):
        sweep(reduction, [9], folder=tmp_path, cross_check=False)
    assert (tmp_path / "instance.txt").read_text() == "7\n"


def singles(n):
    return Game({v: [v] for v in range(n)}, itertools.combinations(range(n), 2))


@pytest.mark.parametrize(("instances", "counts"), [([2, 4], (2, 0)), ([3, 5], (0, 2))])
def test_a_sweep_of_one_answer_confirms_nothing(instances, counts):
    claim = Reduction(singles, lambda n: n % 2 == 0, "found", core="strong")
    swept = sweep(claim, instances, cross_check=False)
    assert (swept.verdict, swept.exit_status, (swept.yes, swept.no)) == ("one-sided", 3, counts)
    assert not swept and not swept.summary()["confirmed"] and str(swept).startswith("NOT CONFIRMED")
    assert sweep(claim, [2, 3], cross_check=False).verdict == "confirmed"


def idle_edges(n):
    """Nothing is matched, and all 2n players together gain 2n. Any two of them gain at most 2."""
    edges = [(2 * k, 2 * k + 1) for k in range(n)]
    everyone = Blocking(range(2 * n), edges)
    return Construction(Game({v: [v] for v in range(2 * n)}, edges), [], forward=lambda _: everyone)


def test_a_claim_with_a_slack_and_a_limit_on_coalitions():
    claim = Reduction(idle_edges, lambda n: n if n > 2 else None, "blocked", core="tu", slack=5)
    assert sweep(claim, range(1, 5))
    record = check_reduction(claim, 3)
    assert "the relaxed TU core (slack 5)" in str(record)
    assert {(each.core, each.slack) for each in record.certificates.values()} == {("tu", 5)}
    for other in {"slack": 3}, {"slack": 6}, {"max_coalition": 5}:
        assert (
            sweep(dataclasses.replace(claim, **other), range(1, 5), cross_check=False).verdict == "mismatch"
        )


def test_a_plan_is_carried_into_the_core_that_is_claimed():
    def build(n):
        return Construction(singles(n), forward=lambda _: [(0, 1)])

    claim = Reduction(build, lambda n: n, "found", core="strong", slack=1)
    assert check_reduction(claim, 3).certificates["witness"].slack == 1 and check_reduction(claim, 3)
    assert not check_reduction(dataclasses.replace(claim, slack=0), 3)
    assert check_reduction(dataclasses.replace(claim, slack=0, max_coalition=1), 3)


@pytest.mark.parametrize(
    "settings", [{"slack": "least"}, {"slack": -1}, {"max_coalition": 0}, {"core": "ntu"}]
)
def test_a_core_that_makes_no_sense_is_refused(settings):
    with pytest.raises(InputError):
        Reduction(singles, bool, "found", **settings)


def test_a_reduction_may_build_a_game_with_cycles():
    reduction = Reduction(lambda yes: SMALL_CORE if yes else THREE_COUPLES, bool, "found")
    records = [certcore.check_reduction(reduction, yes) for yes in (True, False)]
    assert all(record.confirmed for record in records) and "least" not in str(records[0])


def test_both_encodings_confirm_the_formula_with_all_eight_clauses(tmp_path):
    clauses = "".join(f"{a} {b} {c} 0\n" for a in (1, -1) for b in (2, -2) for c in (3, -3))
    (tmp_path / "all.cnf").write_text(f"p cnf 3 8\n{clauses}")
    record = check_reduction("3sat", tmp_path / "all.cnf", cross_check_time=600)
    assert (record.source_is_yes, opinions(record)) == (False, [("agrees", "ok")] * 2)

"""Whatever prints "certified" has seen the checker accept those very contents."""

import copy
import pickle
from dataclasses import replace

import pytest

import certcore
from certcore import Game, InvalidCertificate, Result
from certcore.api import run_solve
from certcore.cli.answer_layout import print_answer
from certcore.explain import standing
from certcore.explain.alone_figures import proved_alone
from certcore.support.clock import Clock
from tests.explain.report.samples import without_proof


def path():
    return Game({"A": ["a1", "a2"], "B": ["b"], "C": ["c1", "c2", "c3"]}, [("a1", "a2"), ("a2", "b")])


def plain():
    return certcore.solve(path())


def with_receipt():
    return run_solve(path(), "weak", "transplants", "auto", Clock())


def displayed():
    result = plain()
    assert "✓ Certified" in result._repr_html_()
    return result


def in_place(change):
    def changed(result):
        change(result)
        return result

    return changed


FORGERIES = {
    "answer": lambda r: replace(r, answer="empty"),
    "matching": lambda r: replace(r, matching=[("a2", "b")], utilities={"A": 1, "B": 1, "C": 0}),
    "game": lambda r: replace(r, game=Game(r.game.players, [*r.game.edges, ("c1", "c2")])),
    "utilities of another type": lambda r: replace(r, utilities=r.utilities | {"B": False}),
    "an exchange popped": in_place(lambda r: r.matching.pop()),
    "utilities in place": in_place(lambda r: r.utilities.update(B=1)),
    "proof in place": in_place(lambda r: r.proof["unconstrained"]["levels"][0].update(separator=[0, 1, 2])),
    "game in place": in_place(lambda r: r.game.weights.clear()),
}


@pytest.fixture
def displays(tmp_path, capsys):
    def page(result):
        result.save_report(tmp_path / "page.html")
        return (tmp_path / "page.html").read_text(encoding="utf-8")

    def terminal(result):
        print_answer(result, proved_alone(path(), Clock()))
        return capsys.readouterr().out

    return page, terminal, Result._repr_html_


@pytest.mark.parametrize("made", [plain, with_receipt, displayed])
@pytest.mark.parametrize("forgery", FORGERIES)
def test_an_altered_result_is_refused_as_its_file_is(made, forgery, displays, tmp_path, capsys):
    forged = FORGERIES[forgery](made())
    forged.save(tmp_path / "forged.json")
    with pytest.raises(InvalidCertificate) as of_file:
        certcore.check(tmp_path / "forged.json")
    for display in displays:
        with pytest.raises(InvalidCertificate) as of_result:
            display(forged)
        assert str(of_file.value) == f"{tmp_path / 'forged.json'}: {of_result.value}"
    assert not (tmp_path / "page.html").exists() and capsys.readouterr().out == ""
    assert "certified=False" in repr(forged)


@pytest.mark.parametrize("change", [{"blocking": {"coalition": []}}, {"matching": 7}, {"proof": [1]}])
def test_a_field_of_the_wrong_type_is_invalid_too(change):
    forged = replace(with_receipt(), **change)
    with pytest.raises(InvalidCertificate, match="wrong type"):
        forged._repr_html_()
    assert "certified=False" in repr(forged)


def test_a_result_that_only_says_it_is_certified_is_not(displays):
    result = with_receipt()
    made_up = Result("solve", "weak", "empty", path(), engine="search", certified=True, theorems=("Fermat",))
    assert made_up.certified and made_up.theorems == ("Fermat",)
    for claim in (made_up, without_proof(result)):
        assert "certified=False" in repr(claim)
        for shown in (display(claim) for display in displays):
            assert "Certified" not in shown and "certificate holds no proof" in shown
            assert "Fermat" not in shown


def test_the_theorems_shown_are_the_checkers(displays):
    result = certcore.solve(Game({"A": [1, 2], "B": [3]}, [(1, 2), (2, 3)]))
    (theorem,) = result.theorems
    for display in displays[:2]:
        shown = display(replace(result, theorems=("Fermat",)))
        assert "Certified" in shown and theorem[:20] in shown and "Fermat" not in shown


def test_opinions_are_shown_only_beside_the_claim_that_they_are_about(displays):
    result = certcore.verify(path(), [], cross_check=True)
    for same in (result, replace(result), copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
        assert all("SAT: agrees" in display(same) for display in displays) and "agrees" in repr(same)
    edited = copy.deepcopy(result)
    edited.cross_check["sat"] = "unknown"
    others = replace(result, core="strong"), replace(plain(), cross_check=result.cross_check), edited
    for other in others:
        assert "certified=True" in repr(other) and "cross_check=None" in repr(other)
        for shown in (display(other) for display in displays):
            assert "Certified" in shown and "Cross-check" not in shown


@pytest.mark.parametrize(("made", "checks"), [(plain, 1), (with_receipt, 0)])
def test_the_same_contents_are_not_checked_again(made, checks, displays, monkeypatch):
    seen, check = [], standing.check
    monkeypatch.setattr(standing, "check", lambda *given, **how: seen.append(given) or check(*given, **how))
    result = made()
    assert all("Certified" in display(result) for display in displays) and "certified=True" in repr(result)
    assert len(seen) == checks


def test_a_plain_run_takes_no_fingerprint(monkeypatch):
    monkeypatch.delattr("certcore.explain.receipts._fingerprint")
    assert certcore.verify(path(), plain().matching).certified

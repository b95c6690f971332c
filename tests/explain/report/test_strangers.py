"""Valid certificates that no engine would write, and names that no programme would choose."""

import copy
import itertools

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.explain.report.certificate_page import summary_html, write_page
from certcore.explain.report.labels import Labels
from certcore.model.certificate import Blocking, Certificate
from tests.explain.report.reading import page_of, parse, rows, section, text, with_class
from tests.explain.report.samples import HOSTILE, KINDS, bare, pool, ring, sample

JUNK = {"steps": [{"rule": "offer"}], "bounds": [None], "by": "cases", "separator": "x", "matching": 7}


def size(folder):
    return (folder / "page.html").stat().st_size


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "no-proof"])
def test_what_the_checker_does_not_read_changes_nothing(kind, tmp_path):
    plain = bare(sample(kind))
    proof = dict.fromkeys(("stable", "empty", "levels", "unconstrained"), JUNK)
    proof |= {key: JUNK | part if type(part) is dict else part for key, part in (plain.proof or {}).items()}
    if plain.ranking and "matching" not in (
        free := (plain.proof or {}).get("unconstrained") or {"matching": 0}
    ):
        proof["unconstrained"] = free  # the checker would read a `matching` there
    assert text(page_of(bare(plain, proof=proof), tmp_path)) == text(page_of(plain, tmp_path))


def test_an_invalid_certificate_is_never_shown(tmp_path):
    forged = bare(
        sample("found"), proof={**sample("found").proof, "levels": [{"by": "barrier", "separator": []}]}
    )
    with pytest.raises(InvalidCertificate):
        write_page(forged, tmp_path / "page.html")
    with pytest.raises(InvalidCertificate):
        summary_html(forged)
    assert not list(tmp_path.iterdir())


def test_barriers_that_say_nothing_are_passed_over(tmp_path):
    result = sample("empty")
    proof = copy.deepcopy(result.proof)
    proof["empty"]["steps"] += [{"rule": "barrier", "separator": [0, 1, 2], "players": p} for p in ([], [0])]
    reasons = section(page_of(bare(result, proof=proof), tmp_path), "reasons")
    assert "at most 10 transplants" in text(reasons) and len(reasons.findall("table")) == 1


def test_a_best_weight_proved_with_no_barrier(tmp_path):
    page = page_of(bare(sample("weighted")), tmp_path)
    assert "✓ Certified" in text(page) and "bottleneck" not in text(page)


def test_a_perfect_matching_has_no_bottleneck(tmp_path):
    page = page_of(certcore.solve(ring("ABC")), tmp_path)
    assert "6 transplants" in text(page) and "bottleneck" not in text(page)


def test_thousands_of_offers_are_counted_and_not_listed(tmp_path):
    small = sample("empty").game
    extra = {f"X{k}": [f"x{k}", f"y{k}"] for k in range(70)}
    game = Game(small.players | extra, small.edges + list(extra.values()))
    result = certcore.solve(game)
    proof = copy.deepcopy(result.proof)
    for one, other in itertools.combinations(extra.values(), 2):
        proof["empty"]["steps"] += [{"rule": "offer", "matching": [game.index[v] for v in one + other]}] * 2
    page = page_of(bare(result, proof=proof), tmp_path)
    assert len(rows(section(page, "offers"))) == 40
    offers = (step["matching"] for step in proof["empty"]["steps"] if step["rule"] == "offer")
    distinct = len({tuple(sorted(game.owner[v] for v in ends)) for ends in offers})
    assert distinct > 2400 and f"{distinct - 40:,} more offers" in text(page)
    assert "same figures are listed once" in text(page)
    assert size(tmp_path) < 500_000


def test_hundreds_of_players_with_long_names(tmp_path):
    game = ring([f"{'<' * 2000}{k}{'&' * 2000}" for k in range(700)])
    plan = [edge[:2] for edge in game.edges]
    page = page_of(certcore.verify(game, plan[1:]), tmp_path)
    assert "640 more players" in text(section(page, "players"))
    assert rows(with_class(page, "cc-shares")[0])[-1][2:5] == ["1,400", "0", "1,398"]
    cells = [[int(c.replace("·", "0")) for c in row[1:]] for row in rows(with_class(page, "matrix")[0])]
    assert len(cells) == 17 and sum(sum(row[k:]) for k, row in enumerate(cells)) == 699
    exchanges = section(page, "plan-exchanges")
    assert f"{699 - len(exchanges.findall('.//dd/span'))} more exchanges" in text(exchanges)
    assert size(tmp_path) < 500_000


def test_a_coalition_stays_in_the_table_however_many_players_are_larger(tmp_path):
    players = {f"Large {k}": [f"{k}.{j}" for j in range(3)] for k in range(100)} | {"Small": ["a", "b"]}
    page = page_of(certcore.verify(Game(players, [("a", "b")]), []), tmp_path)
    assert rows(with_class(page, "cc-shares")[0])[-2] == ["Sm Small", "", "2", "2", "0", "−2", "2 (+2)"]


def test_a_coalition_with_idle_members_and_several_paths(tmp_path):
    game = Game({"A": ["a"], "B": ["b"], "C": ["c"], "D": ["d"], "E": []}, [("a", "b"), ("c", "d")])
    blocking = Blocking(list("ABCDE"), [("a", "b"), ("d", "c")])
    certificate = Certificate("verify", "strong", "blocked", game, [], dict.fromkeys("ABCDE", 0), blocking)
    page = page_of(certificate, tmp_path)
    assert "nobody loses and A, B, C and D gain" in text(page) and section(page, "reasons") is None


def test_names_stay_text_and_cannot_disturb_their_sentence(tmp_path):
    names = [HOSTILE, "[bold]", "{{ 7 * 7 }}", '" onload="x', "مصر", "\u202eevil", "\ud800", "line\nbreak"]
    result = certcore.verify(ring(names, outsider=True), [])
    for page in (page_of(result, tmp_path), parse(summary_html(result))):
        assert not [e for e in page.iter() if e.tag in ("script", "img") or "onload" in e.attrib]
        for shown in [*names[:4], "\u2068مصر\u2069", r"\u202eevil", r"\ud800", r"line\nbreak"]:
            assert shown in text(with_class(page, "cc-sentence")[0])
        assert "\u202e" not in text(page)


def test_different_players_never_look_the_same():
    names = ["Slovakia", "Slovenia", "Sl", "1", "", " ", "?", "x" * 500, "x" * 501, "a\n", r"a\n", "a", "a "]
    players = Labels(Game(dict.fromkeys(names, ()))).players
    assert len({p.name.strip() for p in players}) == len({p.code for p in players}) == len(names)
    assert all(0 < len(p.code) <= 3 and len(p.name) < 90 for p in players)


def test_the_page_for_1024_pairs_and_15_players_is_under_a_megabyte(data, tmp_path):
    result = certcore.solve(certcore.load(data / "preflib/00036-00000231.wmd", split=15))
    page = page_of(result, tmp_path)
    assert len(section(page, "plan-exchanges").findall(".//dd/span")) == 313
    assert len(rows(with_class(page, "matrix")[0])) == 15 and "Not shown" not in text(page)
    assert size(tmp_path) < 1_000_000


@pytest.mark.parametrize("question", ["verify", "solve"])
def test_a_large_game_with_no_answer(question, tmp_path):
    game = pool(200)
    plan = ([], dict.fromkeys(game.players, 0)) if question == "verify" else ()
    page = page_of(Certificate(question, "weak", "unknown", game, *plan), tmp_path)
    assert "Nothing is proved" in text(page) and "Certified" not in text(page)


def test_seven_views_of_names_that_swell_when_escaped_stay_under_a_megabyte(tmp_path):
    small, quotes = sample("empty").game, '"' * 100
    extra = {f"X{k}": [f"x{k}", f"y{k}"] for k in range(68)}
    players = {quotes + name: [quotes + v for v in owned] for name, owned in (small.players | extra).items()}
    game = Game(players, [(quotes + a, quotes + b) for a, b, *_ in [*small.edges, *extra.values()]])
    assert len(page_of(certcore.solve(game), tmp_path).findall(".//figure")) == 7
    assert size(tmp_path) < 1_000_000

"""The limit on work bounds time and memory, because whatever a proof can repeat is charged for."""

import gc
import json
import sys
import tracemalloc

import pytest

import certcore
from certcore import Game, InvalidCertificate
from certcore.checker.audit import BASE_WORK, WORK_PER_VALUE, Audit
from certcore.checker.certificate_file import from_document, read_any_certificate
from certcore.checker.claims import check_certificate
from certcore.checker.rules.alone import check_alone
from certcore.checker.rules.by_cases import Inequality
from certcore.checker.rules.couples.couples_structure import check_structure
from certcore.checker.verdicts import check_paths
from certcore.model.stability import Stability
from certcore.support.errors import Unreadable
from tests.checker import packing
from tests.checker.greedy import GREEDY, LONG, complete, far_arcs, long_products
from tests.checker.test_forged_steps import ONE_EDGE
from tests.conftest import ROOT

UNFINISHED = "steps end before|leaves room"  # so every step was read


@pytest.fixture(autouse=True)
def no_collections():
    """A collection empties Python's free lists, which would add a few kilobytes to one run or another."""
    gc.disable()
    yield
    gc.enable()


def costs(document, monkeypatch):
    """The characters of the file, and the work charged, lines run and bytes held by its check."""
    certificate, work, lines = from_document(document), 0, 0

    def spend(_, amount):
        nonlocal work
        work += amount

    def trace(*_):
        nonlocal lines
        lines += 1
        return trace

    monkeypatch.setattr(Audit, "spend", spend)
    outer = sys.gettrace()
    tracemalloc.start()
    sys.settrace(trace)
    try:
        with pytest.raises(InvalidCertificate, match=UNFINISHED):
            check_certificate(certificate)
        held = tracemalloc.get_traced_memory()[1]
    finally:
        sys.settrace(outer)
        tracemalloc.stop()
    return len(json.dumps(document)), work, lines, held


@pytest.mark.parametrize("greedy", GREEDY)
def test_each_repeat_is_charged_for_its_lines_and_bytes(greedy, monkeypatch):
    _warm_up, once, twice = (costs(greedy(200, repeats), monkeypatch) for repeats in (0, 3, 6))
    characters, work, lines, held = (b - a for a, b in zip(once, twice))
    assert 0 < lines <= 2 * work + 10 * characters
    assert held <= 3 * work + 20 * characters


def test_the_sets_of_bits_are_charged_for_their_bytes(monkeypatch):
    _, work, _, held = costs(far_arcs(4000), monkeypatch)
    assert 4000**2 // 4 < held <= 3 * work


def test_a_proof_without_prices_pays_for_no_sets_of_bits():
    game = Game.from_arcs({"A": range(60_000)}, [])
    with pytest.raises(InvalidCertificate, match=UNFINISHED):
        certcore.check(packing.empty(game, []))


def test_long_prices_are_charged_more(monkeypatch):
    steps = (packing.prices([x], [0] * 5, [[3 * x, [0, 1, 2, 3]]]) for x in (1, LONG))
    short, long = (costs(packing.empty(complete(4, 4), [step]), monkeypatch) for step in steps)
    assert long[1] > 50 * short[1]


def test_a_search_for_cycles_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr("certcore.checker.audit.BASE_WORK", 100_000)
    step = packing.prices([1], [0] * 41, [[3, list(range(40))]])
    with pytest.raises(Unreadable, match="more work than the limit"):
        certcore.check(packing.empty(complete(40, 6), [step]))


def test_a_leaf_multiplies_no_long_bound(monkeypatch):
    monkeypatch.setattr(Inequality, "narrow", lambda _, box: pytest.fail(f"applied to {box}"))
    step = packing.branch([0, LONG], [], [packing.prices([LONG], [LONG] * 3)])
    with pytest.raises(InvalidCertificate, match="end before"):
        certcore.check(packing.empty(complete(2, 3), [step]))


def test_two_long_numbers_are_never_multiplied(monkeypatch):
    monkeypatch.setattr(Inequality, "narrow", lambda _, box: pytest.fail(f"applied to {box}"))
    with pytest.raises(InvalidCertificate, match="end before"):
        check_certificate(from_document(long_products(40, 1)))


def test_the_allowance_is_a_fixed_part_and_a_part_for_each_value():
    audit = Audit(ONE_EDGE, Stability("weak"), {"steps": [1, [2]]})
    audit.spend(BASE_WORK)
    for _ in range(5):
        audit.spend(WORK_PER_VALUE)
    with pytest.raises(Unreadable, match="more work than the limit"):
        audit.spend(1)


@pytest.mark.parametrize("at_once", [1, WORK_PER_VALUE])
def test_the_part_for_each_value_is_there_as_soon_as_it_is_needed(at_once):
    audit = Audit(ONE_EDGE, Stability("weak"), proof={})
    audit.spend(BASE_WORK + at_once)
    audit.spend(WORK_PER_VALUE - at_once)
    with pytest.raises(Unreadable, match="more work than the limit"):
        audit.spend(1)


def test_every_way_to_check_limits_work_unless_it_is_told_not_to(monkeypatch):
    monkeypatch.setattr("certcore.checker.audit.BASE_WORK", 0)
    monkeypatch.setattr("certcore.checker.audit.WORK_PER_VALUE", 0)
    path, structure, alone = (
        ROOT / f"examples/proofs/{name}.cert.json" for name in ("path", "structure", "alone")
    )
    assert (check_paths([path]), check_paths([path], limit_work=False)) == (2, 0)
    alone = read_any_certificate(alone)
    for check in (
        lambda: certcore.check(path),
        lambda: check_certificate(read_any_certificate(path)),
        lambda: check_structure(read_any_certificate(structure)),
        lambda: check_alone(alone.game, alone.proof["alone"]),
    ):
        with pytest.raises(Unreadable, match="more work than the limit"):
            check()

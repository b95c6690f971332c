"""The limit on work bounds time and memory, because whatever a proof can repeat is charged for."""

import json
import sys
import tracemalloc
from contextlib import suppress

import pytest

from certcore import InvalidCertificate
from certcore.checker.audit import BASE_WORK, WORK_PER_VALUE, Audit
from certcore.checker.certificate_file import from_document
from certcore.checker.claims import check_certificate
from certcore.checker.rules.by_cases import Inequality
from certcore.model.stability import Stability
from certcore.support.errors import Unreadable
from tests.checker.greedy import GREEDY, long_products
from tests.checker.test_forged_steps import ONE_EDGE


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
        with suppress(InvalidCertificate):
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

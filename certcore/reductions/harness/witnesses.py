"""Carrying a witness from the source problem to the game, and back. The user's code may do anything."""

import copy

from certcore import api
from certcore.checker.claims import check_certificate
from certcore.explain.result import Result
from certcore.model.certificate import Blocking, Certificate
from certcore.model.game import Game, NamedExchange
from certcore.model.ids import as_id
from certcore.reductions.harness.record import NO_ANSWER, Confirmation, Finding, brief
from certcore.reductions.reduction import Reduction
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InputError, InvalidCertificate
from certcore.support.exact_numbers import decimal_text

_FORWARD = "witness, source to game"
_SHORT_SEARCH = 10_000  # ticks and not seconds, so that every machine gives the same verdict
_FULL_SIZE = 2_000  # vertices. In a larger game each tick costs more, so there are fewer.


class ShortClock(Clock):
    """Runs out after a fixed amount of search, or with the run's own clock."""

    def __init__(self, run: Clock, game: Game) -> None:
        super().__init__()
        self._run, self._ticks_left = run, _SHORT_SEARCH * _FULL_SIZE // max(_FULL_SIZE, len(game.vertices))

    def remaining(self) -> float | None:
        return self._run.remaining() if self._ticks_left > 0 else 0.0

    def tick(self) -> None:
        self._run.tick()
        self._ticks_left -= 1
        if self._ticks_left <= 0:
            raise OutOfTime


def carry_forward(
    reduction: Reduction, record: Confirmation, clock: Clock
) -> tuple[Finding, list[NamedExchange] | None]:
    """The finding and, if the witness holds in the game, its plan."""
    built, blocks = record.construction, reduction.claims[0] == "blocked"
    assert built.forward is not None
    game = built.game
    try:
        carried = built.forward(record.witness)
        if blocks and not isinstance(carried, Blocking):
            raise InputError("forward must return Blocking(coalition, matching).")
        # Read once and here, since either may be an iterator that raises.
        plan = game.name_matching(game.number_matching(carried.matching if blocks else carried))
        coalition = list(map(as_id, carried.coalition)) if blocks else []
    except InputError as error:
        return Finding(_FORWARD, str(error), False), None
    except Exception as error:
        return Finding(_FORWARD, f"encoding raised {error!r}", False), None
    if blocks:
        finding = _blocks(record, reduction, Blocking(coalition, plan))
    else:
        finding = _is_in_core(record, reduction, plan, clock)
    return finding, plan if finding.holds else None


def _blocks(record: Confirmation, reduction: Reduction, blocking: Blocking) -> Finding:
    game = record.construction.game
    edges = game.number_matching(record.construction.matching or [])
    plan, utilities = game.name_matching(edges), game.by_name(game.utilities(edges))
    claim = Certificate(
        "verify", reduction.core, "blocked", game, plan, utilities, blocking, proof={}, **reduction.settings
    )
    try:
        check_certificate(claim)
    except InvalidCertificate as error:
        return Finding(_FORWARD, str(error), False)
    record.certificates["witness"] = claim
    return Finding(_FORWARD, f"a coalition of {len(blocking.coalition)} blocks, certified", True)


def _is_in_core(
    record: Confirmation, reduction: Reduction, plan: list[NamedExchange], clock: Clock
) -> Finding:
    game, budget = record.construction.game, record.construction.budget
    result = api.run_verify(game, plan, reduction.core, "auto", clock, **reduction.settings)
    record.certificates["witness"] = result
    if result.blocking:
        return Finding(_FORWARD, f"the matching is blocked by {brief(result.blocking.coalition)}", False)
    if budget is not None and (weight := game.weight_of(game.number_matching(plan))) > budget:
        return Finding(_FORWARD, f"the matching weighs {decimal_text(weight)}", False)
    if not result.certified:
        return Finding(_FORWARD, NO_ANSWER, None)
    return Finding(_FORWARD, f"the matching is in {reduction.stability.short_name}, certified", True)


def carry_back(reduction: Reduction, record: Confirmation, result: Result) -> Finding:
    """The decoder gets a copy, so that it cannot change what was certified."""
    built, check = record.construction, "witness, game to source"
    assert built.backward is not None and reduction.accepts is not None
    try:
        record.decoded = built.backward(copy.deepcopy(result.blocking or result.matching))
        valid = bool(reduction.accepts(record.instance, record.decoded))
    except Exception as error:  # a wrong reduction meets witnesses that its decoder was not written for
        return Finding(check, f"decoding raised {error!r}", False)
    return Finding(check, f"{brief(record.decoded)} is {'a' if valid else 'no'} solution", valid)

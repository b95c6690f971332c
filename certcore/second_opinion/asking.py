"""One encoding's replies to the questions, within its time. Each may be put by two formulas."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from certcore.encodings import smt_engine
from certcore.encodings.counting import sat_counts, smt_counts
from certcore.encodings.counting.hints import Hints
from certcore.encodings.interruption import stopping_at_ticks
from certcore.encodings.loop import Loop, Oracle
from certcore.encodings.sat_engine import SatOracle
from certcore.encodings.smt_oracle import SmtOracle
from certcore.model.game import Game
from certcore.model.opinions import CONFIRMED, CONTRADICTED, NOT_ASKED, OUT_OF_TIME, TOO_LARGE, Reply
from certcore.model.stability import Stability
from certcore.second_opinion.questions import Question
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import OverLimit

_FIRST_SHARE = 2 / 3  # of the time left, for the formula that is tried first


class Encoding(NamedTuple):
    oracle: Callable[[Game, Stability, Clock], Oracle]
    counting_refutes: Callable[[Hints, Clock], bool]
    weighs: bool


ENCODINGS = {
    "sat": Encoding(SatOracle, sat_counts.refutes, weighs=False),
    "smt": Encoding(SmtOracle, smt_counts.refutes, weighs=True),
}

# Whether what is sought exists, or None if this formula cannot tell.
Attempt = Callable[[Encoding, Question, Clock], bool | None]


def replies(encoding: Encoding, questions: Sequence[Question], seconds: float | None) -> list[Reply]:
    """Every question has its first attempt before any has its last, so that a hard one starves no other."""
    clock = Clock(seconds)
    statuses = [OUT_OF_TIME if encoding.weighs or q.objective is None else NOT_ASKED for q in questions]
    for turn, share in enumerate((_FIRST_SHARE, 1.0)):
        for place, question in enumerate(questions):
            attempt = _attempts(question)[turn]
            if attempt and statuses[place] in (OUT_OF_TIME, TOO_LARGE) and CONTRADICTED not in statuses:
                left = clock.remaining()
                ask = partial(attempt, encoding, question)
                statuses[place] = _status(ask, question, Clock(left and share * left))
    return [Reply(q.claim, q.words, status) for q, status in zip(questions, statuses)]


def _status(ask: Callable[[Clock], bool | None], question: Question, clock: Clock) -> str:
    try:
        exists = stopping_at_ticks(ask, clock)
    except OverLimit as error:
        logging.getLogger("certcore").warning(error)
        return TOO_LARGE
    except OutOfTime:
        exists = None
    return OUT_OF_TIME if exists is None else CONFIRMED if exists == question.should_exist else CONTRADICTED


def _attempts(question: Question) -> tuple[Attempt | None, Attempt]:
    hints = Hints(question.sought, question.part, Clock())
    if hints.is_unwieldy:
        return _directly, _by_counting_or_directly
    return _by_counting if hints.has_barriers or hints.has_prices else None, _directly


def _by_counting(encoding: Encoding, question: Question, clock: Clock) -> bool | None:
    return False if encoding.counting_refutes(Hints(question.sought, question.part, clock), clock) else None


def _by_counting_or_directly(encoding: Encoding, question: Question, clock: Clock) -> bool:
    return _by_counting(encoding, question, clock) is None and _directly(encoding, question, clock)


def _directly(encoding: Encoding, question: Question, clock: Clock) -> bool:
    sought, matching = question.sought, question.matching
    clock.tick()
    offers = Hints(sought, question.part, clock).offers
    if question.objective:
        return smt_engine.outweighed(sought, matching, question.objective, offers, clock)
    loop = Loop(encoding.oracle(sought.game, sought.stability, clock), offers)
    if sought.is_coalition:
        return loop.verify(matching, question.suspects or ()).answer == "blocked"
    return (
        loop.stable() is not None if question.claim != "size" else loop.reaches(sought.transplants, matching)
    )

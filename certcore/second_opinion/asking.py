"""One encoding's replies to the questions, within its time. Each may be put by two formulas."""

import logging
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from certcore.encodings.backends.interruption import stopping_at_ticks
from certcore.encodings.counting import sat_counts, smt_counts
from certcore.encodings.counting.hints import Hints
from certcore.encodings.loop import Loop, MakeOracle
from certcore.encodings.sat_engine import SatOracle
from certcore.encodings.smt_oracle import SmtOracle
from certcore.model.opinions import CONFIRMED, CONTRADICTED, NOT_ASKED, OUT_OF_TIME, TOO_LARGE, Reply
from certcore.second_opinion.questions import Question
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import OverLimit

_GLANCE_SECONDS = 0.3  # where the direct formula is easy at all, it is mostly this easy
_FIRST_SHARE = 2 / 3  # of the time left


class Encoding(NamedTuple):
    oracle: MakeOracle
    counting_refutes: Callable[[Hints, Clock], bool]
    ranks: bool  # by more than the transplants


ENCODINGS = {
    "sat": Encoding(SatOracle, sat_counts.refutes, ranks=False),
    "smt": Encoding(SmtOracle, smt_counts.refutes, ranks=True),
}

# Whether what is sought exists, or None if this formula cannot tell.
Attempt = Callable[[Encoding, Question, Clock], bool | None]


def replies(encoding: Encoding, questions: Sequence[Question], seconds: float | None) -> list[Reply]:
    """The questions take turns, so that a hard one does not use up the time of an easy one."""
    clock, refusal = Clock(seconds), None
    statuses = [
        OUT_OF_TIME if encoding.ranks or q.sought.ranking.only_counts else NOT_ASKED for q in questions
    ]
    for turn, attempts in enumerate(zip(*map(_attempts, questions))):
        for place, (question, attempt) in enumerate(zip(questions, attempts)):
            if attempt is None or statuses[place] not in (OUT_OF_TIME, TOO_LARGE):
                continue
            try:
                exists = stopping_at_ticks(partial(attempt, encoding, question), _clock_of(turn, clock))
                if exists is not None:
                    statuses[place] = CONFIRMED if exists == question.should_exist else CONTRADICTED
            except OverLimit as error:
                statuses[place], refusal = TOO_LARGE, error
            except OutOfTime:
                continue
            if statuses[place] == CONTRADICTED:  # the other questions may take this claim for granted
                statuses = [
                    NOT_ASKED if status in (OUT_OF_TIME, TOO_LARGE) else status for status in statuses
                ]
    if TOO_LARGE in statuses:
        logging.getLogger("certcore").warning(refusal)
    return [Reply(q.claim, q.words, status) for q, status in zip(questions, statuses)]


def _attempts(question: Question) -> tuple[Attempt | None, Attempt | None, Attempt]:
    """For each turn: a glance, most of the time that is left, and the rest."""
    hints = Hints(question.sought, question.part, Clock())
    if hints.is_unwieldy:
        return None, _directly, _by_counting_or_directly
    if hints.has_barriers or hints.has_prices:
        return _directly, _by_counting, _directly
    return None, None, _directly


def _clock_of(turn: int, whole: Clock) -> Clock:
    left = whole.remaining()
    left = math.inf if left is None else left
    seconds = (min(_GLANCE_SECONDS, left / 10), _FIRST_SHARE * left, left)[turn]
    return Clock(None if seconds == math.inf else seconds)


def _by_counting(encoding: Encoding, question: Question, clock: Clock) -> bool | None:
    return False if encoding.counting_refutes(Hints(question.sought, question.part, clock), clock) else None


def _by_counting_or_directly(encoding: Encoding, question: Question, clock: Clock) -> bool:
    return _by_counting(encoding, question, clock) is None and _directly(encoding, question, clock)


def _directly(encoding: Encoding, question: Question, clock: Clock) -> bool:
    sought, matching = question.sought, question.matching
    clock.tick()
    offers = Hints(sought, question.part, clock).offers
    loop = Loop(encoding.oracle(sought.game, sought.stability, clock, sought.ranking), offers)
    if sought.is_coalition:
        return loop.verify(matching, question.suspects or ()).answer == "blocked"
    return (loop.rival(sought.floors, matching) if sought.floors else loop.stable()) is not None

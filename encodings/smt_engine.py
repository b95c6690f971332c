"""The `smt` engine: both questions and every ranking in linear integer arithmetic, without proofs.

smt_formula.py states the claim.
"""

from collections.abc import Sequence
from functools import partial

from certcore.encodings.backends.interruption import stopping_at_ticks
from certcore.encodings.loop import Questions
from certcore.encodings.smt_oracle import SmtOracle
from certcore.encodings.values import Ranking, Yardstick
from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.support.clock import Clock


def verify(
    game: Game,
    matching: list[Exchange],
    stability: Stability,
    clock: Clock,
    suspects: Sequence[int] = (),
    least: bool = False,
) -> Outcome:
    """`in-core`, or `blocked` with a coalition and its matching. With `least`, one that gains the most."""
    return stopping_at_ticks(
        partial(Questions(SmtOracle, game, stability, least).verify, matching, suspects), clock
    )


def solve(
    game: Game, stability: Stability, ranking: Sequence[Measure], clock: Clock, least: bool = False
) -> Outcome:
    """`found` with the best core matching, or the best so far when time runs out; or `empty`.

    With `least`, at the least slack that any plan needs.
    """
    questions = Questions(SmtOracle, game, stability, least, Ranking(map(Yardstick, ranking)))
    return stopping_at_ticks(questions.solve, clock)

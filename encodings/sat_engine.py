"""The `sat` engine: both questions in CNF, without proofs. sat_formula.py states the claim."""

from collections.abc import Sequence

from certcore.encodings.interruption import stopping_at_ticks
from certcore.encodings.loop import Loop
from certcore.encodings.sat_oracle import SatOracle
from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.support.clock import Clock
from certcore.support.errors import InputError


def verify(
    game: Game, matching: list[Edge], stability: Stability, clock: Clock, suspects: Sequence[int] = ()
) -> Outcome:
    """`in-core`, or `blocked` with a coalition and its matching."""
    return stopping_at_ticks(
        lambda own: Loop(SatOracle(game, stability, own)).verify(matching, suspects), clock
    )


def solve(game: Game, stability: Stability, objective: str, clock: Clock) -> Outcome:
    """`found` with a largest core matching, or `empty`."""
    if objective != "transplants":
        raise InputError(f"The sat engine knows no weights: for {objective}, use the engine auto or smt.")
    return stopping_at_ticks(lambda own: Loop(SatOracle(game, stability, own)).solve(), clock)

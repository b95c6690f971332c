"""The `smt` engine: both questions and every objective in linear integer arithmetic, without proofs.

smt_formula.py states the claim.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from certcore.encodings.blocking_definition import require
from certcore.encodings.interruption import stopping_at_ticks
from certcore.encodings.loop import Loop
from certcore.encodings.smt_oracle import SmtOracle
from certcore.model.game import Edge, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.support.clock import Clock, OutOfTime
from certcore.support.exact_numbers import Weight, common_denominator


def verify(
    game: Game, matching: list[Edge], stability: Stability, clock: Clock, suspects: Sequence[int] = ()
) -> Outcome:
    """`in-core`, or `blocked` with a coalition and its matching."""
    return stopping_at_ticks(
        lambda own: Loop(SmtOracle(game, stability, own)).verify(matching, suspects), clock
    )


def solve(game: Game, stability: Stability, objective: str, clock: Clock) -> Outcome:
    """`found` with the best core matching, or the best so far when time runs out; or `empty`."""
    return stopping_at_ticks(partial(_solve, game, stability, objective), clock)


def is_best(game: Game, matching: list[Edge], stability: Stability, objective: str, clock: Clock) -> bool:
    """Is the matching in the core, and is no core matching better under the weight objective?"""
    return stopping_at_ticks(partial(_is_best, game, matching, stability, objective), clock)


def _solve(game: Game, stability: Stability, objective: str, clock: Clock) -> Outcome:
    oracle = SmtOracle(game, stability, clock, weighted=objective != "transplants")
    loop = Loop(oracle)
    outcome = loop.solve()
    if outcome.matching is not None and objective != "transplants":
        try:
            for better in _improvements(oracle, loop, objective, outcome.matching):
                outcome.matching = better
        except OutOfTime:
            outcome.optimal, outcome.bound = False, _plain_bound(game, objective)
    return outcome


def _is_best(game: Game, matching: list[Edge], stability: Stability, objective: str, clock: Clock) -> bool:
    oracle = SmtOracle(game, stability, clock, weighted=True)
    loop = Loop(oracle)
    if loop.verify(matching).answer != "in-core":
        return False
    if objective == "transplants-then-weight" and len(loop.enlarged(matching)) > len(matching):
        return False  # covering more vertices never leaves the core
    return next(_improvements(oracle, loop, objective, matching), None) is None


def _whole_values(game: Game, objective: str) -> tuple[dict[Edge, int], int]:
    """The weights as integers of which more is better, and the factor that makes them so."""
    scale = common_denominator(game.weights.values()) * (-1 if objective == "min-weight" else 1)
    return {edge: int(weight * scale) for edge, weight in game.weights.items()}, scale


def _plain_bound(game: Game, objective: str) -> Weight:
    """No matching does better than to give each vertex half of its best edge."""
    values, scale = _whole_values(game, objective)
    best = [0] * len(game.vertices)
    for (a, b), value in values.items():
        best[a], best[b] = max(best[a], value), max(best[b], value)
    bound = Fraction(sum(best) // 2, scale)
    return bound.numerator if bound.denominator == 1 else bound


def _improvements(oracle: SmtOracle, loop: Loop, objective: str, start: list[Edge]) -> Iterator[list[Edge]]:
    """Ever better core matchings, up to the best. Under transplants-then-weight, `start` is largest."""
    game, formula = oracle.game, oracle.formula
    values, _ = _whole_values(game, objective)
    fewest = len(start) if objective == "transplants-then-weight" else 0
    oracle.proposer.run(formula.worth(values))
    reached, step = sum(values[edge] for edge in start), 1
    # A solver clears the bar by as little as it likes, so the bar rises in doubling steps.
    while True:
        wanted = [formula.covers(2 * fewest), formula.is_worth(reached + step)]
        better = loop.unblocked(partial(oracle.propose, wanted))
        if better is not None:
            worth = sum(values[edge] for edge in better)
            require(worth >= reached + step and len(better) >= fewest, "is not better")
            reached, step = worth, 2 * (worth - reached)
            yield better
        elif step == 1:
            return
        else:
            step = 1

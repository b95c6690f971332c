"""The `smt` engine: both questions and every objective in linear integer arithmetic, without proofs.

smt_formula.py states the claim.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial

from certcore.encodings.blocking_definition import Counterexample, Offer, require
from certcore.encodings.interruption import stopping_at_ticks
from certcore.encodings.loop import Loop, Questions, best_so_far
from certcore.encodings.pieces import Piece
from certcore.encodings.smt_oracle import SmtOracle
from certcore.model.certificate import Objective
from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight, common_denominator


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


def solve(game: Game, stability: Stability, objective: str, clock: Clock, least: bool = False) -> Outcome:
    """`found` with the best core matching, or the best so far when time runs out; or `empty`.

    With `least`, at the least slack that any plan needs.
    """
    weigh = None if objective == "transplants" else partial(_weigh, game, objective)
    return stopping_at_ticks(Questions(SmtOracle, game, stability, least, weigh).solve, clock)


def scale_of(game: Game, objective: str) -> int:
    """The factor that makes every score whole, and more of it better."""
    whole = common_denominator(score for arcs in game.gives_to for score in arcs.values())
    return -whole if objective == "min-weight" else whole


def outweighed(
    sought: Counterexample, matching: list[Exchange], claim: Objective, offers: Iterable[Offer], clock: Clock
) -> bool:
    """Given one in the core, is a core matching worth more than the claim allows?"""
    assert sought.worth is not None
    weighing = _Weighing(sought.game, sought.stability, claim.name, clock, offers)
    if not claim.optimal:  # the bound is on the weight of the best plan, which has the most transplants
        *_, matching = matching, *weighing.larger(matching)
    return weighing.rival(matching, sought.worth) is not None


def _weigh(game: Game, objective: str, stability: Stability, clock: Clock) -> Outcome:
    weighing = _Weighing(game, stability, objective, clock)
    matching = weighing.loop.stable()
    if matching is None:
        return Outcome("empty")
    return best_so_far(matching, weighing.improvements, game.weight_of, weighing.plain_bound(), clock)


class _Weighing:
    """The search under a weight objective. A plan's worth is its weight as an integer; more is better."""

    def __init__(
        self, game: Game, stability: Stability, objective: str, clock: Clock, offers: Iterable[Offer] = ()
    ) -> None:
        self.scale = scale_of(game, objective)
        self._game, self._oracle = game, SmtOracle(game, stability, clock, 1 if self.scale > 0 else -1)
        self._size_first = objective == "transplants-then-weight"
        self.loop = Loop(self._oracle, offers)
        self._worth_is_defined = False

    @cached_property
    def _values(self) -> dict[Piece, int]:
        return {piece: int(piece.weight(self._game) * self.scale) for piece in self._oracle.pieces.all}

    def _worth(self, matching: list[Exchange]) -> int:
        return int(self._game.weight_of(matching) * self.scale)

    def plain_bound(self) -> Weight:
        """No plan does better than to give each pair an equal share of its best piece."""
        parts = math.lcm(*range(1, self._game.max_cycle + 1))
        best = [0] * self._game.pair_count
        for piece, value in self._values.items():
            for v in piece.recipients:
                best[v] = max(best[v], value * parts // len(piece.recipients))
        bound = Fraction(sum(best) // parts, self.scale)
        return bound.numerator if bound.denominator == 1 else bound

    def larger(self, matching: list[Exchange]) -> Iterator[list[Exchange]]:
        """Core matchings with ever more transplants, if those come first."""
        return self.loop.larger(matching) if self._size_first else iter(())

    def rival(self, matching: list[Exchange], least: int) -> list[Exchange] | None:
        """A core matching worth at least so much and, if transplants come first, with no fewer than this."""
        game, oracle, formula = self._game, self._oracle, self._oracle.formula
        if not self._worth_is_defined:
            oracle.proposer.run(formula.worth(self._values))
            self._worth_is_defined = True
        fewest = game.transplants(matching) if self._size_first else 0
        found = self.loop.unblocked(
            partial(oracle.matching, [formula.covers(fewest), formula.is_worth(least)])
        )
        if found is not None:
            require(self._worth(found) >= least and game.transplants(found) >= fewest, "is not better")
        return found

    def improvements(self, matching: list[Exchange]) -> Iterator[list[Exchange]]:
        """From one in the core, ever better core matchings, up to the best."""
        for larger in self.larger(matching):
            yield (matching := larger)
        reached, step = self._worth(matching), 1
        # A solver clears the bar by as little as it likes, so the bar rises in doubling steps.
        while True:
            better = self.rival(matching, reached + step)
            if better is not None:
                worth = self._worth(better)
                reached, step = worth, 2 * (worth - reached)
                yield better
            elif step == 1:
                return
            else:
                step = 1

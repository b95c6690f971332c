"""Both questions, for any solver: propose a matching, ask who blocks it, exclude what they block, repeat.

Beyond the definitions, one fact is used, and only in two-way games: a matching is a largest one exactly when
no matching covers all of its vertices and another (Berge). Asking that is far easier for a solver than
counting edges. With longer cycles or chains it is false, so there the transplants are counted.

`Loop` answers at one slack, and `Questions` runs it at several when the least is asked for.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Protocol

from certcore.encodings.blocking_definition import (
    Deviation,
    Offer,
    blocking_parts,
    checked_deviation,
    checked_matching,
    covered,
    require,
)
from certcore.encodings.pieces import Pieces
from certcore.encodings.values import NO_RANKING, Ranking, Scores
from certcore.model.game import Exchange, Game
from certcore.model.outcome import Outcome
from certcore.model.stability import Stability
from certcore.support.clock import Clock, OutOfTime
from certcore.support.exact_numbers import decimal_text


class Oracle(Protocol):
    """A solver that holds the formulas of one game and stability. None means that there is no model."""

    game: Game
    stability: Stability
    clock: Clock
    ranking: Ranking

    @property
    def pieces(self) -> Pieces:
        """What the proposals are made of."""

    def block(self, now: Sequence[int], without: Sequence[int]) -> Deviation | None:
        """A coalition, with none of the players `without`, that blocks the utilities `now`."""

    def propose(self, floors: Sequence[int] = ()) -> list[Exchange] | None:
        """A matching that has not been excluded, and scores at least so much at the first levels."""

    def cover_more(self, vertices: set[int]) -> list[Exchange] | None:
        """A matching that covers the vertices and another. They are those of one that is not excluded."""

    def exclude(self, offer: Offer) -> None:
        """Rule out every matching that is blocked by a coalition with this offer to its members."""


MakeOracle = Callable[[Game, Stability, Clock, Ranking], Oracle]


class Loop:
    """Asks an oracle, and believes no model before checking it. It may start from offers that are known."""

    def __init__(self, oracle: Oracle, offers: Iterable[Offer] = ()) -> None:
        self._oracle, self._game, self._ranking = oracle, oracle.game, oracle.ranking
        self._most_edges: int | None = None
        self._refuted: set[tuple[int, ...]] = set()
        self.offers: list[Offer] = []  # what they block has been excluded
        for offer in offers:
            self._exclude(offer)

    def _exclude(self, offer: Offer) -> None:
        self._oracle.clock.tick()
        self._oracle.exclude(offer)
        self.offers.append(offer)

    def verify(self, matching: Sequence[Exchange], suspects: Sequence[int] = ()) -> Outcome:
        """`in-core`, or `blocked` with the smallest part of the model's coalition that blocks.

        Coalitions of the suspects are tried first, which changes the time taken but never the answer.
        """
        now = self._game.utilities(matching)
        others = sorted(set(range(len(now))).difference(suspects))
        parts = (self._blockers(now, others) if suspects else []) or self._blockers(now, ())
        if not parts:
            return Outcome("in-core")
        smallest = min(parts, key=lambda part: len(part.coalition))
        return Outcome("blocked", coalition=smallest.coalition, witness=smallest.witness)

    def solve(self) -> Outcome:
        """`found` with the best plan in the core, or the best so far at the limit; or `empty`."""
        matching = self.stable()
        if matching is None:
            return Outcome("empty")
        for level, yardstick in enumerate(self._ranking.levels):
            bound = yardstick.value(self._oracle.pieces.bound(level))
            try:
                for better in self._improvements(matching, level):
                    matching, value = better, yardstick.value(self._ranking.of_plan(better)[level])
                    self._oracle.clock.best = f"best {decimal_text(value)}, bound {decimal_text(bound)}"
            except OutOfTime:
                return Outcome("found", matching, open_level=level, bound=bound)
        return Outcome("found", matching)

    def _improvements(self, matching: list[Exchange], level: int) -> Iterator[list[Exchange]]:
        """A core matching that is best at the earlier levels, and then ever better ones up to the best."""
        yield matching
        scores, step = self._ranking.of_plan(matching), 1
        while True:
            if (better := self.rival((*scores[:level], scores[level] + step), matching)) is not None:
                reached, scores = scores[level], self._ranking.of_plan(better)
                # A solver clears the bar by as little as it likes, so the bar rises in doubling steps.
                step = 1 if self._only_counts(level + 1) else 2 * (scores[level] - reached)
                yield (matching := better)
            elif step == 1:
                return
            else:
                step = 1

    def _only_counts(self, levels: int) -> bool:
        return all(level.only_counts for level in self._ranking.levels[:levels])

    def rival(self, floors: Scores, matching: list[Exchange]) -> list[Exchange] | None:
        """Given one in the core, a core matching that reaches the floors, if there is one."""
        if self._game.two_way and self._only_counts(len(floors)):
            largest = self._enlarged(matching)  # covering more never leaves a core, whatever the settings
            return largest if self._ranking.of_plan(largest) >= floors else None
        return self.stable(floors)

    def stable(self, floors: Scores = ()) -> list[Exchange] | None:
        """The first proposal that is in the core, or None once those that reach the floors have run out."""
        while (matching := self.proposal(floors)) is not None:
            now = tuple(self._game.utilities(matching))
            require(now not in self._refuted, "was excluded before")
            # Disjoint coalitions, as many as there are: a game of many gadgets mends them all in one round.
            used: list[int] = []
            while parts := self._blockers(now, used):
                for part in parts:
                    self._exclude(part.offer(self._game))
                    used += part.coalition
            if not used:
                return matching
            self._refuted.add(now)
            self._oracle.clock.status = f"{len(self._refuted):,} proposals blocked"
        return None

    def _enlarged(self, matching: list[Exchange]) -> list[Exchange]:
        """A matching that covers all that this one does, so nobody loses. If two-way, a largest one."""
        matching = self._maximal(matching)
        while self._game.two_way and len(matching) != self._most_edges:
            vertices = covered(matching)
            larger = self._oracle.cover_more(vertices)
            if larger is None:
                self._most_edges = len(matching)
            else:
                require(covered(larger) > vertices, "does not cover more")
                matching = self._maximal(larger)
        return matching

    def _maximal(self, matching: list[Exchange]) -> list[Exchange]:
        exchanges, taken = list(checked_matching(self._game, matching)), covered(matching)
        for position, exchange, *_ in self._oracle.pieces.all:
            if not position and taken.isdisjoint(exchange):
                exchanges.append(exchange)
                taken.update(exchange)
        return sorted(exchanges)

    def proposal(self, floors: Scores = ()) -> list[Exchange] | None:
        """A matching that has not been excluded and reaches the floors: enlarged, if that cannot hurt."""
        matching = self._oracle.propose(floors)
        if matching is None:
            return None
        # In the ranking's order, since better donors may gain at one level and lose at a later one.
        require(self._ranking.of_plan(checked_matching(self._game, matching)) >= floors, "is not better")
        return self._enlarged(matching) if self._only_counts(len(floors)) else matching

    def _blockers(self, now: Sequence[int], without: Sequence[int]) -> list[Deviation]:
        game, stability = self._game, self._oracle.stability
        deviation = self._oracle.block(now, without)
        if deviation is None:
            return []
        require(set(without).isdisjoint(deviation.coalition), "has a member that was left out")
        return blocking_parts(game, stability, now, checked_deviation(game, stability, now, deviation))


@dataclass(frozen=True)
class Questions:
    """`verify` and `solve` at the slack given or, with `least`, with a new oracle for each slack tried."""

    oracle: MakeOracle
    game: Game
    stability: Stability
    least: bool
    ranking: Ranking = NO_RANKING

    def verify(self, matching: list[Exchange], suspects: Sequence[int], clock: Clock) -> Outcome:
        """With `least`, the coalition gains `slack_lower_bound`, and none gains more than `slack`."""
        if not self.least:
            return self._loop(self.stability.slack, clock).verify(matching, suspects)
        verdicts = self._narrowing(matching, clock)
        verdict = next(verdicts)
        with suppress(OutOfTime):
            for verdict in verdicts:
                bound = "" if verdict.slack is None else f", bound {verdict.slack:,}"
                clock.best = f"gain {verdict.slack_lower_bound:,}{bound}"
        return verdict

    def solve(self, clock: Clock) -> Outcome:
        """With `least`, the slack rises from 0. Some plan is measured first, to have one if time runs out."""
        if not self.least:
            return self._solve(self.stability.slack, clock)
        spare = self._loop(0, clock).proposal() or []
        enough = next(v.slack for v in self._narrowing(spare, clock) if v.slack is not None)
        for slack in range(enough + 1):
            clock.best = f"slack {enough:,}, bound {slack:,}"
            try:
                outcome = self._solve(slack, clock)
            except OutOfTime:
                return Outcome("found", spare, open_level=0, slack=enough, slack_lower_bound=slack)
            if outcome.answer == "found":
                break
        require(outcome.answer == "found", "is stable where no plan is said to be")
        return replace(outcome, slack=slack, slack_lower_bound=slack)

    def _loop(self, slack: int, clock: Clock, ranking: Ranking = NO_RANKING) -> Loop:
        return Loop(self.oracle(self.game, self.stability.with_slack(slack), clock, ranking))

    def _solve(self, slack: int, clock: Clock) -> Outcome:
        return self._loop(slack, clock, self.ranking).solve()

    def _narrowing(self, matching: list[Exchange], clock: Clock) -> Iterator[Outcome]:
        """Verdicts with ever closer bounds on the most that a coalition gains, by doubling and halving."""
        now, worst = self.game.utilities(matching), Outcome("in-core")
        slack, gain, enough = 0, 0, None
        while enough is None or gain < enough:
            verdict = self._loop(slack, clock).verify(matching)
            if verdict.answer == "blocked":
                worst, gain = verdict, Deviation(verdict.coalition, verdict.witness).gain(self.game, now)
            else:
                enough = slack
            yield replace(worst, slack=enough, slack_lower_bound=gain)
            slack = 2 * gain if enough is None else (gain + enough) // 2

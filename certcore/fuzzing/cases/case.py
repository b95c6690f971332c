"""One case of the fuzzer, and what brute force can say of it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from certcore.fuzzing.brute_force import Allowed, BruteForce, all_matchings
from certcore.fuzzing.reruns import by_definition, by_the_model, may_have_failed
from certcore.generators.random_failures import Failure
from certcore.model.game import Exchange, Game, NamedExchange

MOST_VERTICES, _MOST_MATCHINGS = 20, 20_000  # for brute force


@dataclass(frozen=True)
class Case:
    """A game and one of its matchings. `seed` fixes every later random choice about them.

    In a re-run, `solve` is asked about what has not `failed`. The game and both plans are from before.
    """

    game: Game
    matching: list[NamedExchange]
    seed: str
    failed: Sequence[Failure] = ()
    keep: list[NamedExchange] | None = None

    @property
    def is_rerun(self) -> bool:
        return bool(self.failed) or self.keep is not None

    @cached_property
    def first_run(self) -> "Case":
        """The case with nothing failed and nothing kept, of which `verify` is asked."""
        return Case(self.game, self.matching, self.seed) if self.is_rerun else self

    @cached_property
    def asked_game(self) -> Game:
        """What the engines are given."""
        return by_the_model(self.game, self.failed) if self.failed else self.game

    @cached_property
    def game_left(self) -> Game:
        """What their answers are judged in."""
        return by_definition(self.game, self.failed) if self.failed else self.game

    @cached_property
    def is_unclear(self) -> bool:
        """Does it depend on a donor who is not named whether an exchange stands? That must be refused."""
        if not self.failed:
            return False
        possible = filter(Allowed(self.game_left).with_its_donors, self.keep or ())
        return any(may_have_failed(self.game, exchange, self.failed) for exchange in possible)

    @cached_property
    def brute(self) -> BruteForce:
        """Only for a case that is small."""
        return BruteForce(self.game_left, self.keep)

    @cached_property
    def is_small(self) -> bool:
        """Can brute force decide it?"""
        if len(self.game.vertices) > MOST_VERTICES:
            return False
        few_edges = self.game.two_way and 2 ** len(self.game.weights) <= _MOST_MATCHINGS
        return few_edges or not any(itertools.islice(all_matchings(self.game), _MOST_MATCHINGS, None))

    @property
    def plan(self) -> list[Exchange]:
        """The matching in vertex numbers."""
        return self.game.number_matching(self.matching)

"""The pools of a study, and the game that each gives under the terms that hold for all."""

from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

from certcore.formats.account import InDoubt, Programme
from certcore.formats.loading import load_under
from certcore.formats.owners.dividing import split_game
from certcore.formats.programme_file import account_for
from certcore.formats.reading_options import ReadingOptions
from certcore.generators.saidman import saidman_pool
from certcore.model.game import Game
from certcore.model.programme_rules import Rules
from certcore.support.errors import InputError


@dataclass(frozen=True)
class Terms:
    """What holds for every pool of a study. A limit that is None is left to the pool."""

    max_cycle: int | None
    max_chain: int | None
    programme: Programme | None  # with only those of its options that the study has a use for

    @property
    def of_players(self) -> dict[str, Any]:
        """The rules that name players, as keywords of `Rules.checked`."""
        return self.programme.rules if self.programme else {}

    @property
    def rules(self) -> Rules:
        """For a pool that states none."""
        return Rules.checked(self.max_cycle or 2, self.max_chain or 0, **self.of_players)

    @property
    def shared_altruists(self) -> bool:
        return bool(self.programme and self.programme.options.get("shared_altruists"))

    def players_to_read(self, split: int | str) -> int | None:
        """A run divides its pool afresh. Until then one player will do, unless a rule names another."""
        return None if isinstance(split, str) else split if self.of_players else 1


@dataclass(frozen=True)
class FilePool:
    """A pool in a file. `name` is its path as the plan spells it."""

    name: str
    path: Path
    options: ReadingOptions

    def game(self, players: int | None, terms: Terms) -> Game:
        """The pool divided among so many players, or else with its own owners."""
        options = replace(
            self.options,
            split=players,
            max_cycle=terms.max_cycle,
            max_chain=terms.max_chain,
            programme=terms.programme and terms.programme.path,
        )
        account = account_for(options, terms.programme)
        try:
            return load_under(self.path, account)
        except InDoubt as error:  # a study keeps the reason in its folder
            raise InputError(
                f"{' '.join(doubt.fault for doubt in error.doubts)} For the options, run certcore info on it."
            ) from None


@dataclass(frozen=True)
class GeneratedPool:
    """A pool that is drawn anew for each seed."""

    name: str
    pairs: int
    degree: float | None
    scores: bool
    altruists: int

    def game(self, players: int, terms: Terms, seed: int) -> Game:
        """What `certcore generate saidman` writes for that seed, under the programme's rules."""
        rules = terms.rules
        game = saidman_pool(
            Random(seed),
            self.pairs,
            degree=self.degree,
            scores=self.scores,
            altruists=self.altruists,
            **rules.highest._asdict(),
        )
        if terms.of_players or terms.shared_altruists:
            return split_game(game, players, 0, terms.shared_altruists).under(rules)
        return game


Pool = FilePool | GeneratedPool

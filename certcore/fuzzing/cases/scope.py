"""The games that a run draws from, and the cores that it asks about."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from certcore.fuzzing.brute_force import Core, Relaxed
from certcore.fuzzing.cases.case import MOST_VERTICES
from certcore.generators.arc_games import ARC_FAMILIES
from certcore.generators.games_of_totals import TOTALS_ARC_FAMILIES, TOTALS_FAMILIES
from certcore.generators.large_games import LARGE_ARC_FAMILIES, LARGE_FAMILIES
from certcore.generators.small_games import FAMILIES, Families
from certcore.model.game import Game
from certcore.model.stability import PAPER_CORES

# What a run may ask for, with the kinds of game that it then draws from.
EXCHANGES = {"all": ("two-way", "two-way", "cycles"), "two-way": ("two-way",), "cycles": ("cycles",)}
# The small and the large families of each kind.
KINDS = {"two-way": (FAMILIES, [*LARGE_FAMILIES]), "cycles": (ARC_FAMILIES, [*LARGE_ARC_FAMILIES])}
# Small families that only some scopes draw.
_OF_TOTALS = {"two-way": TOTALS_FAMILIES, "cycles": TOTALS_ARC_FAMILIES}

Limits = tuple[int, int]  # the most pairs in a cycle and in a chain
Band = tuple[Core, Core | None]  # the plans in the first core, and if possible outside the second

PAPER_BANDS = tuple((core, None) for core in PAPER_CORES)
_WEAKER = {"tu": "strong", "strong": "weak"}
_ABOUT_CHAINS = ("returning chains", "lenders")


@dataclass(frozen=True)
class Scope:
    """The games that a run draws, and what it asks of another solver."""

    exchanges: str = "all"  # a key of `EXCHANGES`
    limits: Limits | None = None  # in place of each family's own
    max_player_size: int | None = None
    max_vertices: int | None = None
    core: str | None = None  # None for both the weak and the strong core
    slack: int | None = None

    @property
    def cores(self) -> list[Relaxed]:
        """Those that are asked about."""
        return [Relaxed(core, self.slack or 0) for core in ([self.core] if self.core else PAPER_CORES)]

    @property
    def is_aimed(self) -> bool:
        """Are they other than the two cores of the paper?"""
        return bool(self.core or self.slack)

    @property
    def bands(self) -> Sequence[Band]:
        """Where plans are drawn: in the cores that are asked about, and just outside them."""
        if not self.is_aimed:
            return PAPER_BANDS
        bands: list[Band] = [(core, None) for core in self.cores]
        bands += [(core._replace(slack=core.slack + 2), core) for core in self.cores]
        return bands + [
            (core._replace(core=_WEAKER[core.core]), core) for core in self.cores if core.core in _WEAKER
        ]

    @property
    def share_of_totals(self) -> float:
        """Of the small games, those in which a total gain decides."""
        return 0.3 if self.slack or self.core == "tu" else 0.1 if self.exchanges == "all" else 0

    def why_not(self, game: Game) -> str | None:
        """The option that rules the game out, if one does."""
        if self.limits not in (None, (game.max_cycle, game.max_chain)):
            return "--max-cycle {} --max-chain {}".format(*self.limits or ())
        if len(game.vertices) > (self.max_vertices or math.inf):
            return f"--max-vertices {self.max_vertices}"
        if any(len(owned) > (self.max_player_size or math.inf) for owned in game.holdings):
            return f"--max-player-size {self.max_player_size}"
        return None

    def families(self, kind: str) -> tuple[Families, Families, list[str]]:
        """The small families of that kind, those of totals and the large, as far as this scope draws them."""
        small, large = KINDS[kind]
        idle = _ABOUT_CHAINS if self.limits and not self.limits[1] else ()
        has_room = (self.max_vertices or math.inf) > MOST_VERTICES
        of_totals = _OF_TOTALS[kind] if self.share_of_totals else {}
        return (
            {name: family for name, family in small.items() if name not in idle},
            of_totals,
            large * has_room,
        )


def kind_of(game: Game) -> str:
    """Its key in `KINDS`."""
    return "two-way" if game.two_way else "cycles"

"""What each engine supports, and which one answers a question."""

import importlib
from types import ModuleType
from typing import NamedTuple

from certcore.model.certificate import Certificate
from certcore.model.ranking.criteria import TRANSPLANTS
from certcore.support.errors import InputError, require_choice


class Engine(NamedTuple):
    """One way to answer `verify` and `solve`."""

    name: str
    home: str  # the module with those two functions
    ranker: str | None = None  # the engine that proves the best plan of all for its `verify`
    takes_proposals: bool = False
    only_two_way: bool = False
    only_as_in_paper: bool = False  # the weak and the strong core, with no slack and no limit on coalitions

    @property
    def module(self) -> ModuleType:
        """Only the engine in use is loaded, with its libraries."""
        return importlib.import_module(f"certcore.{self.home}")


BY_NAME = {
    engine.name: engine
    for engine in (
        Engine(
            "couples", "solvers.couples.couples_engine", "search", only_two_way=True, only_as_in_paper=True
        ),
        Engine("search", "solvers.search_engine", "search", takes_proposals=True, only_two_way=True),
        Engine("cycles", "solvers.cycles_engine", "cycles", takes_proposals=True),
        Engine("sat", "encodings.sat_engine"),
        Engine("smt", "encodings.smt_engine"),
    )
}
ENGINES = ("auto", *BY_NAME)


def pick_engine(asked: Certificate, ranking: tuple[str, ...], name: str) -> Engine:
    """The engine of that name or, for `auto`, the fastest. Raises InputError if it cannot answer."""
    require_choice("engine", name, ENGINES)
    game, as_in_paper = asked.game, asked.stability.as_in_paper and asked.slack_lower_bound is None
    if name == "auto":
        tractable = as_in_paper and (asked.core == "strong" or ranking == (TRANSPLANTS.name,))
        couples = tractable and all(len(owned) <= 2 for owned in game.members)
        name = "cycles" if not game.two_way else "couples" if couples else "search"
    engine = BY_NAME[name]
    if engine.only_two_way and not game.two_way:
        raise InputError(
            f"The {name} engine knows only two-way exchanges, and this game has longer cycles or chains, "
            "or compatible pairs. Use --engine cycles, or --max-cycle 2 --max-chain 0."
        )
    if engine.only_as_in_paper and not as_in_paper:
        raise InputError(
            f"The {name} engine knows only the weak and the strong core, with no slack and no limit on "
            "coalitions. Use --engine search, or leave the engine out."
        )
    return engine

"""What a reduction is: a function from instances to games, and the claim made for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from certcore.api import whole_setting
from certcore.model.game import Game, NamedExchange
from certcore.model.stability import CORES, Stability
from certcore.reductions.gadgets import Gadget
from certcore.support.errors import InputError, require_choice
from certcore.support.exact_numbers import Weight, exact_number
from certcore.support.limits import MAX_ARCS, MAX_VERTICES

# The question to put to the game, for each answer that a reduction can promise.
QUESTIONS = {"blocked": "verify", "in-core": "verify", "found": "solve", "empty": "solve"}


@dataclass(frozen=True)
class Construction:
    """The game built from one instance, with what is promised about it. Only `game` is required.

    The game's witness is a `Blocking` when the reduction's first claim is `blocked`, and a list of pairs
    when it is `found`.
    """

    game: Game
    matching: Sequence[NamedExchange] | None = field(default=None, repr=False)  # for `blocked` and `in-core`
    _: KW_ONLY
    budget: Weight | None = None  # `found` then means a core matching of at most this weight
    max_size: int | None = None  # no player has more vertices
    bipartite: bool = False
    gadget: Gadget | None = field(default=None, repr=False)  # the empty core that the argument rests on
    forward: Callable[[Any], Any] | None = field(default=None, repr=False)  # source witness -> the game's
    backward: Callable[[Any], Any] | None = field(default=None, repr=False)  # and back

    def __post_init__(self) -> None:
        if self.matching is not None:  # it is read several times, which an iterator would not survive
            object.__setattr__(self, "matching", list(self.matching))
        if self.budget is not None:
            object.__setattr__(self, "budget", exact_number(self.budget))


@dataclass(frozen=True)
class Reduction:
    """The claim that an instance is a yes-instance exactly when its game gets the answer `yes_means`.

    `build` returns a Construction or a bare Game. `solve` decides the instance by itself: it returns None
    or False for no, and a witness or True for yes. If it has a parameter `clock`, it is handed the Clock.
    """

    build: Callable[[Any], Construction | Game]
    solve: Callable[..., Any]
    yes_means: str | tuple[str, ...]  # blocked, in-core, found or empty; each of several is checked
    _: KW_ONLY
    core: str = "weak"
    slack: int | None = None
    max_coalition: int | None = None
    accepts: Callable[[Any, Any], bool] | None = None  # is this a witness for that instance?
    smaller: Callable[[Any], Iterable[Any]] | None = None  # the instances one step smaller, for shrinking

    def __post_init__(self) -> None:
        require_choice("core", self.core, CORES)
        object.__setattr__(self, "slack", whole_setting("slack", self.slack, 0))
        object.__setattr__(self, "max_coalition", whole_setting("coalition limit", self.max_coalition, 1))
        for claim in self.claims or [""]:
            require_choice("yes_means", claim, QUESTIONS)

    @property
    def stability(self) -> Stability:
        """What "blocks" means in the claim."""
        return Stability(self.core, self.slack or 0, self.max_coalition)

    @property
    def settings(self) -> dict[str, Any]:
        """Its slack and its limit on coalitions, as `verify`, `solve` and a certificate take them."""
        return {"slack": self.slack, "max_coalition": self.max_coalition}

    @property
    def claims(self) -> tuple[str, ...]:
        """`yes_means` as a tuple."""
        return (self.yes_means,) if isinstance(self.yes_means, str) else tuple(self.yes_means)


def require_room(vertices: int, edges: int = 0) -> None:
    """Refuse a game over the limits before building it, since a short instance can ask for a huge one."""
    if vertices > MAX_VERTICES or 2 * edges > MAX_ARCS:
        raise InputError(
            f"the game would be over the limit of {MAX_VERTICES:,} vertices and {MAX_ARCS // 2:,} edges; "
            "use a smaller instance."
        )

"""The built-in reductions by name, and `reduce`."""

import functools
import os
from collections.abc import Callable
from typing import Any, NamedTuple

from certcore.formats.account import Account
from certcore.formats.text.source import open_source
from certcore.model.game import Game
from certcore.reductions.constructions import (
    from_forbidden_edges,
    from_three_sat,
    from_vertex_cover,
    from_x3c_strong,
    from_x3c_weak,
)
from certcore.reductions.gadgets import GADGETS
from certcore.reductions.problems.forbidden_edges import ForbiddenEdges
from certcore.reductions.problems.instance import Instance
from certcore.reductions.problems.three_sat import Formula
from certcore.reductions.problems.vertex_cover import VertexCover
from certcore.reductions.problems.x3c import ExactCover
from certcore.reductions.reduction import Construction, Reduction
from certcore.support.errors import InputError, quote, require_choice


class Kind(NamedTuple):
    """A built-in reduction, before its gadget is chosen."""

    problem: type[Instance]
    build: Callable[..., Construction]
    yes_means: tuple[str, ...]
    core: str = "weak"
    takes_gadget: bool = False


KINDS = {
    "x3c-weak": Kind(ExactCover, from_x3c_weak.build, ("blocked",)),
    "x3c-strong": Kind(ExactCover, from_x3c_strong.build, ("blocked", "empty"), core="strong"),
    "forbidden": Kind(ForbiddenEdges, from_forbidden_edges.build, ("found",), takes_gadget=True),
    "3sat": Kind(Formula, from_three_sat.build, ("found",), takes_gadget=True),
    "vertex-cover": Kind(VertexCover, from_vertex_cover.build, ("found",)),
}


def reduce(kind: str | Reduction, instance: Any, *, gadget: str | None = None) -> Construction:
    """The game for an instance: for a built-in kind, a path or the file's content in Python values."""
    reduction = reduction_for(kind, gadget)
    return construct(reduction, instance_for(kind, instance))


def reduction_for(kind: str | Reduction, gadget: str | None = None) -> Reduction:
    """The built-in reduction of this name, or the caller's own as it is."""
    if not isinstance(kind, Reduction):
        require_choice("kind", kind, KINDS)
    if gadget is not None:
        require_choice("gadget", gadget, GADGETS)
        if isinstance(kind, Reduction) or not KINDS[kind].takes_gadget:
            raise InputError("Only 3sat and forbidden have a gadget to choose: leave that option out.")
    if isinstance(kind, Reduction):
        return kind
    problem, build, yes_means, core, takes_gadget = KINDS[kind]
    if takes_gadget:
        build = functools.partial(build, gadget=GADGETS[gadget or "paper"])
    return Reduction(
        build, problem.solve, yes_means, core=core, accepts=problem.accepts, smaller=problem.smaller
    )


def instance_for(kind: str | Reduction, given: Any) -> Any:
    """The instance that a path or Python values stand for. An own reduction gets them as they are."""
    if isinstance(kind, Reduction) or isinstance(given, KINDS[kind].problem):
        return given
    if isinstance(given, str | os.PathLike):
        return KINDS[kind].problem.from_text(open_source(given, Account()).text, str(given))
    return KINDS[kind].problem.from_data(given)


def construct(reduction: Reduction, instance: Any) -> Construction:
    """Build the game, and make sure that it comes with what the reduction's claims need."""
    built = reduction.build(instance)
    if isinstance(built, Game):
        built = Construction(built)
    if not isinstance(built, Construction) or not isinstance(built.game, Game):
        raise InputError(f"build returned {quote(built)}: return a Game, or a Construction that holds one.")
    if built.matching is None and {"blocked", "in-core"}.intersection(reduction.claims):
        raise InputError("The claim is about a matching: have build return Construction(game, matching).")
    if (built.forward or built.backward) and reduction.claims[0] not in ("blocked", "found"):
        raise InputError(
            "Only blocked and found have a witness to carry: put one of them first in yes_means."
        )
    if built.budget is not None and reduction.claims != ("found",):
        raise InputError("A budget limits the weight of a matching that is found: use yes_means='found'.")
    if built.backward and not reduction.accepts:
        raise InputError("Nothing can judge what backward returns: give the Reduction an `accepts` function.")
    return built

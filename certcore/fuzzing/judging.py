"""Whether a claim is true, as brute force sees it. The proof's steps are not looked at."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from certcore.explain.sentences import unconstrained_plan
from certcore.fuzzing.brute_force import BruteForce, Relaxed, gain, kept, merit
from certcore.model.certificate import NEAR, Blocking, Certificate
from certcore.model.game import Exchange, Game
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight, decimal_text

_SHOWN_CHARACTERS = 200


def objective_of(claim: Certificate) -> str:
    """What a `solve` certificate optimises."""
    return claim.objective.name if claim.objective else "transplants"


def core_of(claim: Certificate) -> Relaxed:
    """The core at the slack that the claim states."""
    return Relaxed(claim.core, claim.slack or 0, claim.max_coalition)


def merit_of(claim: Certificate, plan: Sequence[Exchange]) -> tuple[Weight, ...]:
    """Under the claim's objective, the better plan has the greater merit."""
    if objective_of(claim) != NEAR:
        return merit(claim.game, plan, objective_of(claim))
    return claim.game.transplants(plan), kept(claim.game, plan, _near(claim))


def value_of(claim: Certificate, plan: Sequence[Exchange]) -> Weight:
    """The figure that the claim's objective gives the plan."""
    objective = objective_of(claim)
    return kept(claim.game, plan, _near(claim)) if objective == NEAR else claim.game.value_of(plan, objective)


def _near(claim: Certificate) -> list[Exchange]:
    return claim.game.number_matching(claim.near or [])


def _best(claim: Certificate, brute: BruteForce, core: Relaxed | None) -> tuple[Weight, ...] | None:
    objective = objective_of(claim)
    return brute.nearest(core, _near(claim)) if objective == NEAR else brute.best(core, objective)


def why_false(claim: Certificate, brute: BruteForce) -> str | None:
    """What brute force has against the claim, if anything."""
    game, core, name = claim.game, core_of(claim), claim.stability.name
    if claim.answer == "empty":
        return f"{name} is not empty" if brute.core(core) else None
    matching = game.number_matching(claim.matching or [])
    if claim.utilities != game.by_name(game.utilities(matching)):
        return "those are not the matching's utilities"
    if claim.objective and claim.objective.value != (value := value_of(claim, matching)):
        return f"the matching's value is {decimal_text(value)}"
    if (bound := claim.slack_lower_bound) is not None:
        if claim.question == "verify":
            core = core._replace(slack=0)  # the slack is a figure beside the answer
            least = brute.most_gain(matching, core)
        else:
            least = brute.least_slack(claim.core, claim.max_coalition)
        if not bound <= least <= (claim.slack or 0):
            return f"the least slack is {least}"
    stable = brute.in_core(matching, core)
    if claim.answer == "blocked":
        if stable:
            return f"the matching is in {name}"
        return _why_not_the_gain(claim, claim.blocking, core) if claim.blocking else None
    if not stable:
        return f"the matching is not in {name}"
    if claim.answer == "found" and merit_of(claim, matching) != _best(claim, brute, core):
        return f"{name} has a better matching for {objective_of(claim)}"
    return _why_not_unconstrained(claim, brute)


def _why_not_the_gain(claim: Certificate, blocking: Blocking, core: Relaxed) -> str | None:
    game, now = claim.game, claim.utilities or {}
    if reason := why_not_blocking(game, now, blocking.coalition, blocking.matching, core):
        return reason
    offered = game.by_name(game.utilities(game.number_matching(blocking.matching)))
    total = sum(offered[name] - now[name] for name in set(blocking.coalition))
    return None if claim.slack_lower_bound in (None, total) else f"that coalition gains {total}"


def why_no_plan(game: Game, exchanges: Any) -> str | None:
    """What keeps them from being a plan of the game, if anything."""
    try:
        game.number_matching(exchanges)
    except InputError as error:  # its remedy is for someone who wrote a file
        return re.sub(r"(; [^;']*|\. Correct the id[^;']*|\.)$", "", str(error))
    return None


def why_not_blocking(
    game: Game, now: Mapping[str, int], coalition: Sequence[str], exchanges: Any, core: Relaxed
) -> str | None:
    """Why the coalition does not block these utilities with that plan. Given no plan, it judges the names."""
    if not coalition:
        return "that coalition has no members"
    if unknown := [name for name in coalition if name not in game.players]:
        return f"the game has no player {quote(unknown[0])}"
    if exchanges is None:
        return None
    if reason := why_no_plan(game, exchanges):
        return f"the coalition's plan is no plan of the game: {reason}"
    members, offer = frozenset(map(game.names.index, coalition)), game.number_matching(exchanges)
    utilities = [now[name] for name in game.names]
    if gain(game, members, offer, utilities, core):
        return None
    return (
        f"that coalition does not block with that plan: {_shortcoming(game, members, offer, utilities, core)}"
    )


def _shortcoming(
    game: Game, members: frozenset[int], offer: list[Exchange], now: list[int], core: Relaxed
) -> str:
    """The condition that an offer fails, given that it fails one."""
    for v in (v for exchange in offer for v in exchange if game.owner[v] not in members):
        if game.owner[v] == len(game.names):
            return f"it uses {quote(game.vertices[v])}, an altruist of the programme"
        return f"it uses {quote(game.vertices[v])} of {quote(game.names[game.owner[v]])}, who is no member"
    offered = game.utilities(offer)
    for i in sorted(members):
        figures = f"{quote(game.names[i])} gets {offered[i]} and has {now[i]} now"
        if core.core != "tu" and offered[i] < now[i]:
            return f"{figures}, and no member may lose"
        if core.core == "weak" and offered[i] == now[i]:
            return f"{figures}, and every member must gain"
    if core.max_coalition is not None and len(members) > core.max_coalition:
        return f"it has more members than {core.max_coalition}"
    total = sum(offered[i] - now[i] for i in members)
    return f"its members gain {total} in total, and must gain more than {core.slack}"


def shown(value: object) -> str:
    """A plan or a coalition for a message, as JSON."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."


def _why_not_unconstrained(claim: Certificate, brute: BruteForce) -> str | None:
    """The price of stability is measured against this plan, so it is part of the claim."""
    game = claim.game
    free = unconstrained_plan(claim) if "unconstrained" in (claim.proof or {}) else None
    if free is None:
        return None
    try:
        plan = game.number_matching(game.name_matching(free))
    except (InputError, IndexError):
        return "the unconstrained plan is no plan of the game"
    if merit_of(claim, plan) != _best(claim, brute, None):
        return f"the unconstrained plan is not the best of all for {objective_of(claim)}"
    return None

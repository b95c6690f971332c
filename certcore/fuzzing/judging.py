"""Whether a claim is true, as brute force sees it. The proof's steps are not looked at."""

from collections.abc import Sequence

from certcore.explain.sentences import unconstrained_plan
from certcore.fuzzing.brute_force import BruteForce, Relaxed, kept, merit
from certcore.model.certificate import NEAR, Blocking, Certificate
from certcore.model.game import Exchange
from certcore.support.errors import InputError
from certcore.support.exact_numbers import Weight, decimal_text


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
        return _why_not_blocking(claim, claim.blocking, brute, core) if claim.blocking else None
    if not stable:
        return f"the matching is not in {name}"
    if claim.answer == "found" and merit_of(claim, matching) != _best(claim, brute, core):
        return f"{name} has a better matching for {objective_of(claim)}"
    return _why_not_unconstrained(claim, brute)


def _why_not_blocking(claim: Certificate, blocking: Blocking, brute: BruteForce, core: Relaxed) -> str | None:
    game = claim.game
    try:
        offer = game.number_matching(blocking.matching)
    except InputError:
        return "the coalition's plan is no plan of the game"
    members = frozenset(map(game.names.index, blocking.coalition))
    gain = brute.gain(members, offer, game.number_matching(claim.matching or []), core)
    if not gain:
        return "that coalition does not block with that plan"
    return None if claim.slack_lower_bound in (None, gain) else f"that coalition gains {gain}"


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

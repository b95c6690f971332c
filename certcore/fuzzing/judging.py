"""Whether a claim is true, as brute force sees it. The proof's steps are not looked at."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from certcore.fuzzing.brute_force import Allowed, BruteForce, Merit, Ranking, Relaxed, donors_in, gain
from certcore.generators.random_people import has_data_for
from certcore.model.certificate import Blocking, Certificate
from certcore.model.game import Exchange, Game, NamedExchange
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import decimal_text

_SHOWN_CHARACTERS = 200


def core_of(claim: Certificate) -> Relaxed:
    """The core at the slack that the claim states."""
    return Relaxed(claim.core, claim.slack or 0, claim.max_coalition)


def ranking_in(claim: Certificate) -> Ranking:
    """Only for a claim that has one."""
    return Ranking(claim.game, claim.criteria, claim.near)


def merit_of(claim: Certificate) -> Merit:
    """Of the claim's plan with its donors, under its ranking."""
    return ranking_in(claim).merit(Allowed(claim.game).plan(claim.matching or []) or [], _donors_of(claim))


def _donors_of(claim: Certificate) -> dict[int, str]:
    plan = zip(claim.matching or (), claim.donors or ())
    return {claim.game.index[v]: donor for ids, own in plan for v, donor in zip(ids, own)}


def _standing_in(claim: Certificate) -> list[Exchange]:
    allowed = Allowed(claim.game)
    return allowed.plan([each for each in claim.keep or () if allowed.with_its_donors(each)]) or []


def standing_donors(claim: Certificate) -> dict[int, str]:
    """Those of its own plan. It claims nothing about plans with others, whom the plan to keep may allow."""
    held = set(_standing_in(claim)).intersection(Allowed(claim.game).plan(claim.matching or []) or ())
    out = {v for exchange in held for v in exchange}
    return {v: donor for v, donor in _donors_of(claim).items() if v in out}


def numbered_in_proof(claim: Certificate) -> list[int]:
    """By its number in the proof, each vertex that is in no exchange that stands."""
    out = {v for exchange in _standing_in(claim) for v in exchange}
    return [v for v in range(len(claim.game.vertices)) if v not in out]


def why_false(claim: Certificate, brute: BruteForce) -> str | None:
    """What brute force has against the claim, if anything. It must have the claim's plan to keep."""
    game, core, name = claim.game, core_of(claim), claim.stability.name
    if claim.answer == "empty":
        return f"{name} is not empty" if brute.core(core) else None
    if (matching := Allowed(game).plan(claim.matching or [])) is None:
        return "the matching is no plan that the rules allow"
    if claim.utilities != game.by_name(game.utilities(matching)):
        return "those are not the matching's utilities"
    if reason := _why_not_the_donors(game, matching, claim.matching or []):
        return reason
    if not set(brute.standing) <= set(matching):
        return "the matching lacks an exchange that stands"
    if brute.kept and not donors_in(game, brute.kept).items() <= _donors_of(claim).items():
        return "an exchange that stands has another donor"
    if not has_data_for(game, claim.criteria):
        return "the game lacks a property that the ranking reads"
    if claim.ranking and (reason := _why_not_the_values(claim) or _why_not_unconstrained(claim, brute)):
        return reason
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
    return _why_not_the_best(claim, brute) if claim.answer == "found" else None


def _why_not_the_donors(game: Game, plan: list[Exchange], named: Sequence[NamedExchange]) -> str | None:
    recipients = {a: b for exchange in plan for a, b in game.arcs_of(exchange)}
    for v, name in donors_in(game, named).items():
        scores = {donor.id: donor.scores for donor in game.donors_of(v)}
        if name not in scores:
            return f"{quote(name)} is no donor of {quote(game.vertices[v])}"
        if v in recipients and recipients[v] not in scores[name]:
            return f"the donor {quote(name)} cannot give to {quote(game.vertices[recipients[v]])}"
    return None


def _why_not_the_values(claim: Certificate) -> str | None:
    for level, value in zip(claim.ranking or (), ranking_in(claim).values(merit_of(claim))):
        if level.value != value:
            return f"the matching's value is {decimal_text(value)} for {level.name}"
    return None


def _why_not_the_best(claim: Certificate, brute: BruteForce) -> str | None:
    """What a level says rests on the earlier ones being the best."""
    if not claim.ranking:
        return "it has no ranking"
    name, ranking, own = claim.stability.name, ranking_in(claim), merit_of(claim)
    best = brute.best(core_of(claim), claim.criteria, claim.near, standing_donors(claim)) or ()
    short = next((n for n in range(len(own)) if own[n] != best[n]), len(own))
    for n, (level, sense) in enumerate(zip(claim.ranking, ranking.senses)):
        if (level.optimal and n >= short) or (level.bound is not None and n > short):
            return f"{name} has a better matching for {claim.criteria[short]}"
        if level.bound is not None and sense * level.bound < best[n]:
            return f"{name} has a matching beyond the bound, with {decimal_text(sense * best[n])}"
    return None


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
    if Allowed(game).plan(game.name_matching(offer)) is None:
        return "the coalition's plan is no plan that the rules allow"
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


def unconstrained_in(claim: Certificate) -> list[Exchange] | None:
    """The plan that its proof calls the best of all. Raises InputError if that is no plan of the game."""
    game, free = claim.game, (claim.proof or {}).get("unconstrained")
    if free is None:
        return None
    exchanges: Sequence[Sequence[str | None]] = claim.matching or []
    if "matching" in free:
        ids = {number: game.vertices[v] for number, v in enumerate(numbered_in_proof(claim))}
        exchanges = [list(map(ids.get, exchange)) for exchange in free["matching"]]
        exchanges = [*exchanges, *game.name_matching(_standing_in(claim))]
    if (plan := Allowed(game).plan(exchanges)) is None:
        raise InputError("the unconstrained plan is no plan of the game")
    return plan


def _why_not_unconstrained(claim: Certificate, brute: BruteForce) -> str | None:
    """The price of stability is measured against this plan, so it is part of the claim."""
    try:
        plan, levels = unconstrained_in(claim), claim.ranking or []
    except InputError as error:
        return str(error)
    ranking, donors = ranking_in(claim), standing_donors(claim)
    best = brute.best(None, claim.criteria, claim.near, donors) or ()
    if plan is not None and ranking.merit(plan, donors) != best:
        return f"the unconstrained plan is not the best of all for {','.join(claim.criteria)}"
    for level, value in zip(levels, ranking.values(best)):
        if level.unconstrained not in (None, value):
            return f"the unconstrained value is {decimal_text(value)} for {level.name}"
    return None

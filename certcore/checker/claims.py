"""What each answer claims, and which evidence proves it."""

import math
from dataclasses import replace
from types import ModuleType

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, require, step
from certcore.checker.rules import empty_and_best, stable
from certcore.checker.rules.alone import check_alone
from certcore.checker.rules.barriers import check_largest
from certcore.checker.rules.duals import read_dual
from certcore.checker.rules.packing_optima import check_optimum
from certcore.model.certificate import NEAR, OBJECTIVES, Blocking, Certificate, Objective
from certcore.model.game import Edge, Game, NamedExchange
from certcore.model.stability import CORES
from certcore.support.errors import InputError, InvalidCertificate, Unproved, quote
from certcore.support.exact_numbers import common_denominator

_ANSWERS = {"verify": ("in-core", "blocked", "unknown"), "solve": ("found", "empty", "unknown")}
_CORE_IS_LARGEST = (
    "Berge's theorem: a matching that is not largest has an augmenting path, so all players together "
    "block it and it is not in {core}."
)


def check_certificate(certificate: Certificate, limit_work: bool = True) -> list[str]:
    """Confirm the whole claim and return the theorems relied on, or raise InvalidCertificate."""
    answer, proof, lower_bound = certificate.answer, certificate.proof, certificate.slack_lower_bound
    _check_settings(certificate)
    audit = Audit(certificate.game, certificate.stability, proof, limit_work, certificate.packing)
    matching = _check_fields(certificate)
    utilities = certificate.game.utilities(matching)
    if proof is not None and proof.get("alone") is not None:
        check_alone(certificate.game, proof["alone"], limit_work)
    if answer == "unknown":
        raise Unproved("the answer is unknown, so the certificate proves nothing")
    if certificate.blocking is not None:
        with step("blocking"):
            gain = _check_blocking(audit, certificate.blocking, utilities)
        if lower_bound is None:
            return audit.theorems
        require(lower_bound == gain, "slack_lower_bound: it is not what the coalition gains")
        if certificate.slack is None:
            raise Unproved("the coalition blocks, but it is not proved that none gains more")
    if proof is None:
        raise Unproved("there is no proof, so the answer is not certified")
    if answer == "empty" or (answer == "found" and lower_bound):
        key = "least" if lower_bound else "empty"
        if lower_bound:
            audit.stability = certificate.stability.with_slack(lower_bound - 1)
        with step(f"proof.{key}"):
            evidence = field(proof, key)
            _method(audit, evidence, empty_and_best).check_empty(audit, evidence)
        if answer == "empty":
            return audit.theorems
    audit.stability = certificate.stability.with_slack(certificate.slack or 0)
    with step("proof.stable"):
        evidence = field(proof, "stable")
        _method(audit, evidence, stable).check_stable(audit, evidence, utilities)
    confirmed = f"the matching is in {audit.stability.short_name}"
    if answer == "found":
        _check_best(audit, certificate, matching, confirmed)
    if certificate.slack_is_open:
        raise Unproved(f"{confirmed}, but it is not proved that this slack is the least")
    return audit.theorems


def _check_best(audit: Audit, certificate: Certificate, matching: list[Edge], confirmed: str) -> None:
    objective, proof = certificate.objective, certificate.proof
    if objective is not None:
        audit.game, name = certificate.goal(objective.name)
        objective = replace(objective, name=name)
    if not audit.packing and (objective is None or objective.name == "transplants-then-weight"):
        with step("proof.largest"):
            check_largest(audit, field(proof, "largest"), len(matching))
    if objective is None:
        return
    if not objective.optimal and objective.bound is None:
        raise Unproved(f"{confirmed}, but it is not proved to be the best")
    require(not objective.optimal or objective.bound is None, "objective: a bound goes with optimal = false")
    (check_optimum if audit.packing else _check_two_way_optimum)(audit, objective, proof, matching)
    if not objective.optimal:
        raise Unproved(f"{confirmed} and the bound holds, but it is not proved to be the best")


def _method(audit: Audit, evidence: object, by_cases: ModuleType) -> ModuleType:
    method = field(evidence, "by")
    if audit.packing:
        require(method == "packing", 'the method of proof must be "packing" here')
        return by_cases
    if method == "couples":
        from certcore.checker.rules.couples import couples_claims

        require(audit.stability.as_in_paper, f"the rules for couples do not hold in {audit.stability.name}")
        return couples_claims
    require(method == "cases", f"there is no method of proof called {quote(method)}")
    return by_cases


def _check_settings(certificate: Certificate) -> None:
    """Confirm that the question makes sense."""
    require(certificate.core in CORES, f"core: {quote(certificate.core)} is not weak, strong or tu")
    for key, floor in (("slack", 0), ("slack_lower_bound", 0), ("max_coalition", 1)):
        with step(key):
            if (value := getattr(certificate, key)) is not None:
                integer(value, floor)
    answer, slack, lower_bound = certificate.answer, certificate.slack, certificate.slack_lower_bound
    if lower_bound is not None:
        fits = {
            "in-core": slack == lower_bound == 0,
            "blocked": slack is None or lower_bound <= slack,
            "found": slack is not None and lower_bound <= slack,
            "unknown": slack is None and lower_bound == 0,
        }
        require(fits.get(answer), "slack_lower_bound: it does not fit the slack and the answer")
    if certificate.near is not None:
        require(certificate.question == "solve", "near: it does not fit the question")
        with step("near"):
            _numbered(certificate.game, certificate.near)
    if answer == "found":
        stays_near = certificate.objective is not None and certificate.objective.name == NEAR
        require(stays_near == (certificate.near is not None), "near: it does not fit the objective")


def _check_fields(certificate: Certificate) -> list[Edge]:
    """Confirm that the fields fit the answer and each other, and return the matching."""
    game, question, answer = certificate.game, certificate.question, certificate.answer
    require(
        answer in _ANSWERS.get(question, ()), f"answer: {quote(answer)} does not answer {quote(question)}"
    )
    require(
        (certificate.blocking is not None) == (answer == "blocked"), "blocking: it does not fit the answer"
    )
    require(certificate.objective is None or answer == "found", "objective: it does not fit the answer")
    has_matching = question == "verify" or answer == "found"
    require((certificate.matching is not None) == has_matching, "matching: it does not fit the answer")
    with step("matching"):
        matching = _numbered(game, certificate.matching or [])
    expected = game.by_name(game.utilities(matching)) if has_matching else None
    require(certificate.utilities == expected, "utilities: they are not those of the matching")
    objective = certificate.objective
    if objective is not None:
        require(objective.name in (*OBJECTIVES, NEAR), "objective: its name is unknown")
        figure = {"transplants": "number of transplants", NEAR: "number of transplants kept"}
        scored, name = certificate.goal(objective.name)
        require(
            objective.value == scored.value_of(matching, name),
            f"objective: not the matching's {figure.get(objective.name, 'weight')}",
        )
    needs_one = certificate.packing and answer == "found"
    require(objective or not needs_one, "objective: a proof by packing needs one for this answer")
    return matching


def _numbered(game: Game, pairs: list[NamedExchange]) -> list[Edge]:
    try:
        return game.number_matching(pairs)
    except InputError as error:
        raise InvalidCertificate(str(error).rstrip(".")) from None


def _check_blocking(audit: Audit, blocking: Blocking, utilities: list[int]) -> int:
    """Returns what the members gain in total."""
    game, stability = audit.game, audit.stability
    names = set(blocking.coalition)
    require(len(names) == len(blocking.coalition), "a member is listed twice")
    require(names <= game.players.keys(), "a member is not a player of the game")
    members = {i for i, name in enumerate(game.names) if name in names}
    plan = _numbered(game, blocking.matching)
    require(
        members.issuperset(game.owner[v] for exchange in plan for v in exchange),
        "its matching uses a vertex from outside the coalition",
    )
    offered = game.utilities(plan)
    gains = [offered[i] - utilities[i] for i in members]
    require(max(gains, default=0) > 0, "nobody gains")
    if stability.member_gain is not None:
        require(min(gains) >= 0, "a member loses")
        require(min(gains) >= stability.member_gain, "in the weak core every member has to gain")
    require(sum(gains) > stability.slack, f"its members gain {sum(gains)} in total, which is not enough")
    require(stability.allows(len(members)), "it has more members than max_coalition")
    return sum(gains)


def _check_two_way_optimum(audit: Audit, objective: Objective, proof: object, matching: list[Edge]) -> None:
    """Scores are weights made whole, negated for min-weight. A bonus per edge cancels between equal sizes."""
    game, size_first = audit.game, objective.name == "transplants-then-weight"
    factor = common_denominator(game.weights.values()) * (-1 if objective.name == "min-weight" else 1)
    with step("proof.bonus"):
        bonus = integer(field(proof, "bonus"), 0)
        if bonus and not size_first:
            stability = audit.stability
            everyone_objects = not stability.member_gain and stability.allows(len(game.names))
            # One more edge is a gain of two transplants.
            require(
                everyone_objects and stability.slack < 2, "the matchings to be compared may differ in size"
            )
            audit.rely_on(_CORE_IS_LARGEST.format(core=stability.name))
    plain = {edge: int(weight * factor) for edge, weight in game.weights.items()}
    scores = {edge: score + bonus for edge, score in plain.items()}
    with step("proof.unconstrained"):
        free = _check_heaviest(audit, field(proof, "unconstrained"), scores if size_first else plain)
        require(not size_first or len(free) == len(matching), "it is not a largest matching")
    claimed = objective.value if objective.bound is None else objective.bound
    with step("proof.best"):
        evidence = field(proof, "best")
        ceiling = math.floor(claimed * factor) + bonus * len(matching)
        method = _method(audit, evidence, empty_and_best)
        equal_sizes = (bonus, len(matching)) if method is empty_and_best and (bonus or size_first) else ()
        method.check_best(audit, evidence, scores, ceiling, *equal_sizes)


def _check_heaviest(audit: Audit, evidence: object, scores: dict[Edge, int]) -> list[Edge]:
    game = audit.game
    matching = audit.matching(field(evidence, "matching"))
    dual = read_dual(audit, field(evidence, "dual"), scores, game.owner, len(game.names))
    require(
        dual.ceiling([0] * len(game.names)) <= sum(scores[edge] for edge in matching), "it is not the best"
    )
    return matching

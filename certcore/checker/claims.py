"""What each answer claims, and which evidence proves it."""

import math
from types import ModuleType

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, require, step
from certcore.checker.rules import empty_and_best, stable
from certcore.checker.rules.barriers import check_largest
from certcore.checker.rules.duals import read_dual
from certcore.checker.rules.packing_optima import check_optimum
from certcore.model.certificate import CERTIFICATE_FORMATS, OBJECTIVES, Blocking, Certificate, Objective
from certcore.model.game import Edge, Game, NamedExchange
from certcore.model.stability import CORES
from certcore.support.errors import InputError, InvalidCertificate, Unproved, quote
from certcore.support.exact_numbers import common_denominator

_ANSWERS = {"verify": ("in-core", "blocked", "unknown"), "solve": ("found", "empty", "unknown")}
_STRONG_CORE_IS_LARGEST = (
    "Berge's theorem: a matching that is not largest has an augmenting path, so all players together "
    "block it and it is not in the strong core."
)


def check_certificate(certificate: Certificate, limit_work: bool = True) -> list[str]:
    """Confirm the whole claim and return the theorems relied on, or raise InvalidCertificate."""
    answer, proof = certificate.answer, certificate.proof
    packing = certificate.format == CERTIFICATE_FORMATS[1]
    audit = Audit(certificate.game, certificate.stability, proof, limit_work, packing)
    matching = _check_fields(certificate)
    utilities = certificate.game.utilities(matching)
    if answer == "unknown":
        raise Unproved("the answer is unknown, so the certificate proves nothing")
    if certificate.blocking is not None:
        with step("blocking"):
            _check_blocking(audit, certificate.blocking, utilities)
        return audit.theorems
    if proof is None:
        raise Unproved("there is no proof, so the answer is not certified")
    if answer == "empty":
        with step("proof.empty"):
            evidence = field(proof, "empty")
            _method(audit, evidence, empty_and_best).check_empty(audit, evidence)
        return audit.theorems
    with step("proof.stable"):
        evidence = field(proof, "stable")
        _method(audit, evidence, stable).check_stable(audit, evidence, utilities)
    objective = certificate.objective
    if (
        answer == "found"
        and not packing
        and (objective is None or objective.name == "transplants-then-weight")
    ):
        with step("proof.largest"):
            check_largest(audit, field(proof, "largest"), len(matching))
    if objective is None:
        return audit.theorems
    if not objective.optimal and objective.bound is None:
        raise Unproved("the matching is in the core, but it is not proved to be the best")
    require(not objective.optimal or objective.bound is None, "objective: a bound goes with optimal = false")
    (check_optimum if packing else _check_two_way_optimum)(audit, objective, proof, matching)
    if not objective.optimal:
        raise Unproved("the matching is in the core and the bound holds, but it is not proved to be the best")
    return audit.theorems


def _method(audit: Audit, evidence: object, by_cases: ModuleType) -> ModuleType:
    method = field(evidence, "by")
    if audit.packing:
        require(method == "packing", 'in format 2 the method of proof is "packing"')
        return by_cases
    if method == "couples":
        from certcore.checker.rules import couples_claims

        return couples_claims
    require(method == "cases", f"there is no method of proof called {quote(method)}")
    return by_cases


def _check_fields(certificate: Certificate) -> list[Edge]:
    """Confirm that the fields fit the answer and each other, and return the matching."""
    game, question, answer = certificate.game, certificate.question, certificate.answer
    require(certificate.core in CORES, f"core: {quote(certificate.core)} is neither weak nor strong")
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
        require(objective.name in OBJECTIVES, "objective: its name is unknown")
        figure = "number of transplants" if objective.name == "transplants" else "weight"
        require(
            objective.value == game.value_of(matching, objective.name),
            f"objective: not the matching's {figure}",
        )
    in_format_1 = certificate.format == CERTIFICATE_FORMATS[0]
    require(objective or in_format_1 or answer != "found", "objective: format 2 needs one for this answer")
    return matching


def _numbered(game: Game, pairs: list[NamedExchange]) -> list[Edge]:
    try:
        return game.number_matching(pairs)
    except InputError as error:
        raise InvalidCertificate(str(error).rstrip(".")) from None


def _check_blocking(audit: Audit, blocking: Blocking, utilities: list[int]) -> None:
    game = audit.game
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
    require(min(gains) >= 0, "a member loses")
    require(min(gains) >= audit.stability.member_gain, "in the weak core every member has to gain")


def _check_two_way_optimum(audit: Audit, objective: Objective, proof: object, matching: list[Edge]) -> None:
    """Scores are weights made whole, negated for min-weight. A bonus per edge cancels between equal sizes."""
    game, size_first = audit.game, objective.name == "transplants-then-weight"
    factor = common_denominator(game.weights.values()) * (-1 if objective.name == "min-weight" else 1)
    with step("proof.bonus"):
        bonus = integer(field(proof, "bonus"), 0)
        if bonus and not size_first:
            require(audit.stability.core == "strong", "the matchings to be compared may differ in size")
            audit.rely_on(_STRONG_CORE_IS_LARGEST)
    plain = {edge: int(weight * factor) for edge, weight in game.weights.items()}
    scores = {edge: score + bonus for edge, score in plain.items()}
    with step("proof.unconstrained"):
        free = _check_heaviest(audit, field(proof, "unconstrained"), scores if size_first else plain)
        require(not size_first or len(free) == len(matching), "it is not a largest matching")
    claimed = objective.value if objective.bound is None else objective.bound
    with step("proof.best"):
        evidence = field(proof, "best")
        ceiling = math.floor(claimed * factor) + bonus * len(matching)
        _method(audit, evidence, empty_and_best).check_best(audit, evidence, scores, ceiling)


def _check_heaviest(audit: Audit, evidence: object, scores: dict[Edge, int]) -> list[Edge]:
    game = audit.game
    matching = audit.matching(field(evidence, "matching"))
    dual = read_dual(audit, field(evidence, "dual"), scores, game.owner, len(game.names))
    require(
        dual.ceiling([0] * len(game.names)) <= sum(scores[edge] for edge in matching), "it is not the best"
    )
    return matching

"""What each answer claims, and which evidence proves it."""

from certcore.checker.audit import Audit
from certcore.checker.fields import bad_input_is_invalid, field, integer, require, step
from certcore.checker.kept_exchanges import check_given_plans, check_standing
from certcore.checker.rules import empty_and_best, stable
from certcore.checker.rules.alone import check_alone
from certcore.checker.rules.goals import Scores
from certcore.checker.rules.ranking import check_in_core, check_unconstrained
from certcore.model.certificate import Blocking, Certificate
from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.ranking.criteria import NEAR, require_ranking
from certcore.model.ranking.measure import Measure
from certcore.model.stability import CORES
from certcore.support.errors import Unproved, quote

_ANSWERS = {"verify": ("in-core", "blocked", "unknown"), "solve": ("found", "empty", "unknown")}


def check_certificate(certificate: Certificate, limit_work: bool = True) -> list[str]:
    """Confirm the whole claim and return the theorems relied on, or raise InvalidCertificate."""
    _check_settings(certificate)
    check_given_plans(certificate)
    if certificate.standing:
        _check_ranking(certificate, _check_fields(certificate))
        check_standing(certificate)
        certificate = certificate.rest()
    answer, proof, lower_bound = certificate.answer, certificate.proof, certificate.slack_lower_bound
    audit = Audit(certificate.game, certificate.stability, proof, limit_work)
    matching = _check_fields(certificate)
    utilities = certificate.game.utilities(matching)
    ranking, scores = certificate.ranking or [], Scores(audit, _check_ranking(certificate, matching))
    best_of_all = check_unconstrained(scores, ranking, proof, matching)
    if proof is not None and proof.get("alone") is not None:
        check_alone(certificate.game, proof["alone"], limit_work)
    if answer == "unknown":
        raise Unproved("the answer is unknown, so the certificate proves nothing")
    if certificate.blocking is not None:
        with step("blocking"):
            gain = _check_blocking(audit, certificate.blocking, utilities)
        require(lower_bound in (None, gain), "slack_lower_bound: it is not what the coalition gains")
        if proof is None and any(level.unconstrained is not None for level in ranking):
            raise Unproved("the coalition blocks, but there is no proof of the unconstrained values")
        if lower_bound is None:
            return audit.theorems
        if certificate.slack is None:
            raise Unproved("the coalition blocks, but it is not proved that none gains more")
    if proof is None:
        raise Unproved("there is no proof, so the answer is not certified")
    if answer == "empty" or (answer == "found" and lower_bound):
        key = "least" if lower_bound else "empty"
        if lower_bound:
            audit.stability = certificate.stability.with_slack(lower_bound - 1)
        with step(f"proof.{key}"):
            empty_and_best.check_empty(audit, field(proof, key))
        if answer == "empty":
            return audit.theorems
    audit.stability = certificate.stability.with_slack(certificate.slack or 0)
    with step("proof.stable"):
        stable.check_stable(audit, field(proof, "stable"), utilities)
    confirmed = f"the matching is in {audit.stability.short_name}"
    if answer == "found":
        check_in_core(scores, ranking, proof, best_of_all, sum(utilities))
        for level in (level for level in ranking if not level.optimal):
            holds = " and the bound holds" * (level.bound is not None)
            by = f" by {level.name}" * (len(ranking) > 1)
            raise Unproved(f"{confirmed}{holds}, but it is not proved to be the best{by}")
    if certificate.slack_is_open:
        raise Unproved(f"{confirmed}, but it is not proved that this slack is the least")
    return audit.theorems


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


def _check_fields(certificate: Certificate) -> list[Exchange]:
    """Confirm that the fields fit the answer and each other, and return the matching."""
    game, question, answer = certificate.game, certificate.question, certificate.answer
    require(
        answer in _ANSWERS.get(question, ()), f"answer: {quote(answer)} does not answer {quote(question)}"
    )
    require(
        (certificate.blocking is not None) == (answer == "blocked"), "blocking: it does not fit the answer"
    )
    has_matching = question == "verify" or answer == "found"
    require((certificate.matching is not None) == has_matching, "matching: it does not fit the answer")
    with step("matching"):
        matching = _numbered(game, certificate.matching or [])
    expected = game.by_name(game.utilities(matching)) if has_matching else None
    require(certificate.utilities == expected, "utilities: they are not those of the matching")
    return matching


def _check_ranking(certificate: Certificate, matching: list[Exchange]) -> list[Measure]:
    """Confirm the donors, and the plan's value at each level."""
    game, ranking, found = certificate.game, certificate.ranking, certificate.answer == "found"
    with step("donors"), bad_input_is_invalid():
        named = game.named_donors(certificate.matching or [], strict=True)
    with step("ranking"), bad_input_is_invalid():
        require(found or ranking is None or certificate.question == "verify", "it does not fit the answer")
        if ranking is None and not found:
            return []
        require_ranking(list(certificate.criteria))
        require((NEAR in certificate.criteria) == (certificate.near is not None), "it does not fit near")
        measures, donors = certificate.measures(), game.giving_donors(matching if game.donors else [], named)
        for level, measure in zip(ranking or (), measures):
            with step(level.name):
                require(level.value == measure.of_plan(matching, donors), "not the matching's value")
                require((level.optimal is not None) == found, '"optimal" does not fit the answer')
                require(level.bound is None or level.optimal is False, "a bound goes with optimal = false")
    return measures


def _numbered(game: Game, pairs: list[NamedExchange]) -> list[Exchange]:
    with bad_input_is_invalid():
        return game.number_matching(pairs)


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

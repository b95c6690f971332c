"""A checked certificate in plain words, for the terminal and the report."""

from collections import Counter

from certcore.explain.player_rows import offered_by_coalition
from certcore.model.certificate import Certificate
from certcore.support.exact_numbers import Weight, decimal_text
from certcore.support.plurals import counted, listed


def verdict(certificate: Certificate) -> str:
    """The answer in one sentence."""
    answer, core = certificate.answer, f"the {certificate.core} core"
    how = certificate.stability.in_words
    if answer == "unknown":
        if certificate.question == "solve":
            return f"Unknown: the time limit ran out before a matching in {core} was found or ruled out."
        return f"Unknown: the time limit ran out before it was decided whether the matching is in {core}."
    if answer == "in-core":
        return f"The matching is in {core}: no group can leave so that {how}."
    if answer == "empty":
        return f"{core.capitalize()} is empty: whatever the matching, some group can leave so that {how}."
    if answer == "blocked":
        return f"The matching is blocked, so it is not in {core}: {_leavers(certificate)}."
    transplants = counted(2 * len(certificate.matching or ()), "transplant")
    objective = certificate.objective
    if objective is None:
        return f"Found a matching in {core} with {transplants}, the most that any matching has."
    best = "the least" if objective.name == "min-weight" else "the most"
    among = "among the largest in the core" if objective.name == "transplants-then-weight" else "in the core"
    ending = f"{best} {among}" if objective.optimal else "but time ran out before it was proved the best"
    return (
        f"Found a matching in {core} with {transplants} and weight {decimal_text(objective.value)}, {ending}."
    )


def _leavers(certificate: Certificate) -> str:
    offered, now = offered_by_coalition(certificate), certificate.utilities or {}
    gainers = [name for name in offered if offered[name] > now[name]]
    if len(offered) == 1:
        return f"{gainers[0]} gains by leaving alone"
    if len(gainers) == len(offered):
        return f"if {listed(gainers)} leave together, every member gains"
    gain = "gains" if len(gainers) == 1 else "gain"
    return f"if {listed(list(offered))} leave together, nobody loses and {listed(gainers)} {gain}"


def unconstrained_weight(certificate: Certificate) -> Weight | None:
    """For a weight objective with a proof: the best value when the core is ignored."""
    objective = certificate.objective
    if (
        objective is None
        or certificate.proof is None
        or not (objective.optimal or objective.bound is not None)
    ):
        return None
    ends = certificate.proof["unconstrained"]["matching"]
    return certificate.game.weight_of(zip(ends[::2], ends[1::2]))


def objective_lines(certificate: Certificate) -> list[str]:
    """The proved bound, if time ran out, and the price of stability."""
    objective, free = certificate.objective, unconstrained_weight(certificate)
    if objective is None or free is None:
        return []
    gap = decimal_text(max(free, objective.value) - min(free, objective.value))
    best, value = decimal_text(free), decimal_text(objective.value)
    if objective.bound is None:
        return [
            f"Price of stability: {gap}. The best weight is {best} with no core constraint, "
            f"against {value} in the core."
        ]
    side = "at least" if objective.name == "min-weight" else "at most"
    return [
        f"Proved bound: the best weight in the core is {side} {decimal_text(objective.bound)}.",
        f"Price of stability: at most {gap}. The best weight is {best} with no core constraint, "
        f"against {value} found in the core.",
    ]


def proof_outline(certificate: Certificate) -> list[str]:
    """For an empty core proved by cases: how much the proof holds."""
    evidence = (certificate.proof or {}).get("empty") if certificate.answer == "empty" else None
    if evidence is None or evidence["by"] != "cases":
        return []
    rules = Counter(step["rule"] for step in evidence["steps"])
    return [
        f"The proof lists {counted(rules['offer'], 'offer')} by coalitions and "
        f"{counted(rules['barrier'], 'barrier')}, which between them rule out every matching."
    ]

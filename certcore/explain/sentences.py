"""A checked certificate in plain words, for the terminal and the report."""

from collections import Counter
from collections.abc import Sequence

from certcore.explain.player_rows import offered_by_coalition
from certcore.model.certificate import CERTIFICATE_FORMATS, Certificate, Objective
from certcore.model.game import Exchange, Game
from certcore.support.exact_numbers import decimal_text
from certcore.support.plurals import counted, listed


def word_for_plan(game: Game) -> str:
    """A set of two-way exchanges is a matching; any other is just a plan."""
    return "matching" if game.two_way else "plan"


def limits_in_words(game: Game) -> str:
    """Such as 'cycles of up to 3 pairs, and no chains'."""
    cycles = "two-way exchanges" if game.max_cycle == 2 else f"cycles of up to {game.max_cycle} pairs"
    return f"{cycles}, and " + (
        f"chains of up to {counted(game.max_chain, 'pair')}" if game.max_chain else "no chains"
    )


def exchange_in_words(game: Game, exchange: Sequence[str]) -> str:
    """An edge as 'a – b', a cycle as 'a → b → c → a', and a chain as 'altruist a → b → c'."""
    if game.two_way:
        return " – ".join(exchange)
    if game.is_chain([game.index[exchange[0]]]):
        return "altruist " + " → ".join(exchange)
    return " → ".join([*exchange, exchange[0]])


def verdict(certificate: Certificate) -> str:
    """The answer in one sentence."""
    answer, core = certificate.answer, f"the {certificate.core} core"
    how, plan = certificate.stability.in_words, word_for_plan(certificate.game)
    if answer == "unknown":
        if certificate.question == "solve":
            return f"Unknown: the time limit ran out before a {plan} in {core} was found or ruled out."
        return f"Unknown: the time limit ran out before it was decided whether the {plan} is in {core}."
    if answer == "in-core":
        return f"The {plan} is in {core}: no group can leave so that {how}."
    if answer == "empty":
        return f"{core.capitalize()} is empty: whatever the {plan}, some group can leave so that {how}."
    if answer == "blocked":
        return f"The {plan} is blocked, so it is not in {core}: {_leavers(certificate)}."
    transplants = counted(sum((certificate.utilities or {}).values()), "transplant")
    found, objective = f"Found a {plan} in {core} with {transplants}", certificate.objective
    if objective is None:
        return f"{found}, the most that any {plan} has."
    if objective.name != "transplants":
        found += f" and weight {decimal_text(objective.value)}"
    if not objective.optimal:
        return f"{found}, but time ran out before it was proved the best."
    best = "the least" if objective.name == "min-weight" else "the most"
    among = "among the largest in the core" if objective.name == "transplants-then-weight" else "in the core"
    return f"{found}, {best} {among}."


def _leavers(certificate: Certificate) -> str:
    offered, now = offered_by_coalition(certificate), certificate.utilities or {}
    gainers = [name for name in offered if offered[name] > now[name]]
    if len(offered) == 1:
        return f"{gainers[0]} gains by leaving alone"
    if len(gainers) == len(offered):
        return f"if {listed(gainers)} leave together, every member gains"
    gain = "gains" if len(gainers) == 1 else "gain"
    return f"if {listed(list(offered))} leave together, nobody loses and {listed(gainers)} {gain}"


def unconstrained_plan(certificate: Certificate) -> list[Exchange] | None:
    """The best plan when the core is ignored, if the checker has confirmed one."""
    objective, proof = certificate.objective, certificate.proof
    if objective is None or proof is None or not (objective.optimal or objective.bound is not None):
        return None
    if proof["unconstrained"] is None:
        return None
    written = proof["unconstrained"]["matching"]
    return list(
        zip(written[::2], written[1::2])
        if certificate.format == CERTIFICATE_FORMATS[0]
        else map(tuple, written)
    )


def objective_lines(certificate: Certificate) -> list[str]:
    """The proved bound, if time ran out, and the price of stability."""
    objective, lines = certificate.objective, []
    if objective is None or certificate.proof is None:
        return []
    if objective.bound is not None:
        bound = decimal_text(objective.bound)
        if objective.name == "transplants":
            lines.append(f"Proved bound: no plan in the core has more than {bound} transplants.")
        else:
            side = "at least" if objective.name == "min-weight" else "at most"
            lines.append(f"Proved bound: the best weight in the core{_among(certificate)} is {side} {bound}.")
    if (free := unconstrained_plan(certificate)) is not None:
        lines.append(_price_of_stability(certificate, objective, free))
    return lines


def _among(certificate: Certificate) -> str:
    """Under transplants-then-weight, weights are compared only between plans of one size."""
    if certificate.objective is None or certificate.objective.name != "transplants-then-weight":
        return ""
    return f" with {counted(sum((certificate.utilities or {}).values()), 'transplant')}"


def _price_of_stability(certificate: Certificate, objective: Objective, free: list[Exchange]) -> str:
    game, size = certificate.game, sum((certificate.utilities or {}).values())
    most, size_first = game.transplants(free), objective.name == "transplants-then-weight"
    in_transplants = objective.name == "transplants" or (size_first and most > size)
    proved = objective.optimal or (size_first and in_transplants)
    opening, in_core = ("", "in the core") if proved else ("at most ", "found in the core")
    if in_transplants:
        return (
            f"Price of stability: {opening}{counted(most - size, 'transplant')}. The most transplants are "
            f"{most:,} with no core constraint, against {size:,} {in_core}."
        )
    best = game.weight_of(free)
    gap = decimal_text(max(best, objective.value) - min(best, objective.value))
    return (
        f"Price of stability: {opening}{gap}. "
        f"The best weight{_among(certificate)} is {decimal_text(best)} with no core constraint, "
        f"against {decimal_text(objective.value)} {in_core}."
    )


def proof_outline(certificate: Certificate) -> list[str]:
    """For an empty core proved by cases: how much the proof holds."""
    evidence = (certificate.proof or {}).get("empty") if certificate.answer == "empty" else None
    if evidence is None or evidence["by"] == "couples":
        return []
    rules = Counter(step["rule"] for step in evidence["steps"])
    limits = counted(rules["barrier"], "barrier")
    if evidence["by"] == "packing":
        limits = counted(rules["prices"] + rules["branch"], "limit") + " on what players can get together"
    return [
        f"The proof lists {counted(rules['offer'], 'offer')} by coalitions and {limits}, "
        f"which between them rule out every {word_for_plan(certificate.game)}."
    ]

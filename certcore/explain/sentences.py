"""A checked certificate in plain words, for the terminal and the report."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from certcore.explain.player_rows import offered_by_coalition
from certcore.model.certificate import NEAR, Certificate, Objective
from certcore.model.game import Exchange, Game
from certcore.model.plan_word import word_for_plan
from certcore.model.stability import Stability
from certcore.support.exact_numbers import Weight, decimal_text
from certcore.support.plurals import counted, listed

_SIZE_FIRST = ("transplants-then-weight", NEAR)


def exchange_in_words(game: Game, exchange: Sequence[str]) -> str:
    """An edge as 'a – b', a cycle as 'a → b → c → a', and a chain as 'altruist a → b → c'."""
    if game.two_way:
        return " – ".join(exchange)
    if game.is_chain([game.index[exchange[0]]]):
        return "altruist " + " → ".join(exchange)
    return " → ".join([*exchange, exchange[0]])


def verdict(certificate: Certificate) -> str:
    """The answer in one sentence, with the exchanges that were allowed."""
    answer, stability = certificate.answer, certificate.stability
    core, plan = stability.name, word_for_plan(certificate.game)
    when = f"when {certificate.game.allowed} are allowed"
    leaving = f"{stability.group} can leave so that {stability.in_words}"
    if answer == "unknown":
        late = "Unknown: the time limit ran out before"
        if certificate.question == "verify":
            return f"{late} it was decided whether the {plan} is in {core} {when}."
        if certificate.slack_is_open:
            return f"{late} a {plan} was found for {core}, at any slack, {when}."
        return f"{late} a {plan} in {core} was found or ruled out, {when}."
    if answer == "in-core":
        return f"The {plan} is in {core} {when}: no {leaving}."
    if answer == "empty":
        return f"T{core[1:]} is empty {when}: whatever the {plan}, some {leaving}."
    if answer == "blocked":
        return f"The {plan} is blocked, so it is not in {core} {when}: {_leavers(certificate)}."
    found = f"Found a {plan} in {core} with {counted(_size(certificate), 'transplant')}"
    objective = certificate.objective
    if objective is None:
        return f"{found}, the most that any {plan} has, {when}."
    if objective.name == NEAR:
        found += f", {decimal_text(objective.value)} of them kept from the given plan"
    elif objective.name != "transplants":
        found += f" and weight {decimal_text(objective.value)}"
    if not objective.optimal:
        return f"{found}, {when}, but time ran out before it was proved the best."
    within = "that relaxed core" if stability.relaxed else "the core"
    if objective.name == NEAR:
        return f"{found}, {when}. No {plan} in {within} has more transplants, or has as many and keeps more."
    best = "the least" if objective.name == "min-weight" else "the most"
    among = "among the largest " * (objective.name in _SIZE_FIRST)
    return f"{found}, {best} {among}in {within}, {when}."


def _size(certificate: Certificate) -> int:
    return sum((certificate.utilities or {}).values())


def _leavers(certificate: Certificate) -> str:
    offered, now = offered_by_coalition(certificate), certificate.utilities or {}
    gainers = [name for name in offered if offered[name] > now[name]]
    losers = [name for name in offered if offered[name] < now[name]]
    total = counted(sum(offered[name] - now[name] for name in offered), "transplant")
    total_counts = certificate.stability.slack > 0 or certificate.slack_lower_bound is not None
    if len(offered) == 1:
        return f"{gainers[0]} gains {f'{total} ' * total_counts}by leaving alone"
    together = f"if {listed(list(offered))} leave together"
    if losers:
        return (
            f"{together}, they gain {total} in total, though {listed(losers)} lose{'s' * (len(losers) == 1)}"
        )
    how = f"nobody loses and {listed(gainers)} gain{'s' * (len(gainers) == 1)}"
    if len(gainers) == len(offered):
        how = "every member gains"
    return f"{together}, {how}{f', by {total} in total' * total_counts}"


def assurance_in_words(stability: Stability) -> str:
    """What a board can say of a plan that is stable with this slack or limit."""
    if not stability.slack:
        return f"No {stability.group} can leave so that {stability.in_words}."
    provisos = {
        "weak": ", unless one of its members gained nothing",
        "strong": ", unless one of its members lost",
    }
    return (
        f"No {stability.group} could gain more than {counted(stability.slack, 'transplant')} in total "
        f"by leaving{provisos.get(stability.core, '')}."
    )


def slack_lines(certificate: Certificate) -> list[str]:
    """What the slack and the limit mean, and what is known of the least slack."""
    stability, slack, lower_bound = certificate.stability, certificate.slack, certificate.slack_lower_bound
    answer, plan = certificate.answer, word_for_plan(certificate.game)
    lines = []
    if answer == "found" and stability.relaxed:
        lines.append(assurance_in_words(stability))
    if answer == "blocked" and lower_bound is not None and slack is not None:
        lines.append(assurance_in_words(stability.with_slack(slack)))
    if (lines or answer == "in-core") and not stability.allows(len(certificate.game.names)):
        lines.append("Larger groups were not considered.")
    if lower_bound is None or answer == "unknown":
        return lines
    if lower_bound == slack == 0:
        return [*lines, f"The {plan} needs no slack."]
    needed = f"the least slack that {'any' if answer == 'found' else 'this'} {plan} needs"
    if lower_bound == slack:
        return [*lines, f"T{needed[1:]} is {slack:,}."]
    known = f"{lower_bound:,} or more" if slack is None else f"from {lower_bound:,} to {slack:,}"
    return [*lines, f"Time ran out before {needed} was known. It is {known}."]


def partly_confirmed(certificate: Certificate) -> str:
    """For a certificate with a proof that stops short of its whole question."""
    if certificate.answer == "blocked":
        return "The checker has confirmed that the group blocks, but not that none gains more."
    unproved = ["its slack is the least"] * certificate.slack_is_open
    if certificate.objective is not None and not certificate.objective.optimal:
        unproved.append("it is the best")
    return (
        f"The checker has confirmed that the {word_for_plan(certificate.game)} is in "
        f"{certificate.stability.short_name}, but not that {' or that '.join(unproved)}."
    )


def unconstrained_plan(certificate: Certificate) -> list[Exchange] | None:
    """The best plan when the core is ignored, if the checker has confirmed one."""
    objective, proof = certificate.objective, certificate.proof
    if objective is None or proof is None or not (objective.optimal or objective.bound is not None):
        return None
    if proof["unconstrained"] is None:
        return None
    written = proof["unconstrained"]["matching"]
    return list(zip(written[::2], written[1::2]) if not certificate.packing else map(tuple, written))


def objective_lines(certificate: Certificate) -> list[str]:
    """The proved bound, if time ran out, and the price of stability."""
    objective, lines = certificate.objective, []
    if objective is None or certificate.proof is None:
        return []
    if objective.bound is not None:
        bound, core = decimal_text(objective.bound), certificate.stability.short_name
        if objective.name == "transplants":
            lines.append(f"Proved bound: no plan in {core} has more than {bound} transplants.")
        else:
            side = "at least" if objective.name == "min-weight" else "at most"
            lines.append(f"Proved bound: {_figure(certificate, objective)} in {core} is {side} {bound}.")
        lines.append(_gap(objective.value, objective.bound))
    if (free := unconstrained_plan(certificate)) is not None:
        lines.append(_price_of_stability(certificate, objective, free))
    return lines


def _gap(value: Weight, bound: Weight) -> str:
    """The share is rounded up, so that it never makes the plan look nearer than it is proved to be."""
    gap = max(value, bound) - min(value, bound)
    hundredths = math.ceil(Fraction(10_000 * gap) / max(value, -value)) if value else None
    share = (
        "" if hundredths is None else f", or {decimal_text(Fraction(hundredths, 100))}% of the value found"
    )
    return f"Gap: at most {decimal_text(gap)}{share}."


def _figure(certificate: Certificate, objective: Objective) -> str:
    """What is optimised. Where size comes first, only plans of one size are compared."""
    figure = "the most kept" if objective.name == NEAR else "the best weight"
    if objective.name not in _SIZE_FIRST:
        return figure
    plans = f"{word_for_plan(certificate.game)}s with {counted(_size(certificate), 'transplant')}"
    return f"among {plans}, {figure}"


def _price_of_stability(certificate: Certificate, objective: Objective, free: list[Exchange]) -> str:
    size, most = _size(certificate), certificate.game.transplants(free)
    size_first = objective.name in _SIZE_FIRST
    in_transplants = objective.name == "transplants" or (size_first and most > size)
    proved = objective.optimal or (size_first and in_transplants)
    opening, found = ("", "") if proved else ("at most ", "found ")
    in_core = f"{found}in {certificate.stability.short_name}"
    if in_transplants:
        return (
            f"Price of stability: {opening}{counted(most - size, 'transplant')}. The most transplants are "
            f"{most:,} with no core constraint, against {size:,} {in_core}."
        )
    best, figure = certificate.goal(objective.name)[0].weight_of(free), _figure(certificate, objective)
    lost = max(best, objective.value) - min(best, objective.value)
    gap = counted(int(lost), "kept transplant") if objective.name == NEAR else decimal_text(lost)
    return (
        f"Price of stability: {opening}{gap}. {figure[0].upper()}{figure[1:]} is {decimal_text(best)} "
        f"with no core constraint, against {decimal_text(objective.value)} {in_core}."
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

"""A checked certificate in plain words, for the terminal and the report."""

import math
from collections import Counter
from collections.abc import Callable, Sequence, Sized
from fractions import Fraction

from certcore.explain.level_table import criteria_of, first_short, has_best_of_all, levels_of
from certcore.explain.player_rows import offered_by_coalition
from certcore.model.certificate import Certificate, Level
from certcore.model.game import Game
from certcore.model.ranking.criteria import TRANSPLANTS, Criterion
from certcore.model.stability import Stability
from certcore.support.exact_numbers import Weight, decimal_text
from certcore.support.plurals import counted, listed


def verdict(certificate: Certificate, label: Callable[[str], str] = str) -> str:
    """The answer, with the exchanges that were allowed. `label` gives a player's name as it is shown."""
    answer, stability = certificate.answer, certificate.stability
    core, plan = stability.name, certificate.game.plan_word
    when = f"when {certificate.game.allowed_with(label)} are allowed"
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
        return f"T{core[1:]} is empty {when}: whatever the {plan}{_for_rest(certificate)}, some {leaving}."
    if answer == "blocked":
        return f"The {plan} is blocked, so it is not in {core} {when}: {_leavers(certificate, label)}."
    found = f"Found a {plan} in {core} with {counted(_size(certificate), 'transplant')}"
    criteria, levels = criteria_of(certificate), certificate.ranking or []
    proved, late = all(level.optimal for level in levels), "but time ran out before it was proved the best"
    within = "that relaxed core" if stability.relaxed else "that core" if stability.of_rest else "the core"
    if len(criteria) > 1:
        claim = f". It is the best in {within}" if proved else f", {late}"
        return f"{found}, {when}{claim} by this ranking: {', then '.join(each.best for each in criteria)}."
    [criterion], [level] = criteria, levels
    if criterion is not TRANSPLANTS and criterion.one:  # two counts side by side would read as a sum
        has = (
            f"{criterion.best} in {within}: {level.value:,}"
            if proved
            else f"{criterion.amount(level.value)}, {late}"
        )
        return f"{found}, {when}. It has {has}."
    if criterion is not TRANSPLANTS:
        found += f" and {criterion.amount(level.value)}"
    if not proved:
        return f"{found}, {when}, {late}."
    if _costs_nothing(certificate):
        return f"{found}, the most that any {plan} has{_keeping(certificate)}, {when}."
    return f"{found}, the {'most' if criterion.sense > 0 else 'least'} in {within}, {when}."


def _in_rest(certificate: Certificate) -> str:
    return " in the rest" * certificate.stability.of_rest


def _for_rest(certificate: Certificate) -> str:
    return " for the rest" * certificate.stability.of_rest


def _keeping(certificate: Certificate) -> str:
    """Follows any mention of plans outside the core."""
    return " (keeping the exchanges that stand)" * certificate.stability.of_rest


def _costs_nothing(certificate: Certificate) -> bool:
    """A two-way core holds a largest matching if it holds any, so its own engines give no price for size."""
    return criteria_of(certificate) == [TRANSPLANTS] and certificate.objective is None


def _size(certificate: Certificate) -> int:
    return sum((certificate.utilities or {}).values())


def is_everyone(game: Game, members: Sized) -> bool:
    """Such a group has nobody to leave. Its offer is just another plan."""
    return len(members) == len(game.names) > 1


def _leavers(certificate: Certificate, label: Callable[[str], str]) -> str:
    offered, now = offered_by_coalition(certificate), certificate.utilities or {}
    gainers = [label(name) for name in offered if offered[name] > now[name]]
    losers = [label(name) for name in offered if offered[name] < now[name]]
    total = counted(sum(offered[name] - now[name] for name in offered), "transplant")
    total_counts = certificate.stability.slack > 0 or certificate.slack_lower_bound is not None
    if len(offered) == 1:
        return f"{gainers[0]} gains {f'{total} ' * total_counts}by leaving alone"
    everyone, by = is_everyone(certificate.game, offered), f", by {total} in total" * total_counts
    if everyone and len(gainers) == len(offered):
        return f"every player could gain under another plan{by}"
    together = "under another plan" if everyone else f"if {listed(list(map(label, offered)))} leave together"
    if losers:
        they, lose = "the players" if everyone else "they", f"lose{'s' * (len(losers) == 1)}"
        return f"{together}, {they} gain {total} in total, though {listed(losers)} {lose}"
    how = f"nobody loses and {listed(gainers)} gain{'s' * (len(gainers) == 1)}"
    if len(gainers) == len(offered):
        how = "every member gains"
    return f"{together}, {how}{by}"


def assurance_in_words(stability: Stability) -> str:
    """What a board can say of a plan that is stable with this slack or limit."""
    leaving = " with what it has in the rest" * stability.of_rest
    if not stability.slack:
        return f"No {stability.group} can leave{leaving} so that {stability.in_words}."
    provisos = {
        "weak": ", unless one of its members gained nothing",
        "strong": ", unless one of its members lost",
    }
    return (
        f"No {stability.group} could gain more than {counted(stability.slack, 'transplant')} in total "
        f"by leaving{leaving}{provisos.get(stability.core, '')}."
    )


def slack_lines(certificate: Certificate) -> list[str]:
    """What the rest, the slack and the limit mean, and what is known of the least slack."""
    stability, slack, lower_bound = certificate.stability, certificate.slack, certificate.slack_lower_bound
    answer, plan = certificate.answer, certificate.game.plan_word
    lines = []
    if answer == "found" and stability.relaxed:
        lines.append(assurance_in_words(stability))
    if answer == "blocked" and lower_bound is not None and slack is not None:
        lines.append(assurance_in_words(stability.with_slack(slack)))
    if (lines or answer == "in-core") and not stability.allows(len(certificate.game.names)):
        lines.append("Larger groups were not considered.")
    if stability.of_rest:
        count = len(certificate.standing)
        lines.insert(
            0,
            "The rest is the pool without the people in the exchanges that stand, of which there "
            f"{'is' if count == 1 else 'are'} {count:,}. "
            "Nothing is claimed of a group that would break those up.",
        )
    if lower_bound is None or answer == "unknown":
        return lines
    if lower_bound == slack == 0:
        return [*lines, f"The {plan} needs no slack{_in_rest(certificate)}."]
    whose = "any" if answer == "found" else "this"
    needed = f"the least slack that {whose} {plan} needs{_in_rest(certificate)}"
    if lower_bound == slack:
        return [*lines, f"T{needed[1:]} is {slack:,}."]
    known = f"{lower_bound:,} or more" if slack is None else f"from {lower_bound:,} to {slack:,}"
    return [*lines, f"Time ran out before {needed} was known. It is {known}."]


def partly_confirmed(certificate: Certificate) -> str:
    """For a certificate with a proof that stops short of its whole question."""
    if certificate.answer == "blocked":
        return "The checker has confirmed that the group blocks, but not that none gains more."
    unproved = ["its slack is the least"] * certificate.slack_is_open
    if any(level.optimal is False for level in certificate.ranking or ()):
        unproved.append("it is the best" + " at every level" * (len(certificate.criteria) > 1))
    return (
        f"The checker has confirmed that the {certificate.game.plan_word} is in "
        f"{certificate.stability.short_name}, but not that {' or that '.join(unproved)}."
    )


def objective_lines(certificate: Certificate) -> list[str]:
    """What is proved if time ran out, and how the plan compares with the best of all."""
    if not certificate.ranking or certificate.proof is None:
        return []
    levels = levels_of(certificate)
    if certificate.answer != "found":
        return [] if levels[0].unconstrained is None else [_against_the_best(certificate, levels)]
    price = [_price_of_stability(certificate, levels)] if is_priced(certificate) else []
    return _open_level(certificate, levels) + price


def is_priced(certificate: Certificate) -> bool:
    """Whether the price of stability is given."""
    found = certificate.answer == "found"
    return found and not _costs_nothing(certificate) and has_best_of_all(certificate)


def _open_level(certificate: Certificate, levels: list[Level]) -> list[str]:
    """Which levels are proved, and the bound and gap of the first that is not."""
    n = next((n for n, level in enumerate(levels) if not level.optimal), None)
    if n is None:
        return []
    criteria, level, core = criteria_of(certificate), levels[n], certificate.stability.short_name
    lines, bound = [], level.bound
    if len(levels) > 1:
        done = f"and the best in {core} by {_all_of([each.words for each in criteria[:n]])}"
        lines.append(
            f"The {certificate.game.plan_word} is proved stable{_in_rest(certificate)}"
            f"{f', {done}' * bool(n)}. "
            f"Level {n + 1}, {criteria[n].words}, is the first that is not proved."
        )
    if bound is None and all(each.unconstrained == each.value for each in levels[:n]):
        bound = level.unconstrained
    if bound is None:
        return [*lines, "Time ran out before a bound on it was proved."] if lines else []
    rivals = f"no plan in {core}{f' with {_amounts(criteria[:n], levels)}' * bool(n)}"
    return [*lines, f"Proved bound: {rivals} has {criteria[n].beating(bound)}.", _gap(level.value, bound)]


def _all_of(phrases: Sequence[str]) -> str:
    """As `listed`, but never cut short."""
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def _amounts(criteria: Sequence[Criterion], levels: Sequence[Level]) -> str:
    return _all_of([criterion.amount(level.value) for criterion, level in zip(criteria, levels)])


def _gap(value: Weight, bound: Weight) -> str:
    """The share is rounded up, so that it never makes the plan look nearer than it is proved to be."""
    gap = max(value, bound) - min(value, bound)
    hundredths = math.ceil(Fraction(10_000 * gap) / max(value, -value)) if value else None
    share = (
        "" if hundredths is None else f", or {decimal_text(Fraction(hundredths, 100))}% of the value found"
    )
    return f"Gap: at most {decimal_text(gap)}{share}."


def _figure(criterion: Criterion, value: Weight) -> str:
    return f"{int(value):,}" if criterion.one else decimal_text(value)


def _price_of_stability(certificate: Certificate, levels: list[Level]) -> str:
    """At the first level that falls short. Later ones compare plans that already differ, so give no price."""
    criteria, plan, n = criteria_of(certificate), certificate.game.plan_word, first_short(levels)
    if n is None and len(levels) > 1:
        return (
            f"Price of stability: 0 at every level of this ranking. By these criteria the {plan} is as good "
            f"as the best with no core constraint{_keeping(certificate)}; no others were compared."
        )
    n = n or 0
    criterion, level, free = criteria[n], levels[n], levels[n].unconstrained or 0
    lost = criterion.sense * (free - level.value)
    if criterion.one:
        price, best = criterion.amount(lost) + " more" * (criterion.sense < 0 < lost), f"{criterion.best} are"
    else:
        price, best = f"{decimal_text(lost)} in {criterion.words}", f"the best {criterion.words} is"
    opening, found = ("", "") if level.optimal else ("at most ", "found ")
    where = f", at level {n + 1} of this ranking" * (len(levels) > 1)
    among = f"Among {plan}s with {_amounts(criteria[:n], levels)}, {best}" if n else f"T{best[1:]}"
    return (
        f"Price of stability: {opening}{price}{where}. {among} {_figure(criterion, free)} with no core "
        f"constraint{_keeping(certificate)}, against {_figure(criterion, level.value)} {found}in "
        f"{certificate.stability.short_name}."
    )


def _against_the_best(certificate: Certificate, levels: list[Level]) -> str:
    """For a plan that was given. What it lacks is no price of stability, since it was not chosen for that."""
    plan, n = certificate.game.plan_word, first_short(levels)
    if n is None:
        return f"By this ranking no {plan} is better, even with no core constraint."
    criterion, level = criteria_of(certificate)[n], levels[n]
    return (
        f"By this ranking the {plan} first falls short at level {n + 1}: "
        f"it has {criterion.amount(level.value)}, "
        f"against {_figure(criterion, level.unconstrained or 0)} in the best with no core constraint."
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
        f"which between them rule out every {certificate.game.plan_word}{_for_rest(certificate)}."
    ]

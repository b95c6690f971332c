"""The rows of a tradeoff as a table and in words, for the terminal and the page."""

from collections.abc import Sequence

from certcore.explain.level_table import criteria_of, first_short
from certcore.model.certificate import Certificate
from certcore.model.ranking.criteria import TRANSPLANTS, Criterion
from certcore.support.exact_numbers import Weight, decimal_text
from certcore.support.plurals import counted

Rows = Sequence[Certificate]  # each has found a plan, and they differ only in their rising slack


def costs_nothing(row: Certificate) -> bool:
    """Whether its plan is proved as good as the best of all."""
    return all(level.value == level.unconstrained for level in row.ranking or ())


def columns_of(rows: Rows) -> list[tuple[Criterion, list[Weight]]]:
    """Each criterion with its value in each row. The transplants come last if the ranking lacks them."""
    values = zip(*([level.value for level in row.ranking or ()] for row in rows))
    columns = list(zip(criteria_of(rows[0]), map(list, values)))
    if TRANSPLANTS.name not in rows[0].criteria:
        columns.append((TRANSPLANTS, [sum((row.utilities or {}).values()) for row in rows]))
    return columns


def heading_of(criterion: Criterion) -> str:
    return criterion.words[0].upper() + criterion.words[1:]


def proved_in(row: Certificate) -> str:
    """How much of a row is proved. Its plan always is, to be stable at its slack."""
    proved = sum(bool(level.optimal) for level in row.ranking or ())
    return "yes" if proved == len(row.criteria) else counted(proved, "level") if proved else "only stable"


def _leaving(row: Certificate) -> str:
    provisos = {"weak": " so that every member gains", "strong": " so that no member loses"}
    return f"by leaving{provisos.get(row.core, '')}"


def choice(rows: Rows) -> list[str]:
    """What the two ends of the table say, in plain words."""
    first = rows[0]
    gain = counted(first.slack_lower_bound or 0, "transplant")
    always = [f"Every plan lets some {first.stability.group} gain at least {gain} {_leaving(first)}."]
    return always * bool(first.slack_lower_bound) + _cost(rows)


def _cost(rows: Rows) -> list[str]:
    first, last, levels = rows[0], rows[-1], rows[0].ranking or []
    stablest = "The most stable plan" + " found in time" * (first.slack_lower_bound != first.slack)
    if costs_nothing(first):
        return [f"{stablest} is as good as the best of all, so there is nothing to choose."]
    if (n := first_short(levels)) is None:
        return ["A stable plan was found, but time ran out before the best of all was known."]
    criterion = criteria_of(first)[n]
    gap = criterion.sense * ((levels[n].unconstrained or 0) - levels[n].value)
    cost = criterion.amount(gap) if criterion.one else f"{decimal_text(gap)} in {criterion.words}"
    price = f"{stablest} falls short of the best of all by {'at most ' * (not levels[n].optimal)}{cost}."
    if not costs_nothing(last):
        return [price, "The table stops before it reaches a plan as good as that."]
    gain, group = counted(last.slack or 0, "transplant"), last.stability.group
    if rows[-2].cut_short:
        return [price, f"One plan as good as that lets no {group} gain more than {gain} {_leaving(last)}."]
    return [price, f"A plan as good as that lets a {group} gain {gain} {_leaving(last)}."]


def terms(rows: Rows, allowed: str) -> list[str]:
    """What each row claims. `allowed` has the game's rules in words."""
    first, stability = rows[0], rows[0].stability.with_slack(0)
    ranking = ", then ".join(criterion.best for criterion in criteria_of(first))
    best = "a plan" if any(row.cut_short for row in rows) else "the best plan"
    lines = [
        f"Each row has {best} in {stability.name} with a slack, when {allowed} are allowed: "
        f"no {stability.group} could gain more transplants in total than the slack {_leaving(first)}.",
        f"The ranking is {ranking}.",
    ]
    if first.criteria[1:] and rows[1:]:
        lines[-1] += " A row that is better by one criterion may be worse by a later one."
    return lines


def assurance(rows: Rows) -> str:
    """For rows whose certificates the checker has accepted."""
    unproved = [row for row in rows if proved_in(row) != "yes"]
    doubts = [f"{counted(len(unproved), 'row')} may not have the best plan"] * bool(unproved)
    doubts += ["a lower slack may be possible"] * (rows[0].slack_lower_bound != rows[0].slack)
    if not doubts:
        return "Certified: the checker has confirmed every row."
    late = ", and ".join(doubts)
    return f"The checker has confirmed that each plan is stable at its slack. Time ran out, so {late}."

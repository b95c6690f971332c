"""The table of a ranking's levels: the plan's value at each, beside the plans that it is compared with."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from certcore.model.certificate import Certificate, Level
from certcore.model.game import Exchange
from certcore.model.people import Donor
from certcore.model.ranking.criteria import Criterion, criterion_named
from certcore.model.rerun.earlier_plan import intact
from certcore.solvers.scoring import Scoring
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight, decimal_text

_LATER_LEVELS = (
    "The best plan of all is the best by the whole ranking, not at each level by itself. "
    "So a plan that falls short of it at one level may do better at a later one."
)
_WITH_STANDING = "Here the best plan of all keeps the exchanges that stand too."
_NO_BEST_OF_ALL = "The best plan of all is not shown: time ran out, or there is no proof of it."


@dataclass(frozen=True)
class LevelTable:
    criteria: list[str]  # such as 'most back-arcs'
    figures: dict[str, list[str]]  # by heading
    proved: list[str]  # empty unless time ran out
    note: str


def criteria_of(certificate: Certificate) -> list[Criterion]:
    """For their wording."""
    return list(map(criterion_named, certificate.criteria))


def has_best_of_all(certificate: Certificate) -> bool:
    """Whether the checker has confirmed the best plan when the core is ignored."""
    return bool(certificate.ranking) and (certificate.proof or {}).get("unconstrained") is not None


def levels_of(certificate: Certificate) -> list[Level]:
    """Its ranking, with the values of the best plan of all exactly where the proof has that plan."""
    levels = certificate.ranking or []
    if not has_best_of_all(certificate):
        return [replace(level, unconstrained=None) for level in levels]
    if all(level.unconstrained is not None for level in levels):
        return levels
    rest = certificate.rest()
    game, listed = rest.game, (rest.proof or {})["unconstrained"].get("matching")
    free = (
        game.number_matching(rest.matching or []) if listed is None else list(map(game.as_exchange, listed))
    )
    return [
        replace(level, unconstrained=level.value - own.value + value)
        for level, own, value in zip(levels, rest.ranking or (), _values(rest, free))
    ]


def _values(certificate: Certificate, plan: list[Exchange], named: Mapping[int, Donor] = {}) -> list[Weight]:
    """With the ranking's best donors wherever none is named."""
    game, measures = certificate.game, certificate.measures()
    donors = Scoring(game, measures, Clock()).donors(plan, named) if game.donors else {}
    return [measure.of_plan(plan, donors) for measure in measures]


def first_short(levels: list[Level]) -> int | None:
    """The first level at which the plan differs from the best of all, and so falls short of it."""
    return next((n for n, level in enumerate(levels) if level.unconstrained not in (None, level.value)), None)


def level_table(certificate: Certificate) -> LevelTable | None:
    """None if the sentences say it all, as they do of a plan that was found by one criterion."""
    found, game, near = certificate.answer == "found", certificate.game, certificate.near
    if len(certificate.criteria) <= found:
        return None
    levels, criteria = levels_of(certificate), criteria_of(certificate)
    columns = {"This plan" if found else "Given plan": [level.value for level in levels]}
    if best := [level.unconstrained for level in levels if level.unconstrained is not None]:
        columns["Best of all"] = best
    if near is not None:
        left = intact(game, near)
        heading = "Given plan" if len(left) == len(near) else "Left of given"
        columns[heading] = _values(certificate, game.number_matching(left), game.named_donors(left))
    ahead = any(c.sense * (level.value - free) > 0 for c, level, free in zip(criteria, levels, best))
    is_open = certificate.proof is not None and any(level.optimal is False for level in levels)
    remark = _LATER_LEVELS if ahead else "" if best else _NO_BEST_OF_ALL
    return LevelTable(
        [criterion.best.removeprefix("the ") for criterion in criteria],
        {heading: list(map(decimal_text, values)) for heading, values in columns.items()},
        ["yes" if level.optimal else "no" for level in levels if is_open],
        " ".join(filter(None, [_WITH_STANDING * (bool(best) and certificate.keep is not None), remark])),
    )

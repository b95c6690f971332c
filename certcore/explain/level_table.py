"""The table of a ranking's levels: the plan's value at each, beside the plans that it is compared with."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from certcore.model.certificate import Certificate, Level
from certcore.model.game import Exchange
from certcore.model.people import Donor
from certcore.model.ranking.criteria import Criterion, criterion_named
from certcore.solvers.scoring import Scoring
from certcore.support.clock import Clock
from certcore.support.exact_numbers import Weight, decimal_text

_LATER_LEVELS = (
    "The best plan of all is the best by the whole ranking, not at each level by itself. "
    "So a plan that falls short of it at one level may do better at a later one."
)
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


def unconstrained_plan(certificate: Certificate) -> list[Exchange] | None:
    """The best plan when the core is ignored, if the checker has confirmed one."""
    game, free = certificate.game, (certificate.proof or {}).get("unconstrained")
    if free is None or not certificate.ranking:
        return None
    if "matching" in free:
        return list(map(game.as_exchange, free["matching"]))
    return game.number_matching(certificate.matching or [])


def levels_of(certificate: Certificate) -> list[Level]:
    """Its ranking, with the values of the best plan of all exactly where the proof has that plan."""
    levels, free = certificate.ranking or [], unconstrained_plan(certificate)
    if free is not None and all(level.unconstrained is not None for level in levels):
        return levels
    values = [None] * len(levels) if free is None else _values(certificate, free)
    return [replace(level, unconstrained=value) for level, value in zip(levels, values)]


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
        columns["Given plan"] = _values(certificate, game.number_matching(near), game.named_donors(near))
    ahead = any(c.sense * (level.value - free) > 0 for c, level, free in zip(criteria, levels, best))
    is_open = certificate.proof is not None and any(level.optimal is False for level in levels)
    return LevelTable(
        [criterion.best.removeprefix("the ") for criterion in criteria],
        {heading: list(map(decimal_text, values)) for heading, values in columns.items()},
        ["yes" if level.optimal else "no" for level in levels if is_open],
        _LATER_LEVELS if ahead else "" if best else _NO_BEST_OF_ALL,
    )

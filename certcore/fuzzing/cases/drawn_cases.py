"""Drawing a case from its number, and giving it people, rules and failures."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.scope import EXCHANGES, PAPER_BANDS, Band, Scope, kind_of
from certcore.fuzzing.cases.smaller_cases import without
from certcore.generators.game_edits import (
    with_limits,
    with_small_players,
)
from certcore.generators.large_games import large_game
from certcore.generators.random_failures import random_failures
from certcore.generators.random_people import with_compatible_pairs, with_people, with_random_donors
from certcore.generators.random_rules import with_rules
from certcore.generators.small_games import random_family, random_matching, small_game
from certcore.model.game import Exchange

_LARGE_SHARE, _PEOPLE_SHARE, _COMPATIBLE_SHARE = 0.04, 0.5, 0.25
_RULES_SHARES, _RERUN_SHARE = {"two-way": 0.2, "cycles": 0.5}, 0.25


def draw_case(seed: int, number: int, scope: Scope) -> tuple[str, Case]:
    """The family and the case with that number, which depends on no other."""
    name = f"{seed}/{number}"
    choosing = Random(name + " kind")
    small, of_totals, large = scope.families(choosing.choice(EXCHANGES[scope.exchanges]))
    if choosing.random() < scope.share_of_totals:
        small = of_totals
    rng = Random(name)
    if is_large := rng.random() < _LARGE_SHARE and bool(large):
        family = rng.choice(large)
        drawn = Case(*large_game(rng, family), name)
    else:
        family = random_family(rng, small)
        drawn = Case(small_game(rng, family, small), [], name)
    case = _fitted(drawn, scope, choosing)
    if not (is_large and case is drawn):
        case.matching[:] = case.game.name_matching(_some_plan(case, rng, scope.bands))
    return family, case


def _fitted(case: Case, scope: Scope, rng: Random) -> Case:
    """The case with the scope's limits, and cut down to its sizes."""
    if scope.limits is not None:
        case = Case(with_limits(case.game, *scope.limits), [], case.seed)
        if not case.game.max_chain:  # a solver that knows no chains need not know altruists
            case = without(case, case.game.altruists)
    game = case.game
    if scope.max_vertices and (excess := len(game.vertices) - scope.max_vertices) > 0:
        gone = set(rng.sample(game.vertices, excess))
        case = without(case, gone, [name for name, own in game.players.items() if own and gone >= {*own}])
    if scope.max_player_size and scope.why_not(case.game):
        case = Case(with_small_players(case.game, scope.max_player_size, rng), [], case.seed)
    return case


def peopled(case: Case) -> Case:
    """A drawn case, perhaps with donors and properties, and with compatible pairs unless it is two-way."""
    rng, game, plan = Random(case.seed + " people"), case.game, case.plan
    if not game.two_way and rng.random() < _COMPATIBLE_SHARE:
        case = Case(game := with_compatible_pairs(game, rng), [], case.seed)
        case.matching.extend(game.name_matching(plan := _some_plan(case, rng)))
    if rng.random() < _PEOPLE_SHARE:
        game = with_people(game, rng)
        return Case(game, with_random_donors(game, plan, rng), case.seed)
    return case


def ruled(case: Case, rng: Random) -> Case:
    """The case with own limits or closed routes, and a matching that heeds them."""
    case = Case(with_rules(case.game, rng), [], case.seed)
    case.matching.extend(with_random_donors(case.game, _some_plan(case, rng), rng))
    return case


def run_again(case: Case, rng: Random) -> Case:
    """The case with failures, a plan to keep or both. That is mostly its matching, or a part of it."""
    game, plan = case.game, case.matching
    if rng.random() < 0.2:
        plan = with_random_donors(game, random_matching(game, rng), rng)
    if rng.random() < 0.6:  # so that there is a rest to speak of
        plan = rng.sample(plan, min(len(plan), rng.randint(1, 2)))
    if rng.random() < 0.25:
        plan = [(*exchange,) for exchange in plan]  # which names no donor
    failed = random_failures(game, rng.choice((plan, case.matching)), rng) if rng.random() < 0.75 else ()
    return replace(case, failed=tuple(failed), keep=None if failed and rng.random() < 0.2 else plan)


def varied(case: Case) -> Case:
    """A drawn case, perhaps with people, with rules and as a re-run."""
    case, rng = peopled(case), Random(case.seed + " rules")
    if rng.random() < _RULES_SHARES[kind_of(case.game)]:
        case = ruled(case, rng)
    return run_again(case, rng) if rng.random() < _RERUN_SHARE else case


def _some_plan(case: Case, rng: Random, bands: Sequence[Band] = PAPER_BANDS) -> list[Exchange]:
    return telling_matching(case.brute, rng, bands) if case.is_small else random_matching(case.game, rng)


def telling_matching(brute: BruteForce, rng: Random, bands: Sequence[Band] = PAPER_BANDS) -> list[Exchange]:
    """A matching from a band, a largest one or a random one: the line between in and out runs there."""
    kind, transplants = rng.choice((*bands, "largest", "random")), brute.game.transplants
    if kind == "random":
        return random_matching(brute.game, rng)
    if isinstance(kind, tuple) and (stable := brute.core(kind[0])):
        return rng.choice([plan for plan in stable if kind[1] and not brute.in_core(plan, kind[1])] or stable)
    most = brute.best(None, "transplants")
    return rng.choice([matching for matching in brute.matchings if (transplants(matching),) == most])

"""A short seeded run finds each fault. They are planted in memory, around the real functions."""

import json
import operator
import pkgutil
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import certcore
from certcore.checker.rules.by_cases import Excluded, assumed_in
from certcore.engines import BY_NAME
from certcore.fuzzing.cases.drawn_cases import draw_case, peopled, varied
from certcore.fuzzing.cases.scope import Scope
from certcore.fuzzing.examine import Settings, examine
from certcore.generators.game_edits import edited, links_of, with_limits, with_owner
from certcore.model.programme_rules import Rules
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.solvers.matching.edmonds import Decomposition
from certcore.support.errors import InvalidCertificate, Unproved

SEED, CASES = 0, 400


def plant(monkeypatch, target, fault):
    """Route every call of the target, under any name that it was imported by, through fault(real, ...)."""
    home, _, name = f"certcore.{target}".rpartition(".")
    owner = pkgutil.resolve_name(home)
    real = getattr(owner, name)

    def faulty(*arguments, **options):
        return fault(real, *arguments, **options)

    modules = [module for title, module in sys.modules.items() if title.startswith("certcore.")]
    for holder in [owner, *modules]:
        for alias, value in list(vars(holder).items()):
            if value is real:
                monkeypatch.setattr(holder, alias, faulty)


@pytest.fixture(scope="module", autouse=True)
def everything_loaded():
    """A module first imported while a fault is planted would keep that fault."""
    for module in pkgutil.walk_packages(certcore.__path__, "certcore."):
        if not module.name.endswith("__main__"):
            pkgutil.resolve_name(module.name)


def ignored(real, *arguments, **options):
    with suppress(InvalidCertificate):
        real(*arguments, **options)


def forgets_a_separator_vertex(real, *arguments, **options):
    found = real(*arguments, **options)
    return Decomposition(found.mate, found.separator[1:], found.components)


def weak_for_strong(real, game, matching, stability, clock, **options):
    return real(game, matching, replace(stability, core="weak"), clock, **options)


def reweighted(game, change):
    return edited(game, links=[(a, b, change(weight)) for a, b, weight in links_of(game)])


def misweighs(change):
    def fault(real, game, stability, ranking, *arguments, **options):
        game = reweighted(game, change)
        return real(game, stability, [Measure(m.criterion, game) for m in ranking], *arguments, **options)

    return fault


unweighted, in_floats = misweighs(lambda weight: 1), misweighs(float)


def loses_the_proof(real, *arguments, **options):
    return replace(real(*arguments, **options), proof=None, unconstrained=None)


def drops_a_pair(real, *arguments, **options):
    outcome = real(*arguments, **options)
    return replace(outcome, matching=outcome.matching and outcome.matching[1:])


def asks_too_much(real, formula, player, utility):
    return real(formula, player, utility + (utility == 2))


def lets_a_tie_block(real, audit, blocking, utilities):
    if audit.stability.core == "weak":
        audit.stability = replace(audit.stability, core="strong")
    return real(audit, blocking, utilities)


def shortens_chains(real, game, *arguments, **options):
    return real(with_limits(game, game.max_cycle, min(game.max_chain, 1)), *arguments, **options)


def takes_the_programmes_altruists(real, game, *arguments, **options):
    for altruist in set(game.altruists).difference(*game.players.values()):
        game = with_owner(game, altruist, game.names[0])
    return real(game, *arguments, **options)


def sees_no_price_of_stability(real, *arguments, **options):
    outcome = real(*arguments, **options)
    if outcome.answer == "found":
        outcome.unconstrained = outcome.matching
        outcome.proof["unconstrained"].pop("matching", None)
    return outcome


def trusts_the_tree(real, audit, record, arcs, box):
    return assumed_in(record, box)


def gives_sets_away(real, *arguments):
    return replace(real(*arguments), sets=[])


def gives_arcs_away(real, prices, fixed):
    return real(prices, fixed) - sum(map(abs, prices.arcs.values()))


def skips_goals(in_the_core):
    def fault(real, audit, evidence, goal, in_core):
        (ignored if in_core == in_the_core else operator.call)(real, audit, evidence, goal, in_core)

    return fault


def offers_anywhere(real, audit, evidence, goal, in_core):
    real(audit, evidence, goal, True)


def lends_any_altruist(real, audit, record):
    with suppress(InvalidCertificate):
        return real(audit, record)
    return Excluded([], [])


def no_limit(stability):
    return replace(stability, max_coalition=None)


def one_more_slack(stability):
    return replace(stability, slack=stability.slack + bool(stability.slack))


def strong_for_tu(stability):
    return replace(stability, core=stability.core.replace("tu", "strong"))


def misreads(change):
    """An engine that answers for other settings."""

    def fault(real, *arguments, **options):
        return real(*(change(a) if isinstance(a, Stability) else a for a in arguments), **options)

    return fault


def also_accepts(change):
    """A checker that accepts a claim if its proof holds under other settings."""

    def fault(real, claim, *arguments, **options):
        with suppress(InvalidCertificate):
            return real(change(claim), *arguments, **options)
        return real(claim, *arguments, **options)

    return "checker.claims.check_certificate", fault


def skips_the_lower_bound(real, claim, *arguments, **options):
    if claim.answer == "found" and claim.slack_lower_bound is not None and not claim.slack_is_open:
        claim = replace(claim, slack_lower_bound=None)
    return real(claim, *arguments, **options)


def skips_an_open_bound(real, claim, *arguments, **options):
    if claim.slack_is_open and claim.slack_lower_bound < claim.slack:
        raise Unproved("the least slack is proved only to be that or more")
    return real(claim, *arguments, **options)


def skips_the_nearest(real, scores, ranking, *arguments):
    (ignored if any(level.name == "near" for level in ranking) else operator.call)(
        real, scores, ranking, *arguments
    )


def overstates_the_least(real, *arguments, **options):
    outcome = real(*arguments, **options)
    return replace(outcome, slack=1, slack_lower_bound=1) if outcome.slack == 0 else outcome


FORGERY = "forgery accepted"
# The target, the fault, and what the failure's kind or message must name.
FAULTS = {
    "kernel shrinks no blossom": (
        "solvers.matching.edmonds._Forest._shrink_all",
        lambda _, f, b, e: b.clear(),
        "",
    ),
    "kernel loses a separator vertex": (
        "solvers.matching.edmonds.largest_matching",
        forgets_a_separator_vertex,
        "",
    ),
    "kernel ignores the assignment": (
        "solvers.matching.lower_bounds.Assignment.mate",
        lambda _, a: list(a._inner),
        "",
    ),
    "search confuses the cores": ("solvers.search_engine.verify", weak_for_strong, "--engine search"),
    "search ignores weights": ("solvers.search_engine.solve", unweighted, "weight"),
    "search rounds weights": ("solvers.search_engine.solve", in_floats, "weight"),
    "search gives no proof": ("solvers.search_engine.solve", loses_the_proof, "no proof"),
    "couples confuses the cores": (
        "solvers.couples.couples_engine.verify",
        weak_for_strong,
        "--engine couples",
    ),
    "couples drops a pair": ("solvers.couples.couples_engine.solve", drops_a_pair, "--engine couples"),
    "sat asks too much": ("encodings.sat_formula.BlockingCnf.demands", asks_too_much, "--engine sat"),
    "sat drops a pair": ("encodings.sat_engine.solve", drops_a_pair, "--engine sat"),
    "smt confuses the cores": ("encodings.smt_engine.verify", weak_for_strong, "--engine smt"),
    "checker skips the cases": ("checker.rules.by_cases.refute", ignored, FORGERY),
    "checker skips maximality": ("checker.rules.barriers.check_largest", ignored, FORGERY),
    "checker skips optimality": ("checker.rules.ranking.check_in_core", ignored, FORGERY),
    "checker skips emptiness": ("checker.rules.empty_and_best.check_empty", ignored, FORGERY),
    "checker skips couples": ("checker.rules.couples.couples_claims.check_stable", ignored, FORGERY),
    "checker lets a tie block": ("checker.claims._check_blocking", lets_a_tie_block, FORGERY),
}
ENGINE, PRICES, GOAL = (
    "solvers.cycles_engine",
    "checker.rules.exchange_prices",
    "checker.rules.empty_and_best",
)
CYCLES_FAULTS = {
    "cycles confuses the cores": (f"{ENGINE}.verify", weak_for_strong, "--engine cycles"),
    "cycles takes the programme's altruists": (
        f"{ENGINE}.verify",
        takes_the_programmes_altruists,
        "--engine cycles",
    ),
    "cycles shortens chains": (f"{ENGINE}.solve", shortens_chains, "--engine cycles"),
    "cycles ignores scores": (f"{ENGINE}.solve", unweighted, "weight"),
    "cycles sees no price of stability": (f"{ENGINE}.solve", sees_no_price_of_stability, "unconstrained"),
    "checker skips cycles": (f"{PRICES}._Search._check_cycles", ignored, FORGERY),
    "checker skips chains": (f"{PRICES}._Search._check_chains", ignored, FORGERY),
    "checker gives sets away": (f"{PRICES}.read_prices", gives_sets_away, FORGERY),
    "checker gives arcs away": (f"{PRICES}.Prices.of_arcs", gives_arcs_away, FORGERY),
    "checker trusts a tree": ("checker.rules.by_cases._branch", trusts_the_tree, FORGERY),
    "checker skips goals in the core": (f"{GOAL}.check_goal", skips_goals(True), FORGERY),
    "checker skips the unconstrained plan": (f"{GOAL}.check_goal", skips_goals(False), FORGERY),
    "checker takes offers outside the core": (f"{GOAL}.check_goal", offers_anywhere, FORGERY),
    "checker lends any altruist": ("checker.rules.offers.offer", lends_any_altruist, FORGERY),
}
# Faults that the weak and the strong core alone never show.
SETTING_FAULTS = {
    "search ignores the limit": ("solvers.search_engine.verify", misreads(no_limit), "--max-coalition"),
    "search is off by one in the slack": (
        "solvers.search_engine.verify",
        misreads(one_more_slack),
        "--slack",
    ),
    "search takes TU for strong": ("solvers.search_engine.solve", misreads(strong_for_tu), "--core tu"),
    "sat ignores the limit": ("encodings.sat_engine.solve", misreads(no_limit), "--engine sat"),
    "sat is off by one in the slack": (
        "encodings.sat_engine.verify",
        misreads(one_more_slack),
        "wrong answer",
    ),
    "sat overstates the least slack": (
        "encodings.sat_engine.solve",
        overstates_the_least,
        "least slack is 0",
    ),
    "the limit is dropped on the way": (
        "api.question_of",
        lambda real, *arguments: replace(real(*arguments), max_coalition=None),
        "another question",
    ),
    "auto always takes couples": (
        "engines.pick_engine",
        lambda real, *arguments: BY_NAME["couples"] if arguments[-1] == "auto" else real(*arguments),
        "--engine auto",
    ),
    "engines and checker stay near no plan": (
        "model.ranking.criteria.criterion_named",
        lambda real, name, near=None: real(name),
        "wrong answer solve --near",
    ),
    "checker ignores the limit": (*also_accepts(lambda claim: replace(claim, max_coalition=None)), FORGERY),
    "checker is off by one in the limit": (
        *also_accepts(lambda c: replace(c, max_coalition=c.max_coalition and c.max_coalition - 1)),
        FORGERY,
    ),
    "checker is off by one in the slack": (
        *also_accepts(lambda claim: replace(claim, slack=None if claim.slack is None else claim.slack + 1)),
        FORGERY,
    ),
    "checker takes TU for strong": (
        *also_accepts(lambda claim: replace(claim, core=strong_for_tu(claim.stability).core)),
        FORGERY,
    ),
    "checker skips the lower bound": ("checker.claims.check_certificate", skips_the_lower_bound, FORGERY),
    "checker skips an open bound": ("checker.claims.check_certificate", skips_an_open_bound, FORGERY),
    "checker skips the nearest": ("checker.rules.ranking.check_in_core", skips_the_nearest, FORGERY),
}
FAULTS |= SETTING_FAULTS
CYCLES_FAULTS |= {
    "cycles ignores the limit": (f"{ENGINE}.verify", misreads(no_limit), "--max-coalition"),
    "cycles is off by one in the slack": (f"{ENGINE}.verify", misreads(one_more_slack), "--slack"),
}


def misdefines(name, **parts):
    """The engines and the checker share the fault, so only brute force can see it."""

    def fault(real, asked, *arguments):
        return replace(real(asked, *arguments), **parts) if asked == name else real(asked, *arguments)

    return "model.ranking.criteria.criterion_named", fault, "wrong answer"


def keeps_any_donor(real, name, near=None):
    return real(name, dict.fromkeys(near or ()))


def takes_the_best_score(real, scoring, plan, named=None, preferred=None):
    return scoring.game.giving_donors(plan, named or {})


def stops_at_two_levels(real, scores, limits, parts, *arguments):
    real(scores, limits, parts[:2], *arguments)


def overlooks_compatible_pairs(real, game, plan, *arguments, **options):
    loops = {(game.vertices[v],) * 2 for v in game.compatible_pairs if (v,) not in plan}
    return real(
        edited(game, links=[arc for arc in game.arcs if arc[:2] not in loops]), plan, *arguments, **options
    )


def trusts_the_unconstrained_values(real, scores, ranking, *arguments):
    return real(scores, [replace(level, unconstrained=None) for level in ranking], *arguments)


def trusts_a_bound(real, scores, ranking, *arguments):
    (operator.call if all(level.bound is None for level in ranking) else ignored)(
        real, scores, ranking, *arguments
    )


def trusts_the_values(real, claim, matching):
    with suppress(InvalidCertificate):
        return real(claim, matching)
    return claim.measures()


def without_donors(claim):
    return replace(claim, matching=claim.matching and [(*exchange,) for exchange in claim.matching])


# Faults that only a ranking or a choice of donors shows.
FAULTS |= {
    "the model ends the UK's bonus a year early": misdefines(
        "uk-score", of_age_gap=lambda gap: 3 * (gap < 20) + Fraction((70 - gap) ** 2, 100_000)
    ),
    "the model keeps a transplant from any donor": (
        "model.ranking.criteria.criterion_named",
        keeps_any_donor,
        "wrong answer",
    ),
    "solvers take the donor with the best score": (
        "solvers.scoring.Scoring.donors",
        takes_the_best_score,
        "",
    ),
    "solvers overrule a named donor": (
        "solvers.scoring.Scoring.donors",
        lambda real, scoring, plan, *_: real(scoring, plan),
        "another question verify",
    ),
    "checker proves only two levels": ("checker.rules.ranking._check_levels", stops_at_two_levels, FORGERY),
    "checker trusts the values": ("checker.claims._check_ranking", trusts_the_values, FORGERY),
    "checker trusts the unconstrained values": (
        "checker.rules.ranking.check_unconstrained",
        trusts_the_unconstrained_values,
        FORGERY,
    ),
    "checker trusts a bound": ("checker.rules.ranking.check_in_core", trusts_a_bound, FORGERY),
    "checker ignores the donors": (*also_accepts(without_donors), FORGERY),
}
CYCLES_FAULTS |= {
    "the model takes a chain of one pair for no two-way exchange": misdefines(
        "effective-two-way", of_shape=lambda shape: int(shape.pairs == 2 or shape.back_arcs > 0)
    ),
    "cycles overlooks compatible pairs": (
        f"{ENGINE}.verify",
        overlooks_compatible_pairs,
        "--engine cycles",
    ),
}


def has_no_own_limits(real, game, rules):
    real(game, rules)
    game.limits = [rules.highest] * len(game.limits)


def gives_the_programme_a_limit(real, game, rules):
    real(game, rules)
    game.limits[-1] = rules.common


def has_only_the_highest_limit(real, game, vertex, is_chain):
    return real(game.under(Rules(game.max_cycle, game.max_chain)), vertex, is_chain)


def closes_no_route(real, game):
    game.rules = replace(rules := game.rules, no_transplants_between=())
    real(game)
    game.rules = rules


def keeps_a_failed_donor(real, game, plan):
    possible = real(game, [(*exchange,) for exchange in plan])
    return [exchange for exchange in plan if exchange in possible]


def frees_the_standing_donors(real, claim):
    real(replace(claim, keep=claim.keep and [(*exchange,) for exchange in claim.standing]))


def only_limit(choose):
    """A checker that searches within just one of the players' limits."""

    def fault(real, search, is_chain):
        chosen = choose(limits[is_chain] for limits in search._game.limits)
        return (limit for limit in real(search, is_chain) if limit == chosen)

    return f"{PRICES}._Search._each_limit", fault, FORGERY


GRAPH, EARLIER = "model.game_graph.GameGraph", "model.rerun.earlier_plan"
# Faults that only rules or a re-run show. The solvers and the checker share those of the model.
RULE_FAULTS = {
    "the model ignores own limits": (f"{GRAPH}._follow", has_no_own_limits, "no plan that the rules allow"),
    "the model limits the programme's altruists": (f"{GRAPH}._follow", gives_the_programme_a_limit, "chain"),
    "the model closes no route": (f"{GRAPH}._close_routes", closes_no_route, "no plan that the rules allow"),
    "the encodings ignore own limits": (
        "encodings.owner_limits.most_pairs",
        has_only_the_highest_limit,
        "--engine sat",
    ),
    "checker searches only the lowest limit": only_limit(min),
    "checker searches only the highest limit": only_limit(max),
    "the model overlooks a failed transplant": (
        "model.rerun.failures.failing",
        lambda real, game, withdrawn, losses: real(game, withdrawn, {x for x in losses if x[2] is None}),
        "--failed failed.csv",
    ),
    "the model keeps an exchange whose donor failed": (f"{EARLIER}.intact", keeps_a_failed_donor, "--keep"),
    "the model lets only one exchange stand": (
        f"{EARLIER}.intact",
        lambda real, game, plan: real(game, plan)[:1],
        "wrong answer",
    ),
    "the model swaps an unnamed donor": (
        "model.rerun.given_plans.as_given",
        lambda real, game, plan, to_keep=False: real(game, plan),
        "no refusal",
    ),
    "checker skips what stands": ("checker.kept_exchanges.check_standing", ignored, FORGERY),
    "checker lets another donor stand": (
        "checker.kept_exchanges.check_standing",
        frees_the_standing_donors,
        FORGERY,
    ),
}


# Some faults show in one case of a hundred. With these seeds, that case comes early.
SEEDS = {
    "checker is off by one in the limit": 45,
    "search rounds weights": 7,
    "cycles overlooks compatible pairs": 3,
    "cycles takes the programme's altruists": 54,
    "cycles shortens chains": 7,
    "checker skips chains": 8,
    "checker gives sets away": 36,
    "checker gives arcs away": 122,
    "checker trusts a tree": 114,
    "checker lends any altruist": 31,
    "sat ignores the limit": 155,
    "sat is off by one in the slack": 16,
    "sat overstates the least slack": 86,
    "engines and checker stay near no plan": 4,
    "checker ignores the limit": 7,
    "checker skips the lower bound": 15,
    "checker skips an open bound": 11,
    "checker skips the nearest": 51,
    "checker takes TU for strong": 275,
    "the model keeps a transplant from any donor": 10,
    "the model limits the programme's altruists": 102,
    "the model keeps an exchange whose donor failed": 490,
    "the model swaps an unnamed donor": 17,
    "the encodings ignore own limits": 6,
    "checker searches only the lowest limit": 6,
    "checker searches only the highest limit": 2,
    "checker lets another donor stand": 63,
}


def first_finding(seed, exchanges, wanted=lambda case: True, vary=peopled):
    cases = filter(wanted, (vary(draw_case(seed, number, Scope(exchanges))[1]) for number in range(CASES)))
    return next(filter(None, (examine(case, Settings(), Counter()) for case in cases)))


@pytest.mark.parametrize("name", CYCLES_FAULTS)
def test_a_fault_with_cycles_and_chains_is_found(monkeypatch, name):
    target, fault, sign = CYCLES_FAULTS[name]
    plant(monkeypatch, target, fault)
    finding = first_finding(SEEDS.get(name, SEED), "cycles")
    assert sign in f"{finding.kind} {finding.message}"


@pytest.mark.parametrize("name", RULE_FAULTS)
def test_a_fault_with_rules_or_in_a_rerun_is_found(monkeypatch, name):
    def wanted(case):
        return case.is_small and (case.is_rerun or case.game.rules.beyond_limits())

    target, fault, sign = RULE_FAULTS[name]
    plant(monkeypatch, target, fault)
    finding = first_finding(SEEDS.get(name, SEED), "cycles", wanted, varied)
    assert sign in f"{finding.kind} {finding.message}"


@pytest.mark.parametrize("name", [*FAULTS, "cycles shortens chains", "checker skips chains"])
def test_a_planted_fault_is_found_saved_and_replayed(cli, monkeypatch, name):
    target, fault, sign = (FAULTS | CYCLES_FAULTS)[name]
    exchanges = "two-way" if name in FAULTS else "cycles"
    with monkeypatch.context() as patch:
        plant(patch, target, fault)
        run = cli(
            "fuzz",
            "--seed",
            SEEDS.get(name, SEED),
            "--cases",
            CASES,
            "--exchanges",
            exchanges,
            "--jobs",
            0,
            "-o",
            "found",
        )
        assert run.status == 4, run.out
        [folder] = Path("found").iterdir()
        failure = json.loads((folder / "failure.json").read_text())
        assert sign in f"{failure['kind']} {failure['message']}"
        replay = failure["replay"].split()[1:]
        assert cli(*replay).status == 4
    assert cli(*replay).status == 0
    if sign == FORGERY:
        assert cli("check", folder / "forged.cert.json").status == 1
    assert failure["format"] == "certcore-failure/4"


@pytest.mark.parametrize("exchanges", ["two-way", "cycles"])
def test_relations_find_a_fault_that_has_a_valid_certificate(monkeypatch, exchanges):
    def wrong_question(real, game, core, **options):
        padded = any(vertex.endswith("'") for vertex in game.vertices)
        return real(reweighted(game, operator.neg) if padded else game, core, **options)

    plant(monkeypatch, "api.solve", wrong_question)
    finding = first_finding(SEED, exchanges, lambda case: not case.is_small)
    assert finding.kind == "relation" and "isolated vertex" in finding.message


@pytest.mark.parametrize(
    ("change", "sign"),
    [
        (lambda slack: 0 if slack != "least" and slack else slack, "fails verify"),
        (lambda slack: slack if slack in (None, "least") else slack + 1, "gives the slack"),
    ],
)
def test_relations_find_a_misread_slack(monkeypatch, change, sign):
    def fault(real, *arguments, slack, **options):
        result = real(*arguments, slack=change(slack), **options)
        return result if slack == "least" else replace(result, slack=slack)

    plant(monkeypatch, "api.verify", fault)
    finding = first_finding(SEED, "two-way", lambda case: not case.is_small)
    assert finding.kind == "relation" and sign in finding.message


def test_relations_find_a_loss_from_a_longer_limit(monkeypatch):
    plant(monkeypatch, "generators.game_edits.with_limits", lambda real, game, *_: real(game, 2, 1))
    finding = first_finding(SEED, "cycles", lambda case: not case.is_small)
    assert finding.kind == "relation" and "longer limits" in finding.message

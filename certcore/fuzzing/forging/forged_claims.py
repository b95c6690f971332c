"""Changes to a claim that keep its proof. Brute force then says whether the claim has become false."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random

from certcore import api
from certcore.fuzzing.brute_force import Allowed, BruteForce
from certcore.fuzzing.cases.drawn_cases import telling_matching
from certcore.fuzzing.judging import (
    core_of,
    merit_of,
    numbered_in_proof,
    ranking_in,
    standing_donors,
    unconstrained_in,
)
from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.game_edits import edited, links_of, with_limits, with_owner
from certcore.generators.random_people import has_data_for, with_random_donors
from certcore.model.certificate import Certificate, Level, Proof
from certcore.model.game import Exchange, NamedExchange
from certcore.model.ranking.criteria import NEAR, ranking_of
from certcore.model.stability import CORES
from certcore.support.errors import InputError

# Changes one thing in a claim. It may leave the claim as it is, or true.
Change = Callable[[Certificate, BruteForce, Random], Certificate]


def restated(claim: Certificate) -> Certificate:
    """The claim with figures that fit its matching, so that only the proof can give it away."""
    game, given = claim.game, {v for exchange in [*(claim.near or ()), *(claim.keep or ())] for v in exchange}
    claim = replace(claim, withdrawn=[each for each in claim.withdrawn or () if each.id in given] or None)
    if claim.matching is None:
        return replace(claim, utilities=None, ranking=None)
    if (plan := Allowed(game).plan(claim.matching)) is None:
        return claim
    claim = replace(claim, utilities=game.by_name(game.utilities(plan)))
    if not claim.ranking or not has_data_for(game, claim.criteria):
        return claim
    ranking = ranking_in(claim)
    levels = [replace(level, value=x) for level, x in zip(claim.ranking, ranking.values(merit_of(claim)))]
    with suppress(InputError):  # the unconstrained plan may have lost an arc
        if (free := unconstrained_in(claim)) is not None:
            values = ranking.values(ranking.merit(free, standing_donors(claim)))
            levels = [replace(level, unconstrained=x) for level, x in zip(levels, values)]
    return replace(claim, ranking=levels)


def with_level(claim: Certificate, place: int, level: Level) -> Certificate:
    levels = list(claim.ranking or ())
    levels[place] = level
    return replace(claim, ranking=levels)


def _as_in_proof(claim: Certificate, plan: list[Exchange]) -> list[list[int]]:
    """Without the exchanges that stand."""
    numbers = {v: number for number, v in enumerate(numbered_in_proof(claim))}
    return [[numbers[v] for v in exchange] for exchange in plan if exchange[0] in numbers]


def _staffed(claim: Certificate, plan: list[Exchange], rng: Random) -> list[NamedExchange]:
    """With random donors, but with the claim's own in the exchanges that stand."""
    standing = {claim.game.vertices[v] for v in standing_donors(claim)}
    own = {tuple(exchange): exchange for exchange in claim.matching or () if exchange[0] in standing}
    return [own.get(tuple(exchange), exchange) for exchange in with_random_donors(claim.game, plan, rng)]


def _spelled_out(claim: Certificate) -> Proof:
    """Its proof, with nothing left to be read from its own plan or from the unconstrained plan's proof."""
    proof, plan = claim.proof or {}, unconstrained_in(claim)
    if plan is None:
        return proof
    free = proof["unconstrained"] | {"matching": _as_in_proof(claim, plan)}
    levels = [own or other for own, other in zip(proof.get("levels", ()), free["levels"])]
    return proof | {"levels": levels, "unconstrained": free}


def _matching(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.matching is None:
        return claim
    return restated(replace(claim, matching=_staffed(claim, telling_matching(brute, rng), rng)))


def _proved(objective: str, claim: Certificate) -> list[Level]:
    return [Level(name, 0, optimal=True) for name in ranking_of(objective, claim.near is not None)]


def _core(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    return replace(claim, core="weak" if claim.core == "strong" else "strong")


def _answer(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.answer == "found":
        return restated(replace(claim, answer="empty", matching=None))
    if claim.answer == "empty":
        return _matching(
            replace(claim, answer="found", matching=[], ranking=_proved("transplants", claim)), brute, rng
        )
    return replace(claim, answer="in-core" if claim.answer == "blocked" else "blocked", blocking=None)


def _objective(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.answer != "found":
        return claim
    claim = replace(claim, near=None)
    return restated(replace(claim, ranking=_proved(rng.choice(PLAIN_OBJECTIVES), claim)))


def _figure(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.ranking and claim.objective and rng.random() < 0.5:
        return with_level(claim, -1, replace(claim.ranking[-1], value=claim.ranking[-1].value + 1))
    if not claim.utilities:
        return claim
    name = rng.choice(claim.game.names)
    return replace(claim, utilities={**claim.utilities, name: claim.utilities[name] + 1})


def _new_link(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    if len(game.vertices) < 2:
        return claim
    a, b = rng.sample(range(len(game.vertices)), 2)
    if b in game.opened.gives_to[a] or b >= game.pair_count:
        return claim
    links = [*links_of(game), (game.vertices[a], game.vertices[b], 1)]
    return restated(replace(claim, game=edited(game, links=links)))


def _old_link(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game, links = claim.game, links_of(claim.game)
    planned = filter(None, map(Allowed(game).exchange, [*(claim.matching or ()), *(claim.near or ())]))
    used = {arc for exchange in planned for arc in game.arcs_of(exchange)}
    spare = [(a, b, weight) for a, b, weight in links if (game.index[a], game.index[b]) not in used]
    if not spare:
        return claim
    links.remove(rng.choice(spare))
    return restated(replace(claim, game=edited(game, links=links)))


def _weight(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    links = links_of(claim.game)
    if set(claim.criteria) <= {"transplants", NEAR} or not links:
        return claim
    a, b, weight = links.pop(rng.randrange(len(links)))
    step = rng.choice((1, 2 * abs(int(weight)) + 5))
    links.append((a, b, weight + rng.choice((-step, step))))
    return restated(replace(claim, game=edited(claim.game, links=links)))


def _owner(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    if not game.vertices:
        return claim
    return restated(replace(claim, game=with_owner(game, rng.choice(game.vertices), rng.choice(game.names))))


def _altruist(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """One of the programme's gets an owner, or a player's loses its own."""
    game = claim.game
    if not game.altruists:
        return claim
    altruist = rng.choice(game.altruists)
    owned = game.owner[game.index[altruist]] < len(game.names)
    owner = None if owned else rng.choice(game.names)
    return restated(replace(claim, game=with_owner(game, altruist, owner)))


def _limit(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game, more = claim.game, rng.randrange(2) if claim.game.altruists else 1
    cycle, chain = game.rules.common
    return replace(claim, game=with_limits(game, cycle + more, chain + 1 - more))


def _runner_up(claim: Certificate, plans: list[list[Exchange]], rng: Random) -> list[Exchange] | None:
    """One of the plans that fall short of the best by the least, which are the hardest to tell from it."""
    ranking, donors = ranking_in(claim), standing_donors(claim)
    merits = [ranking.merit(plan, donors) for plan in plans]
    levels = sorted(set(merits))
    return rng.choice([p for p, m in zip(plans, merits) if m == levels[-2]]) if len(levels) > 1 else None


def worse_plan(claim: Certificate, brute: BruteForce, rng: Random, borrowing: bool = False) -> Certificate:
    """A lesser plan of the core with a true proof that it is in it, so that only its optimality is false.

    With `borrowing`, its levels rest on the proof of the unconstrained plan.
    """
    plan = _runner_up(claim, brute.core(core_of(claim)), rng) if claim.answer == "found" else None
    if plan is None or claim.proof is None:
        return claim
    matching = _staffed(claim, plan, rng)
    rest = replace(claim, matching=matching).rest()
    verified = api.verify(
        rest.game,
        rest.matching or [],
        claim.core,
        engine="search" if rest.game.two_way else "cycles",
        slack=claim.slack,
        max_coalition=claim.max_coalition,
    )
    proof = _spelled_out(claim) | {"stable": (verified.proof or {})["stable"]}
    if borrowing:
        proof["levels"] = [None] * len(claim.criteria)
    return restated(replace(claim, matching=matching, proof=proof))


def worse_unconstrained(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """The best plan of the core, with its proof, or a runner-up is passed off as the best of all."""
    if claim.answer != "found" or claim.proof is None:
        return claim
    proof = _spelled_out(claim)
    if rng.random() < 0.5:
        parts, plan = proof["levels"], claim.game.number_matching(claim.matching or [])
    else:
        parts, plan = proof["unconstrained"]["levels"], _runner_up(claim, brute.matchings, rng) or []
    free = {"levels": parts, "matching": _as_in_proof(claim, plan)}
    return restated(replace(claim, proof=proof | {"unconstrained": free}))


def _towards_false(claim: Certificate, rng: Random) -> int:
    """1 for a stricter setting and -1 for a looser. Mostly the one that goes against the answer."""
    return 1 if (claim.answer in ("in-core", "found")) == (rng.random() < 0.8) else -1


def _stricter_core(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    step = _towards_false(claim, rng)
    others = CORES[CORES.index(claim.core) :: step][1:]
    return replace(claim, core=rng.choice(others)) if others else claim


def _slack(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """A least slack takes its lower bound along, so that it is still said to be the least."""
    least = claim.slack_lower_bound is not None
    slack = (claim.slack or 0) - (rng.choice((1, -1)) if least else _towards_false(claim, rng))
    return claim if slack < 0 else replace(claim, slack=slack, slack_lower_bound=slack if least else None)


def _coalition_limit(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    limit = claim.max_coalition
    if _towards_false(claim, rng) > 0:
        return claim if limit is None else replace(claim, max_coalition=rng.choice((limit + 1, None)))
    size = len(claim.blocking.coalition) if claim.blocking else limit or rng.randint(2, 4)
    return replace(claim, max_coalition=size - 1) if size > 1 else claim


def _lower_bound(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """A given slack is passed off as the least, or the bound moves, below a slack that may leave it open."""
    slack = claim.slack or 0
    if claim.slack_lower_bound is None:
        return replace(claim, slack=slack, slack_lower_bound=slack)
    bound = max(0, slack + rng.choice((1, 1, -1)))
    return replace(claim, slack=rng.choice((slack, bound + 1)), slack_lower_bound=bound)


def _near(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.answer != "found" or claim.near is None:
        return claim
    return restated(replace(claim, near=with_random_donors(claim.game, telling_matching(brute, rng), rng)))


# A saved finding is replayed by drawing from these lists again, one after the other. So their order and
# their lengths must stay, and new changes go into a new list.
CHANGES: list[tuple[str, Change]] = [
    *[("the matching", _matching)] * 4,
    *[("the core", _core), ("an edge or arc", _new_link)] * 2,
    ("an edge or arc", _old_link),
    ("the answer", _answer),
    ("the objective", _objective),
    ("a stated figure", _figure),
    ("a weight", _weight),
    ("an owner", _owner),
]
PACKING_CHANGES: list[tuple[str, Change]] = [
    *[("an altruist's owner", _altruist), ("a limit", _limit), ("the plan, to a worse one,", worse_plan)] * 2,
    ("the unconstrained plan", worse_unconstrained),
    ("a weight", _weight),
]
SETTING_CHANGES: list[tuple[str, Change]] = [
    *[("the slack", _slack), ("the limit on coalitions", _coalition_limit), ("the plan to stay near", _near)]
    * 2,
    *[("the core", _stricter_core), ("the lower bound on the slack", _lower_bound)] * 2,
]

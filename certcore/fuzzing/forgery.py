"""Attacks on the checker: a true proof attached to a claim that brute force says is false."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from certcore import api
from certcore.checker import certificate_file, claims
from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.cases import Case, telling_matching
from certcore.fuzzing.judging import core_of, merit_of, objective_of, value_of, why_false
from certcore.fuzzing.probes import Examiner, Fault, Probe
from certcore.generators.game_edits import edited, links_of, with_limits, with_owner
from certcore.model.certificate import NEAR, OBJECTIVES, Certificate, Objective
from certcore.model.game import Exchange
from certcore.model.stability import CORES
from certcore.support import json_reading, json_writing
from certcore.support.errors import InvalidCertificate, Unproved

# Changes one thing in a claim. It may leave the claim as it is, or true.
_Change = Callable[[Certificate, BruteForce, Random], Certificate]


class ForgeryAccepted(Fault):
    """The checker accepts this false certificate."""

    def __init__(self, forged: Certificate, message: str) -> None:
        super().__init__("forgery accepted", message)
        self.forged = forged


def attack_checker(examiner: Examiner, case: Case, probe: Probe) -> None:
    """Raise Fault unless the checker accepts the engine's certificate as a file, and no forgery of it."""
    true = examiner.ask(probe, case.game, case.matching)
    try:
        certificate_file.check(json_reading.loads(json_writing.dumps(true.to_document()), "the certificate"))
    except InvalidCertificate as error:
        raise Fault("saved certificate", f"{probe}: its certificate fails once saved ({error}).") from error
    rng = Random(f"{case.seed} {probe}")
    changes = _CHANGES + _PACKING_CHANGES if probe.engine == "cycles" else _CHANGES
    for choices in changes, _SETTING_CHANGES:
        for _ in range(len(choices) // 3 * (10 if examiner.thorough else 1)):
            part, change = rng.choice(choices)
            forged = change(true, case.brute, rng)
            if forged is true:
                continue
            objection = why_false(forged, case.brute if forged.game is case.game else BruteForce(forged.game))
            if objection is None:
                continue
            if _is_accepted(forged):
                message = f"With {part} changed, the checker accepts the proof of {probe}, but {objection}."
                raise ForgeryAccepted(forged, message)
            examiner.tally["Checker", "forgeries rejected"] += 1


def _is_accepted(claim: Certificate) -> bool:
    try:
        claims.check_certificate(claim)
    except Unproved:
        return claim.slack_is_open  # then the checker vouches for both of its bounds
    except InvalidCertificate:
        return False
    return True


def _restated(claim: Certificate) -> Certificate:
    """The claim with figures that fit its matching, so that only the proof can give it away."""
    if claim.matching is None:
        return replace(claim, utilities=None, objective=None)
    game, plan = claim.game, claim.game.number_matching(claim.matching)
    objective = claim.objective and replace(claim.objective, value=value_of(claim, plan))
    return replace(claim, utilities=game.by_name(game.utilities(plan)), objective=objective)


def _matching(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.matching is None:
        return claim
    return _restated(replace(claim, matching=claim.game.name_matching(telling_matching(brute, rng))))


def _core(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    return replace(claim, core="weak" if claim.core == "strong" else "strong")


def _answer(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.answer == "found":
        return _restated(replace(claim, answer="empty", matching=None))
    if claim.answer == "empty":
        return _matching(replace(claim, answer="found", matching=[]), brute, rng)
    return replace(claim, answer="in-core" if claim.answer == "blocked" else "blocked", blocking=None)


def _objective(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.answer != "found":
        return claim
    name = rng.choice(OBJECTIVES)
    unstated = name == "transplants" and not claim.packing
    return _restated(
        replace(claim, near=None, objective=None if unstated else Objective(name, 0, optimal=True))
    )


def _figure(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.objective and rng.random() < 0.5:
        return replace(claim, objective=replace(claim.objective, value=claim.objective.value + 1))
    if not claim.utilities:
        return claim
    name = rng.choice(claim.game.names)
    return replace(claim, utilities={**claim.utilities, name: claim.utilities[name] + 1})


def _new_link(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    if len(game.vertices) < 2:
        return claim
    a, b = rng.sample(range(len(game.vertices)), 2)
    if b in game.gives_to[a] or b >= game.pair_count:
        return claim
    return replace(claim, game=edited(game, links=[*links_of(game), (game.vertices[a], game.vertices[b], 1)]))


def _old_link(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game, links = claim.game, links_of(claim.game)
    plans = (game.number_matching(plan or []) for plan in (claim.matching, claim.near))
    used = {arc for plan in plans for exchange in plan for arc in game.arcs_of(exchange)}
    spare = [(a, b, weight) for a, b, weight in links if (game.index[a], game.index[b]) not in used]
    if not spare:
        return claim
    links.remove(rng.choice(spare))
    return replace(claim, game=edited(game, links=links))


def _weight(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    links = links_of(claim.game)
    if objective_of(claim) in ("transplants", NEAR) or not links:
        return claim
    a, b, weight = links.pop(rng.randrange(len(links)))
    step = rng.choice((1, 2 * abs(int(weight)) + 5))
    links.append((a, b, weight + rng.choice((-step, step))))
    return _restated(replace(claim, game=edited(claim.game, links=links)))


def _owner(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    if not game.vertices:
        return claim
    return _restated(replace(claim, game=with_owner(game, rng.choice(game.vertices), rng.choice(game.names))))


def _altruist(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """One of the programme's gets an owner, or a player's loses its own."""
    game = claim.game
    if not game.altruists:
        return claim
    altruist = rng.choice(game.altruists)
    owned = game.owner[game.index[altruist]] < len(game.names)
    return replace(claim, game=with_owner(game, altruist, None if owned else rng.choice(game.names)))


def _limit(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game, more = claim.game, rng.randrange(2) if claim.game.altruists else 1
    return replace(claim, game=with_limits(game, game.max_cycle + more, game.max_chain + 1 - more))


def _runner_up(claim: Certificate, plans: list[list[Exchange]], rng: Random) -> list[Exchange] | None:
    """One of the plans that fall short of the best by the least, which are the hardest to tell from it."""
    merits = [merit_of(claim, plan) for plan in plans]
    levels = sorted(set(merits))
    return rng.choice([p for p, m in zip(plans, merits) if m == levels[-2]]) if len(levels) > 1 else None


def _worse_plan(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """A lesser plan of the core with a true proof that it is in it, so that only its optimality is false."""
    plan = _runner_up(claim, brute.core(core_of(claim)), rng) if claim.answer == "found" else None
    if plan is None or claim.proof is None:
        return claim
    matching = claim.game.name_matching(plan)
    verified = api.verify(
        claim.game,
        matching,
        claim.core,
        engine="cycles",
        slack=claim.slack,
        max_coalition=claim.max_coalition,
    )
    proof = {**claim.proof, **(verified.proof or {}), "unconstrained": None}
    return _restated(replace(claim, matching=matching, proof=proof))


def _worse_unconstrained(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """The best plan of the core, with its proof, or a runner-up is passed off as the best of all."""
    if claim.answer != "found" or claim.proof is None:
        return claim
    if rng.random() < 0.5:
        parts, plan = claim.proof, claim.game.number_matching(claim.matching or [])
    else:
        parts, plan = (
            claim.proof | claim.proof["unconstrained"],
            _runner_up(claim, brute.matchings, rng) or [],
        )
    free = {key: parts[key] for key in ("largest", "best") if key in parts}
    return replace(claim, proof={**claim.proof, "unconstrained": {**free, "matching": list(map(list, plan))}})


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
    return _restated(replace(claim, near=claim.game.name_matching(telling_matching(brute, rng))))


# A saved finding is replayed by drawing from these lists again, one after the other. So their order and
# their lengths must stay, and new changes go into a new list.
_CHANGES: list[tuple[str, _Change]] = [
    *[("the matching", _matching)] * 4,
    *[("the core", _core), ("an edge or arc", _new_link)] * 2,
    ("an edge or arc", _old_link),
    ("the answer", _answer),
    ("the objective", _objective),
    ("a stated figure", _figure),
    ("a weight", _weight),
    ("an owner", _owner),
]
_PACKING_CHANGES: list[tuple[str, _Change]] = [
    *[("an altruist's owner", _altruist), ("a limit", _limit), ("the plan, to a worse one,", _worse_plan)]
    * 2,
    ("the unconstrained plan", _worse_unconstrained),
    ("a weight", _weight),
]
_SETTING_CHANGES: list[tuple[str, _Change]] = [
    *[("the slack", _slack), ("the limit on coalitions", _coalition_limit), ("the plan to stay near", _near)]
    * 2,
    *[("the core", _stricter_core), ("the lower bound on the slack", _lower_bound)] * 2,
]

"""Attacks on the checker: a true proof attached to a claim that brute force says is false."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from certcore.checker import certificate_file, claims
from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.cases import Case, telling_matching
from certcore.fuzzing.probes import Examiner, Fault, Probe, why_false
from certcore.model.certificate import WEIGHT_OBJECTIVES, Certificate, Objective
from certcore.model.game import Game
from certcore.support import json_reading, json_writing
from certcore.support.errors import InvalidCertificate

_ATTEMPTS, _THOROUGH_ATTEMPTS = 4, 40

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
    for _ in range(_THOROUGH_ATTEMPTS if examiner.thorough else _ATTEMPTS):
        part, change = rng.choice(_CHANGES)
        forged = change(true, case.brute, rng)
        if forged is true:
            continue
        objection = why_false(forged, case.brute if forged.game is case.game else BruteForce(forged.game))
        if objection is None:
            continue
        try:
            claims.check_certificate(forged)
        except InvalidCertificate:
            examiner.tally["Checker", "forgeries rejected"] += 1
        else:
            message = f"With {part} changed, the checker accepts the proof of {probe}, but {objection}."
            raise ForgeryAccepted(forged, message)


def _restated(claim: Certificate) -> Certificate:
    """The claim with figures that fit its matching, so that only the proof can give it away."""
    if claim.matching is None:
        return replace(claim, utilities=None, objective=None)
    game, edges = claim.game, claim.game.number_matching(claim.matching)
    objective = claim.objective and replace(claim.objective, value=game.weight_of(edges))
    return replace(claim, utilities=game.by_name(game.utilities(edges)), objective=objective)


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
    name = rng.choice((None, *WEIGHT_OBJECTIVES))
    return _restated(replace(claim, objective=Objective(name, 0, optimal=True) if name else None))


def _figure(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if claim.objective and rng.random() < 0.5:
        return replace(claim, objective=replace(claim.objective, value=claim.objective.value + 1))
    if not claim.utilities:
        return claim
    name = rng.choice(claim.game.names)
    return replace(claim, utilities={**claim.utilities, name: claim.utilities[name] + 1})


def _new_edge(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    if len(game.vertices) < 2:
        return claim
    a, b = sorted(rng.sample(range(len(game.vertices)), 2))
    if (a, b) in game.weights:
        return claim
    return replace(claim, game=Game(game.players, [*game.edges, *game.name_matching([(a, b)])]))


def _old_edge(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game, used = claim.game, {frozenset(pair) for pair in claim.matching or []}
    spare = [edge for edge in game.edges if frozenset(edge[:2]) not in used]
    if not spare:
        return claim
    gone = rng.choice(spare)
    return replace(claim, game=Game(game.players, [edge for edge in game.edges if edge != gone]))


def _weight(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game, edges = claim.game, claim.game.edges
    if not claim.objective or not edges:
        return claim
    a, b, weight = edges.pop(rng.randrange(len(edges)))
    step = rng.choice((1, 2 * abs(int(weight)) + 5))
    edges.append((a, b, weight + rng.choice((-step, step))))
    return _restated(replace(claim, game=Game(game.players, edges)))


def _owner(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    game = claim.game
    if not game.vertices:
        return claim
    moved = rng.choice(game.vertices)
    players = {name: [v for v in owned if v != moved] for name, owned in game.players.items()}
    players[rng.choice(game.names)].append(moved)
    return _restated(replace(claim, game=Game(players, game.edges)))


_CHANGES: list[tuple[str, _Change]] = [
    *[("the matching", _matching)] * 4,
    *[("the core", _core), ("an edge", _new_edge)] * 2,
    ("an edge", _old_edge),
    ("the answer", _answer),
    ("the objective", _objective),
    ("a stated figure", _figure),
    ("a weight", _weight),
    ("an owner", _owner),
]

"""Metamorphic tests, for cases too large for brute force: answers that must agree with each other."""

from dataclasses import replace
from random import Random

from certcore.fuzzing.brute_force import merit
from certcore.fuzzing.cases import Case
from certcore.fuzzing.probes import Examiner, Fault, Probe, applies, objective_of
from certcore.model.certificate import Certificate
from certcore.model.game import Game
from certcore.support.exact_numbers import Weight


def check_relations(examiner: Examiner, case: Case, probe: Probe) -> None:
    """Raise Fault if the answer or the optimal value depends on something that cannot matter."""
    result = examiner.ask(probe, case.game, case.matching)
    rng = Random(f"{case.seed} {probe}")
    variants = [
        ("after renaming", probe, _renamed(case, rng)),
        ("after reordering", probe, _reordered(case, rng)),
        ("with an isolated vertex added", probe, _padded(case, rng)),
        ("from the couples engine", replace(probe, engine="couples"), case),
    ]
    for change, question, variant in variants:
        if applies(question.engine, variant.game, probe.core, probe.objective):
            other = examiner.ask(question, variant.game, variant.matching)
            if _outcome(other) != _outcome(result):
                said = "another optimal value" if other.answer == result.answer else other.answer
                raise Fault("relation", f"{probe} answers {result.answer}, but {said} {change}.")
            examiner.tally["Relations", "answer and value unchanged"] += 1
    if probe.core == "strong" and result.answer in ("in-core", "found"):
        weak = replace(probe, core="weak", objective=None)
        if examiner.ask(weak, case.game, result.matching or []).answer != "in-core":
            raise Fault("relation", f"{probe} answers {result.answer}, but the matching fails the weak core.")
        examiner.tally["Relations", "strong core inside the weak"] += 1


def _outcome(result: Certificate) -> tuple[str, tuple[Weight, ...]]:
    edges = result.game.number_matching(result.matching or [])
    return result.answer, merit(result.game, edges, objective_of(result))


def _renamed(case: Case, rng: Random) -> Case:
    game = case.game
    names = dict(zip(game.names, rng.sample(game.names, len(game.names))))
    ids = dict(zip(game.vertices, rng.sample(game.vertices, len(game.vertices))))
    players = {names[name]: [ids[v] for v in owned] for name, owned in game.players.items()}
    edges = [(ids[a], ids[b], weight) for a, b, weight in game.edges]
    return Case(Game(players, edges), [(ids[a], ids[b]) for a, b in case.matching], case.seed)


def _reordered(case: Case, rng: Random) -> Case:
    game = case.game
    players = {name: game.players[name][::-1] for name in rng.sample(game.names, len(game.names))}
    edges = [(b, a, weight) for a, b, weight in rng.sample(game.edges, len(game.weights))]
    return Case(Game(players, edges), [(b, a) for a, b in reversed(case.matching)], case.seed)


def _padded(case: Case, rng: Random) -> Case:
    game = case.game
    name, unused = rng.choice(game.names), max(game.vertices, default="") + "'"
    return replace(case, game=Game({**game.players, name: [*game.players[name], unused]}, game.edges))

"""Metamorphic tests, for cases too large for brute force: answers that must agree with each other."""

from dataclasses import replace
from operator import mul
from random import Random

from certcore.fuzzing.brute_force import Merit
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.judging import merit_of, ranking_in
from certcore.fuzzing.probes import Examiner, Fault, Probe
from certcore.generators.game_edits import edited, links_of, renamed, with_limits
from certcore.generators.random_failures import Failure
from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.model.people import WithDonors, donors_named_in
from certcore.model.stability import CORES, LEAST

_UNCHANGED, _NESTED = "answer and value unchanged", "stable under a looser setting"
_LEAST, _LONGER = "least slack is the least", "no loss from a longer limit"
RELATIONS = {"two-way": (_UNCHANGED, _NESTED, _LEAST), "cycles": (_UNCHANGED, _NESTED, _LEAST, _LONGER)}


def check_relations(examiner: Examiner, case: Case, probe: Probe) -> None:
    """Raise Fault if the answer or the optimal value depends on something that cannot matter."""
    result = examiner.ask(probe, case)
    rng = Random(f"{case.seed} {probe}")
    peer = "couples" if probe.engine == "search" else "search"
    variants = [
        ("after renaming", probe, _renamed(case, rng)),
        ("after reordering", probe, _reordered(case, rng)),
        ("with an isolated vertex added", probe, _padded(case, rng)),
        (f"from the {peer} engine", replace(probe, engine=peer), case),
    ]
    for change, question, variant in variants:
        if question.applies(variant.game):
            other = examiner.ask(question, variant)
            if _outcome(other) != _outcome(result) or _falls(result, other) or _falls(other, result):
                said = "another optimal value" if other.answer == result.answer else other.answer
                raise Fault("relation", f"{probe} answers {result.answer}, but {said} {change}.")
            examiner.tally["Relations", _UNCHANGED] += 1
    if result.answer in ("in-core", "found") or probe.slack == LEAST:
        _check_looser_settings(examiner, result, probe)
    if probe.slack == LEAST:
        _check_the_least_slack(examiner, result, probe, case)
    if result.answer == "found" and not case.game.two_way:
        _check_a_longer_limit(examiner, result, probe, case, rng)


def _check_looser_settings(examiner: Examiner, result: Certificate, probe: Probe) -> None:
    """A matching that is stable at the result's slack stays so with any one setting loosened."""
    stable, limit = replace(probe, objective=None, ranked_by=None, slack=result.slack), probe.max_coalition
    looser = [replace(stable, core=core) for core in CORES[: CORES.index(probe.core)]]
    if not probe.as_in_paper:
        looser.append(replace(stable, slack=(result.slack or 0) + 1))
        looser.append(replace(stable, max_coalition=max(1, limit - 1) if limit else 3))
    rest = result.rest()
    for question in looser:
        if examiner.ask(question, Case(rest.game, rest.matching or [], "")).answer != "in-core":
            raise Fault("relation", f"{probe} answers {result.answer}, but its matching fails {question}.")
        examiner.tally["Relations", _NESTED] += 1


def _check_the_least_slack(examiner: Examiner, result: Certificate, probe: Probe, case: Case) -> None:
    least = result.slack or 0
    for slack in range(max(0, least - 1), least + 1):
        fixed = replace(probe, slack=slack, objective=probe.objective and "transplants", ranked_by=None)
        answer = examiner.ask(fixed, case).answer
        if (answer in ("in-core", "found")) != (slack == least):
            raise Fault("relation", f"{probe} gives the slack {least}, but {fixed} answers {answer}.")
    if probe.objective is None and probe.max_coalition is None:
        # Two more players, who gain 2 on their own, can join any coalition.
        wider = replace(case, game=_with_idle_exchange(case.game))
        joined = examiner.ask(replace(probe, ranked_by=None), wider).slack
        if joined != least + 2:
            raise Fault(
                "relation", f"{probe} gives the slack {least}, but {joined} beside an unused exchange."
            )
    examiner.tally["Relations", _LEAST] += 1


def _check_a_longer_limit(
    examiner: Examiner, result: Certificate, probe: Probe, case: Case, rng: Random
) -> None:
    """The top-level one, or a player's own."""
    rules = case.game.rules
    player = rng.choice([None, *rules.player_limits]) if rules.player_limits else None
    cycle, chain = rules.common if player is None else rules.of(player)
    limits = (cycle + 1, chain) if cycle < 4 and rng.random() < 0.5 else (cycle, chain + 1)
    longer = examiner.ask(probe, replace(case, game=with_limits(case.game, *limits, player)))
    if _falls(result, longer):
        longer_limits = f"the longer limits {limits}" + f" of {player}" * (player is not None)
        raise Fault("relation", f"{probe} has a worse unconstrained plan under {longer_limits}.")
    examiner.tally["Relations", _LONGER] += longer.answer == "found"


def _falls(first: Certificate, second: Certificate) -> bool:
    """Do both have an unconstrained plan, and is the second one worse?"""
    before, after = _unconstrained(first), _unconstrained(second)
    return before is not None and after is not None and after < before


def _unconstrained(result: Certificate) -> Merit | None:
    values = [level.unconstrained for level in result.ranking or () if level.unconstrained is not None]
    return tuple(map(mul, ranking_in(result).senses, values)) if values else None


def _outcome(result: Certificate) -> tuple[str, int | None, Merit | None]:
    return result.answer, result.slack, merit_of(result) if result.ranking else None


def _renamed(case: Case, rng: Random) -> Case:
    game = case.game
    names = dict(zip(game.names, rng.sample(game.names, len(game.names))))
    ids = dict(zip(game.vertices, rng.sample(game.vertices, len(game.vertices))))
    donors = [donor.id for own in game.donors.values() for donor in own if donor.id not in ids]
    ids |= zip(donors, rng.sample(donors, len(donors)))

    def translated(plan: list[NamedExchange]) -> list[NamedExchange]:
        return [
            WithDonors.of(map(ids.__getitem__, e), (d and ids[d] for d in donors_named_in(e))) for e in plan
        ]

    failed = [Failure(*(cell and ids[cell] for cell in row)) for row in case.failed]
    keep = case.keep and translated(case.keep)
    return Case(renamed(game, names, ids), translated(case.matching), case.seed, failed, keep)


def _reordered(case: Case, rng: Random) -> Case:
    """Everything listed in another order, and each cycle started at its next pair."""
    game, links = case.game, links_of(case.game)
    players = {name: game.players[name][::-1] for name in rng.sample(game.names, len(game.names))}
    links = [(b, a, w) if game.two_way else (a, b, w) for a, b, w in rng.sample(links, len(links))]
    matching, keep = (
        [ids if ids[0] in game.altruists else _turned(ids) for ids in reversed(plan)]
        for plan in (case.matching, case.keep or [])
    )
    reordered = edited(game, players, links, game.altruists[::-1])
    return Case(reordered, matching, case.seed, case.failed[::-1], case.keep and keep)


def _turned(cycle: NamedExchange) -> NamedExchange:
    donors = donors_named_in(cycle)
    return WithDonors.of((*cycle[1:], cycle[0]), (*donors[1:], donors[0]))


def _with_idle_exchange(game: Game) -> Game:
    a, b = (max([*game.vertices, *game.names]) + mark for mark in "+-")
    links = [*links_of(game), (a, b, 1), *[(b, a, 1)] * (not game.two_way)]
    return edited(game, {**game.players, a: [a], b: [b]}, links)


def _padded(case: Case, rng: Random) -> Case:
    game = case.game
    name, unused = rng.choice(game.names), max(game.vertices, default="") + "'"
    return replace(case, game=edited(game, {**game.players, name: [*game.players[name], unused]}))

"""By packing: what `largest`, `best` and `unconstrained` must show, where a core may hold no largest plan."""

import math
from collections.abc import Iterator

from certcore.checker.audit import Audit
from certcore.checker.fields import field, step
from certcore.checker.rules.empty_and_best import RULES_OF_THE_CORE, Goal, check_goal
from certcore.model.certificate import Objective
from certcore.model.game import Exchange
from certcore.support.exact_numbers import Weight, common_denominator


def check_optimum(audit: Audit, objective: Objective, proof: object, plan: list[Exchange]) -> None:
    """No core plan beats this one, or its bound; and no plan at all beats the unconstrained one."""
    game, name = audit.game, objective.name
    factor = common_denominator(w for scored in game.gives_to for w in scored.values())
    factor *= -1 if name == "min-weight" else 1
    scores = None
    if name != "transplants":
        scores = [{b: int(w * factor) for b, w in scored.items()} for scored in game.gives_to]

    def goals(plan: list[Exchange], bound: Weight | None) -> Iterator[tuple[str, Goal]]:
        """What a better plan would reach, under the key of the part that refutes it."""
        size, value = game.transplants(plan), game.value_of(plan, name) if bound is None else bound
        if name == "transplants":
            yield "largest", Goal(math.floor(value) + 1)
            return
        if name == "transplants-then-weight":
            yield "largest", Goal(size + 1)
        yield "best", Goal(size if name == "transplants-then-weight" else 0, math.floor(value * factor) + 1)

    out_of_reach = set()  # of every plan, in the core or not
    for key, goal in goals(plan, objective.bound):
        with step(f"proof.{key}"):
            evidence = field(proof, key)
            check_goal(audit, evidence, goal, scores, in_core=True)
            if all(record["rule"] not in RULES_OF_THE_CORE for record in field(evidence, "steps")):
                out_of_reach.add(goal)
    with step("proof.unconstrained"):
        free = field(proof, "unconstrained")
        for key, goal in () if free is None else goals(audit.plan(field(free, "matching")), None):
            with step(key):
                if goal not in out_of_reach:
                    check_goal(audit, field(free, key), goal, scores, in_core=False)

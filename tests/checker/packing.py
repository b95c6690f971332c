"""Writing steps and certificates of format 2."""

from tests.checker.test_forged_steps import document


def prices(weights, listed, sets=(), arcs=(), gain=None, per_transplant=0, per_score=0):
    """With the keys of both forms of the rule, since each ignores those of the other."""
    common = {"rule": "prices", "weights": weights, "prices": listed, "sets": [*sets], "arcs": [*arcs]}
    return common | {"gain": gain, "per_transplant": per_transplant, "per_score": per_score}


def branch(at_least, at_most, tree):
    return {"rule": "branch", "at_least": at_least, "at_most": at_most, "tree": tree}


def offer(*exchanges):
    return {"rule": "offer", "matching": [*exchanges]}


def apply(*facts):
    return {"rule": "apply", "facts": [*facts]}


def part(*steps):
    return {"by": "packing", "steps": [*steps]}


def certificate(game, question, answer, proof, matching=None, core="weak", **more):
    return document(game, question, answer, proof, matching, core, format="certcore-certificate/2", **more)


def in_core(game, steps, groups, matching=(), core="weak"):
    proof = {"stable": part(*steps) | {"groups": groups}}
    return certificate(game, "verify", "in-core", proof, [*matching], core)


def empty(game, steps, core="weak"):
    return certificate(game, "solve", "empty", {"empty": part(*steps)}, core=core)

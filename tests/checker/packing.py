"""Writing steps and certificates for the method "packing"."""

from tests.checker.test_forged_steps import document


def prices(weights, listed, sets=(), arcs=(), gain=None, per_level=()):
    """With the keys of both forms of the rule, since each ignores those of the other."""
    common = {"rule": "prices", "weights": weights, "prices": listed, "sets": [*sets], "arcs": [*arcs]}
    return common | {"gain": gain, "per_level": [*per_level]}


def branch(at_least, at_most, tree):
    return {"rule": "branch", "at_least": at_least, "at_most": at_most, "tree": tree}


def offer(*exchanges):
    return {"rule": "offer", "matching": [*exchanges]}


def apply(*facts):
    return {"rule": "apply", "facts": [*facts]}


def part(*steps):
    return {"by": "packing", "steps": [*steps]}


def in_core(game, steps, groups, matching=(), core="weak"):
    proof = {"stable": part(*steps) | {"groups": groups}}
    return document(game, "verify", "in-core", proof, [*matching], core)


def empty(game, steps, core="weak"):
    return document(game, "solve", "empty", {"empty": part(*steps)}, core=core)

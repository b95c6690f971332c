"""Every place in every worked proof is read strictly: its type, its range and its length."""

from contextlib import contextmanager

import pytest

from certcore import InvalidCertificate, check
from certcore.checker.certificate_file import read_any_certificate
from tests.conftest import ROOT

each_example = pytest.mark.parametrize(
    "path", sorted((ROOT / "examples" / "proofs").glob("*.cert.json")), ids=lambda path: path.name
)

# A shape is the keys on the way to a value, with "*" for a place in a list. These are endings of shapes.
OF_VERTICES = ("separator", "shared", "private.*.1", "zones.*.1.*", "cycles.*", "paths.*", "deltas.*.1")
OF_PLAYERS = ("players", "groups.*", "order", "partners")
ONE_PLAYER = ("private.*.0", "zones.*.0")
RECORDS = ("private.*", "zones.*", "deltas.*", "sets.*", "arcs.*", "gain")  # lists whose places differ
OF_FIXED_LENGTH = (*RECORDS, "weights", "prices", "homes", "slacks", "partners", "tree.*")


def places(data, shape="proof"):
    for key in data if isinstance(data, dict) else range(len(data)):
        inner = f"{shape}.{key if isinstance(data, dict) or shape.endswith(RECORDS) else '*'}"
        yield inner, data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key], inner)


def one_of_each_shape(proof):
    found = {}
    for shape, holder, key in places(proof):
        rule = holder.get("rule") if isinstance(holder, dict) else None
        found[shape, rule, type(holder[key])] = shape, holder, key
    return list(found.values())


@contextmanager
def changed(holder, key, value):
    original, holder[key] = holder[key], value
    yield
    holder[key] = original


def assert_rejected(certificate, shape, holder, key, value, reason):
    with changed(holder, key, value), pytest.raises(InvalidCertificate, match=reason):
        check(certificate)
        pytest.fail(f"{shape} may be {value}")


@each_example
def test_a_value_of_another_type_is_rejected(path):
    certificate = read_any_certificate(path)
    for shape, holder, key in one_of_each_shape(certificate.proof):
        value = holder[key]
        if isinstance(value, bool):  # anything but true is false
            assert_rejected(certificate, shape, holder, key, 1, "not claimed")
        elif isinstance(value, int):
            assert_rejected(certificate, shape, holder, key, float(value), "integer")
        elif isinstance(value, str):
            assert_rejected(certificate, shape, holder, key, [value], "rule|method|needs")
        else:
            assert_rejected(certificate, shape, holder, key, 7, "expected an? (list|object)")


@each_example
def test_a_list_has_its_length_and_names_each_vertex_or_player_at_most_once(path):
    certificate = read_any_certificate(path)
    vertices, players = len(certificate.game.vertices), len(certificate.game.names)
    for shape, holder, key in one_of_each_shape(certificate.proof):
        value, wrong = holder[key], []
        if shape.endswith("weights") and len(value) > players:  # those of totals may be left out
            wrong += [
                (value[: players - 1], f"a list of {players}"),
                ([*value, 0], f"a list of {len(value)}"),
            ]
        elif shape.endswith(OF_FIXED_LENGTH) and isinstance(value, list):
            wrong += [(other, f"a list of {len(value)}") for other in (value[:-1], [*value, 0])]
        if shape == "proof.alone.players":  # an entry for each, and not their numbers
            wrong.append(([*value, None], f"a list of {players}"))
        elif shape.endswith(OF_VERTICES + OF_PLAYERS):
            count = players if shape.endswith(OF_PLAYERS) else vertices
            wrong += [([*value[1:], beyond], f"from 0 to {count - 1},") for beyond in (-1, count)]
            wrong.append(([0, 0], "listed twice"))
        if shape.endswith("matching") and value and isinstance(value[0], int):
            wrong.append(([0, vertices], f"from 0 to {vertices - 1},"))
        if shape.endswith(ONE_PLAYER):
            wrong += [(beyond, f"from 0 to {players - 1},") for beyond in (-1, players)]
        for other, reason in wrong:
            assert_rejected(certificate, shape, holder, key, other, reason)

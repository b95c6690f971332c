import dataclasses
import subprocess
import sys

import pytest

from certcore import Game
from certcore.fuzzing.brute_force import BruteForce
from certcore.reductions.empty_cores import paper_empty_core, small_empty_core
from certcore.reductions.gadgets import GADGETS, PORTS
from certcore.reductions.harness.promised_shape import gadget_findings
from tests.conftest import ROOT


def with_outsider(game, vertex):
    return Game({**game.players, "O": ["o"]}, [*game.edges, (vertex, "o")])


def test_the_sizes_of_the_examples():
    assert list(map(len, paper_empty_core().members)) == [7, 7, 7]
    assert list(map(len, small_empty_core().members)) == [5, 5, 4]
    assert (len(paper_empty_core().edges), len(small_empty_core().edges)) == (36, 19)


@pytest.mark.parametrize("name", GADGETS)
def test_both_properties_are_certified(name):
    assert [finding.holds for finding in gadget_findings(GADGETS[name])] == [True, True]


def test_brute_force_agrees_about_the_small_gadget():
    gadget = GADGETS["small"]
    assert BruteForce(gadget.game).core("weak") == []
    for port in PORTS:
        game = with_outsider(gadget.game, port)
        assert BruteForce(game).in_core(game.number_matching([*gadget.rest(port), (port, "o")]), "weak")


def test_every_vertex_of_the_small_example_could_be_a_port():
    for vertex in small_empty_core().vertices:
        assert BruteForce(with_outsider(small_empty_core(), vertex)).core("weak")


def test_a_gadget_without_a_property_is_caught():
    sound = GADGETS["small"]
    stable = Game(sound.game.players, [e for e in sound.game.edges if e[:2] != ("a_1", "b_2")][3:])
    assert BruteForce(stable).core("weak")
    assert gadget_findings(dataclasses.replace(sound, game=stable))[0].holds is False

    unsettled = dataclasses.replace(sound, extra=(sound.extra[0], (), sound.extra[2]))
    assert gadget_findings(unsettled)[1][1:3] == ("unstable with b_1", False)

    # This matching is stable, but a clause with two true literals would use b_1 twice.
    common = tuple(("b_1", "a_3") if pair == ("a_2", "a_3") else pair for pair in sound.common)
    assert gadget_findings(dataclasses.replace(sound, common=common))[1].holds is False


def test_the_examples_load_no_solver():
    code = "import sys, certcore.reductions.empty_cores; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "certcore.reductions.empty_cores" in loaded
    assert not {"certcore.api", "networkx", "z3", "pysat"}.intersection(loaded)

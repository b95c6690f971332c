"""Hypothesis strategies over the fuzzer's generators."""

import itertools
from random import Random

from hypothesis import strategies as st

from certcore import Game
from certcore.generators.arc_games import ARC_FAMILIES
from certcore.generators.small_games import FAMILIES, random_matching, small_game
from certcore.model.certificate import OBJECTIVES
from certcore.model.stability import PAPER_CORES

ANY_FAMILY = {**FAMILIES, **ARC_FAMILIES}

cores = st.sampled_from(PAPER_CORES)
objectives = st.sampled_from(OBJECTIVES)
# A true Random keeps the odds that the generators were aimed with.
randoms = st.integers(0, 2**64).map(Random)


def small_games(*families):
    """Games that brute force decides, from the named families or from all the two-way ones."""
    assert set(families) <= set(ANY_FAMILY)
    return st.builds(
        small_game,
        randoms,
        st.sampled_from(families or [None]),
        st.just(ANY_FAMILY if families else FAMILIES),
    )


@st.composite
def games_with_matchings(draw, *families):
    """A small game and one of its matchings, in vertex numbers."""
    game = draw(small_games(*families))
    return game, random_matching(game, draw(randoms))


def side_by_side(rng, cycles=False):
    """Two or three tiny games with nothing between them, whose gains add up."""
    players, links = {}, []
    for part in "xyz"[: rng.randint(2, 3)]:
        ids = [f"{part}{n}" for n in range(rng.randint(2, 4))]
        for v in ids:
            players.setdefault(f"{part.upper()}{rng.randrange(3)}", []).append(v)
        possible = itertools.permutations(ids, 2) if cycles else itertools.combinations(ids, 2)
        links += [(a, b, rng.randint(0, 5)) for a, b in possible if rng.random() < 0.65]
    return Game.from_arcs(players, links, [], 3, 0) if cycles else Game(players, links)

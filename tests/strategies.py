"""Hypothesis strategies over the fuzzer's generators."""

from random import Random

from hypothesis import strategies as st

from certcore.generators.small_games import FAMILIES, random_matching, small_game
from certcore.model.certificate import OBJECTIVES
from certcore.model.stability import CORES

cores = st.sampled_from(CORES)
objectives = st.sampled_from(OBJECTIVES)
# A true Random keeps the odds that the generators were aimed with.
randoms = st.integers(0, 2**64).map(Random)


def small_games(*families):
    """Games that brute force decides, from the named families or from all."""
    assert set(families) <= set(FAMILIES)
    return st.builds(small_game, randoms, st.sampled_from(families or [None]))


@st.composite
def games_with_matchings(draw, *families):
    """A small game and one of its matchings, as edges."""
    game = draw(small_games(*families))
    return game, random_matching(game, draw(randoms))

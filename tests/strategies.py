"""Hypothesis strategies over the fuzzer's generators."""

from random import Random

from hypothesis import strategies as st

from certcore.fuzzing.probes import PLAIN_OBJECTIVES
from certcore.generators.arc_games import ARC_FAMILIES
from certcore.generators.small_games import FAMILIES, random_matching, small_game
from certcore.model.stability import PAPER_CORES

ANY_FAMILY = {**FAMILIES, **ARC_FAMILIES}

cores = st.sampled_from(PAPER_CORES)
objectives = st.sampled_from(PLAIN_OBJECTIVES)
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

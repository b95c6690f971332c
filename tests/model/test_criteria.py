"""From what a user types to a ranking."""

import pytest

from certcore import InputError
from certcore.model.ranking.criteria import needs_of, ranking_of

UK = ("effective-two-way", "transplants", "fewest-three-way", "back-arcs", "uk-score")


@pytest.mark.parametrize(
    ("objective", "near", "ranking"),
    [
        ("uk", False, UK),
        ("domestic, uk", False, ("domestic", *UK)),
        (
            ["transplants-then-weight", "recipient:days"],
            False,
            ("transplants", "max-weight", "recipient:days"),
        ),
        ("uk", True, (*UK[:2], "near", *UK[2:])),
        ("min-weight,exchanges", True, ("min-weight", "exchanges", "near")),
    ],
)
def test_shorthands_are_spelt_out_and_near_finds_its_place(objective, near, ranking):
    assert ranking_of(objective, near) == ranking


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("backarcs", "Did you mean 'back-arcs'"),
        ("", "unknown"),
        ("recipient:", "unknown"),
        ("uk,transplants", "'transplants' twice"),
        ("transplants,near", "give it as --near"),
        ([], "give names of criteria"),
        ({"transplants", "domestic"}, "give names of criteria"),
        (["transplants", 3], "give names of criteria"),
        (None, "give names of criteria"),
        ([f"recipient:{n}" for n in range(21)], "from 1 to 20"),
    ],
)
def test_what_is_no_ranking(objective, message):
    with pytest.raises(InputError, match=message):
        ranking_of(objective)


def test_a_ranking_knows_the_properties_that_it_reads():
    assert needs_of(UK[:4]) == (set(), set())
    ranking = ranking_of("uk,same-blood-group,recipient:cPRA")
    assert needs_of(ranking) == ({"age", "blood_group"}, {"blood_group", "cPRA"})

"""What pandas gives is read rightly or refused. Row numbers never pass for ids."""

import pandas
import pytest

import certcore

PLAYERS = {"Norway": [0, 1], "Sweden": [2]}
TABLE = pandas.DataFrame({"a": [1], "b": [2]})  # with its index, this is the edge 0 – 1 of weight 2
GAME = certcore.Game(PLAYERS, [(0, 1), (1, 2)])
READERS = {
    "edges": lambda rows: certcore.Game(PLAYERS, rows).edges[0][:2],
    "arcs": lambda rows: certcore.Game.from_arcs(PLAYERS, rows).arcs[0][:2],
    "plan": lambda rows: certcore.verify(GAME, rows).matching[0],
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    "rows",
    [
        lambda: TABLE,
        lambda: TABLE.itertuples(),
        lambda: TABLE.set_index("a").itertuples(),
        lambda: [(1, 2), *TABLE.itertuples()],
        lambda: TABLE.to_records(),
        lambda: TABLE.iterrows(),
        lambda: TABLE.reset_index(),
        lambda: TABLE.reset_index().itertuples(index=False),
        lambda: TABLE.reset_index().to_records(index=False),
        lambda: TABLE.reset_index(names="level_0").itertuples(index=False),
        lambda: TABLE.reset_index(names="Unnamed: 0").to_records(index=False),
        lambda: [row for _, row in TABLE.reset_index().iterrows()],
    ],
)
def test_rows_with_an_index_are_refused_with_the_remedy(rows, reader):
    with pytest.raises(certcore.InputError, match=r"table\[columns\]\.itertuples\(index=False\)"):
        READERS[reader](rows())


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    "rows",
    [
        lambda: TABLE[["a", "b"]].itertuples(index=False),
        lambda: TABLE.set_index("a").reset_index(names="id").itertuples(index=False),
        lambda: TABLE.to_records(index=False),
        lambda: TABLE.set_index("a").to_records(),
        lambda: [row for _, row in TABLE.iterrows()],
        lambda: TABLE.to_numpy(),
        lambda: TABLE.apply(tuple, axis=1),
    ],
)
def test_rows_without_one_are_read(rows, reader):
    assert READERS[reader](rows()) == ("1", "2")


def test_a_series_gives_its_values():
    pairs = pandas.Series([7, 8], index=[0, 1])
    game = certcore.Game.from_arcs({"A": pairs}, [], altruists=pairs[1:], max_chain=1)
    assert (game.players, game.altruists) == ({"A": ("7", "8")}, ("8",))


def test_a_missing_value_is_no_id():
    with pytest.raises(certcore.InputError, match="missing value"):
        certcore.Game({"A": pandas.Series([1, None])})

"""The page of a tradeoff: a chart for each criterion, and the table behind them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from certcore.explain import tradeoff_table
from certcore.explain.report.labels import Labels, first, worded
from certcore.explain.report.page_tables import MOST_IN_MATRIX
from certcore.explain.report.rendering import render
from certcore.explain.standing import standing_of
from certcore.explain.tradeoff_table import Rows
from certcore.support.errors import InputError
from certcore.support.exact_numbers import Weight, decimal_text
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import write_whole
from certcore.support.system.command_lines import command_line

_MOST_TICKS = 8


class Point(NamedTuple):
    """In per cent of the plot, from its top left."""

    x: float
    y: float
    slack: int
    value: str
    proved: bool


class Chart(NamedTuple):
    title: str
    better: str
    points: list[Point]
    ticks: list[Point]  # those whose slack is written on the axis
    ends: list[tuple[float, str]]  # the highest and the lowest value, each with its height


def write_tradeoff_page(rows: Rows, path: FilePath, folder: Path | None) -> None:
    """Raises InvalidCertificate, and writes nothing, if the checker rejects a row."""
    if not rows:
        raise InputError(f"{path}: the tradeoff has no row to show. Give it more time.")
    certified = [standing_of(row, limit_work=False).certified for row in rows]
    game, labels, columns = rows[0].game, Labels(rows[0].game), tradeoff_table.columns_of(rows)
    criteria = [criterion for criterion, _ in columns]

    def shown(sentence: str) -> str:
        return worded(sentence, criteria)

    titles = [shown(criterion.words) for criterion in criteria]
    charts = []
    for n, (criterion, values) in enumerate(columns):
        is_ranked = n < len(rows[0].criteria)
        proved = [bool((row.ranking or [])[min(n, len(row.criteria) - 1)].optimal) for row in rows]
        better = {(1, True): "more", (-1, True): "fewer", (1, False): "higher", (-1, False): "lower"}
        aim = f"Criterion {n + 1}: {better[criterion.sense, bool(criterion.one)]} is better"
        charts.append(_chart(titles[n], aim if is_ranked else "Not in the ranking", rows, values, proved))
    page = render(
        "tradeoff.html",
        game=game,
        drawings=[],
        rows=rows,
        certified=all(certified),
        choice=list(map(shown, tradeoff_table.choice(rows))),
        terms=list(map(shown, tradeoff_table.terms(rows, game.allowed_with(labels.name)))),
        assurance=tradeoff_table.assurance(rows),
        charts=charts,
        proved=[] if all(certified) else list(map(tradeoff_table.proved_in, rows)),
        players=first(list(labels.named.items()), MOST_IN_MATRIX),
        command=folder
        and command_line(
            ["certcore", "check", f"./{folder}" if str(folder).startswith("-") else str(folder)]
        ),
    )
    write_whole(path, page)


def _chart(title: str, better: str, rows: Rows, values: Sequence[Weight], proved: Sequence[bool]) -> Chart:
    low, high = min(values), max(values)

    def height(value: Weight) -> float:
        return round(float(100 * (high - value) / (high - low)), 2) if high > low else 50.0

    points = [
        Point(round(100 * (n + 0.5) / len(rows), 2), height(value), row.slack or 0, decimal_text(value), own)
        for n, (row, value, own) in enumerate(zip(rows, values, proved))
    ]
    ends = [(height(value), decimal_text(value)) for value in dict.fromkeys([high, low])]
    return Chart(title[0].upper() + title[1:], better, points, points[:: -(-len(rows) // _MOST_TICKS)], ends)

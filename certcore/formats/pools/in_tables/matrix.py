"""A compatibility matrix: a cell says whether the donor of its row can give to the recipient above it."""

import re
from collections import Counter
from functools import lru_cache
from itertools import islice

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool, Scores, some
from certcore.formats.pools.in_tables.donor_ids import require_ids_of_pairs, with_paired_recipients
from certcore.formats.pools.in_tables.matrix_layout import (
    MatrixLayout,
    find_matrix,
    is_entry,
    is_zero,
    label_key,
)
from certcore.formats.pools.pool_building import Links, require_size
from certcore.formats.sieve.spare_values import NODES
from certcore.formats.sieve.table_rows import TableSieve, rows_below
from certcore.formats.tables.headings import SUMS, Relabelled, kind_of, numbering
from certcore.formats.tables.row_labels import count_rows
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import cell_text, plain_id, yes_or_no
from certcore.formats.tables.weight_column import WeightColumn
from certcore.formats.text.source import Source, sentence
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight
from certcore.support.limits import MAX_VALUES

FORMATS = ("matrix", "matrix-transposed")

_Line = tuple[str, list[tuple[int, Weight]]]  # a row's label, and its scores by their place among the columns


def read(source: Source, table: Table, top: list[Row], roster: Roster) -> Pool | None:
    """The pool, or None if the table is no matrix."""
    told = table.account.options.format
    layout = find_matrix(table, top, told is not None)
    if layout is None and told is not None:
        raise InputError(
            f"{table.name}: not a matrix. Give it the donors' ids before its rows and the recipients' above "
            "its columns, or make it square."
        )
    if layout is None:
        return None
    table.headings = ("matrix",)
    lines, left_out = _lines(table, layout)
    lines = _without_sums(table, layout, lines)
    rows, columns = _labels(table, layout, [label for label, _ in lines], roster)
    transposed = _is_transposed(table, layout, rows, columns, roster)
    givers, recipients = (columns, rows) if transposed else (rows, columns)
    links = Links(True, [*givers, *recipients])
    for label, (_, scores) in zip(rows, lines):
        if transposed:
            for place, score in scores:
                links.scores[columns[place]][label] = score
        else:
            links.scores[label] = Scores((columns[place], score) for place, score in scores)
    regrouped = with_paired_recipients(table, links, givers, recipients, roster)
    _tell_sides(table, links, transposed, certain=told is not None or regrouped is not None)
    if all(vertex in links.scores[vertex] for vertex in givers):
        table.warn("every donor can give to their own recipient. Check that a mark means compatible.")
    altruists = [] if regrouped else _altruists(table, givers, recipients)
    pool = (regrouped or links).pool(source, FORMATS[transposed], altruists)
    if left_out:
        pool.remove(left_out)
    return pool


def _lines(table: Table, layout: MatrixLayout) -> tuple[list[_Line], list[str]]:
    """The rows that count, and the labels of the others."""
    header, label_column = layout.header, layout.label_column
    all_rows = rows_below(table, header, layout.first_row)
    if len(layout.columns) * sum(1 for _ in all_rows()) > MAX_VALUES:
        raise InputError(f"{table.name}: over the limit of {MAX_VALUES:,} cells. Give a table of its arcs.")
    width = max(len(header.cells) if header else 0, layout.columns[-1] + 1)
    sieve = TableSieve(table, header, all_rows, width)
    sieve.account_for_columns(
        {*layout.columns, -1 if label_column is None else label_column}, NODES._replace(noun="row")
    )
    if unread := [
        c for c in sieve.unused(layout.columns) if c != label_column and _may_be_a_recipient(sieve, c)
    ]:
        table.warn(
            f"left out {', '.join(map(sieve.label, unread[:5]))}, which no row is labelled as. "
            "If it is a recipient, add its row."
        )
    marks: set[str] = set()
    numbers = WeightColumn(table, layout.columns, sieve.rows, required=True)

    @lru_cache(maxsize=1 << 16)
    def score_in(cell: str) -> Weight:
        score = 0 if is_zero(cell) else 1 if yes_or_no(cell) else numbers.number(cell_text(cell))
        if score:
            marks.add(cell)
        if score < 0:
            raise InputError(f"{quote(cell)} might mean that there is no arc; write 0 for that")
        return score

    lines, arcs = list[_Line](), 0
    for row in sieve.rows():
        label = "" if label_column is None else row.cell(label_column)
        if len(row.cells) > width and row.filled[-1] >= width:
            raise table.error(row, "it has a cell beyond the last column. Remove it, or give it a label.")
        if table.delimiter and len(row.cells) <= layout.columns[-1]:
            raise table.error(
                row, "it has too few cells. Fill them in or, if the file was cut short, fetch it again."
            )
        scores = []
        for place, column in enumerate(layout.columns):
            try:
                if score := score_in(row.cell(column)):
                    scores.append((place, score))
            except InputError as error:
                raise table.error(row, f"column {column + 1}: {sentence(error)}") from None
        lines.append((label if label_column is None else _id(table, row, label), scores))
        try:
            require_size(len(lines), arcs := arcs + len(scores))
        except InputError as error:
            raise table.error(row, error) from None
    _require_one_meaning_of_x(table, layout, sieve, marks)
    if label_column is None or not table.account.options.conditions:
        return lines, []
    return lines, list(
        {plain_id(row.cell(label_column)) for row in all_rows()} - {label for label, _ in lines}
    )


def _may_be_a_recipient(sieve: TableSieve, column: int) -> bool:
    heading = sieve.heading(column)
    cells = [row.cell(column) for row in islice(sieve.rows(), TOP_ROWS)]
    known = isinstance(heading, Relabelled) or cell_text(heading).casefold() in ("", *SUMS)
    return not known and all(map(is_entry, cells))


def _require_one_meaning_of_x(table: Table, layout: MatrixLayout, sieve: TableSieve, marks: set[str]) -> None:
    """Alone, x is a tick. Beside ticks or scores it is a cross, which does no harm on the diagonal."""
    crosses = {mark for mark in marks if cell_text(mark).casefold() == "x"}
    for row in sieve.rows() if crosses and marks - crosses else ():
        if sum(row.cell(column) in crosses for column in layout.columns) != 1:
            raise table.error(row, "x could mean yes or no, beside other marks. Write 1 or 0 in its place.")


def _without_sums(table: Table, layout: MatrixLayout, lines: list[_Line]) -> list[_Line]:
    """A pivot table ends in a row of totals, and in a column of that name, in any language."""
    if len(lines) < 3 or layout.header is None:
        return lines
    *others, (label, scores) = lines
    place = next(
        (p for p, c in enumerate(layout.columns) if cell_text(layout.header.cells[c]) == label), None
    )
    sums: Counter[int] = Counter()
    for _, own in others:
        sums.update(dict(own))
    unlike = not re.search(r"\d", label) and all(re.search(r"\d", other) for other, _ in others)
    is_sum = len(label) > 1 and (
        (unlike and place is not None and place in dict(scores))
        or (sums == dict(scores) and (unlike or place in sums))
    )
    if not is_sum and label.casefold() not in SUMS:
        return lines
    (table.note if label.casefold() in SUMS or sums == dict(scores) else table.warn)(
        f"took {quote(label)} for sums."
    )
    if place is None:
        return others
    del layout.columns[place]
    return [(own, [(p - (p > place), score) for p, score in cells if p != place]) for own, cells in others]


def _id(table: Table, row: Row, label: str) -> str:
    try:
        if vertex := plain_id(label):
            return vertex
        raise InputError(f"the label {quote(label)} is a missing value, and no id. Fill one in.")
    except InputError as error:
        raise table.error(row, error) from None


def _labels(
    table: Table, layout: MatrixLayout, rows: list[str], roster: Roster
) -> tuple[list[str], list[str]]:
    """The ids of the rows and of the columns. A side that only counts takes those of the other."""
    header, size = layout.header, len(layout.columns)
    if len(rows) != size and (header is None or layout.label_column is None):
        raise InputError(f"{table.name}: a matrix that is not square needs labels on both sides. Add them.")
    columns = [_id(table, header, header.cells[column]) for column in layout.columns] if header else []
    by_key = {label_key(label): label for label in rows}
    same = [by_key.get(label_key(label)) for label in columns]
    stem = None if all(same) else numbering(columns)
    only_counts = bool(stem) or (stem == "" and columns[0] == "0")
    if layout.label_column is None and (only_counts or not columns):
        first = 0 if roster.mentions("0") and not roster.mentions(str(size)) else 1
        rows = columns = [str(first + n) for n in range(size)]
        table.warn(f"the matrix has no labels, so its pairs were numbered {first} to {first + size - 1}.")
    elif layout.label_column is None:
        rows = columns
    elif len(rows) == size and (
        not columns or (only_counts and not any(map(set(rows).__contains__, columns)))
    ):
        columns = rows
    elif (
        len(rows) == size
        and count_rows(rows)
        and not all(same)
        and numbering(columns) != ""
        and not roster.donors().paired.keys() & set(rows)
    ):
        table.note("took column 1 for the numbers of the rows, which are in the order of the columns.")
        rows = columns
    else:
        known = set(rows)
        columns = [label if label in known else own or label for label, own in zip(columns, same)]
    for side, labels in (("rows", rows), ("columns", columns)):
        if len(set(labels)) < len(labels):
            twice = next(label for label, count in Counter(labels).items() if count > 1)
            raise InputError(f"{table.name}: two {side} have the label {quote(twice)}. Give each its own.")
    return rows, columns


def _is_transposed(
    table: Table, layout: MatrixLayout, rows: list[str], columns: list[str], roster: Roster
) -> bool:
    if (told := table.account.options.format) is not None:
        return told == FORMATS[1]
    if set(rows).isdisjoint(columns) and (donors := roster.donors().paired.keys()) >= set(columns):
        return not donors >= set(rows)
    return kind_of(re.split(r"[\\/|]", layout.corner)[0].strip().rstrip("sS")) in (
        "recipient",
        "to",
        "target",
    )


def _tell_sides(table: Table, links: Links, transposed: bool, certain: bool) -> None:
    scores = links.scores
    givers, recipients = ("columns", "rows") if transposed else ("rows", "columns")
    said = f"took the {givers} of the matrix for the donors, and its {recipients} for the recipients."
    if all(scores[b].get(a) == score for a in scores for b, score in scores[a].items()):
        table.note(f"{said} It is symmetric, and a two-way exchange weighs both of its cells.")
    elif certain:
        table.note(said)
    else:
        table.warn(f"{said} If it is the other way round, pass --format {FORMATS[not transposed]}.")


def _altruists(table: Table, givers: list[str], recipients: list[str]) -> list[str]:
    """Donors with no place among the recipients."""
    require_ids_of_pairs(table, givers, recipients, "")
    receiving, giving = set(recipients), set(givers)
    if alone := [recipient for recipient in recipients if recipient not in giving]:
        table.warn(f"took {some(alone)} for recipients, though they are not among the donors.")
    altruists = [giver for giver in givers if giver not in receiving]
    if altruists:
        table.warn(f"took {some(altruists)} for altruists, as they are not among the recipients.")
    return altruists

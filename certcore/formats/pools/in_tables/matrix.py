"""A compatibility matrix: a cell says whether the donor of its row can give to the recipient above it."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool, Scores
from certcore.formats.pools.in_tables.matrix_layout import Layout, is_zero, label_key
from certcore.formats.pools.in_tables.table_ids import doubt_ids, with_paired_recipients
from certcore.formats.pools.pool_building import ById, Links, require_size
from certcore.formats.sieve.table_rows import HIDDEN, TableSieve
from certcore.formats.tables.cells import cell_text, count_rows, number_ids, plain_id, yes_or_no
from certcore.formats.tables.headings import GIVING, SUMS, kind_of, numbering
from certcore.formats.tables.table import Table
from certcore.formats.tables.weight_column import WeightColumn
from certcore.formats.text.source import Source, sentence
from certcore.model.programme_rules import TWO_WAY
from certcore.support.errors import InputError, quote, some
from certcore.support.exact_numbers import Weight
from certcore.support.limits import MAX_VALUES

FORMATS = ("matrix", "matrix-transposed")
_SIDES = {"--format matrix": "the rows give", "--format matrix-transposed": "the columns give"}


class _Line(NamedTuple):
    label: str
    scores: dict[int, Weight]  # by column
    counts: bool


def read(source: Source, layout: Layout, roster: Roster) -> Pool:
    table, options = layout.body.table, source.account.options
    lines = _without_sums(layout, _lines(layout))
    rows, columns = _labels(layout, [line.label for line in lines], roster)
    transposed = _is_transposed(layout, rows, columns, roster)
    givers, recipients = (columns, rows) if transposed else (rows, columns)
    links, label_of = Links(True, [*givers, *recipients]), dict(zip(layout.columns, columns))
    for label, line in zip(rows, lines):
        if transposed:
            for column, score in line.scores.items():
                links.scores[label_of[column]][label] = score
        else:
            links.scores[label] = Scores((label_of[column], score) for column, score in line.scores.items())
    regrouped = with_paired_recipients(table, links, givers, recipients, roster, layout.corner)
    sided = transposed is not None
    altruists = () if regrouped else _altruists(table, links.scores, set(givers), set(recipients), sided)
    pool = (regrouped or links).pool(source, FORMATS[bool(transposed)], altruists)
    doubt_ids(table, pool, roster)
    hidden = [label for column, label in label_of.items() if column in table.hidden_columns]
    if hidden and options.hidden_rows is None:
        table.doubt(f"the columns of {some(hidden)} are hidden.", HIDDEN)
    left_out = [label for label, line in zip(rows, lines) if not line.counts]
    if left_out := left_out + hidden * (options.hidden_rows == "drop"):
        pool.remove(left_out, donors=left_out)
    return pool


def _lines(layout: Layout) -> list[_Line]:
    (body, label_column, columns, _), table = layout, layout.body.table
    if len(columns) * sum(1 for _ in body.rows()) > MAX_VALUES:
        raise table.error(None, f"over the limit of {MAX_VALUES:,} cells. Give a table of its arcs.")
    sieve = TableSieve(body, max(len(body.headings), columns[-1] + 1))
    sums = [column for column, heading in enumerate(body.headings) if cell_text(heading).casefold() in SUMS]
    sieve.judge({*columns, *sums, label_column}, lacks_scores=True)
    numbers = WeightColumn(lambda: (row.cell(c) for row in body.rows() for c in columns), table.delimiter)
    marks = set[str]()

    @lru_cache(maxsize=1 << 16)
    def score_in(cell: str) -> Weight:
        score = 0 if is_zero(cell) else 1 if yes_or_no(cell) else numbers.number(cell)
        if score < 0:
            raise InputError(f"{quote(cell)} might mean that there is no arc; write 0 for that")
        marks.update([cell] if score else [])
        return score

    lines, arcs = list[_Line](), 0
    for row in body.rows():
        with table.naming(row):
            sieve.require_width(row)
            if table.delimiter and len(row.cells) <= columns[-1]:
                remedy = "Fill them in or, if it was cut short, fetch it again."
                raise InputError(f"it has too few cells. {remedy}")
            cells, scores = row.cells + [""] * (sieve.width - len(row.cells)), {}
            try:
                for column in columns:
                    if score := score_in(cells[column]):
                        scores[column] = score
            except InputError as error:
                raise InputError(f"column {column + 1}: {sentence(error)}") from None
            require_size(len(lines), arcs := arcs + len(scores))
            label = "" if label_column is None else _id(cells[label_column])
            lines.append(_Line(label, scores, sieve.has(row)))
    # Alone, x is a tick. Beside ticks or scores it is a cross, as on a diagonal.
    crosses = {mark for mark in marks if cell_text(mark).casefold() == "x"}
    for row, line in zip(body.rows(), lines) if crosses and marks - crosses else ():
        if len(crossed := [column for column in columns if row.cell(column) in crosses]) != 1:
            raise table.error(row, "x could mean yes or no, beside other marks. Write 1 or 0 in its place.")
        del line.scores[crossed[0]]
    return lines


def _without_sums(layout: Layout, lines: list[_Line]) -> list[_Line]:
    """A pivot table ends in a row of totals, and in a column of that name, in any language."""
    (*others, (label, scores, _)), sums = lines, Counter[int]()
    own = [column for column, heading in enumerate(layout.body.headings) if cell_text(heading) == label]
    for line in others if label[1:] and not re.search(r"\d", label) else ():
        sums.update(line.scores)
    telling = others[1:] and (re.search(r"\d", others[0].label) or not sums.keys().isdisjoint(own))
    if label.casefold() not in SUMS and not (telling and sums and sums == scores):
        return lines
    layout.columns[:] = [column for column in layout.columns if column not in own]
    return [line._replace(scores={c: s for c, s in line.scores.items() if c not in own}) for line in others]


def _id(label: str) -> str:
    if not (vertex := plain_id(label)):
        raise InputError(f"the label {quote(label)} is a missing value, and no id. Fill one in.")
    return vertex


def _labels(layout: Layout, rows: list[str], roster: Roster) -> tuple[list[str], list[str]]:
    """The ids of the rows and of the columns. A side that only counts takes those of the other."""
    table, header, size = layout.body.table, layout.body.header, len(layout.columns)
    with table.naming(header):
        columns = [_id(header.cells[column]) for column in layout.columns] if header else []
    if respelt := number_ids(rows + columns):
        rows, columns = ([respelt.get(label, label) for label in side] for side in (rows, columns))
    by_key = {label_key(label): label for label in rows} | {label: label for label in rows}
    same = [by_key.get(label) or by_key.get(label_key(label)) for label in columns]
    stem = None if all(same) else numbering(columns)
    unlabelled = not columns or bool(stem) or (stem == "" and columns[0] == "0")
    if len(rows) != size and not (columns and all(rows)):
        raise table.error(None, "a matrix that is not square needs labels on both sides. Add them.")
    if unlabelled and not any(rows):
        first = 0 if roster.mentions("0") and not roster.mentions(str(size)) else 1
        rows = columns = [str(first + n) for n in range(size)]
        table.note(f"the matrix has no labels, so its pairs are numbered {first} to {first + size - 1}.")
    elif len(rows) == size and unlabelled and set(rows).isdisjoint(columns):
        columns = rows
    elif not any(rows) or (len(rows) == size and count_rows(rows) and not all(same) and stem is None):
        rows = columns if roster.donors()[0].keys().isdisjoint(rows) else rows
    else:
        columns = [own or label for label, own in zip(columns, same)]
    for side, labels in (("rows", rows), ("columns", columns)):
        for label in (label for label, count in Counter(labels).items() if count > 1):
            raise table.error(None, f"two {side} have the label {quote(label)}. Give each its own.")
    return rows, columns


def _is_transposed(layout: Layout, rows: list[str], columns: list[str], roster: Roster) -> bool | None:
    """None if nothing says which side gives."""
    if (told := layout.body.table.account.options.format) is not None:
        return told == FORMATS[1]
    if set(rows).isdisjoint(columns) and (donors := roster.donors()[0].keys()) >= set(columns):
        return not donors >= set(rows)
    kind = kind_of(re.split(r"[\\/|]", layout.corner)[0].strip().rstrip("sS"))
    if re.search(r"[→>]\s*($|[\\/|])", layout.corner):  # it could point at the columns
        return None
    return True if kind in ("recipient", "to", "target") else False if kind in GIVING else None


def _altruists(table: Table, scores: ById, giving: set[str], receiving: set[str], sided: bool) -> set[str]:
    """Those who give and are no recipients. `sided` says that it is known which side gives."""
    options = table.account.options
    if not giving >= receiving and (sided or not receiving >= giving):
        absent = some(sorted(receiving - giving))
        fault = f"the recipients {absent} are not among the donors. Label both sides"
        raise table.error(None, f"{fault} alike, or give --owners the columns 'donor' and 'recipient'.")
    # Two-way exchanges are the same whichever side gives, and so is a symmetric matrix.
    longer = table.account.rules().highest != TWO_WAY
    lopsided = longer and any(scores[b].get(a) != score for a in scores for b, score in scores[a].items())
    if not sided and (giving != receiving or lopsided):
        table.doubt("nothing says which side of the matrix gives.", _SIDES)
    if not options.format and all(vertex in scores[vertex] for vertex in receiving):
        fault = "each pair is marked for itself, so a mark could mean incompatible. If so, invert them."
        table.doubt(fault, _SIDES)
    return giving - receiving

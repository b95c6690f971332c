"""Where the ids and the weights stand in a table of edges or arcs."""

import re
from dataclasses import dataclass

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import some
from certcore.formats.tables.headings import (
    TRANSPLANT_HEADER,
    columns_of,
    end_columns,
    folded,
    kind_of,
    numbering,
)
from certcore.formats.tables.row_labels import count_rows, heads_labels
from certcore.formats.tables.table import Row, Table
from certcore.formats.tables.typed_names import shape, tidy
from certcore.support.errors import InputError, quote

_NAME_THEM = "Head its columns 'pair_1, pair_2, weight' for edges or 'donor, recipient, score' for arcs."
NUMBER = re.compile(r"[-+]?[0-9.,]+(e[-+]?[0-9]+)?", re.IGNORECASE)
_BLOOD_GROUP = re.compile(r"(?i)(A[12]?B?|B|O|0)[-+]?")


@dataclass
class Layout:
    header: Row | None
    first_row: int
    ends: list[int]  # the columns of the two pairs
    weight: int | None
    width: int  # a cell beyond this many is a mistake
    kind: str | None = None  # of the first end's heading
    donor: int | None = None  # of the donors' own ids, where the first end is their paired recipient
    altruist: int | None = None  # of a flag that the donor is one

    @property
    def used(self) -> list[int]:
        return [c for c in (*self.ends, self.weight, self.donor, self.altruist) if c is not None]


def find_layout(table: Table, top: list[Row], roster: Roster) -> Layout:
    return _named_layout(table, top) or _unnamed_layout(table, top, roster)


def _named_layout(table: Table, top: list[Row]) -> Layout | None:
    for place, row in enumerate(top):
        ends, weights, below = end_columns(row.cells), columns_of(row.cells, "weight"), top[place + 1 :]
        if numbering([row.cells[column] for column in row.filled]):
            return None
        # v1 and v2 may as well be ids, unless the other rows show that ids are not like that.
        shapes = {shape(other.cell(column)) for other in top if other.cells != row.cells for column in ends}
        if (
            ends
            and not table.is_prose(row, ends, below)
            and (weights or not any(shape(row.cells[column]) in shapes for column in ends))
        ):
            break
        if columns_of(row.cells, "owner") and columns_of(row.cells, "pair", "recipient", "id"):
            raise table.error(row, _owners_as_pool(table))
    else:
        return None
    _refuse_other_tables(table, row, ends, below)
    table.headings = tuple(folded(row.cells[column]) for column in ends)
    if len(weights) > 1:
        remedy = table.account.advice("--columns", "Name one with --columns weight=HEADING.")
        raise table.error(row, f"{some([row.cells[c] for c in weights])} could each be the weight. {remedy}")
    kind = kind_of(row.cells[ends[0]])
    layout = Layout(row, row.number + 1, ends, next(iter(weights), None), len(row.cells), kind)
    if kind == "paired":
        layout.donor = next(iter(columns_of(row.cells, "donor")), None)
    if kind in ("donor", "from", "source", "paired"):
        layout.altruist = next(iter(columns_of(row.cells, "altruist")), None)
    return layout


def _owners_as_pool(table: Table) -> str:
    remedy = "Give the pool, and this file as --owners."
    if table.account.options.owners is not None:
        remedy = "Give the pool in its place: the two files may have been swapped."
    return f"this looks like a table of owners. {remedy}"


def _refuse_other_tables(table: Table, header: Row, ends: list[int], below: list[Row]) -> None:
    if {"owner_1", "owner_2"} <= set(header.cells) or set(TRANSPLANT_HEADER) <= set(header.cells):
        raise table.error(header, "this is a matching, a solution and not a pool. Give the pool itself.")
    cells = {tidy(row.cell(column)).upper() for row in below for column in ends}
    blood = cells & {"O", "AB", "O+", "O-"} and all(map(_BLOOD_GROUP.fullmatch, cells))
    if {"wifep", "outdeg"} <= set(map(folded, header.cells)) or (
        blood and columns_of(header.cells, "pair", "id")
    ):
        raise table.error(
            header,
            "this describes pairs and their blood groups, as PrefLib's .dat does, and has no arcs. Give the "
            "file of who can give to whom, which at PrefLib is the .wmd.",
        )


def _unnamed_layout(table: Table, top: list[Row], roster: Roster) -> Layout:
    """Two ids and perhaps a weight, under no header or under one whose words we do not know."""
    wide = [row for row in top if len(row.filled) > 1 and not row.is_comment]
    while len(wide) > 2 and _is_title(*wide[:3]):
        del wide[0]
    columns = sorted({column for row in wide for column in row.filled})
    labelled = len(columns) > 2 and _has_row_labels(wide, columns)
    columns = columns[labelled:]
    third = [tidy(row.cell(columns[2])) for row in wide[1:] or wide] if len(columns) == 3 else []
    told = table.account.options.format is not None
    prose = (
        table.delimiter == " "
        and not told
        and not all(re.search(r"\d", row.cells[0]) for row in wide[1:] or wide)
    )
    if len(columns) not in (2, 3) or prose or (third and not any(map(NUMBER.fullmatch, third))):
        raise InputError(f"{table.name}: {_unknown_format(table)}")
    first, *others = wide
    ends, weight = columns[:2], columns[2] if len(columns) == 3 else None
    if others and _is_header(first, others, columns, labelled, roster):
        if numbering([first.cell(column) for column in columns]) is None:
            roles = f"columns {ends[0] + 1} and {ends[1] + 1} for the ids"
            remedy = "" if table.account.options.roles else " To choose others, use --columns."
            table.warn(f"took row {first.number}, {quote(first.cells)}, for the header, and {roles}.{remedy}")
        else:
            table.note(
                f"took row {first.number}, {quote(first.cells)}, for a header that numbers the columns."
            )
        return Layout(first, first.number + 1, ends, weight, columns[-1] + 1)
    _warn_of_doubts(table, wide, columns)
    return Layout(None, first.number, ends, weight, columns[-1] + 1)


def _is_title(row: Row, *below: Row) -> bool:
    """Words above a table with no header, cut into another number of cells than its rows."""
    wordy = not all(re.search(r"\d", row.cells[column]) for column in row.filled)
    return wordy and len(below[0].cells) == len(below[1].cells) < len(row.filled) - 1


def _has_row_labels(wide: list[Row], columns: list[int]) -> bool:
    labels = [row.cell(columns[0]) for row in wide]
    if len(wide) > 1 and heads_labels(labels[0]) and len(set(labels)) == len(labels):
        return not labels[0].strip() or count_rows(labels[1:])
    unlike = all(shape(row.cell(columns[1])) != "0" != shape(row.cell(columns[2])) for row in wide)
    return count_rows(labels) and (
        unlike
        or (
            len(columns) == 4
            and labels[0].strip() == "0"
            and len(wide) > 2
            and any(
                row.cell(columns[0]) == row.cell(columns[1]) or shape(row.cell(columns[1])) != "0"
                for row in wide
            )
        )
    )


def _is_header(first: Row, others: list[Row], columns: list[int], labelled: bool, roster: Roster) -> bool:
    shapes = {shape(row.cell(column)) for row in others for column in columns[:2]}
    alike = any(shape(first.cell(column)) in shapes for column in columns[:2])
    if numbering([first.cell(column) for column in columns]) is not None:
        ids = {tidy(row.cell(column)) for row in others for column in columns[:2]}
        no_pair_0 = tidy(first.cell(columns[0])) == "0" and "0" not in ids and roster.leaves_out("0")
        floats = all(cell.endswith(".0") for cell in ids)
        return not alike or no_pair_0 or floats or (labelled and not first.cell(0).strip())
    worded = len(columns) == 3 and first.cell(columns[2]).strip()[:1].isalpha()
    unlike = all("0" in kind for kind in shapes) and not alike
    return worded or (unlike and not re.search(r"\d", "".join(first.cells)))


def _warn_of_doubts(table: Table, wide: list[Row], columns: list[int]) -> None:
    first, *others = wide
    ids = {tidy(row.cell(column)) for row in others for column in columns[:2]}
    shapes = set(map(shape, ids))
    cells = [first.cell(column) for column in columns]
    numbers = numbering(cells) == "" and tidy(cells[0]) == "0"  # as pandas heads columns with no names
    doubt = f"took row {first.number}, {quote(first.cells)}, for data. If it is a header: {_NAME_THEM}"
    if (numbers and "0" not in ids) or end_columns(first.cells) or shapes.isdisjoint(map(shape, cells[:2])):
        table.warn(doubt)
    elif numbers:
        table.note(doubt)
    whole = len(columns) == 3 and all(tidy(row.cell(columns[2])).isdigit() for row in wide)
    if whole and others and count_rows([row.cell(columns[0]) for row in wide]):
        table.warn(
            f"took column {columns[0] + 1} for ids, though it counts rows. If it is an index: {_NAME_THEM}"
        )


def _unknown_format(table: Table) -> str:
    options = table.account.options
    for row in table.top()[:10]:
        table.account.met("--columns", row.cells)
    naming = " Or say which is which with --columns, as in --columns donor=HEADING,recipient=HEADING."
    if options.roles:
        naming = " " + table.account.advice("--columns", "Or give both of the ids' columns a role.")
    if options.format is not None:
        return f"not a table of {options.format}. {_NAME_THEM}{naming}"
    return (
        f"not in any format that certcore knows. If it is a table: {_NAME_THEM}{naming} "
        "Otherwise check the file, or name its --format."
    )

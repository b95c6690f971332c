"""The one rule for where a table starts: at the first row with known headings, those of --columns, or
numbers for the columns. Failing that, at the first row with several cells, which go by position.
"""

import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from certcore.formats.account import Unsettled, option
from certcore.formats.tables.cells import shape, tidy
from certcore.formats.tables.headings import is_heading, numbering, places_of, with_roles
from certcore.formats.tables.table import Row, Table
from certcore.support.errors import some
from certcore.support.plurals import counted

Found = TypeVar("Found")
Fits = Callable[[Table, Row, list[Row]], Found | None]  # what a row means as the header of those below it


@dataclass
class Body:
    """The rows of a table below its header."""

    table: Table
    header: Row | None  # with the roles of --columns. None if the columns go by position
    first: int  # the number of the row from which they count
    columns: Sequence[int] = ()  # those that go by position
    has_comments: bool = True

    @property
    def headings(self) -> list[str]:
        return self.header.cells if self.header else []

    def rows(self) -> Iterator[Row]:
        """Without comments, and without the header where two exports follow each other."""
        first, headings, comments = self.first, self.headings, self.has_comments
        for row in self.table.rows():
            if row.number >= first and row.cells != headings and not (comments and row.is_comment):
                yield row

    def top(self) -> list[Row]:
        return [row for row, _ in zip(self.rows(), self.table.top())]

    def start(self) -> "Body":
        """Pass over the titles. Sorting a sheet can move rows above their header, and those are none."""
        header, top = self.header.number if self.header else None, self.table.top()
        above = [row for row in top if row.number < self.first and row.number != header]
        above = [row for row in above if not row.is_comment and (header or numbering(_texts(row)) is None)]
        below = {tuple(map(shape, _texts(row)[:2])) for row in top if row.number >= self.first}
        for row in above:
            if tuple(map(shape, _texts(row)[:2])) in below and not any(map(is_heading, row.cells[:2])):
                fault = "it is like the rows below the header."
                raise self.table.error(row, f"{fault} Move it there, or remove it.")
        if above:
            self.table.note(f"passed over {counted(len(above), 'row')} above the table.")
        return self


def _texts(row: Row) -> list[str]:
    return [row.cells[column] for column in row.filled]


def known_header(table: Table, fits: Fits[Found]) -> tuple[Body, Found] | None:
    """The first row that `fits` takes for a header, with what it made of it."""
    top, options = [row for row in table.top() if not row.is_comment], table.account.options
    for place, row in enumerate(top):
        if options.roles:
            row = Row(row.number, with_roles(row.cells, table.name, options))
        below = [other for other in top[place + 1 :] if other.cells != row.cells]
        if (found := fits(table, row, below)) and not _is_no_header(table, row, below):
            return Body(table, row, row.number + 1), found
    return None


def _is_no_header(table: Table, row: Row, below: list[Row]) -> bool:
    """Ids such as v1 or b, and words in a sentence such as 'from' and 'to', look like headings too."""
    known = [column for column, cell in enumerate(row.cells[:100]) if is_heading(cell)]
    if known and all(shape(row.cells[c]) in {shape(other.cell(c)) for other in below} for c in known):
        return True
    others = [row.cells[column] for column in row.filled if column not in known]
    if others and all(re.match(r"\d+[-./]\d+[-./]\d+", cell) for cell in others):  # From, a date, To, a date
        return True
    if below:
        return table.delimiter == " " and all(len(other.cells) <= max(known, default=0) for other in below)
    return any(len(cell.split()) > 3 or (table.delimiter == " " and "_" not in cell) for cell in others)


def by_position(table: Table, ids: Container[str] = ()) -> Body:
    """For a table with no known headings. `ids` are known to be ids, and so are no title and no number."""
    top = [row for row in table.top() if not row.is_comment]
    shapes = {shape(_texts(row)[0]) for row in top if len(row.filled) > 1}

    def is_title(row: Row) -> bool:
        start = re.split(r"[,;|\t]|\s*[-–]+>?\s*", _texts(row)[0])[0]  # of an exchange in one cell
        return len(set(_texts(row))) == 1 and start not in ids and shape(start) not in shapes

    while top and is_title(top[0]):
        del top[0]
    if not top:
        return Body(table, None, table.top()[-1].number + 1 if table.top() else 0)
    first, *below = top
    if below and numbering(_texts(first)) is not None:
        columns = [(first.cells[c], {tidy(row.cell(c)) for row in below} - {""}) for c in first.filled]
        unlike = any(rest and own not in ids and shape(own) not in map(shape, rest) for own, rest in columns)
        floats = columns[0][0] == "0" and all(cell.endswith(".0") for cell in columns[0][1])
        if unlike or floats or first.filled[0] > below[0].filled[0]:  # the last has labels before its rows
            return Body(table, None, first.number + 1, first.filled)
    left, right = min(row.filled[0] for row in top), max(row.filled[-1] for row in top)
    return Body(table, None, first.number, range(left, right + 1))


def unknown_header(body: Body, fault: str, roles: Mapping[str, str]) -> Unsettled:
    """The refusal of a first row that is no data. `roles` are those of two columns, with their meaning."""
    table, first = body.table, next(iter(body.top()), Row(1, []))
    account, cells = table.account, [tidy(cell) for cell in _texts(first)]
    account.met("--columns", cells)
    account.found.update(("--columns", name) for _, name in account.options.roles if places_of(name, cells))
    plain = len(cells) == 2 and not re.search(r"[\d=]", "".join(cells))
    headings, ways = cells if plain else ["HEADING"] * 2, {}
    for own, when in roles.items():
        ways[option("--columns", ",".join(map("=".join, zip(own.split(), headings))))] = when
    if not plain:  # which cannot be pasted
        fault, ways = f"{fault} Or name its columns, with {' or '.join(ways)}.", {}
    fault, held = account.mistyped("--columns") or fault, f"It has {some(cells)}." * bool(cells)
    return account.doubt(f"{table.name}, row {first.number}", fault, ways, held)

"""A table with a row for each edge, or for each arc from a donor to a recipient."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

from certcore.formats.pool import Links, Pool, some
from certcore.formats.tables.choose_table import understand
from certcore.formats.tables.headings import TRANSPLANT_HEADER, columns_of, end_columns, kind_of
from certcore.formats.tables.spare_columns import POOL_FILTERS, check_spare_columns
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import is_blank, name_key, plain_id, readings, shape, tidy
from certcore.formats.tables.weight_column import WeightColumn
from certcore.formats.text.source import Source, sentence
from certcore.support.errors import InputError, quote

_NAME_THEM = "Head its columns 'pair_1, pair_2, weight' for edges or 'donor, recipient, score' for arcs."
_NUMBER = re.compile(r"[-+]?[0-9.,]+(e[-+]?[0-9]+)?", re.IGNORECASE)


@dataclass
class _Layout:
    header: Row | None
    first_row: int
    ends: list[int]  # the columns of the two pairs
    weight: int | None
    width: int  # a cell beyond this many is a mistake
    donor: int | None = None  # of the donors' own ids, where the first end is their paired recipient

    @property
    def kind(self) -> str | None:
        return kind_of(self.header.cell(self.ends[0])) if self.header else None

    def rows(self, table: Table) -> Iterator[Row]:
        heading = self.header.cells if self.header else None
        for row in table.rows():
            if row.number < self.first_row or row.cells == heading:
                continue
            if not row.is_comment:
                yield row
            elif len(row.filled) > 1 and table.delimiter != " " and len(table.warnings) < 5:
                table.warn(f"took row {row.number}, {quote(row.cells)}, for a comment.")


def read(source: Source, format: str | None) -> Pool:
    return understand(source, lambda table: _pool(source.name, table, format))


def _pool(name: str, table: Table, format: str | None) -> Pool:
    top = list(islice(table.rows(), TOP_ROWS))
    layout = _named_layout(table, top) or _unnamed_layout(table, top, told=format is not None)
    if layout.header:
        check_spare_columns(table, layout.header, lambda: layout.rows(table), layout.ends, POOL_FILTERS)
    told, format = format is not None, format or _edges_or_arcs(table, layout)
    links, fault = _links(table, layout, format == "arcs")
    if not links.scores:
        raise InputError(f"{table.name}: no row follows the header. Check that it is the right file.")
    spelling: dict[str, str] = {}
    for pair in links.scores:
        other = spelling.setdefault(name_key([pair, *readings(pair)][-1]), pair)
        if other != pair:
            table.warn(f"{quote(other)} and {quote(pair)} are two pairs. If they are one, spell them alike.")
            break
    if format == "arcs" and layout.donor is None and not told:
        _require_ids_of_pairs(table, links)
    pool = links.pool(name, format)
    pool.altruist_fault = fault
    _warn_of_strays(table, pool)
    if format == "arcs" and layout.donor is None:
        pool.notes.append(
            "With no column 'paired_recipient', each donor is taken for a pair of that id, never an altruist."
        )
    return pool


def _warn_of_strays(table: Table, pool: Pool) -> None:
    """In a table that names donors, a footer passes for an altruist, and a sum or an NA for a pair."""
    donors = {donor: scores for own in pool.donors.values() for donor, scores in own.items()}
    shapes = {shape(donor) for donor, scores in donors.items() if scores}
    strays = [own for own in pool.altruists.values() if not donors[own] and shape(own) not in shapes]
    strays += [donor for donor in donors if donor.casefold() in ("total", "sum") and donor not in strays]
    if strays:
        table.warn(f"took {some(strays)} for donors. If they are none, remove their rows.")
    if blank := [pair for pair in pool.donors if is_blank(pair)]:
        table.warn(f"took {quote(blank[0])} for the id of a pair. For an altruist, leave that cell empty.")


def _require_ids_of_pairs(table: Table, links: Links) -> None:
    """Donors with ids of their own would each be taken for a pair."""
    donors = [pair for pair, scores in links.scores.items() if scores]
    recipients = set[str]().union(*links.scores.values())
    if not recipients.isdisjoint(donors):
        return
    doubt = (
        f"no donor ({some(donors)}) has the id of a recipient, so there are no mutual arcs. If donors have "
        "ids of their own, add a column 'paired_recipient'"
    )
    if set(map(shape, donors)).isdisjoint(map(shape, recipients)):
        raise InputError(f"{table.name}: {doubt}; if these are ids of pairs, pass --format arcs.")
    table.warn(f"{doubt}.")


def _named_layout(table: Table, top: list[Row]) -> _Layout | None:
    for row in top:
        ends = end_columns(row.cells)
        weights = columns_of(row.cells, "weight")
        # v1 and v2 may as well be ids, unless the other rows show that ids are not like that.
        shapes = {shape(other.cell(column)) for other in top if other.cells != row.cells for column in ends}
        if ends and (weights or not any(shape(row.cells[column]) in shapes for column in ends)):
            break
        if columns_of(row.cells, "owner") and columns_of(row.cells, "pair", "recipient", "id"):
            raise table.error(
                row, "this looks like a table of owners. Give the pool, and this file as --owners."
            )
    else:
        return None
    if len(weights) > 1:
        raise table.error(row, f"{some([row.cells[c] for c in weights])} could each be the weight. Keep one.")
    if {"owner_1", "owner_2"} <= set(row.cells) or set(TRANSPLANT_HEADER) <= set(row.cells):
        raise table.error(row, "this is a matching, a solution and not a pool. Give the pool itself.")
    donors = columns_of(row.cells, "donor") if kind_of(row.cells[ends[0]]) == "paired" else []
    below = [other for other in top if other.number > row.number]
    unused = [
        c
        for c in row.filled
        if c not in ends + donors and any(_NUMBER.fullmatch(tidy(r.cell(c))) for r in below)
    ]
    if unused and not weights:
        table.warn(
            f"every weight is 1. If {some([row.cells[c] for c in unused])} holds them, head it 'weight'."
        )
    return _Layout(
        row, row.number + 1, ends, next(iter(weights), None), len(row.cells), next(iter(donors), None)
    )


def _unnamed_layout(table: Table, top: list[Row], told: bool) -> _Layout:
    """Two ids and perhaps a weight, under no header or under one whose words we do not know."""
    wide = [row for row in top if len(row.filled) > 1 and not row.is_comment]
    columns = sorted({column for row in wide for column in row.filled})
    third = [tidy(row.cell(columns[2])) for row in wide[1:] or wide] if len(columns) == 3 else []
    prose = (
        table.delimiter == " "
        and not told
        and not all(re.search(r"\d", row.cells[0]) for row in wide[1:] or wide)
    )
    if len(columns) not in (2, 3) or prose or (third and not any(map(_NUMBER.fullmatch, third))):
        raise InputError(
            f"{table.name}: not in any format that certcore knows. If it is a table: {_NAME_THEM} "
            "Otherwise check the file, or name its --format."
        )
    first, *others = wide
    ends, weight = columns[:2], columns[2] if len(columns) == 3 else None
    worded = weight is not None and first.cell(weight).strip()[:1].isalpha()
    shapes = {shape(row.cell(column)) for row in others for column in ends}
    unlike = all("0" in kind for kind in shapes) and not any(shape(first.cell(c)) in shapes for c in ends)
    if others and (worded or (unlike and not re.search(r"\d", "".join(first.cells)))):
        table.warn(f"took row {first.number}, {quote(first.cells)}, for the header.")
        return _Layout(first, first.number + 1, ends, weight, columns[-1] + 1)
    if end_columns(first.cells) or not any(shape(first.cell(column)) in shapes for column in ends):
        table.warn(
            f"took row {first.number}, {quote(first.cells)}, for data. If it is a header: {_NAME_THEM}"
        )
    if passed := [row for row in top if row.number < first.number and not row.is_comment]:
        table.warn(f"took row {passed[-1].number}, {quote(passed[-1].cells)}, for a title.")
    return _Layout(None, first.number, ends, weight, columns[-1] + 1)


def _edges_or_arcs(table: Table, layout: _Layout) -> str:
    if layout.kind in ("donor", "paired"):
        return "arcs"
    if layout.kind in ("end", "pair", "recipient", "id"):
        return "edges"
    unweighted = replace(layout, weight=None)
    arcs = _links(table, unweighted, directed=True)[0].scores
    mutual = next(((a, b) for a in arcs for b in arcs[a] if a != b and a in arcs[b]), None)
    if mutual and layout.kind == "from":
        return "arcs"
    if not mutual and layout.kind != "from":
        table.warn(
            "read each row as a two-way exchange. If rows are arcs, none is mutual: pass --format arcs."
        )
        return "edges"
    found = f"{some(mutual)} are listed both ways round" if mutual else "as arcs they have no mutual arcs"
    raise InputError(
        f"{table.name}: cannot tell whether rows are edges or arcs, and {found}. Pass --format edges if a "
        "row is a two-way exchange, or --format arcs if it is a donor who can give to a recipient."
    )


def _links(table: Table, layout: _Layout, directed: bool) -> tuple[Links, InputError | None]:
    """The rows as links between pairs, and the first fault in the arc of an altruist."""
    links, pair_of, fault = Links(directed), dict[str, str](), None
    weights = (
        None if layout.weight is None else WeightColumn(table, layout.weight, layout.first_row, directed)
    )
    id_of = lru_cache(maxsize=1 << 18)(lambda cell: sys.intern(plain_id(cell)))
    for row in layout.rows(table):
        by_altruist, donor = False, None
        try:
            a, b = id_of(row.cell(layout.ends[0])), id_of(row.cell(layout.ends[1]))
            if len(row.cells) > layout.width and row.filled[-1] >= layout.width:
                raise InputError("it has a cell with no heading. Add one, or put decimal commas in quotes")
            if layout.donor is not None:
                donor = id_of(row.cell(layout.donor))
                if pair_of.setdefault(donor, a) != a:
                    raise InputError(
                        f"the donor {quote(donor)} was paired with {quote(pair_of[donor])}; keep one"
                    )
            if not (a and b) and donor is None:
                raise InputError("it needs two ids. Fill it in or remove it")
            if not (a and b):  # an altruist, or a donor who matches nobody
                links.scores.update({pair: {} for pair in (a, b) if pair and pair not in links.scores})
                if directed and (a or donor):
                    links.scores_of(a, donor)
            by_altruist = not a
            if b and not (a or donor):
                raise InputError("it names no donor and no paired recipient. Fill one in")
            if b and (a or directed):
                links.add(a, b, weights.read(row) if weights else 1, donor)
        except InputError as error:
            refusal = table.error(row, f"{quote(row.cells)}: {sentence(error)}")
            if not by_altruist:
                raise refusal from None
            fault = fault or refusal
    return links, fault

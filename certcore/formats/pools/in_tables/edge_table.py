"""A table with a row for each edge, or for each arc from a donor to a recipient."""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool, some
from certcore.formats.pools.in_tables import matrix
from certcore.formats.pools.in_tables.donor_ids import require_ids_of_pairs, with_paired_recipients
from certcore.formats.pools.in_tables.edge_table_layout import NUMBER, Layout, find_layout
from certcore.formats.pools.pool_building import Links
from certcore.formats.sieve.table_rows import TableSieve, rows_below
from certcore.formats.tables.choose_table import OF_POOL, understand
from certcore.formats.tables.headings import SUMS, UNUSED, folded, kind_of, placed_columns
from certcore.formats.tables.missing_values import is_error
from certcore.formats.tables.row_labels import heads_labels
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import (
    is_blank,
    is_number,
    name_key,
    plain_id,
    readings,
    shape,
    tidy,
    whole_number,
    yes_or_no,
)
from certcore.formats.tables.weight_column import WeightColumn
from certcore.formats.text.source import Source, sentence
from certcore.support.errors import InputError, quote


class _Rows(NamedTuple):
    """What the rows say."""

    links: Links
    altruists: list[str]  # of those that go by the id of a pair
    altruist_fault: InputError | None  # the first in the arc of an altruist


def read(source: Source, format: str | None, roster: Roster) -> Pool:
    """The pool in a table of edges or arcs, or in a matrix."""

    def interpret(table: Table) -> Pool:
        draft, top = replace(source, account=table.account), table.top()
        if format not in ("edges", "arcs") and (pool := matrix.read(draft, table, top, roster)):
            return pool
        return _pool(draft, table, find_layout(table, top, roster), roster)

    pool = understand(source, interpret, OF_POOL._replace(may_be_data=_may_start_with_ids))
    pool.account = source.account
    return pool


def _may_start_with_ids(rows: list[Row]) -> bool:
    """No pair gives to itself, but a label may well be the id after it."""
    return all(is_number(tidy(row.cell(1))) and tidy(row.cell(0)) != tidy(row.cell(1)) for row in rows)


def _pool(source: Source, table: Table, layout: Layout, roster: Roster) -> Pool:
    sieve = TableSieve(table, layout.header, rows_below(table, layout.header, layout.first_row), layout.width)
    _account_for_columns(table, layout, sieve)
    told = table.account.options.format
    format = told or _edges_or_arcs(table, layout, sieve)
    links, altruists, fault = _with_numbers_spelt_alike(table, layout, sieve, format == "arcs")
    if not links.scores:
        raise InputError(f"{table.name}: no row follows the header. Check that it is the right file.")
    _warn_of_alike_ids(table, links)
    names = ("the donor", "the recipient") if format == "arcs" else ("one pair", "the other")
    giver = "the donor's own recipient" if layout.kind == "paired" else names[0]
    sieve.tell_roles(
        {"the donor": layout.donor}
        | {giver: layout.ends[0], names[1]: layout.ends[1]}
        | {
            "the score" if format == "arcs" else "the weight": layout.weight,
            "the mark of an altruist": layout.altruist,
        }
    )
    if format == "arcs" and layout.kind != "paired":
        givers = [pair for pair, scores in links.scores.items() if scores]
        recipients = dict.fromkeys(pair for scores in links.scores.values() for pair in scores)
        if regrouped := with_paired_recipients(table, links, givers, recipients, roster):
            links, altruists = regrouped, []
        elif not told:
            require_ids_of_pairs(table, givers, recipients, "add a column 'paired_recipient', or ")
    if format == "arcs" and not links.donors and layout.altruist is None:
        table.note(
            "with no column 'paired_recipient', each donor is taken for a pair of that id, never an altruist."
        )
    pool = links.pool(source, format, altruists)
    pool.altruist_fault = fault
    _warn_of_strays(table, pool)
    if format == "edges" and 2 * len(pool.listed_edges) == len(pool.pairs) > 2:
        table.note("no two rows share a pair, as in a plan. If it is one, give the pool in its place.")
    return pool


def _account_for_columns(table: Table, layout: Layout, sieve: TableSieve) -> None:
    headings = layout.header.cells if layout.header else []
    further = (
        [c for c in placed_columns(headings, layout.ends) if c not in layout.used] if layout.kind else []
    )
    for column in further:
        if longer := next((row for row in sieve.rows() if not is_blank(row.cell(column))), None):
            raise table.error(
                longer,
                f"{quote(headings[column])} names a third pair, as in a plan, but each row of a pool links "
                "two. Remove the row, or give the pool itself.",
            )
    top = list(islice(sieve.rows(), TOP_ROWS))
    numeric = [
        column
        for column in sieve.unused(layout.used)
        if not (column == 0 and heads_labels(sieve.heading(0)))
        and folded(sieve.heading(column)) != UNUSED
        and any(NUMBER.fullmatch(tidy(row.cell(column))) for row in top)
    ]
    sieve.account_for_columns(layout.used)
    if numeric and layout.weight is None:
        labels = ", ".join(map(sieve.label, numeric[:5]))
        zeros = any(tidy(row.cell(column)) in ("0", "0.0") for row in top for column in numeric)
        table.warn(
            f"every weight is 1. If {labels} holds them, head it 'weight'."
            + " A row with 0 there counts too." * zeros
        )


def _warn_of_alike_ids(table: Table, links: Links) -> None:
    spelling: dict[str, str] = {}
    for pair in links.scores:
        other = spelling.setdefault(name_key(whole_number(pair) or [pair, *readings(pair)][-1]), pair)
        if other != pair:
            table.warn(f"{quote(other)} and {quote(pair)} are two pairs. If they are one, spell them alike.")
            return


def _warn_of_strays(table: Table, pool: Pool) -> None:
    """A second header or a list of ids passes for a pair, and a footer for an altruist."""
    odd = [pair for pair in pool.pairs if not re.fullmatch(r"[^,;|]*\d[^,;|]*", pair)]
    if odd and len(odd) <= max(2, len(pool.pairs) // 10) and 2 * len(odd) <= len(pool.pairs):
        table.warn(f"took {some(odd)} for pairs, though the other ids are not like that.")
    donors = {donor: scores for own in pool.donors.values() for donor, scores in own.items()}
    shapes = {shape(donor) for donor, scores in donors.items() if scores}
    strays = [own for own in pool.altruists.values() if not donors[own] and shape(own) not in shapes]
    if strays:
        table.warn(f"took {some(strays)} for donors. If they are none, remove their rows.")


def _edges_or_arcs(table: Table, layout: Layout, sieve: TableSieve) -> str:
    if layout.kind in ("donor", "paired"):
        return "arcs"
    if layout.kind in ("end", "pair", "recipient", "id"):
        return "edges"
    arcs = _read_rows(table, replace(layout, weight=None), sieve, True, plain_id).links.scores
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


def _with_numbers_spelt_alike(table: Table, layout: Layout, sieve: TableSieve, directed: bool) -> _Rows:
    """3e3 is 3000 where all ids are numbers. Among ids such as 3f3 it is a label."""
    read = _read_rows(table, layout, sieve, directed, plain_id)
    ids = read.links.scores
    respelt = [pair for pair in ids if whole_number(pair) not in (None, pair)]
    if not respelt or not all(map(is_number, ids)) or not any(map(str.isdigit, ids)):
        return read
    table.note(
        f"took the id {quote(respelt[0])} for the number {whole_number(respelt[0])}, and others alike."
    )
    return _read_rows(
        table, layout, sieve, directed, lambda cell: whole_number(text := plain_id(cell)) or text
    )


def _read_rows(
    table: Table, layout: Layout, sieve: TableSieve, directed: bool, read_id: Callable[[str], str]
) -> _Rows:
    links, pair_of, is_altruist, fault = Links(directed), dict[str, str](), dict[str, bool](), None
    weights = None if layout.weight is None else WeightColumn(table, [layout.weight], sieve.rows, directed)
    idle: Row | None = None
    means_altruist = lru_cache(maxsize=1 << 18)(lambda cell: kind_of(cell) == "altruist")
    id_of = lru_cache(maxsize=1 << 18)(lambda cell: sys.intern(read_id(cell)))
    for row in sieve.rows():
        by_altruist, donor = False, None
        try:
            a, b = id_of(row.cell(layout.ends[0])), id_of(row.cell(layout.ends[1]))
            if (a if layout.donor is None else id_of(row.cell(layout.donor))).casefold() in SUMS:
                table.warn(f"took row {row.number}, {quote(row.cells)}, for sums.")
                continue
            if len(row.cells) > layout.width and row.filled[-1] >= layout.width:
                raise InputError("it has a cell with no heading. Add one, or put decimal commas in quotes")
            if layout.donor is not None:
                donor, a = id_of(row.cell(layout.donor)), "" if means_altruist(a) else a
                if donor and pair_of.setdefault(donor, a) != a:
                    raise InputError(
                        f"the donor {quote(donor)} was paired with {quote(pair_of[donor])}; keep one"
                    )
            if not (a and b) and donor is None:
                raise InputError("it needs two ids, and a missing value is none. Fill it in or remove it")
            if layout.altruist is not None and a:
                _mark(is_altruist, a, row.cell(layout.altruist), directed and donor is None)
            if not (a and b):  # an altruist, or a donor who matches nobody
                for pair in filter(None, (a, b)):
                    links.scores_of(pair)
                if directed and (a or donor):
                    links.scores_of(a, donor)
            by_altruist = not a
            if not (a or donor):
                by_altruist = bool(b)
                if b:
                    raise InputError("it names no donor and no paired recipient. Fill one in")
                idle = idle or row
            if b and (a or directed):
                links.add(a, b, weights.read(row) if weights else 1, donor)
        except InputError as error:
            refusal = table.error(row, f"{quote(row.cells)}{_failed_cell(row, layout)}: {sentence(error)}")
            if not by_altruist:
                raise refusal from None
            if fault is None:
                table.note(f"row {row.number}, an altruist's, has a fault that matters only with chains.")
            fault = fault or refusal
    if idle:
        table.note(f"passed over rows with no id, first row {idle.number}, {quote(idle.cells)}.")
    return _Rows(links, [vertex for vertex, marked in is_altruist.items() if marked], fault)


def _failed_cell(row: Row, layout: Layout) -> str:
    return next((f", column {c + 1}" for c in layout.used if is_error(tidy(row.cell(c)))), "")


def _mark(is_altruist: dict[str, bool], giver: str, cell: str, possible: bool) -> None:
    marked = yes_or_no(cell)
    if marked is None or is_altruist.setdefault(giver, marked) != marked:
        raise InputError(
            f"say in each row of {quote(giver)} alike, with yes or no, whether it is an altruist"
        )
    if marked and not possible:
        raise InputError("an altruist has no recipient of their own, and makes no two-way exchange. Mend it")

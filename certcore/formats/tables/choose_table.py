"""Finding the one table in a file that a reader understands."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from certcore.formats.tables import networkx_edge_list, row_labels
from certcore.formats.tables.column_roles import places_of, with_roles
from certcore.formats.tables.delimited import text_table
from certcore.formats.tables.headings import folded, is_heading
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote

Meaning = TypeVar("Meaning")


class Purpose(NamedTuple):
    """What a table is wanted for."""

    titles: str  # a pattern for the title of a sheet that is for it
    # Whether the first cells of these rows, which look like R's labels, could as well be ids.
    may_be_data: Callable[[list[Row]], bool] = lambda rows: False


OF_POOL = Purpose("pool|arcs|edges|matrix|compatibilit(y|ies)")
OF_OWNERS = Purpose("owners?|players|countries|hospitals")
OF_PLAN = Purpose("plan|matching|solution")


def understand(source: Source, interpret: Callable[[Table], Meaning], purpose: Purpose) -> Meaning:
    """What `interpret` makes of the file's table or, in a workbook, of the one sheet that it accepts."""
    if source.workbook is not None:
        from certcore.formats.tables import workbook

        return _one_of(_for(purpose, workbook.sheets(source)), source, interpret)
    if networkx_edge_list.recognises(source):
        return _one_of([networkx_edge_list.edge_list_table(source)], source, interpret)
    table = text_table(source)
    labelled, certain = row_labels.with_heading_for_labels(table, source.text) or (None, False)
    if labelled is None:
        return _one_of([table], source, interpret)
    if certain:
        return _one_of([labelled], source, interpret)
    return _with_or_without_labels(table, labelled, interpret, purpose.may_be_data(table.top()[1:]))


def _attempt(table: Table, interpret: Callable[[Table], Meaning]) -> tuple[Table, Meaning | InputError]:
    """The table with a draft of its own, and its meaning or what is wrong with it."""
    table = replace(table, account=table.account.draft())
    try:
        _give_roles(table)
        return table, interpret(table)
    except InputError as error:
        return table, error


def _for(purpose: Purpose, sheets: list[Table]) -> list[Table]:
    """Where one sheet is titled for this purpose, those that are titled for another are not meant."""
    others = "|".join(
        other.titles for other in (OF_POOL, OF_OWNERS, OF_PLAN) if other.titles != purpose.titles
    )
    if not any(re.fullmatch(purpose.titles, folded(sheet.title)) for sheet in sheets):
        return sheets
    meant = [sheet for sheet in sheets if not re.fullmatch(others, folded(sheet.title))]
    if len(meant) == 1 < len(sheets):
        meant[0].account.note(f"Read {meant[0].name}, by its title.")
    return meant


def _one_of(tables: list[Table], source: Source, interpret: Callable[[Table], Meaning]) -> Meaning:
    attempts = [_attempt(table, interpret) for table in tables]
    understood = [(table, meaning) for table, meaning in attempts if not isinstance(meaning, InputError)]
    refused = [(table, error) for table, error in attempts if isinstance(error, InputError)]
    if not understood:
        recognised = [error for table, error in refused if table.headings] or [error for _, error in refused]
        raise InputError(" ".join(map(str, recognised[:5])))
    account = source.account
    named = any(places_of(name, [table.title for table in tables]) for name in account.options.sheets)
    if named:  # each is for something, and known headings say what
        understood = [(table, meaning) for table, meaning in understood if table.headings] or understood
    (table, meaning), *others = understood
    # A sheet with the same headings is of the same kind, and a fault in it does not say that it is not meant.
    faulty = [other for other, _ in refused if other.headings and other.headings == table.headings]
    if rivals := [other for other, _ in others] + faulty:
        remedy = "Name only one of them." if named else "Name the one to read, as a further --sheet."
        remedy = account.advice(
            "--sheet", remedy if account.options.sheets else "Name the one to read with --sheet."
        )
        raise InputError(f"{table.name} and {rivals[0].name} could both be meant. {remedy}")
    if passed := [other for other, _ in attempts if other is not table]:
        harmless = named or all(len(row.filled) < 2 for other in passed for row in other.top())
        titles = ", ".join(quote(other.title) for other in passed[:20])
        (account.note if harmless else account.warn)(
            f"Read {table.name}. Passed over {titles}, which did not fit."
        )
    account.accept(table.account)
    return meaning


def _with_or_without_labels(
    table: Table, labelled: Table, interpret: Callable[[Table], Meaning], may_be_data: bool
) -> Meaning:
    """The header is a cell short: the first column may have no heading, or the last."""
    (plain, meaning), (shifted, other) = _attempt(table, interpret), _attempt(labelled, interpret)
    if isinstance(other, InputError) or not shifted.headings or other == meaning:
        if isinstance(meaning, InputError):
            raise InputError(f"{meaning} {row_labels.ADVICE}")
        table.account.accept(plain.account)
        return meaning
    if may_be_data or not isinstance(meaning, InputError):
        doubt = f"{table.name}: the header has one cell fewer than the rows."
        raise InputError(f"{meaning if isinstance(meaning, InputError) else doubt} {row_labels.ADVICE}")
    shifted.warn("took the first cell of each row for its label, as the header has one cell fewer.")
    table.account.accept(shifted.account)
    return other


def _give_roles(table: Table) -> None:
    """Apply --columns to the row that is most like its header."""
    named, rows = table.account.options.named()["--columns"], table.rows
    if not named or not (top := table.top()):
        return

    def likeness(row: Row) -> tuple[int, int, bool]:
        found = sum(bool(places_of(name, row.cells)) for name in named)
        return found, sum(map(is_heading, row.cells[:100])), len(row.filled) > 1

    header = max(top, key=likeness)
    header = Row(header.number, with_roles(header.cells, table.name, table.account))

    def with_header() -> Iterator[Row]:
        return (header if row.number == header.number else row for row in rows())

    table.rows = with_header

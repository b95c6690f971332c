"""Finding the one table in a file that a reader understands."""

from collections.abc import Callable
from typing import TypeVar

from certcore.formats.tables.delimited import text_table
from certcore.formats.tables.table import Table
from certcore.formats.text.source import Source, log
from certcore.support.errors import InputError

Meaning = TypeVar("Meaning")


def understand(source: Source, interpret: Callable[[Table], Meaning]) -> Meaning:
    """What `interpret` makes of the file's table or, in a workbook, of the one sheet that it accepts."""
    if source.workbook is None:
        tables = [text_table(source)]
    else:
        from certcore.formats.tables import workbook

        tables = workbook.sheets(source.name, source.workbook)
    understood, refusals = [], []
    for table in tables:
        try:
            understood.append((table, interpret(table)))
        except InputError as error:
            refusals.append(error)
    if not understood:
        raise InputError(" ".join(map(str, refusals[:5])))
    (table, meaning), *others = understood
    if others:
        raise InputError(
            f"{table.name} and {others[0][0].name} could both be meant. Save one as a file of its own."
        )
    if refusals:
        log.warning(f"Read {table.name}. Passed over {refusals[0]}")
    for warning in dict.fromkeys(table.warnings):
        log.warning(warning)
    return meaning

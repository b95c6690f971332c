"""A plan as a table, with a row for each exchange or for each transplant."""

import re
from contextlib import suppress

from certcore.formats.plans import transplant_rows
from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.pool import score_of
from certcore.formats.pools.pool_building import zero_counts
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.cells import is_blank, is_number, name_key, shape, tidy, yes_or_no
from certcore.formats.tables.header import Body, by_position, known_header, unknown_header
from certcore.formats.tables.headings import GIVING, SUMS, columns_of, end_columns, folded, placed_columns
from certcore.formats.tables.sheet_choice import table_for
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source
from certcore.model.game import NamedExchange
from certcore.support.errors import InputError

CYCLE, CHAIN, UNUSED_ALTRUIST = KINDS = "cycle", "chain", "unused altruist"  # as --table writes them

_ROLES = {"donor recipient": "a row is a transplant", "pair_1 pair_2": "a row is a two-way exchange"}
_IF_EMPTY = "For a plan with no exchange, give a file that holds []."
_NUMBERS = re.compile("(exchange|cycle|chain)(id|no|nr|number)?")
_NOISE = 1e-9  # what a solver may write for 0
_OURS = ["pair_1", "pair_2", "owner_1", "owner_2", "weight", "donor_1", "donor_2"]  # as --table heads them
_OWNERS = {"owner_1", "owner_2", "donor_owner", "recipient_owner"}


def read(source: Source, names: Names) -> list[NamedExchange]:
    def fits(_: Table, row: Row, __: list[Row]) -> list[int]:
        ends, ours = end_columns(row.cells), not _OWNERS.isdisjoint(row.cells)
        return ends if ours or not any(row.cells[column] in names.vertices for column in ends) else []

    table = table_for("plan", source, fits)
    body, ends = known_header(table, fits) or (_positional(table, names), [])
    body.has_comments = not any(Row(0, [vertex]).is_comment for vertex in names.vertices.known)
    sieve, headings = TableSieve(body), body.headings
    rows, left_out = sieve.listed()
    if rows and name_key(label := rows[-1].cells[rows[-1].filled[0]]) in SUMS and label not in names.vertices:
        sieve.dropped.add(rows.pop().number)
    if not rows + left_out and table.top()[-1].number >= body.first:
        raise table.error(None, f"only comments follow the header. {_IF_EMPTY}")
    by_transplant = not set(ends).isdisjoint(columns_of(headings, *GIVING, "partner"))
    columns = ends if by_transplant else placed_columns(headings, ends) if ends else list(body.columns)
    kinds = [c for c in range(len(headings)) if all(name_key(row.cell(c)) in KINDS for row in rows)]
    to_list = _to_waiting_list(rows, columns, by_transplant, names)
    # An unused altruist is no part of the plan, and may since have left the pool.
    sieve.dropped.update(
        row.number
        for row in rows
        if row.number in to_list
        if not by_transplant or any(name_key(row.cell(c)) == UNUSED_ALTRUIST for c in kinds)
    )
    rows = [row for row in rows if row.number not in sieve.dropped]
    scores = [
        column
        for column in columns_of(headings, "weight")
        if all(
            is_number(cell := tidy(r.cell(column))) or (r.number in to_list and is_blank(cell)) for r in rows
        )
    ]
    numbers = [column for column, heading in enumerate(headings) if _NUMBERS.fullmatch(folded(heading))]
    numbers = [c for c in numbers if all(re.search(r"\d|^\w?$", tidy(row.cell(c))) for row in rows)]
    used = {*columns, *scores, *kinds, *columns_of(headings, "altruist", *["donor"] * by_transplant)}
    used.update((ours := _our_columns(headings)).values())
    used.update(c for c, heading in enumerate(headings) if heading in _OWNERS)
    further = [] if by_transplant else _further_pairs(sieve, rows, columns, names)
    suspects = {column: f"pair_{n}" for n, column in enumerate(further, len(columns) + 1)}
    sieve.judge(used.union(numbers), suspects=suspects)
    zeros = {row.number for row in rows for column in scores if _is_zero(tidy(row.cell(column)))}
    doubtful = zeros - to_list  # a donation to the waiting list has no score, so 0 alone says nothing there
    if doubtful and not names.has_zero_scores and not zero_counts(table, f"row {min(doubtful)}"):
        left_out += [row for row in rows if row.number in zeros]
        rows = [row for row in rows if row.number not in zeros]
    if by_transplant:
        plan = transplant_rows.read(sieve, columns, rows, left_out, names)
    else:
        plan = names.checked([_steps(sieve, columns, ours, row, names) for row in rows], f"{table.name}, ")
    # Such a column numbers the exchanges only if each has a number of its own. Otherwise it could be a round.
    rounds = {column for column in numbers if len({row.cell(column) for row in rows}) < len(plan)}
    sieve.judge(set(range(sieve.width)) - rounds)
    return plan


def _our_columns(headings: list[str]) -> dict[str, int]:
    """Empty unless it has them all. In another's table, donor_1 may as well be who gives to pair_1."""
    found = {folded(heading): column for column, heading in reversed(list(enumerate(headings)))}
    ours = {heading: found[folded(heading)] for heading in _OURS if folded(heading) in found}
    return ours if len(ours) == len(_OURS) else {}


def _to_waiting_list(rows: list[Row], columns: list[int], by_transplant: bool, names: Names) -> set[int]:
    """The numbers of those rows. Where a row is an exchange, it has one id and must say so."""
    return {
        row.number
        for row in (rows if columns[1:] else ())
        if transplant_rows.is_waiting_list(row.cell(columns[1]), names, or_blank=by_transplant)
        if by_transplant or (not columns[2:] and not _is_pair(row.cell(columns[0]), names))
    }


def _is_pair(cell: str, names: Names) -> bool:
    return cell in names.vertices.known and cell not in names.altruists


def _is_zero(text: str) -> bool:
    return is_number(text) and float(text.replace(",", ".")) < _NOISE


def _further_pairs(sieve: TableSieve, rows: list[Row], columns: list[int], names: Names) -> list[int]:
    """The later columns that hold only pairs who are not in the plan yet, and so could lengthen it."""
    taken, found = {tidy(row.cell(column)) for row in rows for column in columns}, []
    for column in range(max(columns) + 1, min(sieve.width, 100)):
        cells = [tidy(row.cell(column)) for row in rows if not is_blank(row.cell(column))]
        if 0 < len(cells) == len(set(cells) - taken) and all(cell in names.vertices for cell in cells):
            found.append(column)
    return found


def _positional(table: Table, names: Names) -> Body:
    """Every column holds ids, but for a last one that cannot, and has the weight of each exchange."""
    body, ids, game = by_position(table, names.vertices), names.vertices, names.game
    top, shapes = body.top(), set(map(shape, ids.known))
    if not top or not any(cell in ids or shape(cell) in shapes for cell in top[0].cells[:100]):
        raise unknown_header(body, f"no known header, and no ids of the game. {_IF_EMPTY}", _ROLES)
    *columns, last = body.columns

    def has_weight(row: Row) -> bool:
        exchange = game.number_exchange([ids.find(row.cell(c)) for c in columns if tidy(row.cell(c))])
        return game.weight_of([exchange]) == score_of(tidy(row.cell(last)).replace(",", "."))

    with suppress(InputError):
        if not all(row.cell(last) in ids for row in top) and all(map(has_weight, body.rows())):
            return Body(table, Row(0, [""] * last + ["weight"]), body.first, columns)
    return body


def _steps(sieve: TableSieve, columns: list[int], ours: dict[str, int], row: Row, names: Names) -> list[Step]:
    """Cells beyond the header make an exchange longer, so that none is cut short."""
    place, cells = f"row {row.number}", [row.cell(column) for column in columns] + row.cells[sieve.width :]
    donors = {0: row.cell(ours["donor_1"]), 1: row.cell(ours["donor_2"])} if ours else {}
    with sieve.table.naming(row):
        marks = map(row.cell, sieve.altruist_columns)
        altruists = [cell for cell in marks if names.altruist(cell) or yes_or_no(cell) is not False]
        steps = [names.altruist_step(cell, place) for cell in altruists]
        fewest = 1 if names.game.compatible_pairs and not steps else 2
        while len(steps) + len(cells) > fewest and cells[-1] not in names.vertices and is_blank(cells[-1]):
            cells.pop()
        return steps + [Step(names.vertex(cell), place, donors.get(n, "")) for n, cell in enumerate(cells)]

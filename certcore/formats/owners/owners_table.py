"""A table that names the owner of each pair, and of some altruists."""

from certcore.formats.pool import Pool, some
from certcore.formats.tables.choose_table import understand
from certcore.formats.tables.headings import columns_of, folded, kind_of
from certcore.formats.tables.table import TOP_ROWS, Row, Table
from certcore.formats.tables.typed_names import (
    Ids,
    cell_text,
    group_by_owner,
    is_blank,
    name_key,
    plain_id,
    shape,
    tidy,
    yes_or_no,
)
from certcore.formats.text.source import Source, log
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.plurals import counted

_PREFERRED = ("owner", "player", "country")
_NO_VALUE = {"#n/a", "n/a", "#ref!", "#value!", "#name?", "null", "nan", "?", "-"}  # NA is Namibia


def read(source: Source, pool: Pool, wanted: str | None) -> dict[str, list[str]]:
    """What each player owns. `wanted` is the heading of the owners' column, if the user has named it."""
    ids = Ids([*pool.pairs, *pool.altruists])
    owner, strangers = understand(source, lambda table: _owners(table, pool, ids, wanted))
    if pool.format in ("edges", "arcs"):  # such a table cannot list a pair that has no arc
        shapes = set(map(shape, pool.pairs))
        numbered = any("0" in kind for kind in shapes)  # then a row such as Total is no pair
        added = [pair for pair in strangers if shape(pair) in shapes or not numbered]
        owner |= {pair: strangers.pop(pair) for pair in added}
        if added:
            log.info(f"{source.name} adds {counted(len(added), 'pair')} with no exchange: {some(added)}.")
    if strangers:
        rows = counted(len(strangers), "row")
        log.info(f"Left out {rows} of {source.name} for unknown pairs: {some(list(strangers))}.")
    unowned = pool.altruists.keys() - pool.ownable_altruists
    return group_by_owner({v: name for v, name in owner.items() if v not in unowned}, source.name)


class _Altruists:
    """Finds the altruist that a row names by the file's own id, which may be a pair's as well."""

    def __init__(self, pool: Pool, header: Row | None, id_column: int, owner_column: int) -> None:
        self.vertex = {own: vertex for vertex, own in pool.altruists.items()} | {v: v for v in pool.altruists}
        self._ids, self._id_column, self._owner_column = Ids(self.vertex), id_column, owner_column
        headings = header.cells if header else []
        self.donor_columns, self._flags = (
            columns_of(headings, "donor", "altruist"),
            columns_of(headings, "altruist"),
        )

    def named_in(self, row: Row, names_a_vertex: bool) -> str | None:
        if not self.vertex:
            return None
        cells = []
        if not names_a_vertex and is_blank(row.cell(self._id_column)):
            cells = [row.cell(column) for column in self.donor_columns]
        elif any(yes_or_no(row.cell(column)) for column in self._flags) or any(
            kind_of(cell) == "altruist"
            for column, cell in enumerate(row.cells[:100])
            if column not in (self._id_column, self._owner_column)
        ):
            cells = [row.cell(self._id_column)]
        return next((self.vertex[own] for own in map(self._ids.find, cells) if own is not None), None)


def _owners(table: Table, pool: Pool, ids: Ids, wanted: str | None) -> tuple[dict[str, str], dict[str, str]]:
    """The owners of the pool's vertices, and of the pairs that only the table has."""
    header, rows, id_column = _layout(table, ids)
    column = _owner_column(table, header, rows, id_column, wanted)
    owner: dict[str, str] = {}
    strangers: dict[str, tuple[str, Row]] = {}
    altruists = _Altruists(pool, header, id_column, column)
    for row in rows:
        cell, name = row.cell(id_column), cell_text(row.cell(column))
        if header and row.cells == header.cells:  # two exports, one after the other
            continue
        try:
            pair = ids.find(cell)
            pair = altruists.named_in(row, pair is not None) or pair
            if pair is None and name and tidy(cell):
                strangers[plain_id(cell)] = name, row
        except InputError as error:
            raise table.error(row, error) from None
        if pair is None:
            continue
        who = f"the {'altruist' if pair in pool.altruists else 'pair'} {quote(pair)}"
        if not name or name.casefold() in _NO_VALUE:
            if pair in pool.altruists:
                continue
            remedy = "Fill one in." if name or table.delimiter else "Fill one in, and merge no cells."
            raise table.error(row, f"{who} has no owner ({quote(name)}). {remedy}")
        differs = name_key(owner.get(pair, name)) != name_key(name)
        # With a row for each donor, a pair may well have several.
        doubtful = pair in owner and (differs or (pool.ownable_altruists and not altruists.donor_columns))
        if doubtful and (namesake := altruists.vertex.get(pair, pair)) != pair:
            raise table.error(
                row,
                f"{quote(pair)} has a second row, and is the id of both a pair and an altruist. "
                f"Write the altruist as {quote(namesake)}, or keep one row.",
            )
        if differs:
            raise table.error(row, f"{who} has two owners, {quote(owner[pair])} and {quote(name)}. Keep one.")
        owner.setdefault(pair, name)
    missing = [pair for pair in pool.pairs if pair not in owner]
    if missing:
        advice = "Add a row for each."
        if strangers:
            likely = [pair for pair in list(strangers)[:2000] if near_miss(pair, missing[:1])] or list(
                strangers
            )
            advice += (
                f" Or correct row {strangers[likely[0]][1].number}, whose {quote(likely[0])} is unknown."
            )
        raise InputError(
            f"{table.name}: there is no owner for {counted(len(missing), 'pair')} of {pool.source} "
            f"({some(missing)}). {advice}"
        )
    if table.delimiter in (",", " ") and not (header and tidy(header.cell(column + 1))):
        _check_for_split_names(table, [row for row in rows if row.cell(id_column) in ids], column)
    return owner, {pair: name for pair, (name, _) in strangers.items()}


def _check_for_split_names(table: Table, rows: list[Row], column: int) -> None:
    """A cell with no heading after a name may be a remark, or the rest of Korea, North."""
    follows: dict[str, dict[str, Row]] = {}
    for row in rows:
        follows.setdefault(row.cell(column), {}).setdefault(tidy(row.cell(column + 1)), row)
    if not any("" in rests for rests in follows.values()):
        return  # a column of its own
    for name, rests in follows.items():
        if rest := next(filter(None, rests), None):
            doubt = f"{quote(rest)} follows the owner {quote(name)}"
            remedy = "If they are one name, put it in quotation marks; if not, give the column a heading."
            if len(rests) > 1 and "" not in rests:
                raise table.error(rests[rest], f"{doubt}. {remedy}")
            table.warn(f"in row {rests[rest].number}, {doubt} and was left out. {remedy}")


def _layout(table: Table, ids: Ids) -> tuple[Row | None, list[Row], int]:
    """The header if there is one, the rows below it, and the column of the ids."""
    rows = table.all_rows()
    for place, row in enumerate(rows[:TOP_ROWS]):
        named = (
            columns_of(row.cells, "pair") or columns_of(row.cells, "recipient") or columns_of(row.cells, "id")
        )
        if named and len(row.filled) > 1 and not any(row.cells[column] in ids for column in named):
            below = rows[place + 1 :]
            if columns_of(row.cells, "owner") or (below and below[0].cell(named[0]) in ids):
                return (
                    row,
                    below,
                    _id_column(table, below, ids, columns_of(row.cells, "pair", "recipient", "id"), named),
                )
    wide = [row for row in rows if len(row.filled) > 1]
    column = _id_column(table, wide, ids, sorted({c for row in wide for c in row.filled[:100]}), [])
    first = next(row for row in wide if row.cell(column) in ids)
    above = [row for row in wide if row.number < first.number and tidy(row.cell(column))]
    # A row with a digit for an id is about an unknown pair, and no header.
    if above and not any(map(str.isdigit, above[-1].cell(column))):
        first = above[-1]
        return first, [row for row in rows if row.number > first.number], column
    return None, [row for row in rows if row.number >= (above[0] if above else first).number], column


def _id_column(table: Table, rows: list[Row], ids: Ids, columns: list[int], named: list[int]) -> int:
    """The column that holds the most ids of the pool. One that the header names needs only to hold some."""
    found = {c: sum(cell in ids for cell in {row.cell(c) for row in rows}) for c in columns}
    columns = [column for column in named if found[column]] or columns
    most = max((found[column] for column in columns), default=0)
    if not most:
        raise InputError(
            f"{table.name}: no row has a pair of the pool ({some(list(ids.known))}) and an owner. "
            "Give a table with a row for each pair: its id, then its country or hospital."
        )
    best, *rivals = (column for column in columns if found[column] == most)
    if rivals and any(len(row.filled) > 2 and row.cell(best) != row.cell(rivals[0]) for row in rows):
        raise InputError(
            f"{table.name}: columns {best + 1} and {rivals[0] + 1} could both hold the ids. "
            "Give one of them, and no other, the heading 'pair'."
        )
    return best


def _owner_column(
    table: Table, header: Row | None, rows: list[Row], id_column: int, wanted: str | None
) -> int:
    headings = header.cells if header else []
    if wanted is not None:
        named = [column for column, heading in enumerate(headings) if folded(heading) == folded(wanted)]
        if len(named) != 1:
            advice = "" if named else near_miss(wanted, headings)
            raise InputError(
                f"{table.name}: --owner-property needs one column headed {quote(wanted)}, but there are "
                f"{len(named)}.{advice or ' Correct the header or the option.'}"
            )
        return named[0]
    named = columns_of(headings, "owner")
    others = named or sorted({column for row in rows for column in row.filled} - {id_column})
    if len(others) == 1:
        return others[0]
    preferred = [column for column in named if folded(headings[column]) in _PREFERRED]
    if len(preferred) == 1:
        column = preferred[0]
    elif not named and others and id_column < others[0] and _like_owners(rows, others[0]):
        column = others[0]
    else:
        choices = some([headings[c] if c < len(headings) else f"column {c + 1}" for c in others])
        raise InputError(
            f"{table.name}: cannot tell which column holds the owners ({choices or 'there is only one'}). "
            "Give the columns headings, and name one with --owner-property."
        )
    table.warn(
        f"took the owners from column {column + 1} ({quote((header or rows[0]).cell(column))}). "
        "To use another, name its heading with --owner-property."
    )
    return column


def _like_owners(rows: list[Row], column: int) -> bool:
    """Words that recur, unlike ages or patients' names."""
    cells = [row.cell(column) for row in rows]
    return len(set(cells)) < len(cells) and all(any(map(str.isalpha, cell)) for cell in cells)

"""The table of --failed: transplants that cannot go ahead, and people who have withdrawn."""

import re
from dataclasses import replace

from certcore.formats.account import Doubt
from certcore.formats.plans.listed_plan import Names
from certcore.formats.plans.transplant_rows import is_waiting_list
from certcore.formats.pool import Pool
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.cells import Ids, is_blank, shape
from certcore.formats.tables.header import by_position, known_header, unknown_header
from certcore.formats.tables.headings import GIVING, columns_of, end_columns, kind_of
from certcore.formats.tables.sheet_choice import table_for
from certcore.formats.tables.table import Row, Table
from certcore.formats.text.source import Source
from certcore.model.game import Game
from certcore.model.ids import respelt
from certcore.model.people import Donor
from certcore.model.rerun.failures import Loss, failing
from certcore.support.errors import InputError, quote, some
from certcore.support.plurals import counted, listed

_SIFTING = ("--where", "--hidden-rows drop")
_NO_HEADER = "it needs the header donor,recipient, since a row may withdraw either."
# Rows may be copied from --table, with these columns.
_OF_A_PLAN = ("exchange", "kind", "score", "donor_owner", "recipient_owner")


def read(source: Source, pool: Pool, game: Game) -> Game:
    """The game without them. Every row counts: an option that sifts the pool must not undo a failure."""
    account, options = source.account, source.account.options
    hidden_rows = "keep" if options.hidden_rows == "keep" else None
    own = replace(account, options=replace(options, where=None, hidden_rows=hidden_rows), doubts={})
    try:
        return _read(replace(source, account=own), pool, game)
    finally:
        for key, (fault, ways, cells) in own.doubts.items():
            left = {way: when for way, when in ways.items() if not way.startswith(_SIFTING)}
            remedy = " Delete any row that has not failed." * (left != ways)
            account.doubts[key] = Doubt(fault + remedy, left, cells)


def _read(source: Source, pool: Pool, game: Game) -> Game:
    table = table_for("failures", source, _fits)
    if not (found := known_header(table, _fits)):
        raise unknown_header(by_position(table), _NO_HEADER, {"donor recipient": "a row is what has failed"})
    body, (giving, receiving) = found
    names = Names(game)
    body.has_comments = not any(Row(0, [vertex]).is_comment for vertex in names.vertices.known)
    sieve, failures = TableSieve(body), _Failures(pool, names)
    of_donors = (
        [giving] if kind_of(body.headings[giving]) == "donor" else columns_of(body.headings, "donor")[:1]
    )
    sieve.judge(
        {giving, receiving, *of_donors, *(c for c, own in enumerate(body.headings) if own in _OF_A_PLAN)}
    )
    for row in sieve.listed()[0]:
        with table.naming(row):
            sieve.require_width(row)
            pair = "" if giving in of_donors else row.cell(giving)
            failures.add(pair, row.cell(of_donors[0]) if of_donors else "", row.cell(receiving))
    source.note(failures.in_words())
    later = failing(game, failures.withdrawn, failures.losses)
    if game.absent_altruists:
        later.absent_altruists = {a: donors[0] for a, donors in failures.absent.items() if donors}
    return later


def _fits(_: Table, row: Row, __: list[Row]) -> list[int]:
    """Only headings that say who gives."""
    ends = end_columns(row.cells)
    return ends if ends and kind_of(row.cells[ends[0]]) in GIVING else []


class _Failures:
    def __init__(self, pool: Pool, names: Names) -> None:
        self._pool, self._names, self._game = pool, names, names.game.opened
        self.withdrawn, self.losses = set[int](), set[Loss]()
        # The donors who are left of each altruist whom a two-way game does not hold.
        self.absent = {
            a: list(dict.fromkeys([own, *pool.donors.get(a, ())]))
            for a, own in names.game.absent_altruists.items()
        }
        self._said: dict[str, dict[str, None]] = {"transplant": {}, "donor": {}, "recipient": {}}
        self._vertices_of: dict[str, list[str]] = {}  # by donor
        for vertex in names.vertices.known:
            for donor in (
                names.donors.get(vertex) or self.absent.get(vertex) or [names.altruists.get(vertex, vertex)]
            ):
                self._vertices_of.setdefault(donor, []).append(vertex)
        self._donors = Ids(self._vertices_of)
        self._series = {shape(donor) for own in names.donors.values() for donor in own}

    def add(self, pair: str, donor: str, recipient: str) -> None:
        """From the cells of a row."""
        names, index = self._names, self._game.index
        if any(cell.strip() == "?" and cell not in names.vertices for cell in (pair, donor, recipient)):
            raise InputError(
                "it does not say who is meant. Fill in the id or, to withdraw the other, empty it."
            )
        if is_waiting_list(recipient, names, or_blank=False):
            raise InputError(
                "a donation to the waiting list cannot fail. To withdraw its donor, empty that cell."
            )
        to = None if recipient not in names.vertices and is_blank(recipient) else names.vertex(recipient)
        if to in names.altruists:
            raise InputError(f"{quote(to)} is an altruist. To withdraw one, put the id under 'donor'.")
        vertex, name = self._giver(pair, donor)
        if vertex is None:
            if to is not None:
                self.withdrawn.add(index[to])
                self._said["recipient"][to] = None
            return
        donors = self._donors_meant(vertex, name)
        is_arc = to is None or any(index[to] in d.scores for d in donors) or self._in_pool(vertex, name, to)
        if not is_arc:
            fault = f"the pool has no transplant from {quote(name or vertex)} to {quote(to)}."
            raise InputError(f"{fault} Correct the row, or remove it.")
        self.losses.update((index[vertex], d.id, None if to is None else index[to]) for d in donors)
        if to is None and vertex in self.absent:
            self.absent[vertex] = [own for own in self.absent[vertex] if name not in (None, own)]
        for said in [d.id for d in donors if to is None or index[to] in d.scores] or [name or vertex]:
            self._said["donor" if to is None else "transplant"][said if to is None else f"{said} → {to}"] = (
                None
            )

    def _giver(self, pair: str, donor: str) -> tuple[str | None, str | None]:
        """The vertex and the donor. With no donor, the row is about all of that vertex's."""
        names, name = self._names, self._donors.find(donor)
        vertex = None if pair not in names.vertices and is_blank(pair) else names.vertex(pair)
        if name is None and donor in names.vertices and vertex in (None, names.vertex(donor)):
            if (
                vertex is None and shape(names.vertex(donor)) in self._series
            ):  # it could be a donor who has left
                fault = (
                    f"the pool has no donor {quote(donor)}. Remove the row or, for all donors of that pair,"
                )
                raise InputError(f"{fault} put its id under 'donor_pair'.")
            return names.vertex(donor), None
        if name is None and not is_blank(donor):
            raise InputError(
                f"the donor {quote(donor)} is unknown.{respelt(donor, self._vertices_of) or ' Correct it.'}"
            )
        if name is None:
            return vertex, None
        vertices = self._vertices_of[name]
        if vertex is None and vertices[1:]:
            raise InputError(f"{some(vertices)} each have a donor {quote(name)}. Add a column 'donor_pair'.")
        if vertex not in (None, *vertices):
            raise InputError(f"{quote(name)} is no donor of {quote(vertex)}. Correct one of the two.")
        vertex = vertex or vertices[0]
        return vertex, name if vertex in names.donors or self.absent.get(vertex, [])[1:] else None

    def _donors_meant(self, vertex: str, name: str | None) -> list[Donor]:
        """A donor who is listed again with another score is held as a further one, such as 'D1 (2)'."""
        donors = self._game.donors_of(self._game.index[vertex]) if vertex in self._game.index else ()
        return [own for own in donors if name in (None, own.id, re.sub(r" \(\d+\)$", "", own.id))]

    def _in_pool(self, vertex: str, name: str | None, to: str) -> bool:
        """A two-way game has left out its altruists and one-way arcs, but they can fail all the same."""
        donors, scores = self._pool.donors.get(vertex, {}), self._pool.scores or {}
        return self._pool.two_way and to in (donors[name] if name in donors else scores.get(vertex, ()))

    def in_words(self) -> str:
        parts = [
            f"{counted(len(own), noun)} ({listed(list(own))})" for noun, own in self._said.items() if own
        ]
        return f"left out {listed(parts)}." if parts else "nothing has failed."

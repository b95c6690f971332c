"""A table with a row for each edge, or for each arc from a donor to a recipient."""

import re
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice, repeat
from typing import NamedTuple

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import DONOR, SIDES, Pool
from certcore.formats.pools.in_tables.table_ids import doubt_givers, doubt_ids, with_paired_recipients
from certcore.formats.pools.pool_building import Links, zero_counts
from certcore.formats.sieve.properties import PropertyColumns
from certcore.formats.sieve.table_rows import TableSieve
from certcore.formats.tables.cells import is_error, number_ids, plain_id, tidy, whole_number, yes_or_no
from certcore.formats.tables.header import Body
from certcore.formats.tables.headings import GIVING, SUMS, folded, kind_of
from certcore.formats.tables.table import Row
from certcore.formats.tables.weight_column import WeightColumn
from certcore.formats.text.source import Source, sentence
from certcore.support.errors import InputError, quote

_OF_A_PAIR = re.compile("(pair|recipient|patient)(id)?$")
_FORMATS = {"--format arcs": "the first gives to the second", "--format edges": "each can give to the other"}
_ARC_ROLES = ("the donor", "the recipient", "the score", "the donor's own id", "the mark of an altruist")
_EDGE_ROLES = ("one pair", "the other", "the weight", *_ARC_ROLES[3:])


class Layout(NamedTuple):
    body: Body
    ends: list[int]  # the columns of the two pairs
    weight: int | None = None
    donor: int | None = None  # of the donors' own ids, where the first end is their paired recipient
    altruist: int | None = None  # of a flag that the donor is one


def read(source: Source, layout: Layout, roster: Roster) -> Pool:
    table, sieve = layout.body.table, TableSieve(layout.body)
    heading, used = sieve.headings[layout.ends[0]], [*layout.ends, *layout[2:]]
    told, kind = source.account.options.format, kind_of(heading)
    of_pairs = kind not in GIVING and re.search("pair|patient|recip", folded(heading))
    format = told or ("edges" if of_pairs else "arcs")
    directed = format == "arcs"
    about, read_id, regrouped = PropertyColumns(sieve, used, SIDES * directed), plain_id, None
    sieve.judge(about.claimed, layout.weight is None, _own_pairs(layout) if kind == "donor" else {})
    links, altruists = _read_rows(layout, sieve, _shown_to(about, layout, sieve.kept()), directed, read_id)
    if number_ids(links.scores):
        links, altruists = _read_rows(layout, sieve, sieve.kept(), directed, read_id := _number_id)
    if not links.scores:
        raise table.error(None, "no row follows the header. Check that it is the right file.")
    if not told and not _is_plain(kind, links):
        table.doubt("a row could be an arc or an edge.", _FORMATS)
    if directed:
        givers = [pair for pair, scores in links.scores.items() if scores]
        recipients = dict.fromkeys(pair for scores in links.scores.values() for pair in scores)
        if kind != "paired":
            regrouped = with_paired_recipients(table, links, givers, recipients, roster, heading)
        if regrouped:
            links, altruists = regrouped, []
        elif kind != "paired" or recipients.keys().isdisjoint(givers):
            doubt_givers(table, [giver for giver in givers if giver not in altruists], recipients, roster)
    pool = links.pool(source, format, altruists)
    doubt_ids(table, pool, roster)
    vertex_of = {donor: vertex for vertex, own in pool.donors.items() for donor in own}

    def person(cells: tuple[str, ...], side: str) -> tuple[str | None, str]:
        vertex, donor, *_ = *map(read_id, cells), ""
        donor = vertex if regrouped and side == DONOR else donor
        return vertex_of.get(donor) if donor else vertex or None, donor

    about.enter(pool, person)
    first, *roles = _ARC_ROLES if directed else _EDGE_ROLES
    sieve.tell_roles(dict(zip((f"{first}'s pair" if kind == "paired" else first, *roles), used)))
    return pool


def _number_id(cell: str) -> str:
    return whole_number(cell) or plain_id(cell)


def _shown_to(about: PropertyColumns[Row], layout: Layout, rows: Iterator[Row]) -> Iterator[Row]:
    """The same rows, so that their properties cost no second pass over the file."""

    def people(batch: list[Row], side: str) -> Iterator[tuple[str, ...]]:
        columns = (layout.ends[0], layout.donor) if side == DONOR else layout.ends[1:]
        return zip(*(map(Row.cell, batch, repeat(c)) for c in columns if c is not None))

    while about and (batch := list(islice(rows, 1000))):
        about.take(batch, partial(people, batch))
        yield from batch
    yield from rows


def _own_pairs(layout: Layout) -> dict[int, str]:
    """The columns that could say whose donor each is."""
    body, top = layout.body, layout.body.top()
    ids = {row.cell(layout.ends[1]) for row in top}
    named = [c for c, heading in enumerate(body.headings) if _OF_A_PAIR.search(folded(heading))]
    return {c: "paired_recipient" for c in named if any(row.cell(c) in ids for row in top)}


def _is_plain(kind: str | None, links: Links) -> bool:
    """Whether the rows bear out their headings. Edges are listed once each, or all from both ends."""
    scores = links.scores
    if not links.directed:
        return links.repeated in (0, sum(map(len, scores.values())))
    mutual = (a != b and a in scores[b] for a in scores for b in scores[a])
    return kind in ("donor", "paired") or (kind == "from" and any(mutual))


def _read_rows(
    layout: Layout, sieve: TableSieve, rows: Iterator[Row], directed: bool, read_id: Callable[[str], str]
) -> tuple[Links, list[str]]:
    """The links, and the altruists among those that go by the id of a pair."""
    body, (one, other), weight, own_id, flag = layout
    table, links, cached = body.table, Links(directed), lru_cache(maxsize=1 << 18)
    pair_of, is_altruist, sums = dict[str, str](), dict[str, bool](), {}
    weights = WeightColumn(lambda: (row.cell(weight or 0) for row in sieve.kept()), table.delimiter)
    score_in = cached(weights.number)
    id_of = cached(lambda cell: sys.intern(read_id(cell)))
    paired = cached(lambda own: "" if kind_of(own) == "altruist" else own)
    for row in rows:
        try:
            a, b, donor = id_of(row.cell(one)), id_of(row.cell(other)), None
            if own_id is not None:
                donor, a = id_of(row.cell(own_id)), paired(a)
            if (label := donor or a or b).casefold() in SUMS:
                sums[label] = row
                continue
            if len(row.cells) > sieve.width:
                sieve.require_width(row)
            if donor and pair_of.setdefault(donor, a) != a:
                raise InputError(f"the donor {quote(donor)} has another recipient above. Keep one")
            if not (a and b if donor is None else a or donor):
                raise InputError("it needs two ids, and a missing value is none. Fill it in or remove it")
            if flag is not None and a:
                marked = yes_or_no(row.cell(flag))
                if marked is None or is_altruist.setdefault(a, marked) != marked:
                    raise InputError(f"say in each row of {quote(a)}, with yes or no, if it is an altruist")
                if marked and (donor is not None or not directed):
                    raise InputError("an altruist has no recipient, and makes no two-way exchange. Mend it")
            score = score_in(row.cell(weight)) if b and weight is not None else 1
            if b and (score > 0 or zero_counts(table, f"row {row.number}")):
                links.add(a, b, score, donor)
            else:  # no transplant, but they are in the pool
                links.scores_of(a, donor if directed else None)
                links.scores_of(b or a, None if b else donor)
        except InputError as error:
            place = next((f"column {c + 1}: " for c, own in enumerate(row.cells) if is_error(tidy(own))), "")
            raise table.error(row, place + sentence(error)) from None
    for label in sums.keys() & links.scores.keys():
        fault = f"{quote(label)} could be an id or a sum."
        raise table.error(sums[label], f"{fault} Rename it, or remove the row.")
    return links, [vertex for vertex, marked in is_altruist.items() if marked]

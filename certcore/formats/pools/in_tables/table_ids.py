"""Whose the ids in a table of arcs or a matrix are: pairs', or the donors' own, which the owners explain."""

import re
from collections.abc import Collection

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.pools.pool_building import Links
from certcore.formats.tables.cells import Ids, name_key, readings, shape
from certcore.formats.tables.headings import folded
from certcore.formats.tables.table import Table
from certcore.support.errors import quote, some


def with_paired_recipients(
    table: Table, links: Links, givers: list[str], recipients: Collection[str], roster: Roster, heading: str
) -> Links | None:
    """The arcs with each donor in their pair, or None if those who give go by the ids of their pairs."""
    paired, twice = roster.donors(recipients)
    donors, pairs, listed_pairs = Ids(paired), Ids(recipients), Ids(filter(None, paired.values()))
    listed = {giver: donor for giver in givers if (donor := donors.find(giver)) is not None}
    own_ids = [giver for giver, donor in listed.items() if paired[donor] != donor]
    if all(giver in pairs or giver in listed_pairs for giver in own_ids):
        if len(listed) < len(givers) or all(paired[listed[giver]] is None for giver in own_ids):
            return None
        if "donorid" not in folded(heading):
            fault = f"those who give, such as {quote(own_ids[0])}, could be pairs or the owners' donors."
            raise table.error(None, f"{fault} Head them 'donor_pair' or 'donor_id'.")
    regrouped = Links(True, recipients)
    for giver in givers:
        if listed.get(giver) in twice:
            raise twice[listed[giver]]
        if giver not in listed and giver not in pairs and not roster.mentions(giver):
            raise table.error(None, f"the owners do not say whose donor {quote(giver)} is. Add a row there.")
        if (pair := paired[listed[giver]] if giver in listed else giver) is not None:
            regrouped.scores_of(pairs.find(pair) or pair, giver).add(links.scores[giver].arcs())
    shapes = set(map(shape, listed.values()))
    for donor in paired.keys() - listed.values():  # who match nobody, but could end a chain
        if (pair := paired[donor]) == "" or (pair and pair in pairs and shape(donor) in shapes):
            regrouped.scores_of(pairs.find(pair) or "", donor)
    return regrouped


def doubt_givers(table: Table, givers: Collection[str], recipients: Collection[str], roster: Roster) -> None:
    """Donors with ids of their own, and altruists with no mark, would each be taken for a pair."""
    account, series = table.account, set(map(shape, recipients))
    others = [giver for giver in givers if giver not in recipients]
    if len(others) < len(givers):  # then only a series of their own tells, and it matters only to chains
        telling = account.rules().highest.max_chain and 2 * len(series) <= len(recipients)
        others = [giver for giver in others if telling and shape(giver) not in series]
    others = [giver for giver in others if not (roster.mentions(giver) and shape(giver) in series)]
    if others and account.options.format is None and not account.doubts:
        fault = f"some who give never receive ({some(others)}). For altruists, or donors with ids of their"
        remedy = "own, add a column 'paired_recipient', or list them under 'donor' among the owners."
        table.doubt(f"{fault} {remedy}", {"--format arcs": "they are pairs"})


def doubt_ids(table: Table, pool: Pool, roster: Roster) -> None:
    """A second spelling of an id passes for a pair, and so does a second header, a footer or a comment."""
    donors = [donor for own in pool.donors.values() for donor, scores in own.items() if scores]
    for series in (pool.pairs, donors):
        if 0 < len(marked := [own for own in series if own.startswith("#")]) < len(series):
            fault = f"{quote(marked[0])} could be an id or start a comment."
            table.doubt(f"{fault} Remove the #, or add a space.")
    shapes, spelling = set(map(shape, donors)), dict[str, str]()
    footers = [own for own in pool.altruists.values() if shapes and shape(own) not in shapes]
    ids = pool.pairs + [own for own in footers if not re.search(r"\d", own)]
    for own in ids:
        if (other := spelling.setdefault(name_key([own, *readings(own)][-1]), own)) != own:
            fault = f"{quote(other)} and {quote(own)} could be one id."
            table.doubt(f"{fault} Spell them alike or, if they are two, less alike.")
            break
    odd = [own for own in ids if not re.fullmatch(r"[^,;|]*\d[^,;|]*", own)]
    if len(odd) <= min(max(2, len(ids) // 10), len(ids) // 2) and not all(map(roster.mentions, odd)):
        fault = f"the other ids are not like {some(odd)}."
        table.doubt(f"{fault} Remove such rows, or list those ids among the owners.")

"""A table of arcs or a matrix that knows donors by their own ids, which the table of owners explains."""

from collections.abc import Collection

from certcore.formats.owners.roster import DONORS_WERE_USED, Roster
from certcore.formats.pool import some
from certcore.formats.pools.pool_building import Links
from certcore.formats.tables.table import Table
from certcore.formats.tables.typed_names import Ids, shape
from certcore.support.errors import InputError, quote


def with_paired_recipients(
    table: Table, links: Links, givers: Collection[str], recipients: Collection[str], roster: Roster
) -> Links | None:
    """The arcs with each donor in their pair, or None if those who give go by the ids of their pairs."""
    paired, twice = roster.donors(recipients)
    donors, pairs = Ids(paired), Ids(recipients)
    listed = {giver: donor for giver in givers if (donor := donors.find(giver)) is not None}
    listed_pairs = Ids(filter(None, paired.values()))
    own_ids = [giver for giver, donor in listed.items() if paired[donor] != donor]
    may_be_pairs = all(giver in pairs or giver in listed_pairs for giver in own_ids)
    if not own_ids or (may_be_pairs and len(listed) < len(givers)):
        return None
    if may_be_pairs and all(paired[listed[giver]] is None for giver in own_ids):
        return None  # --where has left out those pairs
    regrouped, left_out = Links(True, recipients), []
    regrouped.repeated = links.repeated
    for giver in givers:
        if listed.get(giver) in twice:
            raise twice[listed[giver]]
        if giver not in listed and giver not in pairs and not roster.mentions(giver):
            raise InputError(
                f"{table.name}: {roster.name} does not say whose donor {quote(giver)} is. Add a row there."
            )
        pair = paired[listed[giver]] if giver in listed else giver
        if pair is None:
            left_out.append(giver)
        else:
            regrouped.scores_of(pairs.find(pair) or pair, giver).add(links.scores[giver].arcs())
    giving = set(listed.values())
    for donor, pair in paired.items():
        if pair == "" and donor not in giving:  # an altruist who matches nobody
            regrouped.scores_of("", donor)
    if left_out:
        table.warn(
            f"left out the donors {some(left_out)}, as --where keeps no row for them in {roster.name}."
        )
    table.account.found.add(DONORS_WERE_USED)
    if may_be_pairs:
        table.warn(
            f"took {some(own_ids)} for the donors' own ids in {roster.name}. If they are ids of pairs, head "
            "their column 'donor_pair'."
        )
    else:
        table.note(f"took each donor's own recipient from {roster.name}.")
    return regrouped


def require_ids_of_pairs(
    table: Table, givers: Collection[str], recipients: Collection[str], remedy: str
) -> None:
    """Donors with ids of their own would each be taken for a pair."""
    if not givers or not set(recipients).isdisjoint(givers):
        return
    owners = (
        "give --owners a table" if table.account.options.owners is None else "list them among the owners,"
    )
    doubt = (
        f"no donor ({some(list(givers))}) has the id of a recipient, so there are no mutual arcs. If donors "
        f"have ids of their own, {remedy}{owners} with the columns 'donor' and 'recipient'"
    )
    if set(map(shape, givers)).isdisjoint(map(shape, recipients)):
        arcs = "; if these are ids of pairs, pass --format arcs" if remedy else ""
        raise InputError(f"{table.name}: {doubt}{arcs}.")
    table.warn(f"{doubt}.")

"""kep_solver's XML, turned into the document that its JSON would be."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from certcore.formats.pool import Pool
from certcore.formats.pools import kep_solver
from certcore.formats.text.safe_xml import children_of_root, fields_of, local_name, text_of
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, near_miss, quote

_SOURCES = ("source", "recipient", "id")


def read(source: Source) -> Pool:
    donors, recipients, unused = [], [], dict[str, None]()
    for element in children_of_root(source):
        tag = local_name(element)
        if tag in ("output", "algorithm", "exchange_data"):
            raise source.error(f"<{tag}> shows that this is a solution, not a pool. Give the pool itself.")
        try:
            if tag == "recipients":
                recipients += [_person(child, "recip_id") for child in element]
            elif tag == "entry" or "donor_id" in element.attrib:
                donors.append(kep_solver.compact(_donor(element)))
            elif len(element):
                advice = near_miss(tag, ("entry", "recipients")) or " Check that it is the right file."
                raise InputError(f"{quote(tag)} is no element of a kep_solver pool.{advice}")
            else:
                unused[f"<{tag}>"] = None
            unused |= dict.fromkeys(_strays(element))
        except InputError as error:
            raise source.error(str(error)) from None
    if not donors:
        raise source.error(
            "this XML has no <entry> for a donor, so it is no pool. Check that it is the right file."
        )
    source.account.note_unknown_keys(source.name, unused, ())
    return kep_solver.read(source, "kep-xml", {"donors": donors, "recipients": recipients})


def _strays(element: Element, depth: int = 0) -> Iterator[str]:
    """What elements hold that only group others, or that stand for one value."""
    tag = local_name(element)
    if tag == "recipients" or (depth and tag != "match" and not (tag == "recipient" and depth == 1)):
        yield from element.attrib
    for child in element:
        if depth and tag not in ("sources", "matches", "match") and not (tag == "recipient" and depth == 1):
            yield f"<{local_name(child)}>"
        elif child.attrib or len(child):
            yield from _strays(child, depth + 1)


def _person(element: Element, id_attribute: str) -> dict[str, Any]:
    fields: dict[str, Any] = fields_of(element)
    if id_attribute not in fields and "id" not in fields:
        raise InputError(f"<{local_name(element)}> with {quote(fields)} has no {id_attribute}. Add it.")
    fields["id"] = fields.pop(id_attribute, fields.get("id"))
    return fields


def _donor(entry: Element) -> dict[str, Any]:
    donor = _person(entry, "donor_id")
    for child in entry:
        if local_name(child) == "sources":
            if others := [local_name(part) for part in child if local_name(part) not in _SOURCES]:
                raise InputError(
                    f"<sources> of the donor {quote(donor['id'])} has a <{others[0]}>. Remove it."
                )
            donor["sources"] = [text_of(source) for source in child] or text_of(child).split()
        elif local_name(child) == "matches":
            if others := [local_name(part) for part in child if not (len(part) or part.attrib)]:
                raise InputError(
                    f"the donor {quote(donor['id'])} has a <{others[0]}> with no recipient. Mend it."
                )
            donor["matches"] = [fields_of(match) for match in child]
    return donor

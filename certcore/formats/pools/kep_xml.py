"""kep_solver's XML, turned into the document that its JSON would be."""

from typing import Any
from xml.etree.ElementTree import Element

from certcore.formats.pool import Pool
from certcore.formats.pools import kep_solver
from certcore.formats.text.safe_xml import children_of_root, fields_of, local_name, text_of
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, near_miss, quote


def read(source: Source) -> Pool:
    donors, recipients = [], []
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
        except InputError as error:
            raise source.error(str(error)) from None
    if not donors:
        raise source.error(
            "this XML has no <entry> for a donor, so it is no pool. Check that it is the right file."
        )
    return kep_solver.read(source.name, "kep-xml", {"donors": donors, "recipients": recipients})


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
            donor["sources"] = [text_of(source) for source in child] or text_of(child).split()
        elif local_name(child) == "matches":
            donor["matches"] = [fields_of(match) for match in child]
    return donor

"""kep_solver's XML, turned into the document that its JSON would be."""

from typing import Any
from xml.etree.ElementTree import Element

from certcore.formats.pool import Pool
from certcore.formats.pools import kep_solver
from certcore.formats.pools.pool_building import FOREIGN
from certcore.formats.text.safe_xml import children_of_root, fields_of, local_name, text_of
from certcore.formats.text.source import Source, naming
from certcore.support.errors import InputError, quote


def read(source: Source) -> Pool:
    donors, recipients, extras = [], [], dict[str, Any]()
    for element in children_of_root(source):
        with naming(source.name):
            if (tag := local_name(element)) == "recipients":
                recipients += [_person(child, "recip_id") for child in element]
            elif tag == "entry" or "donor_id" in element.attrib:
                donors.append(kep_solver.compact(_donor(element)))
            else:
                extras[f"<{tag}>"] = [*element, *element.attrib]
    if not donors:
        raise source.error(FOREIGN)
    return kep_solver.read(source, "kep-xml", extras | {"donors": donors, "recipients": recipients})


def _person(element: Element, id_attribute: str) -> dict[str, Any]:
    fields: dict[str, Any] = fields_of(element, ("sources", "matches"))
    if id_attribute not in fields and "id" not in fields:
        raise InputError(f"a <{local_name(element)}> has no {id_attribute}. Add it.")
    fields["id"] = fields.pop(id_attribute, fields.get("id"))
    return fields


def _donor(entry: Element) -> dict[str, Any]:
    donor = _person(entry, "donor_id")
    for child in entry:
        if local_name(child) == "sources":
            if any(local_name(part) not in ("source", "recipient", "id") or len(part) for part in child):
                raise InputError(f"<sources> of the donor {quote(donor['id'])} holds more than ids. Mend it.")
            donor |= {f"source {key}": value for source in child for key, value in source.attrib.items()}
            donor["sources"] = [text_of(source) for source in child] or text_of(child).split()
        elif local_name(child) == "matches":
            donor["matches"] = [fields_of(match) for match in child]
    return donor

"""XML as a stream of elements, with no entities, no outside files and bounded size."""

import io
from collections.abc import Container, Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from certcore.formats.text.source import OR_FETCH, Source
from certcore.support.errors import InputError, quote
from certcore.support.json_reading import require_shape
from certcore.support.limits import MAX_NESTING


def children_of_root(source: Source) -> Iterator[Element]:
    """Each child of the root, complete. The tree forgets it, so a long file needs little memory."""
    text, depth, root = source.text.lstrip(), 0, Element("")
    try:
        require_shape(values=text.count("<") - text.count("</"))
        stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")  # a quarter of a StringIO's size
        for event, element in iterparse(stream, ("start", "end")):
            if event == "end":
                if (depth := depth - 1) == 1:
                    yield element
                    del root[0]
            elif (depth := depth + 1) == 1:
                root = element
            elif depth > MAX_NESTING:
                require_shape(depth)
    except InputError as error:
        raise source.error(f"{error}.") from None
    except ParseError as error:
        raise source.error(f"not valid XML ({error}). Mend it there {OR_FETCH}") from None
    except DefusedXmlException:
        raise source.error("XML entities are not read, for safety. Write their values out.") from None


def local_name(element: Element) -> str:
    """The tag without its namespace."""
    return element.tag.rpartition("}")[2]


def fields_of(element: Element, lists: Container[str] = ()) -> dict[str, str]:
    """Attributes and children alike, since the writers differ on which is which. What a child holds besides
    its text is a field too, such as 'score status'. The children of those in `lists` are left to the caller.
    """
    fields = dict(element.attrib)
    for child in element:
        tag = local_name(child)
        if tag in fields:
            raise InputError(f"a <{local_name(element)}> has more than one {quote(tag)}. Keep one.")
        fields[tag] = text_of(child)
        if child.attrib or len(child):
            below = {} if tag in lists else {local_name(c): text_of(c) for c in child}
            fields |= {f"{tag} {key}": value for key, value in (below | child.attrib).items()}
    return fields


def text_of(element: Element) -> str:
    return (element.text or "").strip()

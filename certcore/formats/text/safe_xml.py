"""XML as a stream of elements, with no entities, no outside files and bounded size."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote
from certcore.support.json_reading import require_shape

_PIECE = 1 << 18


class _Builder:
    """Builds the tree, and lists the children of the root as they close."""

    def __init__(self) -> None:
        self._tree = TreeBuilder()
        self.data = self._tree.data
        self.root = Element("")
        self.closed: list[Element] = []
        self.depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = self._tree.start(tag, attributes)
        if not self.depth:
            self.root = element
        self.depth += 1
        require_shape(depth=self.depth)

    def end(self, tag: str) -> None:
        element = self._tree.end(tag)
        self.depth -= 1
        if self.depth == 1:
            self.closed.append(element)


def children_of_root(source: Source) -> Iterator[Element]:
    """Each child of the root, complete. The tree forgets it, so a long file needs little memory."""
    builder = _Builder()
    parser = DefusedXMLParser(target=builder)
    text = source.text
    # The text is decoded already, and a declaration is an error if so much as a space precedes it.
    declaration = re.match(r"\s*<\?xml\s[^>]*>", text)
    first = declaration.end() if declaration else 0
    try:
        require_shape(values=text.count("<") - text.count("</"))
        parser.feed("\n" * text.count("\n", 0, first))
        for start in range(first, len(text), _PIECE):
            parser.feed(text[start : start + _PIECE])
            closed, builder.closed = builder.closed, []
            del builder.root[: len(closed)]
            yield from closed
        parser.close()
    except InputError as error:
        raise source.error(f"{error}.") from None
    except ParseError as error:
        raise source.error(
            f"not valid XML ({error}). Mend it there or, if the file was cut short, fetch it again."
        ) from None
    except DefusedXmlException:
        raise source.error("XML entities are not read, for safety. Write their values out.") from None
    yield from builder.closed
    if unused := [quote(name) for name in builder.root.attrib if not name.startswith("{")]:
        source.account.note(
            f"{source.name}: did not use {', '.join(unused[:20])} of <{local_name(builder.root)}>."
        )


def local_name(element: Element) -> str:
    """The tag without its namespace."""
    return element.tag.rpartition("}")[2]


def fields_of(element: Element) -> dict[str, str]:
    """Attributes and children alike, since the writers differ on which is which."""
    fields = {local_name(child): text_of(child) for child in element}
    if len(fields) < len(element):
        tags = [local_name(child) for child in element[:1000]]
        raise InputError(
            f"<{local_name(element)}> with {quote(element.attrib or fields)} has more than one "
            f"<{max(tags, key=tags.count)}>. Keep one."
        )
    return element.attrib | fields


def text_of(element: Element) -> str:
    return (element.text or "").strip()

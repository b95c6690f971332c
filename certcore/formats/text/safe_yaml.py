"""YAML as plain lists, objects and text.

The document is built from the parser's events, so nothing is constructed from a tag and nothing recurses.
Scalars stay text: a YAML loader would turn the id 007 into 7 and the country NO into false.
"""

from dataclasses import dataclass
from typing import Any

import yaml

from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote
from certcore.support.json_reading import Compact, require_shape

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{n}" for n in ("str", "int", "float", "bool", "null", "seq", "map")),
}


_CHARACTERS_PER_VALUE = 16  # an alias of a long text counts for many values


@dataclass
class _Node:
    """A value, with the depth and size that it has when its aliases are written out."""

    value: Any  # while an object is open, its keys and values by turns
    anchor: str | None = None
    depth: int = 0
    size: int = 1


class _Builder:
    def __init__(self, compact: Compact) -> None:
        self.compact = compact
        self.open = [_Node([])]  # the first holds the documents
        self.anchored: dict[str, _Node] = {}
        self.containers = self.repeated = 0

    def take(self, event: Any) -> None:
        kind = type(event)
        if getattr(event, "tag", None) not in _TAGS:
            raise InputError(f"the tag {quote(event.tag)} is not read, for safety; write plain values")
        if kind is yaml.ScalarEvent:
            value = None if not event.style and event.value in _NULLS else event.value
            self._add(_Node(value, event.anchor, 0, 1 + len(event.value) // _CHARACTERS_PER_VALUE))
        elif kind in (yaml.MappingStartEvent, yaml.SequenceStartEvent):
            self.containers += 1
            require_shape(len(self.open), self.containers)
            self.open.append(_Node([], event.anchor, 1))
        elif kind in (yaml.MappingEndEvent, yaml.SequenceEndEvent):
            ended = self.open.pop()
            if kind is yaml.MappingEndEvent:
                ended.value = self.compact(_mapping(ended.value))
            self._add(ended)
        elif kind is yaml.AliasEvent:
            if event.anchor not in self.anchored:
                raise InputError(f"the alias {quote(event.anchor)} names nothing before it; write it out")
            node = self.anchored[event.anchor]
            self.repeated += node.size
            require_shape(len(self.open) - 1 + node.depth, values=self.repeated)
            self._add(node)

    def _add(self, node: _Node) -> None:
        parent = self.open[-1]
        parent.value.append(node.value)
        parent.size += node.size
        if node.depth >= parent.depth:
            parent.depth = node.depth + 1
        if node.anchor is not None:
            self.anchored[node.anchor] = node


def parse(source: Source, compact: Compact) -> Any:
    """The one document in the file. `compact` may replace each object as soon as it is parsed."""
    builder, count, event = _Builder(compact), source.text.count, None
    try:
        # Parsing is slow, so a file that is plainly too large is told by its punctuation.
        require_shape(0, max(count("[") + count("{"), count("- ")), max(count(","), count("\n")))
        for event in yaml.parse(source.text, _PARSER):
            builder.take(event)
    except InputError as error:
        line = f", line {event.start_mark.line + 1}" if event else ""
        raise InputError(f"{source.name}{line}: {error}.") from None
    except yaml.YAMLError as error:  # libyaml may meet its own limit on nesting first, and says so
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        raise InputError(
            f"{source.name}{f', line {mark.line + 1}' if mark else ''}: not valid YAML "
            f"({problem or ' '.join(str(error).split())}). Mend it or, if it was cut short, fetch it again."
        ) from None
    documents = [document for document in builder.open[0].value if document is not None]
    if len(documents) != 1:
        raise source.error(f"it holds {len(documents)} YAML documents. Keep exactly one pool in a file.")
    return documents[0]


def _mapping(items: list[Any]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2]):
        if not isinstance(key, str) or key == "<<":
            raise InputError(
                f"the key {quote(key)}, in the object that ends here, is not plain text; write it out"
            )
        if key in mapping:
            raise InputError(f"the key {quote(key)} appears twice in the object that ends here; keep one")
        mapping[key] = value
    return mapping

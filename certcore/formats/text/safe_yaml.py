"""YAML as plain lists, objects and text. A loader would turn the id 007 into 7 and the country NO into false.

The document is built from the parser's events, since yaml.load needs five times the memory.
"""

from typing import Any

import yaml

from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote
from certcore.support.json_reading import Compact, require_shape

_NULLS = {"", "~", "null", "Null", "NULL"}
_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{n}" for n in ("str", "int", "float", "bool", "null", "seq", "map")
}
_ENDS = (yaml.SequenceEndEvent, yaml.MappingEndEvent)


def parse(source: Source, compact: Compact) -> Any:
    """The one document in the file. `compact` may replace each object as soon as it is parsed."""
    events, count = yaml.parse(source.text, yaml.CBaseLoader), source.text.count
    anchored: dict[str, tuple[Any, int, int]] = {}
    size = deepest = line = 0  # of the document so far, with its aliases written out

    def build(event: Any, depth: int) -> Any:
        nonlocal size, deepest, line
        kind, before, line = type(event), size, event.start_mark.line + 1
        if kind is yaml.AliasEvent:
            if event.anchor not in anchored:
                raise InputError(f"the alias {quote(event.anchor)} names nothing before it; write it out")
            value, values, levels = anchored[event.anchor]
            require_shape(depth + levels, values=(size := size + values))
            deepest = max(deepest, depth + levels)
            return value
        if event.tag not in _TAGS:
            raise InputError(f"the tag {quote(event.tag)} is not read, for safety; write plain values")
        if kind is yaml.ScalarEvent:
            size += 1 + len(event.value) // 16  # an alias of a long text counts for many values
            value = None if not event.style and event.value in _NULLS else event.value
        else:
            require_shape(deepest := max(deepest, depth + 1), values=(size := size + 1))
            value = []
            while type(inner := next(events)) not in _ENDS:
                value.append(build(inner, depth + 1))
            value = compact(_mapping(value)) if kind is yaml.MappingStartEvent else value
        if event.anchor is not None:
            anchored[event.anchor] = value, size - before, deepest - depth
        return value

    try:
        # Parsing is slow, so a file that is plainly too large is told by its punctuation.
        require_shape(0, max(count("[") + count("{"), count("- ")), max(count(","), count("\n")))
        built = [build(event, 0) for event in events if isinstance(event, yaml.NodeEvent)]
    except InputError as error:
        raise InputError(f"{source.name}, line {line or 1}: {error}.") from None
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", "a forbidden sign")
        fault = f"line {mark.line + 1 if mark else line}: not valid YAML ({problem})."
        raise InputError(f"{source.name}, {fault} Mend it or, if it was cut short, fetch it again.") from None
    if len(documents := [document for document in built if document is not None]) != 1:
        raise source.error(f"it holds {len(documents)} YAML documents. Keep exactly one pool in a file.")
    return documents[0]


def _mapping(items: list[Any]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2]):
        if not isinstance(key, str) or key == "<<":
            raise InputError("a key of the object that ends here is not plain text; write it out")
        if key in mapping:
            raise InputError(f"the key {quote(key)} appears twice in the object that ends here; keep one")
        mapping[key] = value
    return mapping

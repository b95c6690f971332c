"""Writing JSON with exact numbers."""

import json
from decimal import Decimal
from fractions import Fraction
from typing import Any

from certcore.support.exact_numbers import decimal_text
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import write_whole


def write_json(path: FilePath, document: dict[str, Any]) -> None:
    """Write the document, whole or not at all."""
    write_whole(path, dumps(document))


def dumps(document: dict[str, Any]) -> str:
    """A JSON object with a line for each of its keys. Fractions are written as exact decimals."""
    lines = (f"{json.dumps(key)}: {_text(value)}" for key, value in document.items())
    return "{" + ",\n ".join(lines) + "}\n"


def _text(value: Any) -> str:
    if isinstance(value, Fraction):
        return decimal_text(value)
    if isinstance(value, Decimal):
        return str(value)
    try:
        return json.dumps(value, separators=(",", ":"))
    except TypeError:  # there is an exact number somewhere inside
        if isinstance(value, dict):
            return "{" + ",".join(f"{json.dumps(key)}:{_text(item)}" for key, item in value.items()) + "}"
        return "[" + ",".join(map(_text, value)) + "]"

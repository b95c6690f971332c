"""Standard output and standard error, whether they lead to a terminal, a file or a pipe."""

import errno
import io
import os
import re
import stat
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from certcore.support.errors import InputError

# Our own signs, for a code page that lacks them. Any other character becomes an escape.
_IN_ASCII = {" → ": " -> ", " – ": " - ", " ≠ ": " != ", "δ-path": "delta-path"}
# What lies between two spaces. A quotation is one piece, since it may be a path or an option to copy.
_PIECE = re.compile(r"""(?:^|(?<= ))(?:[^ "'`]*(?<!\w)(?:"[^"]*"|'[^']*'|`[^`]*`)(?!\w))?[^ ]*""")


class Stream:
    """A stream that breaks long lines between words, and whose reader may leave, as `head` does."""

    def __init__(self, stream: Any, holds_answer: bool) -> None:
        self._stream, self._holds_answer = stream or io.StringIO(), holds_answer

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        shown = as_written(text, self._stream)
        if "\x1b" not in shown and (width := width_of(self._stream)):  # escapes belong to a drawn line
            shown = re.sub(r"(?m)^( *)([^\r\n]+)", lambda line: _wrapped(line[1], line[2], width), shown)
        self.write_verbatim(shown)
        return len(text)

    def write_verbatim(self, text: str) -> None:
        """For text that a line break would spoil."""
        try:
            self._stream.write(text)
            self._stream.flush()  # so that a failure shows now, and not as Python exits
        except OSError as error:
            # On Windows, a pipe that has no reader gives EINVAL.
            is_file = stat.S_ISREG(os.fstat(self._stream.fileno()).st_mode)
            reader_left = error.errno in (errno.EPIPE, errno.EINVAL) and not is_file
            with open(os.devnull, "wb") as sink:
                os.dup2(sink.fileno(), self._stream.fileno())
            if self._holds_answer and not reader_left:
                raise InputError(
                    f"Standard output cannot be written ({error.strerror}). Send it elsewhere, or make room."
                ) from None


def as_written(text: str, stream: Any) -> str:
    """The text within the stream's code page. Windows gives a narrow one to a file or a pipe."""
    if text.isascii():
        return text
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for sign, spelled in _IN_ASCII.items():
        if sign.encode(encoding, "replace").decode(encoding) != sign:
            text = text.replace(sign, spelled)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def width_of(stream: Any) -> int | None:
    """The columns of a terminal. A file or a pipe has no right edge."""
    with suppress(OSError, ValueError):
        if stream.isatty():
            given = os.environ.get("COLUMNS", "")
            return (given.isdigit() and int(given)) or os.get_terminal_size(stream.fileno()).columns or 80
    return None


def cells(text: str) -> int:
    """How many columns the text takes."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def rows_of(words: Iterable[str], width: int, first: str, indent: str) -> list[str]:
    """The words in rows, which start with `first` and then with `indent`. No word is ever split."""
    rows: list[str] = []
    for word in words:
        if rows and cells(rows[-1]) + 1 + cells(word) <= width:
            rows[-1] += " " + word
        elif not rows and (cells(first + word) <= width or not first.strip()):
            rows.append(first + word)
        elif word:
            rows = rows or [first.rstrip()]
            rows.append((indent if cells(indent + word) <= width else " " * bool(indent)) + word)
    return rows


def _wrapped(indent: str, text: str, width: int) -> str:
    words: list[str] = []
    for piece in _PIECE.findall(text):
        words += [piece] if cells(indent + piece) + 2 <= width else piece.split(" ")
    return "\n".join(rows_of(words, width, indent, indent and indent + "  "))

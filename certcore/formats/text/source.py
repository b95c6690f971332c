"""From a path to text: the one place that decompresses and decodes."""

import gc
import hashlib
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from certcore.formats.account import Account, Part
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import FilePath, read_bytes, within_memory
from certcore.support.limits import MAX_FILE_BYTES, MAX_LINES

_GZIP, _XZ, _ZIP = b"\x1f\x8b", b"\xfd7zXZ\x00", b"PK\x03\x04"
_UNICODE = ["utf_8", "utf_16", "utf_32", "utf_16_le", "utf_16_be"]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding\s*=\s*["'](?!(?i:utf))([\w.-]+)""")
OR_FETCH = "or, if the file was cut short, fetch it again."  # ends a remedy
_AS_UTF_8 = 'Save it as UTF-8 text (in Excel, "CSV UTF-8") or as .xlsx'


@dataclass
class Source(Part):
    """A file's content: text, or the bytes of a workbook."""

    text: str = ""
    workbook: bytes | None = None

    @property
    def suffix(self) -> str:
        return _plain(self.name).suffix.lower()

    @property
    def looks_like_json(self) -> bool:
        """A table may start with a title in brackets, so a bracket alone is no sign."""
        return re.match(r'\s*({|\[\s*([]["{]|-?[\d.]+\s*,|$))', self.text) is not None

    def error(self, message: str, position: int | None = None) -> InputError:
        """An error that names the file and, for a position in the text, its line."""
        if position is None:
            return InputError(f"{self.name}: {message}")
        line = len(re.findall(r"\r(?!\n)", self.text[:position])) + self.text.count("\n", 0, position) + 1
        return InputError(f"{self.name}, line {line}: {message}")

    def as_lines(self) -> "Source":
        """The source with one kind of line end, for a format that is read line by line."""
        if len(self.text) > MAX_LINES and max(map(self.text.count, "\r\n")) > MAX_LINES:
            raise self.error(f"over the limit of {MAX_LINES:,} lines. Use a smaller file.")
        return replace(self, text=self.text.replace("\r\n", "\n").replace("\r", "\n"))


def open_source(path: FilePath, account: Account) -> Source:
    """The content of a file, plain or compressed, in the encoding that it shows or else in the option's."""
    data, name = read_bytes(path), os.fspath(path)
    account.files[name] = hashlib.sha256(data).hexdigest()
    if data.startswith((_GZIP, _XZ)):
        data = _decompress(data, name)
    if data.startswith(_ZIP):
        return Source(name, account, workbook=data)
    text = _decode(data, name, account).lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty. Check the path, or fetch the file again.")
    return Source(name, account, text)


@contextmanager
def reading(path: FilePath, account: Account) -> Iterator[None]:
    """Blame this file if memory or time runs out."""
    account.in_hand.append(str(path))
    collecting = gc.isenabled()
    gc.disable()  # the collector would walk a growing pool again and again
    try:
        with within_memory(path):
            yield
    finally:
        account.in_hand.pop()
        if collecting:
            gc.enable()


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Put the place before any fault, for a part of a reader that does not know where it is."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {sentence(error)}") from None


def sentence(error: InputError) -> str:
    """The message with one mark at its end."""
    return str(error) if str(error).endswith((".", "?")) else f"{error}."


def players_beside(pool: FilePath) -> Path | None:
    """KEG's file of players, if the pool has one."""
    return _present(Path(re.sub(r"(_w)?$", "_players", str(_plain(pool)), count=1)))


def altruists_beside(pool: FilePath) -> Path | None:
    """kidney_solver's file of altruists, if the pool has one."""
    return _present(_plain(pool).parent / f"{_plain(pool).stem}.ndds")


def _plain(path: FilePath) -> Path:
    """The path without the suffix of its compression."""
    return Path(re.sub(r"(?i)\.(gz|xz)$", "", os.fspath(path)))


def _present(path: Path) -> Path | None:
    """The file, or a compressed copy of it, if there is one."""
    copies = (Path(f"{path}{suffix}") for suffix in ("", ".gz", ".xz"))
    return next(filter(os.path.isfile, copies), None)


def _decompress(data: bytes, name: str) -> bytes:
    import gzip
    import lzma
    import zlib

    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(data)) if data.startswith(_GZIP) else lzma.open(io.BytesIO(data)) as stream:
            while piece := stream.read(1 << 20):
                if unpacked.tell() + len(piece) > MAX_FILE_BYTES:
                    raise too_large(name)
                unpacked.write(piece)
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{name}: cut short or damaged ({error}). Fetch the file again.") from None
    return unpacked.getvalue()


def too_large(name: str) -> InputError:
    return InputError(f"{name}: unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes. Shorten it.")


def _decode(data: bytes, name: str, account: Account) -> str:
    """As Unicode or else in one code page: the one that XML declares, the option's, or the Western one."""
    from charset_normalizer import from_bytes

    declared = _DECLARED.match(data)
    code_page = declared[1].decode() if declared else account.options.encoding or "cp1252"
    try:
        "a".encode(code_page)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{name}: Unknown encoding {quote(code_page)}. Name one such as cp1250.") from None
    # Ids and numbers are no language, so how natural a reading looks must not count.
    encodings = [*_UNICODE, code_page]
    readings = from_bytes(data, cp_isolation=encodings, threshold=1e9, preemptive_behaviour=False)
    # Any text here has digits or punctuation, and none has a NUL.
    texts = (one for one in readings if "\0" not in str(one) and min(str(one)[:999], default="") < "\x80")
    reading = min(texts, key=lambda reading: reading.encoding not in _UNICODE, default=None)
    if reading is None:
        raise InputError(f"{name}: not text in Unicode or {code_page}. {_AS_UTF_8}, or name its --encoding.")
    if reading.encoding not in _UNICODE:
        for number, line in enumerate(io.BytesIO(data), 1):  # one owner could be spelt in two ways
            if not line.isascii() and line.decode("utf-8", "ignore").encode() == line:
                fault = "this is UTF-8, but other lines are not."
                raise InputError(f"{name}, line {number}: {fault} {_AS_UTF_8}.")
        if not declared and not account.options.encoding:
            account.note(f"{name} was read as Windows-1252. If names look wrong, name another --encoding.")
    return str(reading)

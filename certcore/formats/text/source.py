"""From a path to text: the one place that decompresses and decodes."""

import codecs
import gc
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from certcore.formats.account import Account
from certcore.support.errors import InputError, quote
from certcore.support.file_reading import FilePath, read_bytes, within_memory
from certcore.support.limits import MAX_FILE_BYTES, MAX_LINES

_GZIP, _XZ, _ZIP = b"\x1f\x8b", b"\xfd7zXZ\x00", b"PK\x03\x04"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNREADABLE = (
    (b"version https://git-lfs", "a Git LFS pointer, not the data. Fetch the file with `git lfs pull`"),
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Excel file. Save it as plain .xlsx or as CSV"),
    (b"%PDF-", "a PDF. Export the data as CSV"),
    (b"BZh91AY", "compressed with bzip2. Unpack it, or use gzip or xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it, or use gzip or xz"),
    *(
        (start, "an R data file. Save the table with write.csv")
        for start in (b"X\n\0\0\0", b"RDX2\n", b"RDX3\n")
    ),
    *((start, "a Python pickle. Save the table with to_csv") for start in (b"\x80\x04\x95", b"\x80\x05\x95")),
    *((start, "a Parquet or Arrow file. Save the table as CSV") for start in (b"PAR1\x15", b"ARROW1\0")),
    (b"\x93NUMPY", "a NumPy array. Save it as text, with numpy.savetxt"),
)


@dataclass(frozen=True)
class Source:
    """A file's content: text, or the bytes of a workbook."""

    name: str
    text: str = ""
    workbook: bytes | None = None
    account: Account = field(default_factory=Account)

    @property
    def plain_path(self) -> Path:
        """The path without the suffix of its compression."""
        return Path(re.sub(r"(?i)\.(gz|xz)$", "", self.name))

    @property
    def suffix(self) -> str:
        return self.plain_path.suffix.lower()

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

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """For a part of a reader that does not know which file it reads."""
        try:
            yield
        except InputError as error:
            raise self.error(sentence(error)) from None

    def require_few_lines(self) -> None:
        if len(self.text) > MAX_LINES and max(map(self.text.count, "\r\n")) > MAX_LINES:
            raise self.error(f"over the limit of {MAX_LINES:,} lines. Use a smaller file.")

    def as_lines(self) -> "Source":
        """The source with one kind of line end, for a format that is read line by line."""
        self.require_few_lines()
        if "\r" not in self.text:
            return self
        return replace(self, text=self.text.replace("\r\n", "\n").replace("\r", "\n"))


def open_source(path: FilePath, account: Account) -> Source:
    """The content of a file, plain or compressed, in the encoding that it shows or else in the option's."""
    if account.options.encoding is not None:
        _require_encoding(account.options.encoding)
    data, name = read_bytes(path), os.fspath(path)
    account.opened(name, data)
    if data.startswith((_GZIP, _XZ)):
        data = _decompress(data, name)
    if data.startswith(_ZIP):
        return Source(name, workbook=data, account=account)
    for start, what in _UNREADABLE:
        if data.startswith(start):
            raise InputError(f"{name}: this is {what}.")
    text = _decode(data, name, account).lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file, or it is damaged. Save it again as UTF-8 text.")
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty. Check the path, or fetch the file again.")
    return Source(name, text, account=account)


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


def sentence(error: InputError) -> str:
    """The message with one mark at its end."""
    return str(error) if str(error).endswith((".", "?")) else f"{error}."


def players_beside(pool: FilePath) -> Path | None:
    """KEG's file of players, if the pool has one."""
    return _present(Path(re.sub(r"(_w)?$", "_players", str(Source(os.fspath(pool)).plain_path), count=1)))


def altruists_beside(pool: FilePath) -> Path | None:
    """kidney_solver's file of altruists, if the pool has one."""
    plain = Source(os.fspath(pool)).plain_path
    return _present(plain.parent / f"{plain.stem}.ndds")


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
    return InputError(
        f"{name}: unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes. Use a smaller file."
    )


def _require_encoding(code_page: str) -> None:
    try:
        "a".encode(code_page)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"Unknown encoding {quote(code_page)}: name one such as cp1250, cp1251, cp932 or mac-roman."
        ) from None


def _decode(data: bytes, name: str, account: Account) -> str:
    encoding, code_page = _shown_encoding(data), account.options.encoding
    try:
        return data.decode(encoding or "utf-8")
    except (LookupError, UnicodeError) as error:
        if encoding is None and isinstance(error, UnicodeDecodeError):
            if code_page is None:
                return _guess_code_page(data, name, error.start, account)
            return _decode_code_page(data, name, code_page, account)
        raise InputError(
            f"{name}: marked as {quote(encoding)}, but cannot be read so ({error}). Save it as UTF-8."
        ) from None


def _shown_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero halves of its ASCII characters.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data[:400])
    # A declaration that can be read as ASCII is wrong if it says UTF-16, as .NET often writes.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _decode_code_page(data: bytes, name: str, code_page: str, account: Account) -> str:
    try:
        text = data.decode(code_page)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: neither UTF-8 nor {code_page}. Correct --encoding, or save it as UTF-8."
        ) from None
    for number, row in enumerate(io.BytesIO(data), 1):
        if not row.isascii() and row.decode("utf-8", "ignore").encode() == row:
            account.warn(f"{name} was read as {code_page}, but line {number} may be UTF-8. Check its names.")
            break
    return text


def _guess_code_page(data: bytes, name: str, first: int, account: Account) -> str:
    """Windows-1252, with a warning: a wrong code page garbles names, but keeps different ones apart."""
    line = data.count(b"\n", 0, first) + 1
    remedy = 'Save the file as UTF-8 (in Excel, "CSV UTF-8"), or name its code page with --encoding.'
    if not data.decode("utf-8", "ignore").isascii():
        # One name could then be spelt in two ways.
        raise InputError(f"{name}, line {line}: neither UTF-8 throughout nor a Western code page. {remedy}")
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(f"{name}, line {line}: not UTF-8, and its code page is unknown. {remedy}") from None
    before, after = text[max(0, first - 20) : first], text[first : first + 20]
    word = re.split(r'[\s,;"<>]', before)[-1] + re.split(r'[ \t\r\n,;"<>]', after)[0]
    account.warn(
        f"{name} is not UTF-8 and was read as Windows-1252, which gives {quote(word)} on line {line}. "
        f"Is that wrong? {remedy}"
    )
    return text

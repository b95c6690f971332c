"""Reading a file within the limits on size and memory."""

import contextlib
import os
from collections.abc import Iterator

from certcore.support.errors import InputError, near_miss, quote
from certcore.support.limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]

_DEVICES = "\\\\.\\"  # where Windows looks for `con.json` or `aux.csv`, in whichever folder they are named


@contextlib.contextmanager
def within_memory(path: FilePath) -> Iterator[None]:
    """Blame the file, not the program, when reading it takes more memory than there is."""
    try:
        yield
    except MemoryError as error:
        step = error.__traceback__
        while step:  # free what the reader held, or the message might not fit either
            with contextlib.suppress(RuntimeError):
                step.tb_frame.clear()
            step = step.tb_next
        raise InputError(f"{path}: too large for the memory limit here. Use a smaller file.") from None


def require_path(path: object) -> None:
    """Raise InputError for anything that cannot name a file."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"Expected the path of a file, not {quote(path)}.")


def read_bytes(path: FilePath) -> bytes:
    """The file's content, or InputError."""
    require_path(path)
    try:
        if os.path.abspath(path).startswith(_DEVICES) and not os.fspath(path).startswith(_DEVICES):
            raise InputError(f"{path}: Windows keeps that name for a device. Name a file.")  # it would hang
        with within_memory(path), open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            pieces, read = [], 0
            # A pipe has no size, so it is measured as it comes.
            while max(size, read) <= MAX_FILE_BYTES and (piece := stream.read(max(size - read, 1 << 20))):
                pieces.append(piece)
                read += len(piece)
            if max(size, read) <= MAX_FILE_BYTES:
                return b"".join(pieces)
    except OSError as error:
        held = isinstance(error, PermissionError) and os.path.isfile(path)
        remedy = " Make it readable, or close it if Excel or another program has it open."
        raise InputError(
            f"{path}: cannot be read ({error.strerror}).{remedy if held else _other_name(path)}"
        ) from None
    raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES:,} bytes. Use a smaller file.")


def _other_name(path: FilePath) -> str:
    folder, name = os.path.split(path)
    with contextlib.suppress(OSError):
        if not os.path.exists(path) and (guess := near_miss(name, sorted(os.listdir(folder or "."))[:2000])):
            return guess
    return " Check the path."

"""Writing a file whole or not at all, and making folders."""

import contextlib
import os
import stat
from pathlib import Path

from certcore.support.errors import InputError
from certcore.support.file_reading import FilePath, require_path

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one as it was."""
    require_path(path)
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if os.fspath(path) in _STREAMS:  # the shell may be appending it to a file
            with open(_STREAMS[os.fspath(path)], "wb", closefd=False) as stream:
                stream.write(data)
        elif os.path.exists(path) and not os.path.isfile(path):  # a device or pipe must not be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another path, or make room."
        ) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb") as stream:
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(target.stat().st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def make_folder(folder: FilePath) -> Path:
    """The folder, made if it is missing."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Choose another.") from None
    return Path(folder)


def new_folder(parent: FilePath, name: str, first_suffix: str = "") -> Path:
    """A subfolder that was not there before. Later ones of that name end in -2, -3 and so on."""
    folder, copies = Path(parent, name + first_suffix), 1
    while os.path.lexists(folder):
        copies += 1
        folder = Path(parent, f"{name}-{copies}")
    return make_folder(folder)

"""Writing a file whole or not at all, and making folders."""

import errno
import itertools
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from certcore.support.errors import InputError
from certcore.support.file_reading import FilePath, require_path
from certcore.support.system.file_names import refuse_reserved, remedy_if_too_long
from certcore.support.system.host import on_windows

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # a virus scanner or a synchronising folder holds a file for a moment
_HELD = "it is open in another program, such as Excel, or is read-only"

Attempt = Callable[..., bool]


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one as it was.

    If it cannot be replaced, the content is kept beside it, under a name that the InputError gives.
    """
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    with _writing(path):
        if stream := _STREAMS.get(Path(path).as_posix()):  # the shell may be appending it to a file
            with open(stream, "wb", closefd=False) as opened:
                opened.write(data)
        elif _is_device(path):
            Path(path).write_bytes(data)
        else:
            _replace(path, data)


def require_writable(path: FilePath) -> None:
    """Raise now the InputError that `write_whole` would raise after a long run. Nothing is changed."""
    with _writing(path):
        if Path(path).as_posix() in _STREAMS or _is_device(path):
            return
        target = _target(path)
        if target.is_dir() or not (target.parent.is_dir() or remedy_if_too_long(path)):
            raise InputError(f"{path}: cannot be written. Name a file in a folder that exists.")
        draft = _draft_of(target)
        draft.touch(exist_ok=False)
        _patiently(draft.unlink)
        if target.exists():
            try:
                _patiently(lambda: _try_to_take(target))
            except OSError as error:
                if _is_held(error):
                    raise InputError(f"{path}: {_HELD}. Close it, or choose another name.") from None


@contextmanager
def trying_each() -> Iterator[Attempt]:
    """Yields a function that makes one write and says if it worked. Failures are raised at the end."""
    failures = []

    def attempt(write: Callable[..., object], *arguments: object, **keywords: object) -> bool:
        try:
            write(*arguments, **keywords)
        except InputError as error:
            failures.append(str(error))
            return False
        return True

    yield attempt
    if failures:
        raise InputError(" ".join(failures))


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    require_path(path)
    try:
        yield
    except OSError as error:
        remedy = remedy_if_too_long(path) or "Choose another path, or make room."
        raise InputError(f"{path}: cannot be written ({error.strerror}). {remedy}") from None


def _is_device(path: FilePath) -> bool:
    """A device or a pipe must not be replaced. On Windows `con.json` may be one, but is not meant so."""
    if on_windows() and Path(path).suffix:
        return False
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _target(path: FilePath) -> Path:
    refuse_reserved(path)
    return Path(os.path.realpath(path))


def _draft_of(target: Path) -> Path:
    """No shorter than the target, so that it meets any limit on length first."""
    ending = f".{os.urandom(4).hex()}.part"
    return target.with_name(f".{target.name[: max(40, len(target.name) - len(ending) - 1)]}{ending}")


def _try_to_take(target: Path) -> None:
    """Windows refuses to rename a file, even to its own name, that another program has open."""
    os.rename(target, target)
    if on_windows() or os.access(target, os.W_OK):  # elsewhere a read-only file can be replaced
        target.open("r+b").close()


def _is_held(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def _patiently(action: Callable[[], object]) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def _replace(path: FilePath, data: bytes) -> None:
    target = _target(path)
    draft = _draft_of(target)
    try:
        with open(draft, "xb") as stream:
            with suppress(FileNotFoundError, PermissionError):  # a shared drive may have no modes to set
                os.chmod(draft, stat.S_IMODE(target.stat().st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        try:
            _patiently(lambda: os.replace(draft, target))
            return
        except OSError as error:
            if not (_is_held(error) and target.is_file()):
                raise
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise
    kept = _kept_beside(draft, target)
    raise InputError(f"{path}: {_HELD}, so it keeps its old content. The new is saved as {kept}: use that.")


def _kept_beside(draft: Path, target: Path) -> Path:
    stem, dot, suffixes = target.name[1:].partition(".")
    free = _first_free(
        target.with_name(f"{target.name[0]}{stem}-{n}{dot}{suffixes}") for n in itertools.count(2)
    )
    try:
        return draft.rename(free)
    except OSError:
        return draft


def make_folder(folder: FilePath) -> Path:
    """The folder, made if it is missing."""
    refuse_reserved(folder)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Choose another.") from None
    return Path(folder)


def new_folder(parent: FilePath, name: str, first_suffix: str = "") -> Path:
    """A subfolder that was not there before. Later ones of that name end in -2, -3 and so on."""
    suffixes = itertools.chain([first_suffix], (f"-{n}" for n in itertools.count(2)))
    return make_folder(_first_free(Path(parent, name + suffix) for suffix in suffixes))


def _first_free(paths: Iterator[Path]) -> Path:
    return next(path for path in paths if not os.path.lexists(path))

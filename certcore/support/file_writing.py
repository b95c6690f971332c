"""Writing a file whole or not at all, and making folders."""

import errno
import itertools
import os
import stat
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from certcore.support.errors import InputError
from certcore.support.file_reading import FilePath, require_path
from certcore.support.system.file_names import refuse_reserved, remedy_if_too_long
from certcore.support.system.host import on_windows

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # a virus scanner or a synchronising folder holds a file for a moment
_HELD = "it is open in another program, such as Excel"
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
WORKBOOK_DATE = datetime(1980, 1, 1)  # ours say that they were made and last changed then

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
        if reason := _why_protected(target):
            raise InputError(f"{path}: {reason}, so it is not replaced. Choose another name, or remove it.")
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
    target.open("r+b").close()


def _why_protected(target: Path) -> str:
    """Why the file must stay, though the system may let it be replaced. Empty if it need not."""
    if not target.is_file():
        return ""
    found = target.stat()
    if not (found.st_mode & 0o222 and os.access(target, os.W_OK)):  # root has access whatever the mode
        return "it is read-only"
    if target.suffix.lower() in _WORKBOOKS and found.st_size and not _is_our_workbook(target):
        return "it is a workbook that certcore did not write, or that has been changed since"
    return ""


def _is_our_workbook(path: Path) -> bool:
    """Ours have one sheet, and a program that saves one again gives it a new date."""
    import zipfile

    try:
        with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
            dates = properties.read(10_000).count(WORKBOOK_DATE.isoformat().encode())
            return dates == 2 and sum("sheets/sheet" in name for name in book.namelist()) == 1
    except Exception:  # a damaged or encrypted archive fails in many ways
        return False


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
                os.chmod(draft, stat.S_IMODE(target.stat().st_mode) | stat.S_IWUSR)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        try:
            if not (reason := _why_protected(target)):
                _patiently(lambda: os.replace(draft, target))
                return
        except OSError as error:
            if not (_is_held(error) and target.is_file()):
                raise
            reason = _HELD
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise
    kept = _kept_beside(draft, target)
    raise InputError(f"{path}: {reason}, so it keeps its old content. The new is saved as {kept}: use that.")


def _kept_beside(draft: Path, target: Path) -> Path:
    try:
        return draft.rename(free_beside([target])[target])
    except OSError:
        return draft


def free_beside(paths: Sequence[Path]) -> dict[Path, Path]:
    """Unused names with one number for all, as `run-2.cert.json` and `plan-2.csv`. Devices keep their own."""

    def numbered(path: Path, number: int) -> Path:
        stem, dot, suffixes = path.name[1:].partition(".")
        return path.with_name(f"{path.name[0]}{stem}-{number}{dot}{suffixes}")

    files = [path for path in paths if not (path.as_posix() in _STREAMS or _is_device(path))]
    free = next(n for n in itertools.count(2) if not any(os.path.lexists(numbered(p, n)) for p in files))
    return {path: numbered(path, free) if path in files else path for path in paths}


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
    paths = (Path(parent, name + suffix) for suffix in suffixes)
    return make_folder(next(path for path in paths if not os.path.lexists(path)))

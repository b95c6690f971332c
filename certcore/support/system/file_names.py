"""The names that Windows gives another meaning, or cannot open."""

import os
import re
from pathlib import PureWindowsPath

from certcore.support.errors import InputError, quote
from certcore.support.file_reading import FilePath
from certcore.support.system.host import on_windows

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')  # after a colon, a name is that of a hidden stream
_LONGEST_PATH = 259


def refuse_reserved(path: FilePath) -> None:
    """Raise InputError for a path at which Windows would not leave an ordinary file or folder."""
    if not on_windows():
        return
    whole = PureWindowsPath(path)
    for name in whole.parts[bool(whole.anchor) :]:
        if device := _DEVICE.fullmatch(name):
            fault = f"keeps the name {device[1].upper()} for a device"
        elif sign := _FORBIDDEN.search(name):
            fault = f"allows no {quote(sign[0])} in a name"
        elif name != ".." and name.endswith((".", " ")):
            fault = "drops a dot or a space from the end of a name"
        else:
            continue
        raise InputError(f"{path}: Windows {fault}. Choose another name.")


def remedy_if_too_long(path: FilePath) -> str:
    """Windows reports a path that is too long as one that does not exist."""
    if on_windows() and len(os.path.abspath(path)) > _LONGEST_PATH:
        return f"Windows allows {_LONGEST_PATH} characters in a whole path: choose a shorter one."
    return ""

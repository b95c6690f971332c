"""On Windows these tests meet the real system. Elsewhere they meet an imitation of what it documents."""

import ctypes
import errno
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from certcore.support import file_writing
from certcore.support.system import host


@pytest.fixture
def windows(monkeypatch):
    """certcore takes the system for Windows."""
    if sys.platform != "win32":
        monkeypatch.setattr(host, "sys", SimpleNamespace(platform="win32"))
        monkeypatch.setattr(ctypes, "windll", Mock(), raising=False)


@pytest.fixture
def hold_open(windows, monkeypatch):
    """Opens a file as another program would, and returns the function that closes it.

    Neither Excel nor Python grants FILE_SHARE_DELETE, so it cannot be renamed, replaced or removed.
    """
    monkeypatch.setattr(file_writing, "_PAUSES", (0.001, 0.001))
    held = []

    def refusing(call):
        def guarded(*paths, **keywords):
            if any(
                Path(path).resolve() == Path(each.name) and not each.closed for path in paths for each in held
            ):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return call(*paths, **keywords)

        return guarded

    if sys.platform != "win32":
        for name in "rename", "replace", "unlink":
            monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    with ExitStack() as stack:

        def hold(path):
            held.append(stack.enter_context(open(Path(path).resolve(), "rb")))
            return held[-1].close

        yield hold

"""Starting and watching processes of our own."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from tests.conftest import ROOT


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.005)
    return value


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


@contextmanager
def started(module, *arguments, **environment):
    """`python -m module`, ended with all its children on the way out. Its output is in `.communicate()`."""
    process = subprocess.Popen(
        [sys.executable, "-m", module, *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(ROOT), **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for child in descendants(process):
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
                process.kill()

"""Which system this is. A branch that tests take on another system, in imitation, asks here."""

import sys


def on_windows() -> bool:
    return sys.platform == "win32"


def fold_case(path: str) -> str:
    """The same for two names of one file, on the systems whose disks usually ignore letter case."""
    return path.lower() if sys.platform in ("win32", "darwin") else path

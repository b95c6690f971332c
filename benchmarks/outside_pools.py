"""Where the benchmarks and the tests look for the outside pools. docs/performance.md lists them."""

import os
from pathlib import Path

VARIABLE = "CERTCORE_DATA"
FOLDER = Path(os.environ.get(VARIABLE) or Path(__file__).resolve().parents[2] / "shared" / "data").absolute()


def why_missing(name: str) -> str | None:
    """What to tell whoever lacks the file."""
    if (FOLDER / name).exists():
        return None
    return f"{name} is not in {FOLDER}. Set {VARIABLE} to the outside pools; see docs/performance.md."

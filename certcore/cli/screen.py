"""Printing. Users' text is never read as markup and never reaches the terminal as control characters."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from certcore.support import json_writing
from certcore.support.clock import Clock
from certcore.support.errors import printable

_QUIET_SECONDS = 0.5


def say(line: str = "") -> None:
    """A line of the answer, on standard output."""
    print(printable(line))


def note(line: str) -> None:
    """A remark beside the answer, on standard error."""
    print(printable(line), file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    """A JSON object, on standard output."""
    sys.stdout.write(json_writing.dumps(document))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table on standard output. Columns with numbers are aligned to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    body = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for column, heading in enumerate(headings):
        numeric = any(not isinstance(row[column], str) for row in body)
        table.add_column(Text(printable(heading)), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    # A file or a pipe has no right edge, so nothing there is folded.
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


@contextmanager
def watching(clock: Clock, activity: str) -> Iterator[None]:
    """Show the clock's status on a terminal once the run has taken a moment."""
    if not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(clock, activity, finished), daemon=True)
    painter.start()
    try:
        yield
    finally:
        finished.set()
        painter.join()


def _paint(clock: Clock, activity: str, finished: threading.Event) -> None:
    if finished.wait(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(activity)
        while not finished.wait(0.1):
            news = "; ".join(filter(None, [clock.best, clock.status]))
            progress.update(task, description=f"{activity}: {news}" if news else activity)


@contextmanager
def progress_bar(activity: str, total: int | None) -> Iterator[Callable[[], None]]:
    """A bar on a terminal's standard error. Call what it yields after each finished item."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    ) as progress:
        task = progress.add_task(activity, total=total)
        yield lambda: progress.advance(task)

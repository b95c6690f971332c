"""Printing. Users' text is never read as markup and never reaches the terminal as control characters."""

import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from certcore.support import json_writing
from certcore.support.clock import Clock
from certcore.support.errors import printable
from certcore.support.system.host import on_windows
from certcore.support.system.standard_streams import Stream, as_written, cells, rows_of, width_of

_QUIET_SECONDS = 0.5
_WORD = re.compile(r"""(?:"[^"]*"|'[^']*'|\S)+""")  # of a command


def say(line: str = "") -> None:
    """A line of the answer, on standard output."""
    print(printable(line))


def note(line: str) -> None:
    """A remark beside the answer, on standard error."""
    print(printable(line), file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    """A JSON object, on standard output."""
    _write_verbatim(json_writing.dumps(document), sys.stdout)


def show_command(lead: str, command: str, aside: bool = False) -> None:
    """A command that can still be pasted where a terminal needs several rows for it."""
    stream = sys.stderr if aside else sys.stdout
    text = lead + (command := printable(command))
    if (width := width_of(stream)) and cells(text) > width:
        rows = rows_of(_WORD.findall(command), width - 2, lead, "    ")
        # cmd and PowerShell share no sign to continue a line, so spaces carry it over the terminal's edge.
        text = "".join(row + (" " * (-cells(row) % width) if on_windows() else " \\\n") for row in rows[:-1])
        text += rows[-1]
    _write_verbatim(as_written(text, stream) + "\n", stream)


def _write_verbatim(text: str, stream: Any) -> None:
    (stream.write_verbatim if isinstance(stream, Stream) else stream.write)(text)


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
def progress_bar(activity: str, total: int | None) -> Iterator[Callable[..., None]]:
    """A bar on a terminal's standard error. Call what it yields after each item, with any new total."""
    if not sys.stderr.isatty():  # an older Rich prints an empty line even for a disabled bar
        yield lambda total=None: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as progress:
        task = progress.add_task(activity, total=total)
        yield lambda total=None: progress.update(task, advance=1, total=total)

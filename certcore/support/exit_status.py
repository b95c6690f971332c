"""How a program's outcome becomes its exit status."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from certcore.support.errors import InputError, InternalError, InvalidCertificate, Unproved, printable


class _Stream:
    """A standard stream whose reader may leave, as `head` does, without changing the exit status."""

    def __init__(self, stream: Any, holds_answer: bool) -> None:
        self._stream, self._holds_answer = stream or io.StringIO(), holds_answer

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()  # so that a failure shows now, and not as Python exits
        except OSError as error:
            with open(os.devnull, "wb") as sink:
                os.dup2(sink.fileno(), self._stream.fileno())
            if self._holds_answer and not isinstance(error, BrokenPipeError):
                raise InputError(
                    f"Standard output cannot be written ({error.strerror}). Send it elsewhere, or make room."
                ) from None
        return len(text)


def exit_status(program: Callable[[], int]) -> int:
    """Run the program. An error becomes one message on standard error and its status."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash a narrow code page
    with redirect_stdout(_Stream(sys.stdout, True)), redirect_stderr(_Stream(sys.stderr, False)):
        return _status_of(program)


def _status_of(program: Callable[[], int]) -> int:
    try:
        return program()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        return _complain(f"Error: {error}", 2)
    except Unproved as error:
        return _complain(f"NOT PROVED: {error}", 3)
    except InvalidCertificate as error:
        return _complain(f"INVALID: {error}", 1)
    except InternalError as error:
        return _complain(f"Internal error: {error}", 4)
    except Exception as error:
        if os.environ.get("CERTCORE_TRACEBACK"):
            raise
        return _complain(f"Internal error: {error!r}. Please report it; CERTCORE_TRACEBACK=1 shows where.", 4)


def _complain(message: str, status: int) -> int:
    print(printable(message), file=sys.stderr)
    return status

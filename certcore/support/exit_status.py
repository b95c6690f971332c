"""How a program's outcome becomes its exit status."""

import os
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout

from certcore.support.errors import InputError, InternalError, InvalidCertificate, Unproved, printable
from certcore.support.system.standard_streams import Stream


def exit_status(program: Callable[[], int]) -> int:
    """Run the program. An error becomes one message on standard error and its status."""
    with redirect_stdout(Stream(sys.stdout, True)), redirect_stderr(Stream(sys.stderr, False)):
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
        if _was_ctrl_c(error):
            return 130
        if os.environ.get("CERTCORE_TRACEBACK"):
            raise
        return _complain(f"Internal error: {error!r}. Please report it; CERTCORE_TRACEBACK=1 shows where.", 4)


def _was_ctrl_c(error: BaseException | None) -> bool:
    """A library that is interrupted as it loads may raise an error of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _complain(message: str, status: int) -> int:
    print(printable(message), file=sys.stderr)
    return status

"""The `certcore` program. It imports next to nothing before it can hear Ctrl-C."""

import os
import sys


def run(arguments: list[str]) -> int:
    """Run one command and return its exit status."""
    from certcore.support.system.ctrl_c import hearing_ctrl_c

    # Nothing can be lost yet, and an import could swallow KeyboardInterrupt or turn it into another error.
    with hearing_ctrl_c(lambda *_: os._exit(130)):
        from certcore.cli.dispatch import run_program
        from certcore.support.exit_status import exit_status
        from certcore.support.system.own_thread import claim_thread

    claim_thread()
    try:
        return exit_status(lambda: run_program(arguments))
    finally:
        claim_thread(False)


def main() -> None:
    """The entry point of `certcore` and `python -m certcore`."""
    try:
        status = run(sys.argv[1:])
        from certcore.cli.timed_reading import still_reading
        from certcore.support.system.ctrl_c import ignore_ctrl_c

        ignore_ctrl_c()  # all is printed, so the status stands
    except KeyboardInterrupt:
        sys.exit(130)
    if still_reading():
        os._exit(status)  # Python would spend seconds on tidying half a pool
    sys.exit(status)

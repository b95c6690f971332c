"""A task that workers can import."""

import os
import signal


def square_or_fail(number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return 1 / 0 if number == 5 else number * number

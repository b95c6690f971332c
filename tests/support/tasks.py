"""Tasks that workers can import."""

import os

IS_INHERITED = False


def square_or_fail(number):
    if number == 3:
        os._exit(9)
    return 1 / 0 if number == 5 else number * number


def is_inherited(_):
    return IS_INHERITED

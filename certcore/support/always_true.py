"""The warning for a result that is tested with `if`. Released results are all true, and must stay so."""

import warnings


def true_with_warning(what: str, even: str, instead: str) -> bool:
    """For `__bool__`. The warning names the line that makes the test."""
    warnings.warn(
        f"A certcore {what} is always true, even {even}. Write {instead}, or `is not None`.", stacklevel=3
    )
    return True

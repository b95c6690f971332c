"""Help that breaks its lines only at spaces. Click would also break `max-weight` or `--split` at a hyphen."""

from collections.abc import Iterable
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

_UNBROKEN = "\N{NON-BREAKING HYPHEN}"
# Typer does not export these two, and newer versions have a copy of Click of their own.
_Context: Any = TyperCommand.context_class
_Formatter: Any = typer.Context.formatter_class


class _WholeWords(_Formatter):  # type: ignore[misc]
    def write_text(self, text: str) -> None:
        super().write_text(text.replace("-", _UNBROKEN))

    def write_dl(self, rows: Iterable[tuple[str, str]], *layout: int) -> None:
        super().write_dl([(term, text.replace("-", _UNBROKEN)) for term, text in rows], *layout)

    def write(self, text: str) -> None:
        super().write(text.replace(_UNBROKEN, "-"))


class _WithWholeWords(_Context):  # type: ignore[misc]
    formatter_class = _WholeWords


class Command(TyperCommand):
    context_class = _WithWholeWords


class Group(TyperGroup):
    context_class = _WithWholeWords

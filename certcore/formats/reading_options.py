"""The options that say how to read the files of a run."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from certcore.support.errors import InputError, quote, require_choice
from certcore.support.file_reading import FilePath
from certcore.support.system.command_lines import as_posix_word

# As on the command line, several of those, or a mapping whose values may be lists.
Assignments = str | Iterable[str] | Mapping[str, Any] | None
Texts = str | Iterable[str] | None

FILES = ("programme", "owners", "failed")  # the options that name one
ALL_OTHERS = "*"  # as a heading after unused=


class Condition(NamedTuple):
    """One --where."""

    column: str
    negated: bool
    value: str

    def __str__(self) -> str:
        return f"{self.column}{'!' * self.negated}={self.value}"


@dataclass(frozen=True)
class ReadingOptions:
    """The keywords of `certcore.load`. None leaves one to the programme, or else at its default."""

    format: str | None = None
    owners: FilePath | None = None
    owner_property: str | None = None
    split: int | None = None
    seed: int | None = None
    encoding: str | None = None
    max_cycle: int | None = None
    max_chain: int | None = None
    shared_altruists: bool | None = None
    where: Assignments = None
    columns: Assignments = None
    sheet: Texts = None
    zero_scores: str | None = None
    hidden_rows: str | None = None
    compatible_pairs: str | None = None
    properties: Texts = None
    programme: FilePath | None = None
    failed: FilePath | None = None

    def __post_init__(self) -> None:
        for name in _KEEP_OR_DROP:
            if (choice := getattr(self, name)) is not None:
                require_choice(f"--{name.replace('_', '-')}", choice, ("keep", "drop"))

    @cached_property
    def conditions(self) -> list[Condition]:
        form, conditions = "COLUMN=VALUE or COLUMN!=VALUE", []
        for name, value in _assignments("--where", self.where, form):
            if name.endswith(("<", ">", "~")) or name == "!":
                raise InputError(f"--where is {quote(f'{name}={value}')}; write it as {form}.")
            conditions.append(Condition(name.removesuffix("!").strip(), name.endswith("!"), value))
        return conditions

    @cached_property
    def roles(self) -> list[tuple[str, str]]:
        """What --columns says, as roles and headings. A heading may hold a comma."""
        return _assignments("--columns", self.columns, "ROLE=HEADING", r",(?=[^,=]*=)")

    @cached_property
    def sheets(self) -> list[str]:
        return _texts("--sheet", self.sheet)

    @cached_property
    def property_names(self) -> list[str]:
        names = (name.strip() for text in _texts("--properties", self.properties) for name in text.split(","))
        return list(filter(None, names))

    def named(self) -> dict[str, list[str]]:
        """By option, the columns or sheets that some file of the run must have."""
        return {
            "--where": [condition.column for condition in self.conditions],
            "--columns": [heading for role, heading in self.roles if (role, heading) != _ALL_UNUSED],
            "--sheet": self.sheets,
            "--properties": self.property_names,
        }

    def words(self, quoted: Callable[[str], str] = as_posix_word) -> list[str]:
        """Each option that was given, as a command spells it."""
        given = [
            *((name, os.fspath(path)) for name in FILES if (path := getattr(self, name)) is not None),
            *((name, value) for name, value in vars(self).items() if name in _PLAIN and value is not None),
            *(
                [("seed", self.seed or 0)]
                if (self.split, self.programme and self.seed) != (None, None)
                else []
            ),
            *(("where", condition) for condition in self.conditions),
            *(("columns", "=".join(role)) for role in self.roles),
            *(("sheet", sheet) for sheet in self.sheets),
            *(("properties", name) for name in self.property_names),
        ]
        words = [f"--{name.replace('_', '-')} {quoted(str(value))}" for name, value in given]
        return words + ["--shared-altruists"] * bool(self.shared_altruists)


_ALL_UNUSED = ("unused", ALL_OTHERS)
_KEEP_OR_DROP = ("zero_scores", "hidden_rows", "compatible_pairs")
_PLAIN = {"format", "owner_property", "split", "encoding", "max_cycle", "max_chain", *_KEEP_OR_DROP}


def _texts(option: str, given: Any) -> list[str]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    texts = [] if given is None else list(given) if several else [given]
    if all(isinstance(text, str) for text in texts):
        return texts
    raise InputError(f"{option} is {quote(given)}; give text, or a list of texts.")


def _assignments(option: str, given: Assignments, form: str, between: str = "(?!)") -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [
            (str(name), "" if value is None else str(value))
            for name, values in given.items()
            for value in (values if isinstance(values, list | tuple) else [values])
        ]
    found = []
    for part in (part for text in _texts(option, given) for part in re.split(between, text)):
        name, sign, value = part.partition("=")
        if not sign or not name.strip():
            raise InputError(f"{option} is {quote(part)}; write it as {form}.")
        found.append((name.strip(), value.strip()))
    return found

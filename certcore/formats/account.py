"""The one account of a run's files: what was read, what was set aside, and what is in doubt."""

import logging
import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from certcore.formats.reading_options import FILES, ReadingOptions
from certcore.model.programme_rules import Limits, Rules
from certcore.model.provenance import Provenance
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.system.command_lines import as_word

log = logging.getLogger("certcore")

# A note names what was set aside, and a detail says what was used. Neither can change the answer.
NOTE, DETAIL = logging.INFO, logging.DEBUG

_SOUGHT = dict.fromkeys(("--where", "--columns"), "column or attribute")
_SOUGHT |= {"--sheet": "sheet", "--properties": "property of people"}


class Doubt(NamedTuple):
    fault: str  # starts with the file and the place
    ways: Mapping[str, str]  # an option that settles it -> when that option is right
    cells: str = ""  # what an unused column holds. It may be personal, so no output file gets it


class InDoubt(InputError):
    """All the doubts of a run, each with the options that settle it."""

    def __init__(self, doubts: Sequence[Doubt]) -> None:
        super().__init__(doubts)
        self.doubts = doubts

    def __str__(self) -> str:
        lines = []
        for fault, ways, cells in self.doubts:
            lines += [f"{fault} {cells}".rstrip(), *(f"  If {when}: {way}" for way, when in ways.items())]
        return "\n".join(lines)


def option(name: str, value: str) -> str:
    """An option as it can be pasted into this system's shell."""
    return f"{name}{'=' if value.startswith('-') else ' '}{as_word(value)}"


class Unsettled(Exception):
    """Reading cannot go on past the doubt that has just been recorded."""


class Programme(NamedTuple):
    """The file of --programme, as read."""

    path: str
    digest: str
    options: dict[str, Any]  # of any command
    rules: dict[str, Any]  # the players' limits and the closed routes, as keywords of `Rules.checked`


@dataclass
class Account:
    options: ReadingOptions = field(default_factory=ReadingOptions)
    needed: Collection[str] = ()  # further properties to keep. A criterion will say if they are missing
    programme: Programme | None = None  # whose options for reading are among those above
    presumed: Rules | None = None  # the rules to follow wherever no file and no option gives any
    files: dict[str, str] = field(default_factory=dict)  # path -> SHA-256
    remarks: dict[str, int] = field(default_factory=dict)  # in order, each with its level
    doubts: dict[tuple[str, ...], Doubt] = field(default_factory=dict)
    found: set[tuple[str, str]] = field(default_factory=set)  # an option, and what a file has of it
    seen: dict[str, dict[str, None]] = field(default_factory=dict)  # by option, what it could have named
    unmet: dict[str, Doubt] = field(default_factory=dict)  # by condition, unless another file meets it
    in_hand: list[str] = field(default_factory=list)  # the files being read, each for the one before it

    def rules(self, stated: Mapping[str, Any] = {}) -> Rules:
        """Those that a pool has `stated`, with the options' limits and the programme's further rules."""
        presumed = vars(self.presumed or Rules())
        if self.programme:  # it lists every closed route and every player's own limits
            presumed = {key: presumed[key] for key in Limits._fields}
        given = {key: own for key in Limits._fields if (own := getattr(self.options, key)) is not None}
        rules = Rules.checked(**{**presumed, **stated, **given})
        return rules.with_more(Rules.checked(**self.programme.rules)) if self.programme else rules

    def note(self, message: str, level: int = NOTE) -> None:
        if message not in self.remarks:
            log.log(level, message)
        self.remarks.setdefault(message, level)

    def said(self, level: int) -> list[str]:
        return [message for message, own in self.remarks.items() if own == level]

    def doubt(self, place: str, fault: str, ways: Mapping[str, str] = {}, cells: str = "") -> Unsettled:
        """The run will be refused, with all its doubts. A reader that cannot go on raises the result."""
        self.doubts.setdefault((place, *(ways or [fault])), Doubt(f"{place}: {fault}", ways, cells))
        return Unsettled()

    @contextmanager
    def settling(self) -> Iterator[None]:
        """Around all the files of a run. Raises InDoubt unless each could be read in just one way."""
        last = []
        try:
            yield
        except Unsettled:
            pass
        except InputError as error:
            if not self.doubts:
                raise
            last = [Doubt(f"Unless that mends it too: {error}", {})]
        else:
            files = ", ".join(self.files)
            last = [Doubt(f"{files}: {fault}", {}) for fault in map(self.mistyped, _SOUGHT) if fault]
            last += [doubt for typed, doubt in self.unmet.items() if ("--where", typed) not in self.found]
        if self.doubts or last:
            raise InDoubt([*self.doubts.values(), *last])

    def met(self, option: str, names: Iterable[str]) -> None:
        """Remember names that the option could have meant."""
        if self.options.named()[option]:
            self.seen.setdefault(option, {}).update(dict.fromkeys(names))

    def mistyped(self, option: str) -> str:
        """What is wrong, if the option names something that no file has had so far."""
        for name in self.options.named()[option]:
            if (option, name) not in self.found:
                seen = list(self.seen.get(option, ()))
                choices = f" Choose from {', '.join(map(quote, seen[:12]))}." if seen else " Leave it out."
                fault = f"{option} names {quote(name)}, but no file that was read has such a"
                return f"{fault} {_SOUGHT[option]}.{near_miss(name, seen) or choices}"
        return ""

    def provenance(self) -> Provenance:
        """What travels with a certificate. Folders stay behind, since they say who ran it and where."""
        names: dict[str, Any] = {
            key: os.path.basename(own) for key in FILES if (own := getattr(self.options, key))
        }
        read = [*self.files.items(), *([self.programme[:2]] if self.programme else ())]
        files = tuple((os.path.basename(path), digest) for path, digest in read)
        return Provenance(files, tuple(replace(self.options, **names).words()))


@dataclass
class Part:
    """A file of the run, or a sheet of one, whose name starts its notes and doubts."""

    name: str
    account: Account

    def note(self, message: str, level: int = NOTE) -> None:
        self.account.note(f"{self.name}: {message}", level)

    def doubt(self, fault: str, ways: Mapping[str, str] = {}, cells: str = "") -> Unsettled:
        return self.account.doubt(self.name, fault, ways, cells)

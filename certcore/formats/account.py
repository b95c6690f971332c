"""The one account of what a run has read. Every reader reports here what it assumed or set aside."""

import hashlib
import logging
import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from certcore.formats.reading_options import ReadingOptions
from certcore.model.provenance import Provenance
from certcore.support.errors import InputError, near_miss, quote

log = logging.getLogger("certcore")

# A warning may mean a wrong game, a note names what was set aside, and a detail says what was used.
WARNING, NOTE, DETAIL = logging.WARNING, logging.INFO, logging.DEBUG

_MOST_NAMED = 100
_SOUGHT = {"--where": "column or attribute", "--columns": "column or attribute", "--sheet": "sheet"}


@dataclass
class Account:
    options: ReadingOptions = field(default_factory=ReadingOptions)
    files: dict[str, str] = field(default_factory=dict)  # path -> SHA-256
    remarks: dict[str, int] = field(default_factory=dict)  # in order, each with its level
    found: set[tuple[str, str]] = field(default_factory=set)  # an option, and what a file has of it
    seen: dict[str, dict[str, None]] = field(default_factory=dict)  # by option, what it could have named
    is_draft: bool = False
    in_hand: list[str] = field(default_factory=list)  # the files being read, each for the one before it

    def opened(self, path: str, content: bytes) -> None:
        self.files[path] = hashlib.sha256(content).hexdigest()

    def warn(self, message: str) -> None:
        self._say(message, WARNING)

    def note(self, message: str) -> None:
        self._say(message, NOTE)

    def detail(self, message: str) -> None:
        self._say(message, DETAIL)

    def note_unused(self, place: str, labels: list[str]) -> None:
        if labels:
            more = f" and {len(labels) - _MOST_NAMED:,} more" if labels[_MOST_NAMED:] else ""
            self.note(f"{place}: did not use {', '.join(labels[:_MOST_NAMED])}{more}.")

    def note_unknown_keys(self, place: str, keys: Iterable[str], known: Collection[str]) -> None:
        self.note_unused(place, [quote(key) for key in keys if key not in known])

    def _say(self, message: str, level: int) -> None:
        if message not in self.remarks and not self.is_draft:
            log.log(level, message)
        self.remarks.setdefault(message, level)

    def said(self, level: int) -> list[str]:
        return [message for message, own in self.remarks.items() if own == level]

    def draft(self) -> "Account":
        """An account for one way to read a file, which counts only once it is accepted."""
        return Account(
            self.options, found=set(self.found), seen=self.seen, is_draft=True, in_hand=self.in_hand
        )

    def accept(self, draft: "Account") -> None:
        self.found |= draft.found
        for message, level in draft.remarks.items():
            self._say(message, level)

    def met(self, option: str, names: Iterable[str]) -> None:
        """Remember names that the option could have meant."""
        if self.options.named()[option]:
            self.seen.setdefault(option, {}).update(dict.fromkeys(names))

    def advice(self, option: str, remedy: str) -> str:
        """The remedy, unless the user has tried that option with a name that fits nothing so far."""
        return self._unmatched(option) or remedy

    def _unmatched(self, option: str) -> str:
        for name in self.options.named()[option]:
            if (option, name) not in self.found:
                seen = [other for other in self.seen.get(option, ()) if other.strip()]
                choices = f" Choose from {', '.join(map(quote, seen[:12]))}." if seen else " Leave it out."
                fault = (
                    f"{option} names {quote(name)}, but no file that was read has such a {_SOUGHT[option]}."
                )
                return fault + (near_miss(name, seen) or choices)
        return ""

    def close(self) -> None:
        """After the last file of the run: an option that changed nothing was mistyped."""
        for option in _SOUGHT:
            if fault := self._unmatched(option):
                raise InputError(f"{', '.join(self.files)}: {fault}")
        for column, value in self.options.conditions:
            if ("--where", f"{column}={value}") not in self.found:
                self.warn(f"--where: no row has {quote(value)} under {quote(column)}. Check its spelling.")

    def provenance(self) -> Provenance:
        """What travels with a certificate. Folders stay behind, since they say who ran it and where."""
        warnings = self.said(WARNING)
        for path in sorted(self.files, key=len, reverse=True):
            warnings = [warning.replace(path, os.path.basename(path)) for warning in warnings]
        owners = self.options.owners
        options = replace(self.options, owners=owners and os.path.basename(owners)).words()
        files = tuple((os.path.basename(path), digest) for path, digest in self.files.items())
        return Provenance(files, tuple(options), tuple(warnings))

"""The record of one check of a reduction."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from certcore.model.certificate import Certificate
from certcore.reductions.reduction import Construction

NO_ANSWER = "no answer in time"


def brief(witness: object) -> str:
    """A witness, cut to fit in a line of the table."""
    text = repr(witness)
    return text if len(text) <= 40 else text[:37] + "..."


class Finding(NamedTuple):
    """One line of the table."""

    check: str
    result: str
    holds: bool | None  # None when time ran out
    required: bool = True  # a second opinion can object, but a certified answer stands without it

    @property
    def status(self) -> str:
        """`ok`, `MISMATCH` or `open`."""
        return {True: "ok", False: "MISMATCH", None: "open"}[self.holds]


class Judged(ABC):
    """A record or a sweep. It is true exactly when `certcore reduce` would exit with 0."""

    @property
    @abstractmethod
    def verdict(self) -> str:
        """`confirmed`, `mismatch`, `unknown` at a time limit or, for a sweep, `one-sided`."""

    @property
    def exit_status(self) -> int:
        return {"confirmed": 0, "unknown": 3, "one-sided": 3, "mismatch": 4}[self.verdict]

    @property
    def confirmed(self) -> bool:
        """Does the claim hold on all that was checked and, in a sweep, was it tested in both directions?"""
        return self.exit_status == 0

    def __bool__(self) -> bool:
        return self.confirmed


@dataclass
class Confirmation(Judged):
    """What `check_reduction` found for one instance."""

    instance: Any
    construction: Construction = field(repr=False)
    source_is_yes: bool | None = None  # None when time ran out
    witness: Any = None  # the source problem's own
    decoded: Any = None  # the one carried back from the game
    findings: list[Finding] = field(default_factory=list)
    certificates: dict[str, Certificate] = field(default_factory=dict, repr=False)  # verify, solve, witness

    @property
    def verdict(self) -> str:
        if any(finding.holds is False for finding in self.findings):
            return "mismatch"
        settled = all(finding.holds for finding in self.findings if finding.required)
        return "confirmed" if settled else "unknown"

    @property
    def opinions_missing(self) -> int:
        """How many second opinions gave no answer in time."""
        return sum(finding.holds is None and not finding.required for finding in self.findings)

    def summary(self) -> dict[str, Any]:
        """The content as JSON data."""
        return {
            "source_is_yes": self.source_is_yes,
            "confirmed": self.confirmed,
            "verdict": self.verdict,
            "witness": self.witness,
            "decoded": self.decoded,
            "checks": [{"check": f.check, "result": f.result, "status": f.status} for f in self.findings],
        }

    def __str__(self) -> str:
        lines = (f"{f.status:9}{f.check}: {f.result}" for f in self.findings)
        return "\n".join([*lines, f"{self.verdict} on {self.instance!r}"])

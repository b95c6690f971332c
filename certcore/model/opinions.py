"""What the SAT and SMT encodings said about an answer."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

CONFIRMED, CONTRADICTED = "confirmed", "contradicted"
OUT_OF_TIME, TOO_LARGE, NOT_ASKED = "out of time", "too large", "not asked"

_VERBS = {
    CONFIRMED: "confirmed that {}",
    CONTRADICTED: "denies that {}",
    OUT_OF_TIME: "did not confirm that {}: time ran out",
    TOO_LARGE: "did not confirm that {}: the formula is too large",
    NOT_ASKED: "was not asked whether {}",
}


class Reply(NamedTuple):
    """What one encoding made of one thing that the answer claims."""

    claim: str  # its key, such as "stable" or "size"
    words: str
    status: str


class Opinions(dict[str, str]):
    """By encoding, `agrees`, `disagrees` or `unknown`. `replies` has what each said of each claim."""

    def __init__(self, replies: Mapping[str, Sequence[Reply]]) -> None:
        super().__init__({encoding: _opinion(said) for encoding, said in replies.items()})
        self.replies = dict(replies)

    def by_claim(self) -> dict[str, dict[str, str]]:
        """The replies as JSON data."""
        return {encoding: {r.claim: r.status for r in said} for encoding, said in self.replies.items()}

    def headline(self, encoding: str) -> str:
        said = self[encoding]
        if said == "unknown":
            in_part = any(reply.status == CONFIRMED for reply in self.replies[encoding])
            said = "confirms only a part within its limits" if in_part else "no answer within its limits"
        return f"Cross-check, {encoding.upper()}: {said}."

    def details(self, encoding: str) -> list[str]:
        """A phrase for each claim."""
        return [_VERBS[reply.status].format(reply.words) for reply in self.replies[encoding]]

    def lines(self) -> Iterator[str]:
        """For a terminal."""
        for encoding in self:
            yield self.headline(encoding)
            yield from (f"  {phrase}" for phrase in self.details(encoding))


def _opinion(replies: Sequence[Reply]) -> str:
    statuses = {reply.status for reply in replies} - {NOT_ASKED}
    return "disagrees" if CONTRADICTED in statuses else "agrees" if statuses == {CONFIRMED} else "unknown"

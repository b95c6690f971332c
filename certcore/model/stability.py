"""What "blocks" means. The solvers, the checker and the encodings all read it from here."""

from dataclasses import dataclass

CORES = ("weak", "strong")


@dataclass(frozen=True)
class Stability:
    """A player's need is its present utility plus `member_gain`.

    A coalition blocks if it has a plan of its own that gives each member its need, and gives them together
    at least `least_surplus` more than their needs.
    """

    core: str

    @property
    def member_gain(self) -> int:
        return int(self.core == "weak")

    @property
    def least_surplus(self) -> int:
        return int(self.core == "strong")

    @property
    def in_words(self) -> str:
        """What holds in a blocking coalition."""
        return "every member gains" if self.member_gain else "nobody loses and somebody gains"

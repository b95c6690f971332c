"""What "blocks" means. The solvers, the checker and the encodings all read it from here."""

from dataclasses import dataclass, replace

from certcore.support.plurals import counted

PAPER_CORES = ("weak", "strong")
CORES = (*PAPER_CORES, "tu")
LEAST = "least"  # in place of a slack, asks for the least that will do


@dataclass(frozen=True)
class Stability:
    """A coalition of at most `max_coalition` players blocks if it has a plan of its own that gives each
    member its `need`, and in which the members gain more than `slack` transplants in total.
    """

    core: str
    slack: int = 0
    max_coalition: int | None = None
    of_rest: bool = False  # it is about those who are in no exchange that stands

    @property
    def member_gain(self) -> int | None:
        """The least that each member must gain. In the TU core a member may lose any number."""
        return {"weak": 1, "strong": 0}.get(self.core)

    def need(self, utility: int) -> int:
        """The least that a member must get, if it has this utility now."""
        return 0 if (gain := self.member_gain) is None else utility + gain

    def allows(self, members: int) -> bool:
        """Whether a coalition of that size counts."""
        return self.max_coalition is None or members <= self.max_coalition

    def with_slack(self, slack: int) -> "Stability":
        return replace(self, slack=slack)

    @property
    def relaxed(self) -> bool:
        """Whether a slack or a limit lets in plans that the core itself keeps out."""
        return self.slack > 0 or self.max_coalition is not None

    @property
    def as_in_paper(self) -> bool:
        """Whether this is the weak or the strong core itself, of which the paper's lemmas speak."""
        return self.core in PAPER_CORES and not self.relaxed

    @property
    def name(self) -> str:
        """Such as 'the weak core' or 'the relaxed strong core (slack 1)'."""
        core = f"{'TU' if self.core == 'tu' else self.core} core"
        settings = [f"slack {self.slack:,}"] if self.slack else []
        if self.max_coalition is not None:
            settings.append(f"coalitions of at most {counted(self.max_coalition, 'player')}")
        core += " of the rest" * self.of_rest
        return f"the relaxed {core} ({', '.join(settings)})" if settings else f"the {core}"

    @property
    def short_name(self) -> str:
        """For a later mention. A relaxed core, or that of the rest, is never called just 'the core'."""
        return self.name if self.relaxed or self.of_rest else "the core"

    @property
    def group(self) -> str:
        """Who may block, such as 'group of at most 3 players'."""
        limit = self.max_coalition
        return "group" if limit is None else f"group of at most {counted(limit, 'player')}"

    @property
    def in_words(self) -> str:
        """What holds in a blocking coalition."""
        total = f"gain more than {counted(self.slack, 'transplant')} in total"
        if self.core == "tu":
            return f"its members {total if self.slack else 'gain in total'}"
        if self.core == "weak":
            return f"every member gains and they {total}" if self.slack else "every member gains"
        return f"nobody loses and {f'its members {total}' if self.slack else 'somebody gains'}"

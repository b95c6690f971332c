"""The steps of a proof by cases, in the order derived. Only those that the last step needs are written."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

Record = dict[str, Any]


@dataclass(slots=True)
class Step:
    """One step of a proof. `write` builds its record on demand, as that is costly and often not needed.

    `write` is None for a fact that the checker takes as given.
    """

    write: Callable[[], Record] | None
    cites: Sequence[int] = ()  # earlier steps, in the order in which the checker applies them
    settled: Sequence[int] = ()  # level-0 literals that it relies on, set by earlier `apply` steps
    derives: bool = True  # whether it yields a fact that the checker numbers


class ProofLog:
    """A list of steps, cited by index. `written` renumbers the citations as the checker numbers facts."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def fact(self, write: Callable[[], Record] | None) -> int:
        """Log a fact whose record `write` builds, and return its index.

        With None, it is the next of the facts that the checker takes as given.
        """
        return self.add(Step(write))

    def apply(self, fact: int, settled: Sequence[int] = ()) -> int:
        """Log an `apply` step, which narrows the ranges at level 0 by `fact`, and return its index.

        `settled` are the level-0 literals that the step relies on.
        """
        return self.add(Step(lambda: {"rule": "apply"}, (fact,), settled, derives=False))

    def written(
        self, last: int, why_settled: Callable[[int], tuple[int | None, Iterable[int]]]
    ) -> list[Record]:
        """The records of the step `last` and of every step that it depends on, in order.

        For a level-0 literal, `why_settled` gives the step that set it, or None, and the literals that it
        follows from.
        """
        needed, literals = {last}, set[int]()
        pending = [last]
        while pending:
            step = self.steps[pending.pop()]
            reached, wanted = list(step.cites), list(step.settled)
            for literal in wanted:
                if literal not in literals:
                    literals.add(literal)
                    applied, earlier = why_settled(literal)
                    reached += [] if applied is None else [applied]
                    wanted += earlier
            pending += set(reached) - needed
            needed.update(reached)
        return self._numbered(needed)

    def _numbered(self, needed: set[int]) -> list[Record]:
        records: list[Record] = []
        number: dict[int, int] = {}
        for place, step in enumerate(self.steps):
            if step.write is None:
                number[place] = len(number)
            elif place in needed:
                record = step.write()
                if step.cites:
                    record["facts"] = [number[cited] for cited in step.cites]
                if step.derives:
                    number[place] = len(number)
                if not step.derives and records and records[-1]["rule"] == "apply":
                    records[-1]["facts"] += record["facts"]
                else:
                    records.append(record)
        return records

"""The steps of a proof by cases, in the order derived. Only those that the ending needs are written out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

Record = dict[str, Any]


@dataclass(slots=True)
class Step:
    """`write` makes its record, which can be costly and is often never wanted. Given facts have none."""

    write: Callable[[], Record] | None
    cites: Sequence[int] = ()  # earlier steps, in the order in which the checker applies them
    settled: Sequence[int] = ()  # literals that it takes for granted, having been applied before
    derives: bool = True


class ProofLog:
    """Steps are known by their place in the log; the checker numbers only the facts that it is shown."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def fact(self, write: Callable[[], Record] | None) -> int:
        """A fact about the game, or with None the next of those that the checker takes as given."""
        return self.add(Step(write))

    def apply(self, fact: int, settled: Sequence[int] = ()) -> int:
        """Narrow the ranges for good by a fact."""
        return self.add(Step(lambda: {"rule": "apply"}, (fact,), settled, derives=False))

    def written(
        self, last: int, why_settled: Callable[[int], tuple[int | None, Iterable[int]]]
    ) -> list[Record]:
        """The records that lead to a step. `why_settled` gives a literal's step and its causes."""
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

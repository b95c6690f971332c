"""One part of a kernel proof: its variables, and steps that each derive facts. See docs/verified.md."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

MEMBER, COVERED, UTILITY, SCORE, ARC, TWOS, DEFINED = range(7)
ASSUMED = -1  # inside a claim, the fact that its first literal is false

Multiples = Mapping[int, int] | Iterable[tuple[int, int]]  # of facts, by number


@dataclass(frozen=True)
class Linear:
    """As a literal, it says that its value is 0 or more. A variable may have several terms."""

    terms: tuple[tuple[int, int], ...] = ()
    constant: int = 0

    def __add__(self, other: "Linear | int") -> "Linear":
        other = Linear((), other) if isinstance(other, int) else other
        return Linear(self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: int) -> "Linear":
        return Linear(tuple((x, factor * c) for x, c in self.terms), factor * self.constant)

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + other * -1

    def at_most(self, value: int) -> "Linear":
        return self * -1 + value

    def written(self) -> list[int]:
        return [self.constant, *flat(self.terms)]


def variable(kind: int, number: int) -> Linear:
    return Linear(((8 * number + kind, 1),))


def total(forms: Iterable[Linear]) -> Linear:
    listed = list(forms)
    return Linear(
        tuple(term for form in listed for term in form.terms), sum(form.constant for form in listed)
    )


def flat(multiples: Multiples) -> list[int]:
    pairs = multiples.items() if isinstance(multiples, Mapping) else multiples
    return [number for pair in pairs if pair[1] for number in pair]


class Part:
    """The facts that are given have the first numbers. A method that derives a fact returns its number."""

    def __init__(self, given: int) -> None:
        self._steps: list[list[Any]] = []
        self._count = given
        self._sets: list[list[int]] = []
        self._definitions: list[list[Any]] = []

    def written(self) -> dict[str, Any]:
        return {"sets": self._sets, "definitions": self._definitions, "steps": self._steps}

    def _numbers(self, count: int) -> int:
        self._count += count
        return self._count - count

    def step(self, rule: str, content: object, facts: int = 1) -> int:
        self._steps.append([rule, number := self._numbers(facts), content])
        return number

    def propagate(self, facts: Iterable[int]) -> None:
        self._steps.append(["propagate", list(facts)])

    def sum(self, multiples: Multiples) -> int:
        return self.step("sum", flat(multiples))

    def axioms(self, x: Linear, count: int) -> range:
        first = self.step("axioms", x.terms[0][0], count)
        return range(first, first + count)

    def claim(self, clause: list[Linear], *why: list[int] | dict[int, int]) -> int:
        """Refute its literals' negations. A list of facts is propagated, and so is the sum of a dict."""
        number = self._numbers(max(1, len(clause)))
        steps: list[list[Any]] = [["propagate", list(range(number, number + len(clause)))]]
        for reason in why:
            if isinstance(reason, dict):
                multiples = ((number if fact == ASSUMED else fact, k) for fact, k in reason.items())
                steps.append(["sum", added := self._numbers(1), flat(multiples)])
                reason = [added]
            steps.append(["propagate", reason])
        self._steps.append(["claim", number, [literal.written() for literal in clause], steps])
        return number

    def new_set(self, vertices: list[int]) -> int:
        self._sets.append(vertices)
        return len(self._sets) - 1

    def minimum(self, f: Linear, h: Linear) -> tuple[Linear, range]:
        """A new variable. Its facts: it is at most f, at most h, and at least one of the two."""
        return self._define(["min", f.written(), h.written()], 3)

    def floor(self, f: Linear, divisor: int = 1) -> tuple[Linear, range]:
        """A new variable, f ÷ divisor rounded down. Its facts: it is at most that, and at least."""
        return self._define(["floor", f.written(), divisor], 2)

    def _define(self, definition: list[Any], count: int) -> tuple[Linear, range]:
        self._definitions.append(definition)
        facts = self.axioms(x := variable(DEFINED, len(self._definitions) - 1), count)
        self.propagate(facts)
        return x, facts

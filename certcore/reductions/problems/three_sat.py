"""3-SAT. A witness lists the true literals, one for each variable that occurs."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from certcore.model.ids import entries
from certcore.reductions.problems.dimacs import read_clauses
from certcore.reductions.problems.instance import Instance, backtrack, whole_number, without_each
from certcore.support.clock import Clock
from certcore.support.errors import InputError, quote

Clause = tuple[int, ...]
_State = tuple[list[Clause], list[int]]  # what is left of the clauses, and the literals made true


@dataclass(frozen=True)
class Formula(Instance):
    """Can every clause be true at once? The size is the number of literals; an empty clause counts as one."""

    suffix: ClassVar[str] = ".cnf"
    clauses: tuple[Clause, ...]  # each has at most three literals, all different

    @property
    def variables(self) -> list[int]:
        """The variables that occur, in increasing order."""
        return sorted({abs(literal) for clause in self.clauses for literal in clause})

    @classmethod
    def from_data(cls, data: Any) -> Self:
        clauses = []
        for j, listed in enumerate(entries(data, "a formula"), 1):
            literals = [whole_number(x, f"a literal of clause {j}") for x in entries(listed, f"clause {j}")]
            if 0 in literals:
                raise InputError(f"clause {j}, {quote(literals)}: 0 is no literal; number variables from 1.")
            clauses.append(_clause(literals, f"clause {j}"))
        return cls(tuple(clauses))

    @classmethod
    def from_text(cls, text: str, source: str) -> Self:
        return cls(tuple(_clause(c, f"{source}, line {line}") for line, c in read_clauses(text, source)))

    def to_text(self) -> str:
        header = f"p cnf {max(self.variables, default=0)} {len(self.clauses)}\n"
        return header + "".join(" ".join(map(str, (*clause, 0))) + "\n" for clause in self.clauses)

    def solve(self, clock: Clock) -> list[int] | None:
        def branches(state: _State) -> Iterator[_State] | None:
            if not state[0]:
                return None
            shortest = min(state[0], key=len)
            tried = shortest if len(shortest) < 2 else (shortest[0], -shortest[0])
            return (assume(literal, *state) for literal in tried)

        def assume(literal: int, clauses: list[Clause], true: list[int]) -> _State:
            left = [tuple(x for x in clause if x != -literal) for clause in clauses if literal not in clause]
            return left, [*true, literal]

        start: _State = (list(self.clauses), [])
        solved = backtrack(start, branches, clock)
        if solved is None:
            return None
        true = set(solved[1])
        return [variable if variable in true else -variable for variable in self.variables]

    def accepts(self, witness: list[int]) -> bool:
        true = set(witness)
        return not any(-x in true for x in true) and all(map(true.intersection, self.clauses))

    def smaller(self) -> Iterator[Self]:
        yield from map(type(self), without_each(self.clauses))
        for j, clause in enumerate(self.clauses):
            for shorter in without_each(clause):
                yield type(self)((*self.clauses[:j], shorter, *self.clauses[j + 1 :]))

    @classmethod
    def every(cls, size: int) -> Iterator[Self]:
        for count in range(size + 1):
            literals = [sign * variable for variable in range(1, count + 1) for sign in (1, -1)]
            pool = [clause for width in range(4) for clause in itertools.combinations(literals, width)]
            pending: list[tuple[tuple[Clause, ...], int, int]] = [((), 0, size)]
            while pending:
                clauses, first, room = pending.pop()
                if len(cls(clauses).variables) == count:
                    yield cls(clauses)
                for place in reversed(range(first, len(pool))):
                    if (cost := max(1, len(pool[place]))) <= room:
                        pending.append(((*clauses, pool[place]), place, room - cost))

    @classmethod
    def draw(cls, size: int, chance: random.Random) -> Self:
        # Few variables and some short clauses, or hardly any formula this small would be unsatisfiable.
        variables, clauses = range(1, max(2, size // 4) + 1), []
        while size > 0:
            chosen = chance.sample(variables, min(chance.randint(1, 3), size, len(variables)))
            clauses.append(tuple(chance.choice((1, -1)) * variable for variable in chosen))
            size -= len(chosen)
        return cls(tuple(clauses))


def _clause(literals: list[int], place: str) -> Clause:
    clause = tuple(dict.fromkeys(literals))
    if len(clause) > 3:
        raise InputError(
            f"{place}: the clause {quote(literals)} has {len(clause)} literals, and 3-SAT allows three. "
            "Split it with a new variable z: (a b c d) becomes (a b z) and (-z c d)."
        )
    return clause

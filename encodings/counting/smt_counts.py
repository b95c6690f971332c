"""The counting formula in linear integer arithmetic. It has a model whenever there is a counterexample.

uI, sI and nsI are as in smt_formula.py, and so is what is asked of them. In place of the pieces:

    kN_A_B  how many edges of the plan join the colours A and B of the N-th colouring
    mN_A_I  how many pairs of that colour and of player I it covers
    hN_J    how many twos its cycles take from the J-th set of the N-th price list
    zA_B    1 if it has a transplant from A to B, for the arcs that have a price
    scoreL  what it scores at level L of the ranking
    size    half the sum of u, if a two-way plan is sought by price lists
    tN_I    true for some members whom the N-th choice cannot all serve

Constraints:
    uI ≤ the pairs of I,   mN_A_I ≤ the pairs of I of that colour,   2·hN_J ≤ the size of the set
    uI = the sum of mN_A_I over the colours
    the sum of mN_A_I over the players = the ends that the kN have in A
    what the plan is worth by a price list ≤ the price of all that it may use
In a coalition only the members' pairs and altruists count, by a factor nsI.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import z3

from certcore.encodings.backends.smt_solver import Z3
from certcore.encodings.counting.census import Census
from certcore.encodings.counting.choice import Choice
from certcore.encodings.counting.hints import Hints
from certcore.encodings.counting.price_list import PriceList
from certcore.encodings.smt_formula import Utilities, any_of, sum_of, times
from certcore.support.clock import Clock


def refutes(hints: Hints, clock: Clock) -> bool:
    """Does the formula show that there is no counterexample? A model shows nothing."""
    counts = all(level.only_counts for level in hints.sought.ranking.levels[-1:])
    if not hints.price_lists and not (counts and hints.censuses):
        return False
    formula, context = Counts(hints), z3.Context()
    members = formula.members if hints.sought.is_coalition else []

    def solver(censuses: Iterable[int]) -> Z3:
        return Z3(context, clock, formula.commands(censuses), members, eager=False)

    # Z3 slows steeply with each census, so for a coalition one joins only when it rules out a model.
    numbers = range(len(hints.censuses))
    waiting = list(numbers[1:]) if members else []
    whole, alone = solver(numbers[:1] if members else numbers), cache(lambda number: solver([number]))
    while (model := whole.model([])) is not None and waiting:
        coalition = [name if name in model else f"(not {name})" for name in members]
        telling = next(([number] for number in waiting if alone(number).model(coalition) is None), waiting)
        whole.run(formula.counted(telling))
        waiting = [number for number in waiting if number not in telling]
    return model is None


class Counts(Utilities):
    """The formula of one counterexample and its hints."""

    def __init__(self, hints: Hints) -> None:
        super().__init__(hints.sought.game, hints.sought.stability, rows=True)
        self._hints, self._sought = hints, hints.sought

    def commands(self, censuses: Iterable[int] | None = None) -> Iterator[str]:
        """The whole formula, or the formula with only the censuses that have these numbers."""
        sought, price_lists = self._sought, self._hints.price_lists
        if sought.is_coalition:
            yield from self._membership()
        for i, pairs in enumerate(self.game.members):
            yield _count(f"u{i}", self._available([(i, len(pairs))]))
        yield from self.counted(range(len(self._hints.censuses)) if censuses is None else censuses)
        if price_lists and self.game.two_way and not sought.is_coalition:
            yield self._evenness()
        for a, b in sorted({arc for prices in price_lists for arc in prices.arcs}):
            yield _count(f"z{a}_{b}", "1")
        for level, yardstick in enumerate(sought.ranking.levels):
            if not yardstick.only_counts:
                yield f"(declare-const {self.score(sought.ranking, level)} Int)"
        for number, prices in enumerate(price_lists):
            yield from self._priced(number, prices)
        yield from self.asking(sought, self._hints.offers)
        for number, choice in enumerate(self._hints.choices):
            yield from self._resisted(number, choice)

    def counted(self, censuses: Iterable[int]) -> Iterator[str]:
        """What the censuses with these numbers add."""
        for number in censuses:
            yield from self._counted(number, self._hints.censuses[number])

    def _resisted(self, number: int, choice: Choice) -> Iterator[str]:
        """It gives too little in total, or some members need more than is open to them (Hall)."""
        enough = sum(choice.sure.values()) + choice.open.total() - self.stability.slack
        ways = [f"(>= {sum_of(f'u{i}' for i in choice.sure)} {max(0, enough)})"]
        if (gain := self.stability.member_gain) is not None:
            yield from (f"(declare-const t{number}_{i} Bool)" for i in choice.sure)
            needed = (f"(ite t{number}_{i} (- (+ u{i} {gain}) {x}) 0)" for i, x in choice.sure.items())
            reached = (
                f"(ite {any_of(f't{number}_{i}' for i in sorted(members))} {count} 0)"
                for members, count in choice.open.items()
            )
            ways.append(f"(> {sum_of(needed)} {sum_of(reached)})")
        yield f"(assert {any_of(ways)})"

    def _available(self, holdings: Iterable[tuple[int, int]]) -> str:
        """The total of these amounts, each with its owner, that the plan may use."""
        totals: Counter[int] = Counter()
        for owner, amount in holdings:
            totals[owner] += amount
        if not self._sought.is_coalition:
            return str(totals.total())
        return sum_of(times(totals[i], f"ns{i}") for i in range(len(self.members)) if totals.get(i))

    def _twos(self, name: str, owned: Counter[int]) -> str:
        """At most half of these pairs, by owner. It is rounded down here, as the solver is slow to do it."""
        declared = _count(name, str(owned.total() // 2))
        if not self._sought.is_coalition:
            return declared
        odd = [f"s{i}" for i, pairs in owned.items() if pairs % 2]
        left_over = f"(ite (xor {' '.join(odd)}) 1 0)" if len(odd) > 1 else sum_of(f"n{s}" for s in odd)
        most = f"(assert (<= (+ (* 2 {name}) {left_over}) {self._available(owned.items())}))"
        return f"{declared} {most}"

    def _counted(self, number: int, census: Census) -> Iterator[str]:
        ends, of_colour, of_player = (defaultdict[int, list[str]](list) for _ in range(3))
        owners = defaultdict[int, Counter[int]](Counter)
        for (colour, i), pairs in census.shares.items():
            owners[colour][i] = pairs
        for a, b in census.kinds:
            name = f"k{number}_{a}_{b}"
            yield self._twos(name, owners[a]) if a == b else _count(name, str(census.sizes[a]))
            ends[a].append(name)
            ends[b].append(name)
        for (colour, i), pairs in census.shares.items():
            yield _count(name := f"m{number}_{colour}_{i}", self._available([(i, pairs)]))
            of_colour[colour].append(name)
            of_player[i].append(name)
        for colour, covered in of_colour.items():
            yield f"(assert (= {sum_of(covered)} {sum_of(ends[colour])}))"
        for i in range(len(self.members)):
            yield f"(assert (= u{i} {sum_of(of_player[i])}))"

    def _priced(self, number: int, prices: PriceList) -> Iterator[str]:
        owner = self.game.owner
        objective = [times(each, f"u{i}") for i, each in enumerate(prices.per_player) if each]
        objective += [
            times(x, self.score(self._sought.ranking, n)) for n, x in enumerate(prices.per_level) if x
        ]
        cost = [self._available(zip(owner, prices.vertices))]
        cost += [times(price, f"z{a}_{b}") for (a, b), price in prices.arcs.items()]
        for place, (price, pairs) in enumerate(prices.sets):
            yield self._twos(name := f"h{number}_{place}", Counter(owner[v] for v in pairs))
            cost.append(times(price, name))
        yield f"(assert (<= {sum_of(objective)} {sum_of(cost)}))"


def _count(name: str, most: str) -> str:
    return f"(declare-const {name} Int) (assert (<= 0 {name} {most}))"

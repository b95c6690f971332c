"""Duals: the evidence that no matching which meets lower bounds scores more than a ceiling.

With n vertices, point v is vertex v and point n + g is group g. The evidence has

    "prices": an integer y_p for each point p, at least 0 for a group;
    "sets":   [parent, z] for the sets 1, 2, ..., with z ≥ 0 and the parent's number lower than the set's;
    "homes":  the smallest set that holds each point. Set 0 holds everything and has z = 0.

Join each vertex to its group by a link of score 0. Every edge and link ab must have

    y_a + y_b + (the sum of z over the sets that hold a and b)  ≥  2·score(ab).

Soundness. Give a vertex capacity 1, and group g capacity |V_g| − at_least[g]. Take a matching that meets the
bounds, add the link of each uncovered vertex, and sum the inequalities of those edges and links. A vertex is
in exactly one of them, a group in at most its capacity, and a set holds at most half its capacity of them. So

    2·score  ≤  Σ y_p·capacity(p) + Σ z_B·⌊capacity(B) / 2⌋.

The inequalities do not mention the bounds, so one dual gives a ceiling for all bounds.
"""

from collections.abc import Mapping, Sequence

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, require
from certcore.model.game import Edge
from certcore.support.errors import InvalidCertificate


class CheckedDual:
    """A dual that `read_dual` has found feasible."""

    def __init__(self, audit: Audit, evidence: object, group_of: Sequence[int], group_count: int) -> None:
        self._audit, count = audit, len(group_of)
        sets = [items(entry, 2) for entry in items(field(evidence, "sets"))]
        audit.spend(len(sets) + count + group_count)
        self.prices = [integer(price) for price in items(field(evidence, "prices"), count + group_count)]
        self.homes = [integer(home, 0) for home in items(field(evidence, "homes"), count + group_count)]
        self.parents = [0] + [integer(parent, 0) for parent, _ in sets]
        self.z = [0] + [integer(z, 0) for _, z in sets]
        require(all(price >= 0 for price in self.prices[count:]), "a group has a negative price")
        require(all(home <= len(sets) for home in self.homes), "a home is not one of the sets")
        require(all(p <= b for b, p in enumerate(self.parents[1:])), "a set does not come after its parent")
        self._groups = list(zip(self.prices[count:], self.homes[count:]))
        self._total = sum(self.prices[:count])  # this and the capacities are for bounds of 0
        self._capacity = [0] * len(self.z)
        for v, group in enumerate(group_of):
            self._total += self.prices[count + group]
            self._capacity[self.homes[v]] += 1
            self._capacity[self.homes[count + group]] += 1
        holding = {0, *self.homes[count:]}  # the sets with a group inside
        for b in range(len(sets), 0, -1):
            self._capacity[self.parents[b]] += self._capacity[b]
            if b in holding:
                holding.add(self.parents[b])
            else:
                self._total += self.z[b] * (self._capacity[b] // 2)
        self._holding = sorted(holding, reverse=True)

    def ceiling(self, at_least: Sequence[int]) -> int:
        """No matching that covers at_least[g] vertices of each group g scores more than this."""
        self._audit.spend(5 * (len(self._groups) + len(self._holding)))
        total, lost = self._total, dict.fromkeys(self._holding, 0)
        for (price, home), bound in zip(self._groups, at_least, strict=True):
            total -= price * bound
            lost[home] += bound
        for b in self._holding:
            total += self.z[b] * ((self._capacity[b] - lost[b]) // 2)
            lost[self.parents[b]] += lost[b]
        return total // 2


def read_dual(
    audit: Audit, evidence: object, scores: Mapping[Edge, int], group_of: Sequence[int], group_count: int
) -> CheckedDual:
    """The dual in the evidence, if it satisfies the inequality of every edge and link."""
    dual = CheckedDual(audit, evidence, group_of, group_count)
    prices, homes, parents = dual.prices, dual.homes, dual.parents
    audit.spend((len(scores) + len(group_of)) * len(parents).bit_length())
    # The tree of sets is cut into chains so that any way up meets only logarithmically many.
    below, top, z_above = [1] * len(parents), list(range(len(parents))), list(dual.z)
    for b in range(len(parents) - 1, 0, -1):
        below[parents[b]] += below[b]
    for b, parent in enumerate(parents[1:], 1):
        z_above[b] += z_above[parent]
        if 2 * below[b] > below[parent]:
            top[b] = top[parent]
    links = {(v, len(group_of) + group): 0 for v, group in enumerate(group_of)}
    for (a, b), score in (*scores.items(), *links.items()):
        if prices[a] + prices[b] < 2 * score:
            p, q = homes[a], homes[b]
            while top[p] != top[q]:
                p, q = (parents[top[p]], q) if top[p] > top[q] else (p, parents[top[q]])
            if prices[a] + prices[b] + z_above[min(p, q)] < 2 * score:
                raise InvalidCertificate(f"the dual's prices are too low between the points {a} and {b}")
    return dual

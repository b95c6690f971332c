"""The lower-bound lemma: a matching that covers enough vertices of each group, or a barrier.

In a largest matching, each odd component of the Gallai–Edmonds decomposition either sends one vertex to the
separator or leaves one uncovered, and it is free to choose which vertex. So meeting the bounds is a bipartite
assignment of components to separator vertices and to groups that can spare a vertex. A failed search for an
augmenting path in that assignment reaches exactly a barrier.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from certcore.solvers.matching.edmonds import Decomposition, Neighbours, largest_matching
from certcore.solvers.plan_tables import UNCOVERED
from certcore.support.clock import Clock


@dataclass
class Barrier:
    """A Tutte–Berge barrier against the lower bounds of `groups`, which are numbers of groups of vertices.

    The odd `components` lie within those groups. The bounds cannot be met if the components outnumber the
    `separator` by more than the vertices that the groups may leave uncovered.
    """

    separator: list[int]
    groups: list[int]
    components: list[list[int]]


class Assignment:
    """A largest matching, held as the vertex that each odd component matches to the separator or leaves out.

    `group_of` puts each vertex in one of `groups` groups. `waiting[g]` holds the numbers of the components
    whose uncovered vertex is in group g, so its length is the number of g's uncovered vertices.
    """

    def __init__(
        self, neighbours: Neighbours, group_of: Sequence[int], groups: int, decomposition: Decomposition
    ) -> None:
        self._neighbours, self._group_of = neighbours, group_of
        self._components = decomposition.components
        self._inner = decomposition.mate
        self._guest: dict[int, int] = {}  # separator vertex -> the component matched to it
        self._outlet: list[int] = []  # component -> its vertex that has no partner inside it
        self._host: list[int] = []  # component -> that vertex's partner, or UNCOVERED
        self.waiting: list[dict[int, None]] = [{} for _ in range(groups)]  # each is an ordered set
        mate, separator = decomposition.mate, set(decomposition.separator)
        for number, component in enumerate(self._components):
            for outlet in component:
                host = mate[outlet]
                if host < 0:
                    self.waiting[group_of[outlet]][number] = None
                    break
                if host in separator:
                    self._guest[host] = number
                    break
            self._outlet.append(outlet)
            self._host.append(host)

    def meet(
        self, spare: Sequence[int], clock: Clock | None = None, groups: Iterable[int] = ()
    ) -> Iterator[Barrier]:
        """Rearrange the matching to leave at most spare[g] vertices uncovered in each g of `groups` (or all).

        It works only while iterated, and yields nothing on success. Otherwise the first item is a barrier,
        each later one is what a further failing group adds, and the `union` of any prefix is a barrier.
        """
        dead: dict[int, tuple[int, int]] = {}
        for group in groups or range(len(spare)):
            while len(self.waiting[group]) > spare[group] and ~group not in dead:
                if clock is not None:
                    clock.tick()
                if reached := self.relieve(group, spare, dead):
                    yield reached

    def relieve(self, group: int, spare: Sequence[int], dead: dict[int, tuple[int, int]]) -> Barrier | None:
        """Cover one more vertex of `group`, at the cost of a group g with fewer than spare[g] uncovered.

        Returns None on success, and otherwise the barrier that the search reached. The search skips the keys
        of `dead`, which are separator vertices v and groups ~g, and on failure adds those that it reached.
        """
        neighbours, group_of, guest, waiting = self._neighbours, self._group_of, self._guest, self.waiting
        came = {**dead, ~group: (UNCOVERED, UNCOVERED)}  # place -> the component and vertex that ask for it
        places = [~group]
        for number in self._occupants(places):
            for v in self._components[number]:
                payer = group_of[v]
                if ~payer not in came:
                    came[~payer] = (number, v)
                    if len(waiting[payer]) < spare[payer]:
                        self._shift(~payer, ~group, came)
                        return None
                    places.append(~payer)
                for w in neighbours[v]:
                    if w in guest and w not in came:
                        came[w] = (number, v)
                        outlet = self._outlet[guest[w]]
                        payer = group_of[outlet]
                        if len(waiting[payer]) < spare[payer] and ~payer not in came:
                            came[~payer] = (guest[w], outlet)
                            self._shift(~payer, ~group, came)
                            return None
                        places.append(w)
        dead.update(came)
        return Barrier(
            [place for place in places if place >= 0],
            [~place for place in places if place < 0],
            [self._components[number] for number in self._occupants(places)],
        )

    def _occupants(self, places: list[int]) -> Iterator[int]:
        for place in places:
            if place >= 0:
                yield self._guest[place]
            else:
                yield from self.waiting[~place]

    def _shift(self, place: int, origin: int, came: dict[int, tuple[int, int]]) -> None:
        while place != origin:
            number, v = came[place]
            left = self._host[number]
            if left < 0:
                left = ~self._group_of[self._outlet[number]]
                del self.waiting[~left][number]
            if place >= 0:
                self._guest[place] = number
            else:
                self.waiting[~place][number] = None
            self._outlet[number], self._host[number] = v, max(place, UNCOVERED)
            place = left

    def mate(self) -> list[int]:
        """The matching that the assignment now stands for, as each vertex's partner or UNCOVERED."""
        mate = list(self._inner)
        inside: list[int] = []
        for component, outlet in zip(self._components, self._outlet):
            if len(component) > 1 and mate[outlet] >= 0 and mate[outlet] not in self._guest:
                inside += [v for v in component if v != outlet]
        if inside:  # each component has a perfect matching without any one vertex
            repaired = largest_matching(self._neighbours, mate, inside).mate
            for v in inside:
                mate[v] = repaired[v]
        for outlet, host in zip(self._outlet, self._host):
            mate[outlet] = host
            if host >= 0:
                mate[host] = outlet
        return mate


def union(parts: Sequence[Barrier]) -> Barrier:
    """Join into one barrier a prefix of the items that `Assignment.meet` yields."""
    return Barrier(
        [v for part in parts for v in part.separator],
        [group for part in parts for group in part.groups],
        [component for part in parts for component in part.components],
    )


def meet_bounds(
    neighbours: Neighbours,
    group_of: Sequence[int],
    at_least: Sequence[int],
    decomposition: Decomposition,
    clock: Clock | None = None,
) -> list[int] | Barrier:
    """A largest matching that covers at least at_least[g] vertices of each group g; else a barrier.

    The matching is given as each vertex's partner. `decomposition` must be that of the whole graph.
    """
    spare = [-bound for bound in at_least]
    for group in group_of:
        spare[group] += 1
    for group, room in enumerate(spare):
        if room < 0:
            return Barrier([], [group], [])
    assignment = Assignment(neighbours, group_of, len(spare), decomposition)
    return next(assignment.meet(spare, clock), None) or assignment.mate()

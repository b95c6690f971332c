"""Inequalities from Tutte–Berge barriers: cuts on blocking coalitions, and bottlenecks on utilities."""

from collections import Counter
from collections.abc import Iterator, Sequence

from certcore.model.game import Game
from certcore.solvers.clearing import Bottleneck, Cut, Part
from certcore.solvers.matching.edmonds import Decomposition
from certcore.solvers.matching.lower_bounds import Barrier, union


def bottleneck_of(game: Game, barrier: Barrier) -> Bottleneck:
    """The barrier's limit on the total utility of the players in `barrier.groups`, with its proof step."""
    vertices = sum(len(game.members[i]) for i in barrier.groups)
    record = {"rule": "barrier", "separator": sorted(barrier.separator), "players": sorted(barrier.groups)}
    limit = vertices + len(barrier.separator) - len(barrier.components)
    return Bottleneck(dict.fromkeys(barrier.groups, 1), limit, record)


def cuts_from(
    members: Sequence[int], found: Decomposition, stuck: list[Barrier], part: Part
) -> Iterator[Cut]:
    """Yield at least one cut that is violated by `members`, a coalition that does not block.

    The cuts hold for every blocking coalition among the players of `part`. `found` is the Gallai–Edmonds
    decomposition of the members' graph. `stuck` has the barriers that keep members below the utilities that
    they need to block. It is empty if even their largest matching has too few transplants.
    """
    game = part.demands.game
    if not stuck:
        yield _total_cut(part, members, found)
        return
    for barrier in stuck + ([union(stuck)] if len(stuck) > 1 else []):
        removed = _neighbours(game, barrier.components)
        listed = {game.owner[v] for component in barrier.components for v in component}
        cut = _cut(part, removed, listed, barrier.components, gain=False)
        if cut.excess(members) > 0:
            yield cut


def _total_cut(part: Part, members: Sequence[int], found: Decomposition) -> Cut:
    """The cut against `members` when their largest matching, `found`, has too few transplants to block."""
    game, components, gain = part.demands.game, found.components, part.demands.above_needs(members) > 0
    giant = max(components, key=len, default=[])
    if len(giant) < 4:
        removed = _neighbours(game, components).union(found.separator)
        return _cut(part, removed, set(members), components, gain)
    # A large component has many neighbours outside the coalition. Adding them to the component weakens the
    # cut by one parity at most, where the separator would weaken it by one for each.
    others = [component for component in components if component is not giant]
    removed = _neighbours(game, others).union(found.separator)
    listed = set(part.players)
    swallowed, seen = [giant[0]], {giant[0]} | removed
    for v in swallowed:
        fresh = set(game.neighbours[v]).difference(seen)
        seen |= fresh
        for w in fresh:
            if game.owner[w] in listed:
                swallowed.append(w)
            else:
                removed.add(w)
    return _cut(part, removed, listed, [*others, swallowed], gain)


def _neighbours(game: Game, components: Sequence[list[int]]) -> set[int]:
    inside = [v for component in components for v in component]
    return set[int]().union(*map(game.neighbours.__getitem__, inside)).difference(inside)


def _cut(part: Part, removed: set[int], listed: set[int], components: Sequence[list[int]], gain: bool) -> Cut:
    """The cut of the barrier whose separator is `removed` and whose `components` belong to `listed` players.

    Further players are listed if the vertices that the separator isolates strengthen the cut. With `gain`,
    the cut also counts what the members must gain beyond their needs.
    """
    demands = part.demands
    game, owner = demands.game, demands.game.owner
    terms = dict.fromkeys(part.players, 0)
    parities = []
    for v in removed:
        terms[owner[v]] = terms.get(owner[v], 0) - 1
    for component in components:
        if len(component) == 1:
            terms[owner[component[0]]] += 1
            continue
        odd = sorted(i for i, share in Counter(map(owner.__getitem__, component)).items() if share % 2)
        if len(odd) == 1:
            terms[odd[0]] += 1
        else:
            parities.append(odd)
    counted = removed.union(*components)
    nearby = sorted(listed.union(i for i in _owners_around(game, part, removed) if i in terms))
    chosen = []
    for i in nearby:
        if demands.spare[i] < 0:
            continue
        isolated = sum(v not in counted and removed.issuperset(game.neighbours[v]) for v in game.members[i])
        if i in listed or isolated + gain * demands.beyond(i) > demands.spare[i]:
            terms[i] += isolated - demands.spare[i]
            chosen.append(i)
    record = {
        "rule": "barrier",
        "separator": sorted(removed),
        "players": chosen,
        "gain": [part.number, 1] if gain else None,
    }
    cut = Cut(terms, parities, 0, record)
    return cut.with_gain(part, set(chosen).__contains__) if gain else cut


def _owners_around(game: Game, part: Part, removed: set[int]) -> Sequence[int]:
    """The owners of the neighbours of `removed`, with repeats; or `part.players` if `removed` is large."""
    if 8 * len(removed) > len(part.players):
        return part.players
    return [game.owner[w] for v in removed for w in game.neighbours[v]]

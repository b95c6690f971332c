"""What both X3C reductions have: a player for each set, and a chain that binds the elements' players."""

from certcore.model.certificate import Blocking
from certcore.model.game import NamedExchange
from certcore.reductions.problems.x3c import ExactCover


def chain(
    name: str, vertex: str, connector: str, length: int
) -> tuple[dict[str, list[str]], list[NamedExchange]]:
    """Players 1 to `length` and the edges that join each to the next. Player i also owns `vertex`_i."""
    players = {f"{name}_{i}": [f"{vertex}_{i}"] for i in range(1, length + 1)}
    links: list[NamedExchange] = []
    for i in range(1, length):
        left, right = f"{connector}_{{{i},{i + 1}}}^{i}", f"{connector}_{{{i},{i + 1}}}^{i + 1}"
        players[f"{name}_{i}"].append(left)
        players[f"{name}_{i + 1}"].append(right)
        links.append((left, right))
    return players, links


def set_players(instance: ExactCover, partners: int) -> tuple[dict[str, list[str]], list[NamedExchange]]:
    """The players C_j and D_j, where D_j has `partners` vertices, and the edges c_j^l d_j^l."""
    players, edges = {}, list[NamedExchange]()
    for j in instance.numbers:
        players[f"C_{j}"] = [f"c_{j}^{place}" for place in (1, 2, 3)]
        players[f"D_{j}"] = [f"d_{j}^{place}" for place in range(1, partners + 1)]
        edges += list(zip(players[f"C_{j}"], players[f"D_{j}"]))
    return players, edges


def membership_edges(instance: ExactCover, numbers: range | list[int]) -> list[NamedExchange]:
    """For each of these sets S_j, an edge from c_j^l to a_i, where i is its l-th element."""
    return [
        (f"c_{j}^{place}", f"a_{element}")
        for j in numbers
        for place, element in enumerate(instance.sets[j - 1], 1)
    ]


def coalition_of(
    instance: ExactCover, cover: list[int], chained: list[str], links: list[NamedExchange]
) -> Blocking:
    """The elements' players and the cover's, with a matching that covers all their vertices."""
    return Blocking([*chained, *(f"C_{j}" for j in cover)], [*links, *membership_edges(instance, cover)])


def cover_of(instance: ExactCover, blocking: Blocking) -> list[int]:
    """The sets that the coalition matches to elements. C_j can also come along with D_j, and is no part."""
    used = set(map(frozenset, blocking.matching))
    return [j for j in instance.numbers if used.intersection(map(frozenset, membership_edges(instance, [j])))]

"""A two-way game seen through a colouring: how many pairs of each colour, and which colours an edge joins.

Whatever the colouring, in any matching the covered pairs of a colour are as many as its edges' ends.
"""

from collections import Counter
from collections.abc import Hashable, Mapping

from certcore.model.game import Game

Colouring = Mapping[int, Hashable]  # by vertex; those that it leaves out share one more colour


class Census:
    """Colours are numbered from 0, those that meet the most others first. Pairs with no edge are left out."""

    def __init__(self, game: Game, colouring: Colouring) -> None:
        numbers: dict[Hashable, int] = {}
        colour = {
            v: numbers.setdefault(colouring.get(v), len(numbers))
            for v, around in enumerate(game.neighbours)
            if around
        }
        meetings = {(colour[a], colour[b]) for a in colour for b in game.neighbours[a]}
        place = {
            old: new for new, (old, _) in enumerate(Counter(a for a, _ in sorted(meetings)).most_common())
        }
        self.sizes = Counter(place[c] for c in colour.values())
        self.shares = Counter((place[c], game.owner[v]) for v, c in colour.items())  # by colour and owner
        self.kinds = sorted((place[a], place[b]) for a, b in meetings if place[a] <= place[b])  # of edge

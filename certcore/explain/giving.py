"""Who gives in a plan, for every display that lists its exchanges."""

from collections.abc import Mapping, Sequence

from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.people import Donor
from certcore.support.exact_numbers import Weight


def donors_in(game: Game, plan: Sequence[NamedExchange]) -> dict[int, Donor]:
    """By vertex: the donor whom the plan names, or else the best by score. Empty if the game lists none."""
    return game.giving_donors(game.number_matching(plan), game.named_donors(plan)) if game.donors else {}


def chosen(game: Game, donors: Mapping[int, Donor]) -> dict[int, str]:
    """The ids of those whose pair has several donors. Any other goes without saying."""
    return {v: donor.id for v, donor in donors.items() if len(game.donors_of(v)) > 1}


def with_donor(pair: str, donor: str | None) -> str:
    return pair if donor is None else f"{pair} (donor {donor})"


def weight_with(game: Game, exchange: Exchange, donors: Mapping[int, Donor]) -> Weight:
    """The exchange's weight when these donors give."""
    if not donors:
        return game.weight_of([exchange])
    return sum(donors[a].scores[b] for a, b in game.arcs_of(exchange))


def exchanges_in_words(game: Game, plan: Sequence[NamedExchange]) -> list[str]:
    """An edge as 'a – b', a cycle as 'a → b → c → a', and a chain as 'altruist a → b → c'."""
    donors, lines = chosen(game, donors_in(game, plan)), []
    for exchange in plan:
        stops = [with_donor(vertex, donors.get(game.index[vertex])) for vertex in exchange]
        if game.two_way:
            lines.append(" – ".join(stops))
        elif game.is_chain([game.index[exchange[0]]]):
            lines.append("altruist " + " → ".join(stops))
        else:
            lines.append("compatible pair " * (len(stops) == 1) + " → ".join([*stops, exchange[0]]))
    return lines

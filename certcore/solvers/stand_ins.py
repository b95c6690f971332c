"""Stand-ins: pairs outside a coalition's plan that could take the place of a pair in it."""

from collections.abc import Collection, Sequence

from certcore.model.game import Exchange, Game


def stand_ins_for(game: Game, exchanges: Sequence[Exchange], players: Collection[int]) -> list[list[int]]:
    """Find stand-ins for the plan `exchanges`, among the uncovered pairs of `players`.

    Each list is a pair of the plan and then its stand-ins, all with different owners in `players`. An
    exchange has at most one list and a pair is in at most one, so that the choices are independent.
    """
    owner, gives_to = game.owner, game.gives_to
    free = {v for i in players for v in game.members[i]}.difference(*exchanges)
    places: list[list[int]] = []
    fitting: dict[int, list[int]] = {}  # a free pair -> the places that it can take
    for exchange in exchanges:
        arcs = game.arcs_of(exchange)
        after, candidates = dict(arcs), {}
        for giver, v in arcs:
            if owner[v] in players and giver != v:
                reached = free.intersection(gives_to[giver])
                if game.rules.player_limits:
                    reached = {u for u in reached if len(arcs) <= game.limit_of(u, game.is_chain(exchange))}
                candidates[v] = [u for u in reached if v not in after or after[v] in gives_to[u]]
        if candidates:
            v = max(candidates, key=lambda v: len(candidates[v]))
            for u in candidates[v]:
                fitting.setdefault(u, []).append(len(places))
            places.append([v])
    owners = [{owner[place[0]]} for place in places]
    for u in sorted(fitting, key=lambda u: (len(fitting[u]), len(game.members[owner[u]]), u)):
        if open_to_it := [k for k in fitting[u] if owner[u] not in owners[k]]:
            k = min(open_to_it, key=lambda k: len(places[k]))
            places[k].append(u)
            owners[k].add(owner[u])
    return [place for place in places if len(place) > 1]

"""Parts of proofs that are random, cut short or made to mislead."""

import copy
from operator import mul

from certcore.fuzzing.brute_force import Ranking, all_exchanges, all_matchings

RUBBISH = [None, True, -1, 10**30, 1.5, "0", [], [[]], [-1], [0, 0], [[0, 0]], [[1, [99]]], [[0, 99, 1]], {}]


def some(rng, count, share=0.3):
    return [v for v in range(count) if rng.random() < share]


def scoring(certificate, levels):
    """The scores of a plan at the first so many levels, by brute force."""
    if not levels:
        return lambda plan: ()
    names = certificate.criteria[:levels]
    ranking = Ranking(certificate.game, names, certificate.near if "near" in names else None)
    factors = [abs(measure.factor) for measure in certificate.measures()]
    return lambda plan: tuple(map(mul, factors, ranking.merit(plan)))


def margin(game, step, exchange, scores):
    """What the exchange costs less what it is worth, from the page on the rules."""
    arcs, prices = game.arcs_of(exchange), {(a, b): price for a, b, price in step["arcs"]}
    cost = sum(step["prices"][v] for v in exchange) + sum(prices.get(arc, 0) for arc in arcs)
    if not game.is_chain(exchange):
        cost += sum(price * (len(set(pairs) & set(exchange)) // 2) for price, pairs in step["sets"])
    worth = sum(step["weights"][game.owner[b]] for _, b in arcs)
    return cost - worth - sum(map(mul, step["per_level"], scores([exchange])))


def random_prices(game, rng, scores):
    """Raised until they pay for every exchange or, half of the time, until they nearly do."""
    arcs = [(a, b) for a, recipients in enumerate(game.gives_to) for b in recipients]
    step = {
        "weights": [rng.randint(0, 2) for _ in game.names],
        "prices": [0] * len(game.vertices),
        "sets": [[rng.randint(0, 3), some(rng, game.pair_count, 0.6)] for _ in range(rng.randint(0, 2))],
        "arcs": [[*arc, rng.randint(-2, 2)] for arc in arcs if rng.random() < 0.1],
        "per_level": [rng.randint(0, 2) for _ in scores([])],
    }
    exchanges = all_exchanges(game)
    for exchange in rng.sample(exchanges, len(exchanges)):
        step["prices"][rng.choice(exchange)] += max(0, -int(margin(game, step, exchange, scores)))
    if game.vertices and rng.random() < 0.5:
        step["prices"][rng.randrange(len(game.vertices))] -= 1
    return step


def random_part(game, rng, scores):
    """Its offers are plans, but may have the programme's altruists, too many members or false stand-ins."""
    plans, count = list(all_matchings(game)), len(game.vertices)
    barriers = [{"separator": some(rng, count), "players": some(rng, len(game.names), 0.8)} for _ in range(2)]
    offers = [{"matching": list(map(list, plan))} for plan in rng.choices(plans, k=4)]
    for offer in offers:
        firsts = [
            rng.choice(exchange) for exchange in offer["matching"] for _ in range(rng.choice((1, 1, 2)))
        ]
        offer["stand_ins"] = [[v, *some(rng, count, 0.15)] for v in firsts if rng.random() < 0.7]
    false = [{"matching": [some(rng, count, 0.4)]}, {"matching": some(rng, count, 0.6)}]
    prices = [random_prices(game, rng, scores) for _ in range(rng.choice((0, 3)) if game.two_way else 3)]
    return {"steps": barriers + offers + false + prices}


def truncated(part, rng):
    """With one list inside it cut short."""
    return _with_one_changed(
        part, rng, lambda old: old[: rng.randint(0, len(old))] if type(old) is list else old
    )


def garbled(part, rng):
    """With one number inside it off by one, or one value replaced by rubbish."""
    return _with_one_changed(
        part,
        rng,
        lambda old: old + rng.choice((-1, 1)) if type(old) is int else copy.deepcopy(rng.choice(RUBBISH)),
    )


def _with_one_changed(part, rng, change):
    holder = [copy.deepcopy(part)]
    places = [(holder, 0)]
    for parent, key in places:
        if isinstance(inner := parent[key], list | dict):
            places += [(inner, k) for k in (inner if isinstance(inner, dict) else range(len(inner)))]
    parent, key = rng.choice(places)
    parent[key] = change(parent[key])
    return holder[0]

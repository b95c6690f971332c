"""Changes to a claim's own limits and closed routes, and to the exchanges that stand in a re-run."""

from dataclasses import replace
from random import Random

from certcore.fuzzing.brute_force import BruteForce
from certcore.fuzzing.forging.forged_claims import Change, restated
from certcore.generators.game_edits import with_limits
from certcore.generators.random_people import with_random_donors
from certcore.generators.random_rules import routes_in_use
from certcore.model.certificate import Certificate
from certcore.model.game import NamedExchange
from certcore.model.people import WithDonors, donors_named_in
from certcore.model.programme_rules import TWO_WAY, Limits, Rules


def _under(claim: Certificate, rules: Rules) -> Certificate:
    """Unless the game would become two-way, which takes vertices away."""
    if rules.highest == TWO_WAY and not claim.game.two_way:
        return claim
    return restated(replace(claim, game=claim.game.under(rules)))


def _own_limit(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """Mostly it is raised, for a player who has one already."""
    game = claim.game
    name = rng.choice(list(game.rules.player_limits) * 3 + game.names)
    step, (cycle, chain) = rng.choice((1, 1, -1)), game.rules.of(name)
    of_chains = game.altruists and rng.random() < 0.5
    limits = Limits(cycle, max(0, chain + step)) if of_chains else Limits(max(2, cycle + step), chain)
    if limits == (cycle, chain):
        return claim
    return _under(claim, with_limits(game, *limits, name).rules)


def _no_own_limits(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    own = dict(claim.game.rules.player_limits)
    if not own:
        return claim
    del own[rng.choice(list(own))]
    return _under(claim, replace(claim.game.rules, player_limits=own))


def _route(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """Mostly one that is closed is opened."""
    closed = claim.game.rules.no_transplants_between
    routes = closed if closed and rng.random() < 0.7 else routes_in_use(claim.game)
    if not routes:
        return claim
    changed = tuple(sorted(set(closed) ^ {rng.choice(routes)}))
    return _under(claim, replace(claim.game.rules, no_transplants_between=changed))


def _any_standing(claim: Certificate, brute: BruteForce, rng: Random) -> NamedExchange | None:
    """As the claim's plan has it."""
    out = {claim.game.vertices[v] for exchange in brute.standing for v in exchange}
    standing = [exchange for exchange in claim.matching or () if exchange[0] in out]
    return rng.choice(standing) if standing else None


def _dismantled(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """The plan lacks an exchange that stands, or has other exchanges among the same people."""
    if (lost := _any_standing(claim, brute, rng)) is None:
        return claim
    game, others = claim.game, [exchange for exchange in claim.matching or () if exchange is not lost]
    people = {game.index[vertex] for vertex in lost}
    instead = [[each] for each in brute.exchanges if people.issuperset(each) and each not in brute.standing]
    added = with_random_donors(game, rng.choice([[], *instead]), rng)
    return restated(replace(claim, matching=[*others, *added]))


def _standing_donor(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    if (exchange := _any_standing(claim, brute, rng)) is None:
        return claim
    [other] = with_random_donors(claim.game, [claim.game.number_exchange(exchange)], rng)
    donors = (new or old for new, old in zip(donors_named_in(other), donors_named_in(exchange)))
    other = WithDonors.of(other, donors)
    return restated(replace(claim, matching=[other if e is exchange else e for e in claim.matching or ()]))


def _less_kept(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """Stability of the rest is passed off as that of more, or of the whole pool."""
    if not claim.keep:
        return claim
    dropped = rng.choice(claim.keep)
    keep = rng.choice((None, [exchange for exchange in claim.keep if exchange is not dropped]))
    return restated(replace(claim, keep=keep))


def _more_kept(claim: Certificate, brute: BruteForce, rng: Random) -> Certificate:
    """One more exchange is said to stand, whether the plan has it or not."""
    taken = {vertex for exchange in claim.keep or () for vertex in exchange}
    free = [each for each in brute.exchanges if taken.isdisjoint(claim.game.vertices[v] for v in each)]
    if claim.question != "solve" or not free:
        return claim
    added = with_random_donors(claim.game, [rng.choice(free)], rng)
    return restated(replace(claim, keep=[*(claim.keep or ()), *added]))


RULE_CHANGES: list[tuple[str, Change]] = [
    *[("a player's limit", _own_limit)] * 3,
    *[("a route", _route)] * 2,
    ("a player's entry in the rules", _no_own_limits),
]
RERUN_CHANGES: list[tuple[str, Change]] = [
    *[("an exchange that stands", _dismantled), ("a donor who stands", _standing_donor)] * 2,
    *[("the plan to keep", _less_kept)] * 3,
    *[("the plan to keep", _more_kept)] * 2,
]

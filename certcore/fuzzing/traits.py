"""What a case, an answer or a proof can be. The summary counts these, to show what a run reached."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from operator import gt, lt

from certcore.fuzzing.brute_force import Allowed, Relaxed, all_exchanges, donors_in
from certcore.fuzzing.cases.case import Case
from certcore.fuzzing.cases.scope import Scope
from certcore.generators.game_edits import links_of
from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.model.people import AGE
from certcore.model.programme_rules import TWO_WAY
from certcore.model.stability import PAPER_CORES
from certcore.solvers.couples.named_structure import structure
from certcore.support.exact_numbers import Weight

_RETURNING_CHAIN = 3  # the fewest steps in which a walk from an altruist reaches a pair twice

PROOFS = "Proofs of the cycles engine"
PROOF_TRAITS = _CUT, _BRANCH = "proof with a cut", "proof with a branch on an arc"

SETTINGS = "Answers"
SETTING_TRAITS: dict[str, Callable[[Certificate], bool]] = {
    "about the TU core": lambda claim: claim.core == "tu",
    "with a given slack": lambda claim: claim.slack_lower_bound is None and bool(claim.slack),
    "with a limit on coalitions": lambda claim: claim.max_coalition is not None,
    "with a least slack above 0": lambda claim: bool(claim.slack_lower_bound),
    "near a plan": lambda claim: claim.near is not None,
    "near a plan that names donors": lambda claim: bool(donors_in(claim.game, claim.near or ())),
    "with three criteria or more": lambda claim: len(claim.criteria) > 2,
    "with the values of a given plan": lambda claim: claim.question == "verify" and bool(claim.ranking),
    "with a donor below the best score": lambda claim: _passes_over_a_score(claim),
    "with an exchange that stands": lambda claim: bool(claim.standing),
    "with new exchanges beside one": lambda claim: 0 < len(claim.standing) < len(claim.matching or ()),
    "near a plan of which a part failed": lambda claim: _is_broken(claim.game, claim.near),
}
REFUSED = "refused for want of a donor's name"
PEOPLE, RULES = "Cases with people", "Cases with rules or failures"


def _is_broken(game: Game, plan: list[NamedExchange] | None) -> bool:
    return plan is not None and not all(map(Allowed(game).with_its_donors, plan))


def _passes_over_a_score(claim: Certificate) -> bool:
    game = claim.game
    if claim.answer != "found" or not game.donors:
        return False
    named, plan = game.named_donors(claim.matching or []), game.number_matching(claim.matching or [])
    arcs = (arc for exchange in plan for arc in game.arcs_of(exchange))
    return any(a in named and named[a].scores[b] < game.gives_to[a][b] for a, b in arcs)


def proof_traits(part: object) -> set[str]:
    """Those that occur anywhere in a proof of the cycles engine, or in a part of it."""
    return set(_proof_traits(part))


def _proof_traits(part: object) -> Iterator[str]:
    if isinstance(part, dict):
        if any(price for price, _ in part.get("sets", ())):
            yield _CUT
        if len(part.get("tree", ())) > 1:
            yield _BRANCH
        part = list(part.values())
    for inner in part if isinstance(part, list) else ():
        yield from _proof_traits(inner)


def _cores_holding(case: Case) -> int:
    return sum(case.brute.in_core(case.plan, core) for core in PAPER_CORES)


def _has_l_beyond_l_star(case: Case) -> bool:
    if any(len(owned) > 2 for owned in case.game.members):
        return False
    found = structure(case.game)
    return found.L_star != found.L


def _weights(case: Case) -> list[Weight]:
    return [weight for *_, weight in links_of(case.game)]


def _misses_the_largest_plan(case: Case) -> bool:
    return case.brute.best("weak", "transplants") not in (None, case.brute.best(None, "transplants"))


def _chain_could_return(case: Case) -> bool:
    game, gives_to = case.game, case.game.gives_to
    first = {b for scores in gives_to[game.pair_count :] for b in scores}
    return game.max_chain >= _RETURNING_CHAIN and any(a in gives_to[b] for a in first for b in gives_to[a])


def _altruists_owners(case: Case) -> set[int]:
    """Of those who can start a chain. The programme has the number after the last player's."""
    game = case.game
    altruists = range(game.pair_count, len(game.vertices)) if game.max_chain else ()
    return {game.owner[v] for v in altruists if game.gives_to[v]}


def _lenders(case: Case) -> list[range]:
    """The pairs of each player who can start a chain."""
    return [pairs for i, pairs in enumerate(case.game.members) if i in _altruists_owners(case)]


def _reaches_limit(case: Case, by_chain: bool) -> bool:
    game = case.game
    longest = game.max_chain + 1 if by_chain else game.max_cycle
    return any(len(each) == longest and game.is_chain(each) == by_chain for each in all_exchanges(game))


_Traits = dict[str, Callable[[Case], bool]]
_OF_CORES: _Traits = {
    "empty weak core": lambda case: not case.brute.core("weak"),
    "empty strong core": lambda case: not case.brute.core("strong"),
}
_OF_MATCHINGS: _Traits = {
    "matching in both cores": lambda case: _cores_holding(case) == 2,
    "matching in the weak core only": lambda case: _cores_holding(case) == 1,
    "matching in neither core": lambda case: _cores_holding(case) == 0,
}
_OF_ANY_GAME: _Traits = {
    "empty player": lambda case: not all(case.game.holdings),
    "negative weight": lambda case: any(weight < 0 for weight in _weights(case)),
    "tied weights": lambda case: len(set(_weights(case))) < len(_weights(case)),
}
_OF_CYCLES: _Traits = {
    "core that misses the largest plan": _misses_the_largest_plan,
    "cycle as long as the limit": lambda case: _reaches_limit(case, by_chain=False),
}
_OF_LONG_CHAINS: _Traits = {"chain that could come back to a pair": _chain_could_return}
_OF_CHAINS: _Traits = {
    "chain as long as the limit": lambda case: _reaches_limit(case, by_chain=True),
    "altruist of a player": lambda case: bool(_lenders(case)),
    "altruist of the programme": lambda case: len(case.game.names) in _altruists_owners(case),
    "player with only an altruist": lambda case: not all(_lenders(case)),
}


def people_traits(kind: str) -> _Traits:
    """Those that a kind of game can have. Another solver gets none of them."""
    traits: _Traits = {
        "pair with several donors": lambda case: any(own[1:] for own in case.game.donors.values()),
        "age that is not whole": lambda case: any(
            isinstance(donor.properties.get(AGE), Fraction)
            for own in case.game.donors.values()
            for donor in own
        ),
        "matching that names donors": lambda case: bool(donors_in(case.game, case.matching)),
    }
    if kind != "two-way":
        traits["compatible pair"] = lambda case: bool(case.game.compatible_pairs)
    return traits


def _has_limit(case: Case, compared: Callable[[int, int], bool]) -> bool:
    """One of a player's own, against the top-level one."""
    rules = case.game.rules
    return any(any(map(compared, rules.of(name), rules.common)) for name in rules.player_limits)


def rule_traits(kind: str) -> _Traits:
    """Those that a kind of game can have. Another solver gets none of them."""
    traits: _Traits = {
        "closed route": lambda case: case.game.gives_to != case.game.opened.gives_to,
        "failed transplant": lambda case: any(all(row) for row in case.failed),
        "withdrawn donor": lambda case: any(row.recipient is None for row in case.failed),
        "withdrawn recipient": lambda case: any(row.donor is None for row in case.failed),
        "plan to keep of which a part failed": lambda case: _is_broken(case.game_left, case.keep),
    }
    if kind != "two-way":
        traits |= {
            "player with a lower limit": lambda case: _has_limit(case, lt),
            "player with a higher limit": lambda case: _has_limit(case, gt),
            "two-way but for some players": lambda case: (
                case.game.rules.common == TWO_WAY and _has_limit(case, gt)
            ),
        }
    return traits


def case_traits(kind: str, scope: Scope, with_matching: bool) -> tuple[str, _Traits]:
    """The summary's heading for a kind of game, and the traits that its cases can have in the scope."""
    traits, limits = _OF_CORES | (_OF_MATCHINGS if with_matching else {}), scope.limits
    if scope.is_aimed:
        traits = {
            name: holds for core in scope.cores for name, holds in _of_core(core, with_matching).items()
        }
    traits |= _OF_ANY_GAME
    if kind == "two-way":
        return "Small two-way cases", traits | {"couples with L ≠ L*": _has_l_beyond_l_star}
    for least_chain, more in (0, _OF_CYCLES), (_RETURNING_CHAIN, _OF_LONG_CHAINS), (1, _OF_CHAINS):
        if limits is None or limits[1] >= least_chain:
            traits |= more
    return "Small cases with cycles", traits


def _of_core(core: Relaxed, with_matching: bool) -> _Traits:
    """The close calls for a core that the user has chosen."""

    def gain(case: Case, name: str = core.core) -> int:
        return case.brute.most_gain(case.plan, name)

    traits: _Traits = {f"empty {core.core} core": lambda case: not case.brute.core(core)}
    if with_matching:
        traits[f"{core.core} core: a gain of just the slack"] = lambda case: gain(case) == core.slack
        traits[f"{core.core} core: a gain of 1 or 2 more"] = lambda case: 0 < gain(case) - core.slack <= 2
    if with_matching and core.core == "tu":
        traits["blocked only if a member loses"] = lambda case: (
            gain(case, "strong") <= core.slack < gain(case)
        )
    return traits

"""The fuzzer's cases: drawing one from its number, and the cases one step smaller."""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from certcore.fuzzing.brute_force import Allowed, BruteForce, Core, Relaxed, all_matchings
from certcore.fuzzing.reruns import by_definition, by_the_model, may_have_failed
from certcore.generators.arc_games import ARC_FAMILIES
from certcore.generators.game_edits import (
    edited,
    links_of,
    people_of,
    repeopled,
    with_limits,
    with_owner,
    with_small_players,
)
from certcore.generators.games_of_totals import TOTALS_ARC_FAMILIES, TOTALS_FAMILIES
from certcore.generators.large_games import LARGE_ARC_FAMILIES, LARGE_FAMILIES, large_game
from certcore.generators.random_failures import Failure, random_failures
from certcore.generators.random_people import with_compatible_pairs, with_people, with_random_donors
from certcore.generators.random_rules import with_rules
from certcore.generators.small_games import FAMILIES, Families, random_family, random_matching, small_game
from certcore.model.game import Exchange, Game, NamedExchange
from certcore.model.people import WithDonors
from certcore.model.programme_rules import Rules
from certcore.model.stability import PAPER_CORES
from certcore.support.errors import InputError

# What a run may ask for, with the kinds of game that it then draws from.
EXCHANGES = {"all": ("two-way", "two-way", "cycles"), "two-way": ("two-way",), "cycles": ("cycles",)}
# The small and the large families of each kind.
KINDS = {"two-way": (FAMILIES, [*LARGE_FAMILIES]), "cycles": (ARC_FAMILIES, [*LARGE_ARC_FAMILIES])}
# Small families that only some scopes draw.
_OF_TOTALS = {"two-way": TOTALS_FAMILIES, "cycles": TOTALS_ARC_FAMILIES}

Limits = tuple[int, int]  # the most pairs in a cycle and in a chain
Band = tuple[Core, Core | None]  # the plans in the first core, and if possible outside the second
_Plan = list[NamedExchange]

_PAPER_BANDS = tuple((core, None) for core in PAPER_CORES)
_WEAKER = {"tu": "strong", "strong": "weak"}
_ABOUT_CHAINS = ("returning chains", "lenders")
_LARGE_SHARE, _PEOPLE_SHARE, _COMPATIBLE_SHARE = 0.04, 0.5, 0.25
_RULES_SHARES, _RERUN_SHARE = {"two-way": 0.2, "cycles": 0.5}, 0.25
_MOST_VERTICES, _MOST_MATCHINGS = 20, 20_000  # for brute force


@dataclass(frozen=True)
class Scope:
    """The games that a run draws, and what it asks of another solver."""

    exchanges: str = "all"  # a key of `EXCHANGES`
    limits: Limits | None = None  # in place of each family's own
    max_player_size: int | None = None
    max_vertices: int | None = None
    core: str | None = None  # None for both the weak and the strong core
    slack: int | None = None

    @property
    def cores(self) -> list[Relaxed]:
        """Those that are asked about."""
        return [Relaxed(core, self.slack or 0) for core in ([self.core] if self.core else PAPER_CORES)]

    @property
    def bands(self) -> Sequence[Band]:
        """Where plans are drawn: in the cores that are asked about, and just outside them."""
        if not (self.core or self.slack):
            return _PAPER_BANDS
        bands: list[Band] = [(core, None) for core in self.cores]
        bands += [(core._replace(slack=core.slack + 2), core) for core in self.cores]
        return bands + [
            (core._replace(core=_WEAKER[core.core]), core) for core in self.cores if core.core in _WEAKER
        ]

    @property
    def share_of_totals(self) -> float:
        """Of the small games, those in which a total gain decides."""
        return 0.3 if self.slack or self.core == "tu" else 0.1 if self.exchanges == "all" else 0

    def why_not(self, game: Game) -> str | None:
        """The option that rules the game out, if one does."""
        if self.limits not in (None, (game.max_cycle, game.max_chain)):
            return "--max-cycle {} --max-chain {}".format(*self.limits or ())
        if len(game.vertices) > (self.max_vertices or math.inf):
            return f"--max-vertices {self.max_vertices}"
        if any(len(owned) > (self.max_player_size or math.inf) for owned in game.holdings):
            return f"--max-player-size {self.max_player_size}"
        return None

    def families(self, kind: str) -> tuple[Families, Families, list[str]]:
        """The small families of that kind, those of totals and the large, as far as this scope draws them."""
        small, large = KINDS[kind]
        idle = _ABOUT_CHAINS if self.limits and not self.limits[1] else ()
        has_room = (self.max_vertices or math.inf) > _MOST_VERTICES
        of_totals = _OF_TOTALS[kind] if self.share_of_totals else {}
        return (
            {name: family for name, family in small.items() if name not in idle},
            of_totals,
            large * has_room,
        )


@dataclass(frozen=True)
class Case:
    """A game and one of its matchings. `seed` fixes every later random choice about them.

    In a re-run, `solve` is asked about what has not `failed`. The game and both plans are from before.
    """

    game: Game
    matching: list[NamedExchange]
    seed: str
    failed: Sequence[Failure] = ()
    keep: list[NamedExchange] | None = None

    @property
    def is_rerun(self) -> bool:
        return bool(self.failed) or self.keep is not None

    @cached_property
    def first_run(self) -> "Case":
        """The case with nothing failed and nothing kept, of which `verify` is asked."""
        return Case(self.game, self.matching, self.seed) if self.is_rerun else self

    @cached_property
    def asked_game(self) -> Game:
        """What the engines are given."""
        return by_the_model(self.game, self.failed) if self.failed else self.game

    @cached_property
    def game_left(self) -> Game:
        """What their answers are judged in."""
        return by_definition(self.game, self.failed) if self.failed else self.game

    @cached_property
    def is_unclear(self) -> bool:
        """Does it depend on a donor who is not named whether an exchange stands? That must be refused."""
        if not self.failed:
            return False
        possible = filter(Allowed(self.game_left).with_its_donors, self.keep or ())
        return any(may_have_failed(self.game, exchange, self.failed) for exchange in possible)

    @cached_property
    def brute(self) -> BruteForce:
        """Only for a case that is small."""
        return BruteForce(self.game_left, self.keep)

    @cached_property
    def is_small(self) -> bool:
        """Can brute force decide it?"""
        if len(self.game.vertices) > _MOST_VERTICES:
            return False
        few_edges = self.game.two_way and 2 ** len(self.game.weights) <= _MOST_MATCHINGS
        return few_edges or not any(itertools.islice(all_matchings(self.game), _MOST_MATCHINGS, None))

    @property
    def plan(self) -> list[Exchange]:
        """The matching in vertex numbers."""
        return self.game.number_matching(self.matching)


def kind_of(game: Game) -> str:
    """Its key in `KINDS`."""
    return "two-way" if game.two_way else "cycles"


def draw_case(seed: int, number: int, scope: Scope) -> tuple[str, Case]:
    """The family and the case with that number, which depends on no other."""
    name = f"{seed}/{number}"
    choosing = Random(name + " kind")
    small, of_totals, large = scope.families(choosing.choice(EXCHANGES[scope.exchanges]))
    if choosing.random() < scope.share_of_totals:
        small = of_totals
    rng = Random(name)
    if is_large := rng.random() < _LARGE_SHARE and bool(large):
        family = rng.choice(large)
        drawn = Case(*large_game(rng, family), name)
    else:
        family = random_family(rng, small)
        drawn = Case(small_game(rng, family, small), [], name)
    case = _fitted(drawn, scope, choosing)
    if not (is_large and case is drawn):
        case.matching[:] = case.game.name_matching(_some_plan(case, rng, scope.bands))
    return family, case


def _fitted(case: Case, scope: Scope, rng: Random) -> Case:
    """The case with the scope's limits, and cut down to its sizes."""
    if scope.limits is not None:
        case = Case(with_limits(case.game, *scope.limits), [], case.seed)
        if not case.game.max_chain:  # a solver that knows no chains need not know altruists
            case = _without(case, case.game.altruists)
    game = case.game
    if scope.max_vertices and (excess := len(game.vertices) - scope.max_vertices) > 0:
        gone = set(rng.sample(game.vertices, excess))
        case = _without(case, gone, [name for name, own in game.players.items() if own and gone >= {*own}])
    if scope.max_player_size and scope.why_not(case.game):
        case = Case(with_small_players(case.game, scope.max_player_size, rng), [], case.seed)
    return case


def peopled(case: Case) -> Case:
    """A drawn case, perhaps with donors and properties, and with compatible pairs unless it is two-way."""
    rng, game, plan = Random(case.seed + " people"), case.game, case.plan
    if not game.two_way and rng.random() < _COMPATIBLE_SHARE:
        case = Case(game := with_compatible_pairs(game, rng), [], case.seed)
        case.matching.extend(game.name_matching(plan := _some_plan(case, rng)))
    if rng.random() < _PEOPLE_SHARE:
        game = with_people(game, rng)
        return Case(game, with_random_donors(game, plan, rng), case.seed)
    return case


def ruled(case: Case, rng: Random) -> Case:
    """The case with own limits or closed routes, and a matching that heeds them."""
    case = Case(with_rules(case.game, rng), [], case.seed)
    case.matching.extend(with_random_donors(case.game, _some_plan(case, rng), rng))
    return case


def run_again(case: Case, rng: Random) -> Case:
    """The case with failures, a plan to keep or both. That is mostly its matching, or a part of it."""
    game, plan = case.game, case.matching
    if rng.random() < 0.2:
        plan = with_random_donors(game, random_matching(game, rng), rng)
    if rng.random() < 0.6:  # so that there is a rest to speak of
        plan = rng.sample(plan, min(len(plan), rng.randint(1, 2)))
    if rng.random() < 0.25:
        plan = [(*exchange,) for exchange in plan]  # which names no donor
    failed = random_failures(game, rng.choice((plan, case.matching)), rng) if rng.random() < 0.75 else ()
    return replace(case, failed=tuple(failed), keep=None if failed and rng.random() < 0.2 else plan)


def varied(case: Case) -> Case:
    """A drawn case, perhaps with people, with rules and as a re-run."""
    case, rng = peopled(case), Random(case.seed + " rules")
    if rng.random() < _RULES_SHARES[kind_of(case.game)]:
        case = ruled(case, rng)
    return run_again(case, rng) if rng.random() < _RERUN_SHARE else case


def plain(case: Case) -> Case:
    """The case with none of that, since another solver need not know it."""
    game = _without_rules(case.game).merging_donors()
    links = [link for link in links_of(game) if link[0] != link[1]]
    return _moved(case.first_run, edited(game, links=links))


def _without_rules(game: Game) -> Game:
    return game.under(Rules(game.max_cycle, game.max_chain))


def _some_plan(case: Case, rng: Random, bands: Sequence[Band] = _PAPER_BANDS) -> list[Exchange]:
    return telling_matching(case.brute, rng, bands) if case.is_small else random_matching(case.game, rng)


def telling_matching(brute: BruteForce, rng: Random, bands: Sequence[Band] = _PAPER_BANDS) -> list[Exchange]:
    """A matching from a band, a largest one or a random one: the line between in and out runs there."""
    kind, transplants = rng.choice((*bands, "largest", "random")), brute.game.transplants
    if kind == "random":
        return random_matching(brute.game, rng)
    if isinstance(kind, tuple) and (stable := brute.core(kind[0])):
        return rng.choice([plan for plan in stable if kind[1] and not brute.in_core(plan, kind[1])] or stable)
    most = brute.best(None, "transplants")
    return rng.choice([matching for matching in brute.matchings if (transplants(matching),) == most])


def smaller_cases(case: Case) -> Iterator[Case]:
    """The case with a part taken away or made plainer, the boldest steps first."""
    game, players, links = case.game, case.game.players, links_of(case.game)
    if case.is_rerun:
        yield case.first_run
    if game.rules.beyond_limits():
        yield _moved(case, _without_rules(game))
    if game.donors or game.recipients:
        yield _moved(case, game.merging_donors())
    for name, owned in players.items() if len(players) > 1 else ():
        yield _without(case, owned, [name])
    for vertex in game.vertices:
        yield _without(case, [vertex])
    for a, b, _ in links:
        yield _without(case, [a, b])
    yield from (_moved(case, plainer) for plainer in _with_plainer_rules(game))
    for link in links:
        yield _moved(case, edited(game, links=[other for other in links if other != link]))
    yield from _with_plans(case, _shorter)
    for failure in case.failed:
        yield replace(case, failed=tuple(other for other in case.failed if other != failure))
    if case.failed and case.keep is not None:
        yield replace(case, keep=None)
    for first, second in itertools.combinations(players, 2):
        merged = {**players, first: players[first] + players[second]}
        del merged[second]
        yield _moved(case, edited(game, merged))
    for altruist in game.altruists:
        if game.owner[game.index[altruist]] < len(players):
            yield replace(case, game=with_owner(game, altruist, None))
    for a, b, weight in links:
        if weight != 1:
            plainer = [(a, b, 1) if link[:2] == (a, b) else link for link in links]
            yield replace(case, game=edited(game, links=plainer))
    yield from _with_fewer_people(case)


def _with_plainer_rules(game: Game) -> Iterator[Game]:
    """With a route opened, a player's own limits dropped, or any limit lowered."""
    rules = game.rules
    for route in (closed := rules.no_transplants_between):
        yield game.under(replace(rules, no_transplants_between=tuple(r for r in closed if r != route)))
    for name in (own := rules.player_limits):
        yield game.under(replace(rules, player_limits={other: own[other] for other in own if other != name}))
    for player in (None, *own):
        cycle, chain = rules.common if player is None else rules.of(player)
        if chain:
            yield with_limits(game, cycle, chain - 1, player)
        if cycle > 2:
            yield with_limits(game, cycle - 1, chain, player)


def _with_plans(case: Case, plainer: Callable[[_Plan], Iterator[_Plan]]) -> Iterator[Case]:
    yield from (replace(case, matching=plan) for plan in plainer(case.matching))
    yield from (replace(case, keep=plan) for plan in plainer(case.keep or []))


def _shorter(plan: _Plan) -> Iterator[_Plan]:
    return ([other for other in plan if other != exchange] for exchange in plan)


def _naming_fewer(plan: _Plan) -> Iterator[_Plan]:
    named = (exchange for exchange in plan if isinstance(exchange, WithDonors))
    return ([(*each,) if each is exchange else each for each in plan] for exchange in named)


def _with_fewer_people(case: Case) -> Iterator[Case]:
    """A property goes from everyone at once, since a criterion needs it of all."""
    game = case.game
    of_donors = {key for own in game.donors.values() for donor in own for key in donor.properties}
    of_recipients = {key for own in game.recipients.values() for key in own}
    for key in sorted(of_donors | of_recipients):
        yield _moved(case, game.keeping(of_donors - {key}, of_recipients - {key}))
    for v, own in game.donors.items():
        for donor in own if own[1:] else ():
            people = people_of(game)
            del people.donors[game.vertices[v]][donor.id]
            yield _moved(case, repeopled(game, people))
    yield from _with_plans(case, _naming_fewer)


def among(case: Case, members: Collection[str]) -> Case:
    """The case with only what these players own."""
    game = case.game
    theirs = {vertex for name in members for vertex in game.players[name]}
    return _without(case, set(game.vertices) - theirs, game.players.keys() - set(members))


def _without(case: Case, vertices: Collection[str], leaving: Collection[str] = ()) -> Case:
    game, gone = case.game, set(vertices)
    players = {
        name: [v for v in owned if v not in gone]
        for name, owned in game.players.items()
        if name not in leaving
    }
    links = [link for link in links_of(game) if gone.isdisjoint(link[:2])]
    return _moved(case, edited(game, players, links, [v for v in game.altruists if v not in gone]))


def _moved(case: Case, game: Game) -> Case:
    """The case in another game, with as much of its plans and failures as that game has."""
    failed = dict.fromkeys(filter(None, (failure_in(game, failure) for failure in case.failed)))
    keep = case.keep and _plan_in(game, case.keep)
    return Case(game, _plan_in(game, case.matching), case.seed, tuple(failed), keep)


def failure_in(game: Game, failure: Failure) -> Failure | None:
    """None if the game lacks its people. An only donor takes the place of any who were merged or dropped."""
    vertex, name, recipient = failure
    if not {vertex, recipient} <= {None, *game.vertices}:
        return None
    if vertex is None:
        return Failure(None, None, recipient) if recipient and recipient not in game.altruists else None
    donors = game.opened.donors_of(game.index[vertex])
    for donor in donors:
        if (donor.id == name or not donors[1:]) and (not recipient or game.index[recipient] in donor.scores):
            return failure._replace(donor=donor.id)
    return None


def _plan_in(game: Game, plan: _Plan) -> _Plan:
    """Those of its exchanges and their donors that the game allows."""
    kept = []
    for exchange in plan:
        with suppress(InputError):
            game.number_exchange(exchange)
            kept.append((*exchange,))
            game.named_donors([exchange], strict=True)
            if game.donors:
                kept[-1] = exchange
    return kept

"""A case with a part taken away or made plainer, for shrinking."""

import itertools
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from certcore.fuzzing.cases.case import Case
from certcore.generators.game_edits import (
    edited,
    links_of,
    people_of,
    repeopled,
    with_limits,
    with_owner,
)
from certcore.generators.random_failures import Failure
from certcore.model.game import Game, NamedExchange
from certcore.model.people import WithDonors
from certcore.model.programme_rules import Rules
from certcore.support.errors import InputError

_Plan = list[NamedExchange]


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
        yield without(case, owned, [name])
    for vertex in game.vertices:
        yield without(case, [vertex])
    for a, b, _ in links:
        yield without(case, [a, b])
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


def plain(case: Case) -> Case:
    """The case with none of that, since another solver need not know it."""
    game = _without_rules(case.game).merging_donors()
    links = [link for link in links_of(game) if link[0] != link[1]]
    return _moved(case.first_run, edited(game, links=links))


def _without_rules(game: Game) -> Game:
    return game.under(Rules(game.max_cycle, game.max_chain))


def among(case: Case, members: Collection[str]) -> Case:
    """The case with only what these players own."""
    game = case.game
    theirs = {vertex for name in members for vertex in game.players[name]}
    return without(case, set(game.vertices) - theirs, game.players.keys() - set(members))


def without(case: Case, vertices: Collection[str], leaving: Collection[str] = ()) -> Case:
    """The case without these vertices, and without the players who are `leaving`."""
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

"""The fuzzer's cases: drawing one from its number, and the cases one step smaller."""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from certcore.fuzzing.brute_force import BruteForce, all_matchings
from certcore.generators.large_games import LARGE_FAMILIES, large_game
from certcore.generators.small_games import random_family, random_matching, small_game
from certcore.model.game import Edge, Game, NamedExchange
from certcore.model.stability import CORES

_LARGE_SHARE = 0.04
_MOST_VERTICES, _MOST_MATCHINGS = 20, 20_000  # for brute force


@dataclass(frozen=True)
class Case:
    """A game and one of its matchings. `seed` fixes every later random choice about them."""

    game: Game
    matching: list[NamedExchange]
    seed: str

    @cached_property
    def brute(self) -> BruteForce:
        """Only for a case that is small."""
        return BruteForce(self.game)

    @cached_property
    def is_small(self) -> bool:
        """Can brute force decide it?"""
        if len(self.game.vertices) > _MOST_VERTICES:
            return False
        few_edges = 2 ** len(self.game.weights) <= _MOST_MATCHINGS
        return few_edges or not any(itertools.islice(all_matchings(self.game), _MOST_MATCHINGS, None))

    @property
    def edges(self) -> list[Edge]:
        """The matching in vertex numbers."""
        return self.game.number_matching(self.matching)


def draw_case(seed: int, number: int) -> tuple[str, Case]:
    """The family and the case with that number. It depends on no other case."""
    name = f"{seed}/{number}"
    rng = Random(name)
    if rng.random() < _LARGE_SHARE:
        family = rng.choice(list(LARGE_FAMILIES))
        return family, Case(*large_game(rng, family), name)
    family = random_family(rng)
    case = Case(small_game(rng, family), [], name)
    case.matching.extend(case.game.name_matching(telling_matching(case.brute, rng)))
    return family, case


def telling_matching(brute: BruteForce, rng: Random) -> list[Edge]:
    """A matching from a core, a largest one or a random one: the line between in and out runs there."""
    kind = rng.choice((*CORES, "largest", "random"))
    if kind == "random":
        return random_matching(brute.game, rng)
    if kind in CORES and (stable := brute.core(kind)):
        return rng.choice(stable)
    most = max(map(len, brute.matchings))
    return rng.choice([matching for matching in brute.matchings if len(matching) == most])


def smaller_cases(case: Case) -> Iterator[Case]:
    """The case with a part taken away or made plainer, the boldest steps first."""
    game, players, edges = case.game, case.game.players, case.game.edges
    for name, owned in players.items() if len(players) > 1 else ():
        yield _without(case, owned, name)
    for vertex in game.vertices:
        yield _without(case, [vertex])
    for a, b, _ in edges:
        yield _without(case, [a, b])
    for a, b, weight in edges:
        kept = [edge for edge in edges if edge != (a, b, weight)]
        yield Case(Game(players, kept), [pair for pair in case.matching if {*pair} != {a, b}], case.seed)
    for pair in case.matching:
        yield replace(case, matching=[other for other in case.matching if other != pair])
    for first, second in itertools.combinations(players, 2):
        merged = {**players, first: players[first] + players[second]}
        del merged[second]
        yield replace(case, game=Game(merged, edges))
    for a, b, weight in edges:
        if weight != 1:
            plainer = [edge[:2] if edge[:2] == (a, b) else edge for edge in edges]
            yield replace(case, game=Game(players, plainer))


def _without(case: Case, vertices: Collection[str], player: str | None = None) -> Case:
    gone = set(vertices)
    players = {
        name: [v for v in owned if v not in gone]
        for name, owned in case.game.players.items()
        if name != player
    }
    game = Game(players, [edge for edge in case.game.edges if gone.isdisjoint(edge[:2])])
    return Case(game, [pair for pair in case.matching if gone.isdisjoint(pair)], case.seed)

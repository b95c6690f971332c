"""certcore generate"""

from pathlib import Path
from random import Random
from typing import Annotated

import typer

from certcore.cli.outputs import refuse_bad_outputs, save_game
from certcore.model.game import Game
from certcore.model.programme_rules import exchange_limits
from certcore.support.errors import InputError, quote, require_choice
from certcore.support.limits import MAX_ARCS, MAX_PLAYERS, MAX_VERTICES

# Each kind with the options that it takes.
_LIMITS = ("max-cycle", "max-chain", "altruists")
_KINDS = {
    "saidman": ("pairs", "players", "countries", "degree", "scores", "seed", *_LIMITS),
    "random": ("pairs", "players", "degree", "seed", *_LIMITS),
    "empty-core-paper": (),
    "empty-core-small": (),
    "empty-core-couples": (),
}


def command(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=", ".join(_KINDS))],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The game file to write.")],
    pairs: Annotated[
        int | None,
        typer.Option(
            "--pairs", "--vertices", metavar="N", min=0, max=MAX_VERTICES, help="How many.  [default: 100]"
        ),
    ] = None,
    players: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=MAX_PLAYERS, help="How many, of equal size.  [default: 5]"),
    ] = None,
    countries: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Names and relative sizes instead, such as Spain=3,Portugal=1."),
    ] = None,
    degree: Annotated[
        float | None,
        typer.Option(
            metavar="D",
            help="Edges per pair, on average; for random with cycles or chains, arcs out of each vertex.  "
            "[default: the model's; random: 3]",
        ),
    ] = None,
    scores: Annotated[bool | None, typer.Option("--scores", help="Give the exchanges random scores.")] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="The same seed gives the same game.  [default: 0]")
    ] = None,
    max_cycle: Annotated[
        int | None, typer.Option(metavar="K", help="The most pairs in a cycle.  [default: 2]")
    ] = None,
    max_chain: Annotated[
        int | None, typer.Option(metavar="L", help="The most pairs that a chain reaches.  [default: 0]")
    ] = None,
    altruists: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=MAX_VERTICES, help="How many, shared among the players.  [default: 0]"
        ),
    ] = None,
) -> None:
    """Write a seeded random game or a named example.

    saidman is a kidney pool drawn from Saidman's blood-group and sensitisation model, and random is a
    uniform random graph. The others have an empty weak core: the paper's game, one on 14 vertices, and
    three couples with three-way cycles.
    """
    from certcore.generators.saidman import saidman_pool
    from certcore.reductions.empty_cores import couples_empty_core, paper_empty_core, small_empty_core

    require_choice("kind", kind, _KINDS)
    given = pairs, players, countries, degree, scores, seed, max_cycle, max_chain, altruists
    for option, value in zip(_KINDS["saidman"], given):
        if value is not None and option not in _KINDS[kind]:
            raise InputError(f"--{option} does not apply to {kind}: leave it out.")
    if players is not None and countries is not None:
        raise InputError("Give --players or --countries, not both.")
    cycle, chain = exchange_limits(2 if max_cycle is None else max_cycle, max_chain or 0)
    if altruists and not chain:
        raise InputError("Altruists only start chains: add --max-chain L, or leave out --altruists.")
    if chain and altruists is None:
        raise InputError("A chain starts with an altruist: add --altruists N, or leave out --max-chain.")
    refuse_bad_outputs([output])
    rng, pairs, players = Random(seed or 0), 100 if pairs is None else pairs, players or 5
    if kind == "saidman":
        owners = players if countries is None else _shares(countries)
        game = saidman_pool(
            rng,
            pairs,
            owners,
            degree=degree,
            scores=bool(scores),
            max_cycle=cycle,
            max_chain=chain,
            altruists=altruists or 0,
        )
    elif kind == "random":
        game = _random(rng, pairs, players, 3 if degree is None else degree, (cycle, chain), altruists or 0)
    else:
        examples = {"paper": paper_empty_core, "small": small_empty_core, "couples": couples_empty_core}
        game = examples[kind.removeprefix("empty-core-")]()
    save_game(game, output)


def _random(
    rng: Random, vertices: int, players: int, degree: float, limits: tuple[int, int], altruists: int
) -> Game:
    from certcore.generators.arc_games import random_arc_game
    from certcore.generators.small_games import random_game

    most = MAX_ARCS // max(vertices + altruists, 1)
    if not 0 <= degree <= most:
        raise InputError(f"--degree cannot be {degree}: give a number from 0 to {most:,}.")
    if limits != (2, 0):
        return random_arc_game(rng, vertices, players, degree, *limits, altruists)
    return random_game(rng, vertices, players, round(degree * vertices / 2))


def _shares(listed: str) -> dict[str, float]:
    shares: dict[str, float] = {}
    for entry in listed.split(","):
        name, equals, size = (part.strip() for part in entry.partition("="))
        if not name or name in shares:
            raise InputError(f"--countries, at {quote(entry)}: give each country a name of its own.")
        try:
            shares[name] = float(size) if equals else 1
        except ValueError:
            raise InputError(f"--countries, at {quote(entry)}: write a size, as in Spain=3.") from None
    return shares

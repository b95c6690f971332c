"""certcore generate"""

from pathlib import Path
from random import Random
from typing import Annotated

import typer

from certcore.cli.outputs import refuse_bad_outputs, save_game
from certcore.model.game import Game
from certcore.support.errors import InputError, quote, require_choice
from certcore.support.limits import MAX_ARCS, MAX_PLAYERS, MAX_VERTICES

# Each kind with the options that it takes.
_KINDS = {
    "saidman": ("pairs", "players", "countries", "degree", "scores", "seed"),
    "random": ("pairs", "players", "degree", "seed"),
    "empty-core-paper": (),
    "empty-core-small": (),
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
        typer.Option(metavar="D", help="Edges per pair, on average.  [default: the model's; random: 3]"),
    ] = None,
    scores: Annotated[bool | None, typer.Option("--scores", help="Give the exchanges random scores.")] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="The same seed gives the same game.  [default: 0]")
    ] = None,
) -> None:
    """Write a seeded random game or a named example.

    saidman is a kidney pool drawn from Saidman's blood-group and sensitisation model, and random is a
    uniform random graph. The other two have an empty weak core: the paper's game, and one on 14 vertices.
    """
    from certcore.generators.saidman import saidman_pool
    from certcore.reductions.empty_cores import paper_empty_core, small_empty_core

    require_choice("kind", kind, _KINDS)
    for option, value in zip(_KINDS["saidman"], (pairs, players, countries, degree, scores, seed)):
        if value is not None and option not in _KINDS[kind]:
            raise InputError(f"--{option} does not apply to {kind}: leave it out.")
    if players is not None and countries is not None:
        raise InputError("Give --players or --countries, not both.")
    refuse_bad_outputs([output])
    rng, pairs, players = Random(seed or 0), 100 if pairs is None else pairs, players or 5
    if kind == "saidman":
        owners = players if countries is None else _shares(countries)
        game = saidman_pool(rng, pairs, owners, degree=degree, scores=bool(scores))
    elif kind == "random":
        game = _random(rng, pairs, players, 3 if degree is None else degree)
    else:
        game = paper_empty_core() if kind == "empty-core-paper" else small_empty_core()
    save_game(game, output)


def _random(rng: Random, vertices: int, players: int, degree: float) -> Game:
    from certcore.generators.small_games import random_game

    most = MAX_ARCS // max(vertices, 1)
    if not 0 <= degree <= most:
        raise InputError(f"--degree cannot be {degree}: give a number from 0 to {most:,}.")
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

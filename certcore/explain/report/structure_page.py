"""The page for the structure of a game of couples."""

from typing import TYPE_CHECKING

from certcore.explain.report.labels import Labels, first
from certcore.explain.report.page_tables import MOST_ROWS
from certcore.explain.report.rendering import render
from certcore.explain.report.views import View, connected_part, player_edges, pool_view
from certcore.model.game import Edge, Game
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import write_whole

if TYPE_CHECKING:
    from certcore.solvers.couples.named_structure import DeltaPath, Structure

MOST_DELTA_PATHS = 4


def write_structure_page(game: Game, structure: "Structure", path: FilePath) -> None:
    """Write a page with the sets of players, the lower bounds and a drawing of some δ-paths."""
    from certcore.explain.report.drawing import draw

    labels = Labels(game)
    sets = {"K": structure.K, "K0": structure.K0, "L": structure.L, "L*": structure.L_star}
    # The bounds on several players say the most, and those of 0 say nothing.
    bounds = sorted((b for b in structure.lower_bounds if b.at_least), key=lambda b: -len(b.players))
    deltas: dict[frozenset[str], DeltaPath] = {}
    for delta in structure.delta_paths:
        deltas.setdefault(frozenset(delta.cycle), delta)
        if len(deltas) == MOST_DELTA_PATHS:
            break
    views = [_delta_view(labels, delta, number) for number, delta in enumerate(deltas.values(), 1)]
    page = render(
        "structure.html",
        game=game,
        labels=labels,
        sets={key: first(names, MOST_ROWS) for key, names in sets.items()},
        sizes={key: len(names) for key, names in sets.items()},
        bounds=first(bounds, MOST_ROWS),
        pairs=first(structure.pairs, MOST_ROWS),
        has_delta_paths=bool(views),
        most_delta_paths=MOST_DELTA_PATHS,
        pairs_of=lambda names: sum(len(game.players[name]) for name in names),
        drawings=draw(labels, views or [pool_view(game, player_edges(game, range(len(game.names))))]),
    )
    write_whole(path, page)


def _delta_view(labels: Labels, delta: "DeltaPath", number: int) -> View:
    game = labels.game
    cycle, stem = [game.index[v] for v in delta.cycle], [game.index[v] for v in delta.path]
    players = {game.owner[v] for v in cycle + stem}
    lines: dict[str, list[Edge]] = {
        "couple": player_edges(game, range(len(game.names))),
        "cycle": [(min(e), max(e)) for e in zip(cycle[::2], [*cycle[1::2], cycle[0]])],
        "stem": [(min(e), max(e)) for e in zip(stem[1::2], stem[2::2])],
    }
    one, other = (labels.named[name].name for name in delta.pair)
    return View(
        f"δ-path {number}",
        f"{one} and {other} lie on an odd cycle. A path leaves it at {labels.vertices[cycle[0]]} "
        f"and ends with {labels.players[game.owner[stem[-1]]].name}.",
        lines,
        members=players,
        part=connected_part(cycle, lines["cycle"] + lines["stem"] + player_edges(game, players)),
        part_is="those of the δ-path, starting where its cycle and its path meet",
    )

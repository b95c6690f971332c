"""The page for the structure of a game of couples."""

from typing import Any

from certcore.checker.certificate_file import check
from certcore.explain.report.certificate_page import checking_again
from certcore.explain.report.labels import EVERYONE, Audience, Labels, first
from certcore.explain.report.page_tables import MOST_ROWS
from certcore.explain.report.rendering import render
from certcore.explain.report.views import View, connected_part, player_edges, pool_view
from certcore.model.game import Edge, Game
from certcore.model.provenance import NOT_PROVED
from certcore.model.structure_certificate import Certifiable, StructureCertificate
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import write_whole

MOST_DELTA_PATHS = 4


def write_structure_page(
    game: Game,
    structure: Certifiable | StructureCertificate,
    path: FilePath,
    certificate_path: FilePath | None = None,
    limit_work: bool = True,
    audience: Audience = EVERYONE,
) -> None:
    """Check the structure, and write a page with its sets, its lower bounds and a drawing of some δ-paths.

    Raises InvalidCertificate, and writes nothing, unless the checker accepts it for this game.
    """
    from certcore.explain.report.drawing import draw

    certificate = structure if isinstance(structure, StructureCertificate) else structure.to_certificate()
    # The limit on work is for files, and not for a structure that was found here.
    theorems = check(certificate, game, limit_work=limit_work and certificate is structure).theorems
    labels, claim = Labels(game, audience), certificate.claim
    sets = {"K": claim["K"], "K0": claim["K0"], "L": claim["L"], "L*": claim["L_star"]}
    # The bounds on several players say the most, and those of 0 say nothing.
    bounds = sorted((b for b in claim["lower_bounds"] if b["at_least"]), key=lambda b: -len(b["players"]))
    deltas: dict[frozenset[str], dict[str, Any]] = {}
    for delta in claim["delta_paths"]:
        deltas.setdefault(frozenset(delta["cycle"]), delta)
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
        pairs=first(claim["pairs"], MOST_ROWS),
        theorems=theorems,
        source=audience.source(certificate.source),
        not_proved=NOT_PROVED,
        **checking_again(certificate_path, limit_work, audience),
        has_delta_paths=bool(views),
        most_delta_paths=MOST_DELTA_PATHS,
        pairs_of=lambda names: sum(len(game.players[name]) for name in names),
        drawings=draw(labels, views or [pool_view(game, player_edges(game, range(len(game.names))))]),
    )
    write_whole(path, page)


def _delta_view(labels: Labels, delta: dict[str, Any], number: int) -> View:
    game = labels.game
    cycle, stem = [game.index[v] for v in delta["cycle"]], [game.index[v] for v in delta["path"]]
    players = {game.owner[v] for v in cycle + stem}
    lines: dict[str, list[Edge]] = {
        "couple": player_edges(game, range(len(game.names))),
        "cycle": [(min(e), max(e)) for e in zip(cycle[::2], [*cycle[1::2], cycle[0]])],
        "stem": [(min(e), max(e)) for e in zip(stem[1::2], stem[2::2])],
    }
    one, other = map(labels.name, delta["pairs"][0])
    return View(
        f"δ-path {number}",
        f"{one} and {other} lie on an odd cycle. A path leaves it at {labels.vertices[cycle[0]]} "
        f"and ends with {labels.players[game.owner[stem[-1]]].name}.",
        lines,
        members=players,
        part=connected_part(cycle, lines["cycle"] + lines["stem"] + player_edges(game, players)),
        part_is="those of the δ-path, starting where its cycle and its path meet",
    )

"""From views to shapes. Each connected piece is a picture of its own, so that pieces flow like words."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import networkx

from certcore.explain.report.arrows import RING_ROOM, arrows
from certcore.explain.report.labels import PROGRAMME, Labels, Player, readable, width_in_ems
from certcore.explain.report.layout import (
    RADIUS,
    TAG_HEIGHT,
    place,
    place_exchange,
    with_room_for_arrows,
    with_tags,
)
from certcore.explain.report.links import all_links, links_of
from certcore.explain.report.views import View, drawn_whole
from certcore.model.game import Edge, Game

MOST_THIN_LINES = 1500
_MARGIN = 23
_ALTRUIST_RADIUS = 18
_EM = 10.5  # pixels, as in drawing.css
_SPARSE = 1.6  # lines for each vertex
_NEAR = 115  # pixels
_LONGEST_TAG = 7
_LOOSE = 2.2  # the length of a line that no view picks out, against 1 for those that some view does


@dataclass(frozen=True)
class Spot:
    """The place of a vertex and of its id, which is cut to fit."""

    x: int
    y: int
    right: int  # the edges of the room that both need
    bottom: int
    tag: str
    tag_offset: tuple[int, int]
    tag_length: int | None  # to fit it to, if there is no telling how wide its letters are


Places = dict[int, Spot]


@dataclass(frozen=True)
class Dot:
    """A vertex."""

    spot: Spot
    player: Player
    name: str
    hollow: bool
    faded: bool
    shape: str  # a circle; a square in a separator; a diamond for an altruist, or a star if it has no owner


@dataclass(frozen=True)
class Piece:
    """One picture. Lines, their arrowheads and shaded groups are SVG path data."""

    width: int
    height: int
    groups: list[str]
    lines: dict[str, str]
    heads: dict[str, str]
    dots: list[Dot]


@dataclass(frozen=True)
class Drawing:
    """One view, ready for the template."""

    view: View
    pieces: list[Piece]
    abbreviated: list[Player]  # those whose codes need a key
    kinds: list[str]  # of line, for the key
    shown: int  # pairs
    altruists: int  # shown besides
    is_part: bool
    thin_lines: int  # possible links among them, which are not drawn if there are too many


def draw(labels: Labels, views: Sequence[View]) -> list[Drawing]:
    """Views of the same vertices share their places, so that the switch moves nothing.

    A page that hides people has none: whoever knows a part of the pool could tell the dots by their lines.
    """
    if labels.audience.hides:
        return []
    game = labels.game
    whole = tuple(range(len(game.vertices))) if drawn_whole(game) else None
    parts = [view.part if whole is None else whole for view in views]
    drawings = {}
    for part in filter(None, dict.fromkeys(parts)):
        sharing = {k: view for k, view in enumerate(views) if parts[k] == part}
        kept = set(part)
        with_thin = whole or any(view.barrier for view in sharing.values())
        thin = _links_among(game, kept) if with_thin else []
        pieces = _pieces(game, kept, thin, sharing.values())
        for k, view in sharing.items():
            drawings[k] = _drawing(labels, view, pieces, thin)
    return [drawings[k] for k in sorted(drawings)]


def _links_among(game: Game, vertices: Collection[int]) -> list[Edge]:
    if not game.two_way:
        return _within(all_links(game), vertices)
    return [(a, b) for a in sorted(vertices) for b in game.neighbours[a] if a < b and b in vertices]


def _within(edges: Iterable[Edge], vertices: Collection[int]) -> list[Edge]:
    return [(a, b) for a, b in edges if a in vertices and b in vertices]


def _undirected(links: Iterable[Edge]) -> list[Edge]:
    """Those that bear on where the dots go, which a compatible pair's own does not."""
    return [(min(a, b), max(a, b)) for a, b in links if a != b]


def _radius(game: Game, vertex: int) -> int:
    return RADIUS if vertex < game.pair_count else _ALTRUIST_RADIUS


def _room(game: Game, vertex: int) -> int:
    """Its radius, with the ring that it may get."""
    return _radius(game, vertex) + RING_ROOM * _is_compatible(game, vertex)


def _is_compatible(game: Game, vertex: int) -> bool:
    return not game.two_way and vertex in game.gives_to[vertex]


def _pieces(game: Game, kept: set[int], thin: list[Edge], views: Collection[View]) -> list[Places]:
    """The places in each connected piece, largest first."""
    listed = [(kind, exchanges) for view in views for kind, exchanges in view.lines.items()]
    lines = [(kind, _undirected(_within(links_of(game, exchanges), kept))) for kind, exchanges in listed]
    picked = sorted({edge for kind, edges in lines if kind != "possible" for edge in edges})
    loose = _undirected(thin) + [edge for kind, edges in lines if kind == "possible" for edge in edges]
    in_order = {} if game.two_way else {frozenset(e): e for _, exchanges in listed for e in exchanges}
    # In a sparse picture every line can be short. In a dense one, only those that matter.
    lengths = dict.fromkeys(loose, _LOOSE if len(set(loose)) > _SPARSE * len(kept) else 1.15)
    for group in (set(group) for view in views if view.barrier for group in view.barrier.odd):
        lengths.update(dict.fromkeys(_links_among(game, group & kept), 1.1))
    lengths.update(dict.fromkeys(picked, 1.0))
    graph = networkx.empty_graph(sorted(kept))
    graph.add_edges_from(lengths)
    pieces = []
    for piece in sorted(
        networkx.connected_components(graph),
        key=lambda piece: (
            -len(piece),
            max(piece) >= game.pair_count,
            len(piece) == 1 and not _is_compatible(game, min(piece)),
            min(piece),
        ),
    ):
        own = {edge: lengths[edge] for edge in sorted(_within(lengths, piece))}
        # A thin line through a third vertex would mislead too, but only a sparse picture can avoid them all.
        clear = list(own) if len(own) <= max(12, _SPARSE * len(piece)) else _within(picked, piece)
        exchange = in_order.get(frozenset(piece))
        alone = exchange if exchange and own.keys() == set(_undirected(game.arcs_of(exchange))) else None
        pieces.append(_laid_out(game, alone or sorted(piece), None if alone else own, clear))
    return pieces


def _laid_out(
    game: Game, vertices: Sequence[int], lengths: dict[Edge, float] | None, clear: list[Edge]
) -> Places:
    """With no lengths, the vertices are one exchange in the order of giving, and get its regular shape."""
    number = {v: k for k, v in enumerate(vertices)}
    lines = [(number[a], number[b]) for a, b in clear]
    if lengths is None:
        points = place_exchange(len(vertices), game.is_chain(vertices))
    else:
        points = place(len(vertices), {(number[a], number[b]): x for (a, b), x in lengths.items()}, lines)
        if not game.two_way:
            points = with_room_for_arrows(points)
    tags = [readable(game.vertices[v], _LONGEST_TAG) for v in vertices]
    lengths_of_tags = [math.ceil(_EM * width_in_ems(tag)) for tag in tags]
    # Without some air around it, a short id would settle between two arrows.
    widths = [max(length, 0 if game.two_way else 21) for length in lengths_of_tags]
    rooms = [_room(game, v) for v in vertices]
    points, offsets = with_tags(points, rooms, widths, lines)
    margin = max(_MARGIN, max(rooms) + 2)
    reach = [
        (max(margin, width // 2 + 1 - dx), max(margin, width // 2 + 1 + dx))
        for (dx, _), width in zip(offsets, widths)
    ]
    left = min(x - before for (x, _), (before, _) in zip(points, reach))
    above = max(rooms) + 1 + TAG_HEIGHT
    return {
        v: Spot(
            x - left,
            y + above,
            x + after - left,
            y + 2 * above,
            tag,
            offset,
            None if _is_plain(tag) else length,
        )
        for v, (x, y), (_, after), tag, offset, length in zip(
            vertices, points, reach, tags, offsets, lengths_of_tags
        )
    }


def _is_plain(tag: str) -> bool:
    return tag.replace("…", "").isascii()


def _drawing(labels: Labels, view: View, places: list[Places], thin: list[Edge]) -> Drawing:
    game = labels.game
    picked = {kind: links_of(game, exchanges) for kind, exchanges in view.lines.items()}
    if not game.two_way:  # a thin line hides under a heavy one, but a thin arrow would stand beside it
        thin = sorted(set(thin).difference(*picked.values()))
    lines = {"couple": [], "possible": thin, **picked}
    thin_lines = len(lines["possible"])
    if thin_lines > MOST_THIN_LINES:
        lines["possible"] = []
    pieces = [_piece(labels, view, own, lines) for own in places]
    shown = [v for own in places for v in own]
    pairs = sum(v < game.pair_count for v in shown)
    players = sorted(set(map(labels.owner, shown)) - {PROGRAMME}, key=lambda player: player.place)
    return Drawing(
        view,
        pieces,
        [player for player in players if player.code != player.name],
        [kind for kind in lines if any(kind in piece.lines for piece in pieces)],
        pairs,
        len(shown) - pairs,
        len(shown) < len(game.vertices),
        thin_lines,
    )


def _piece(labels: Labels, view: View, places: Places, lines: dict[str, list[Edge]]) -> Piece:
    game, barrier = labels.game, view.barrier
    separator = set(barrier.separator if barrier else ())
    groups = [{v for v in group if v in places} for group in (barrier.odd if barrier else ())]

    def path(edges: Iterable[Edge]) -> str:
        return "".join(f"M{places[a].x} {places[a].y}L{places[b].x} {places[b].y}" for a, b in edges)

    def shape(v: int) -> str:
        if v < game.pair_count:
            return "square" if v in separator else "circle"
        return "star" if labels.owner(v) is PROGRAMME else "diamond"

    links = {kind: own for kind, edges in lines.items() if (own := _within(edges, places))}
    if game.two_way:
        paths, heads = {kind: path(own) for kind, own in links.items()}, dict[str, str]()
    else:
        centres = {v: complex(spot.x, spot.y) for v, spot in places.items()}
        paths, heads = arrows(centres, {v: _radius(game, v) for v in places}, links)
    dots = [
        Dot(
            spot,
            labels.owner(v),
            labels.vertices[v],
            hollow=view.covered is not None and v not in view.covered,
            faded=view.members is not None and game.owner[v] not in view.members,
            shape=shape(v),
        )
        for v, spot in places.items()
    ]
    return Piece(
        max(spot.right for spot in places.values()),
        max(spot.bottom for spot in places.values()),
        [path(_skeleton(game, group, places)) for group in groups if group],
        paths,
        heads,
        dots,
    )


def _skeleton(game: Game, group: set[int], places: Places) -> list[Edge]:
    """What to shade: a group's vertices, its short lines, and just enough long ones to hold it together."""
    graph = networkx.Graph()
    for a, b in _links_among(game, group):
        graph.add_edge(a, b, weight=math.hypot(places[a].x - places[b].x, places[a].y - places[b].y))
    near = [(a, b) for a, b, length in graph.edges(data="weight") if length <= _NEAR]
    tree = networkx.minimum_spanning_edges(graph, data=False)
    return list(dict.fromkeys([*((v, v) for v in sorted(group)), *near, *tree]))

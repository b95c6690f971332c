"""What a drawing picks out for each answer, and which part of a large game it keeps."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from certcore.explain.alternating_walk import of_couples
from certcore.explain.report.labels import Labels
from certcore.explain.report.links import link_count
from certcore.explain.report.proof_parts import Barrier, Evidence
from certcore.explain.sentences import is_everyone
from certcore.model.certificate import Certificate
from certcore.model.game import Edge, Exchange, Game
from certcore.solvers.blocking.offer import Offer

MOST_IN_WHOLE = 150
MOST_IN_PART = 60
MOST_OFFERS = 6
# Arrows need more room than lines.
MOST_AMONG_ARROWS = 30
MOST_THIN_ARROWS = 40


@dataclass(frozen=True)
class View:
    """One position of a drawing's switch."""

    title: str
    caption: str
    lines: dict[str, list[Exchange]]  # by kind, as the templates name them
    covered: Collection[int] | None = None  # None when there is no plan to speak of
    members: Collection[int] | None = None  # the other players fade
    barrier: Barrier | None = None
    part: tuple[int, ...] = ()  # the vertices to keep if the game is large
    part_is: str = ""  # those vertices, in words


def drawn_whole(game: Game) -> bool:
    """Whether every view shows all vertices, in the same places."""
    if game.two_way:
        return len(game.vertices) <= MOST_IN_WHOLE
    return len(game.vertices) <= MOST_AMONG_ARROWS and link_count(game) <= MOST_THIN_ARROWS


def views_of(certificate: Certificate, labels: Labels, evidence: Evidence) -> list[View]:
    """The views of a checked certificate's `rest`. The first is the one shown at the start."""
    game, of_rest = certificate.game, certificate.stability.of_rest
    offers = [_offer(labels, offer, k) for k, offer in enumerate(evidence.offers[:MOST_OFFERS], 1)]
    if certificate.matching is None:
        barriers = [_barrier(game, barrier, None) for barrier in evidence.barriers[:1]]
        return offers + barriers or [
            replace(pool_view(game, []), title="The rest" if of_rest else "The pool")
        ]
    matching = game.number_matching(certificate.matching)
    plan = View(
        "The new exchanges" if of_rest else "The plan",
        "Each heavy line is an exchange of the plan, and gives two transplants."
        if game.two_way
        else "Each heavy arrow is one transplant of the plan.",
        {"plan": matching},
        set(_ends(matching)),
    )
    plan = _keeping(game, plan, matching, "the new exchanges" if of_rest else "the plan’s exchanges")
    if certificate.blocking is not None:
        members = set(certificate.blocking.coalition)
        return _blocked(
            labels,
            plan,
            {i for i, name in enumerate(game.names) if name in members},
            game.number_matching(certificate.blocking.matching),
        )
    return [plan, *offers, *(_barrier(game, barrier, matching) for barrier in evidence.barriers)]


def pool_view(game: Game, couples: list[Edge]) -> View:
    """The game with nothing picked out but the given player edges."""
    if not game.two_way:  # with no part: some of a large pool's arcs would say nothing
        return View("The pool", "Each thin arrow leads from a donor to a compatible patient.", {})
    busiest = sorted(range(len(game.vertices)), key=lambda v: -len(game.neighbours[v]))
    part = connected_part(busiest, [*game.weights, *couples])
    kept = range(len(game.vertices)) if drawn_whole(game) else set(part)
    return View(
        "The pool",
        "Each thin line joins two pairs that could exchange.",
        {"couple": couples, "possible": [(a, b) for a, b in game.weights if a in kept and b in kept]},
        part=part,
        part_is="those around the pair with the most possible exchanges",
    )


def player_edges(game: Game, players: Iterable[int]) -> list[Edge]:
    """In a game of couples, the edge between the two vertices of each of these players."""
    if not of_couples(game):
        return []
    return [(owned[0], owned[1]) for i in sorted(players) if len(owned := game.members[i]) == 2]


def connected_part(starts: Iterable[int], edges: Iterable[Edge]) -> tuple[int, ...]:
    """What the edges reach from each start in turn, while it fits. Only the first piece may be cut short."""
    around = defaultdict(list)
    for a, b in edges:
        around[a].append(b)
        around[b].append(a)
    kept: list[int] = []
    seen: set[int] = set()
    for start in starts:
        if start in seen:
            continue
        piece = [start]
        seen.add(start)
        for v in piece:
            fresh = sorted(set(around[v]) - seen)
            seen.update(fresh)
            piece += fresh
        if not kept or len(kept) + len(piece) <= MOST_IN_PART:
            kept += piece[:MOST_IN_PART]
    return tuple(kept)


def _ends(exchanges: Iterable[Exchange]) -> list[int]:
    return [v for exchange in exchanges for v in exchange]


def _keeping(game: Game, view: View, exchanges: Sequence[Exchange], what: str) -> View:
    """The view with these exchanges as its part, or an even sample. A cut cycle would look like a chain."""
    ends = _ends(exchanges)
    if not game.two_way and len(ends) <= MOST_IN_WHOLE:
        return replace(view, part=tuple(ends), part_is=f"those in {what}")
    kept: list[int] = []
    for exchange in exchanges[:: len(ends) // MOST_IN_PART + 1]:
        if len(kept) + len(exchange) <= MOST_IN_PART:
            kept += exchange
    return replace(view, part=tuple(kept), part_is=f"a sample of {what}, taken evenly from all of them")


def _caption(labels: Labels, members: Collection[int]) -> str:
    if is_everyone(labels.game, members):
        return "Another plan that all the players could make."
    return f"What {labels.listed(members)} can do after leaving the pool."


def _blocked(labels: Labels, plan: View, members: set[int], offered: list[Exchange]) -> list[View]:
    game, before, after = labels.game, set(plan.lines["plan"]), set(offered)
    couples = player_edges(game, members)
    lines = {
        "couple": couples,
        "dropped": [edge for edge in sorted(before - after) if any(game.owner[v] in members for v in edge)],
        "plan": sorted(before & after),
        "offer": sorted(after - before),
    }
    offer = View(
        "The coalition’s offer",
        _caption(labels, members),
        lines,
        set(_ends(offered)),
        members,
    )
    if not game.two_way:
        return [plan, offer] if drawn_whole(game) else [plan, *_apart(game, offer)]
    gainers = sorted(set(_ends(after)) - set(_ends(before)))
    # In a game of couples the kept exchanges are links of the blocking path.
    links = [*before, *after, *couples] if couples else lines["dropped"] + lines["offer"]
    part = connected_part(gainers + _ends(lines["offer"] + lines["dropped"]), links)
    part_is = "where the offer differs from the plan, starting with the pairs that gain a transplant"
    plan = replace(plan, lines={"couple": couples, **plan.lines})
    return [replace(view, part=part, part_is=part_is) for view in (plan, offer)]


def _apart(game: Game, offer: View) -> list[View]:
    """The offer, and what it gives up, as two views. In one, longer exchanges would form a single tangle."""
    kept, new, dropped = (offer.lines[kind] for kind in ("plan", "offer", "dropped"))
    made = replace(offer, lines={"dropped": [], "plan": kept, "offer": new})
    given_up = View(
        "What is given up",
        "Exchanges of the plan that involve a member of the coalition, and are not in its offer.",
        {"dropped": dropped},
        members=offer.members,
    )
    return [
        _keeping(game, made, new + kept, "the offer’s exchanges")
        if len(_ends(new + kept)) <= MOST_IN_WHOLE
        else _keeping(game, made, new, "the offer’s new exchanges"),
        _keeping(game, given_up, dropped, "the exchanges given up"),
    ]


def _offer(labels: Labels, offer: Offer, number: int) -> View:
    view = View(
        f"Offer {number}",
        _caption(labels, offer.gives),
        {"offer": offer.matching},
        set(_ends(offer.matching)),
        offer.gives.keys(),
    )
    if not labels.game.two_way:
        return _keeping(labels.game, view, offer.matching, "the offer’s exchanges")
    part = connected_part(_ends(offer.matching), offer.matching)
    return replace(view, part=part, part_is="exchanges of the offer")


def _barrier(game: Game, barrier: Barrier, matching: Sequence[Edge] | None) -> View:
    way_out = "unless it exchanges with a square" if barrier.separator else "whatever the plan"
    return View(
        "The bottleneck",
        f"Each shaded group has an odd number of pairs, so it leaves one of them out {way_out}.",
        {"plan": list(matching or ())},
        None if matching is None else set(_ends(matching)),
        barrier=barrier,
        part=_part_of_barrier(game, barrier, matching or ()),
        part_is="some of the odd groups, with the squares that they compete for",
    )


def _part_of_barrier(game: Game, barrier: Barrier, matching: Sequence[Edge]) -> tuple[int, ...]:
    """Whole groups, each with a square next to it: its partner, if the plan gives it one."""
    separator = set(barrier.separator)
    partner = {v: w for a, b in matching for v, w in ((a, b), (b, a)) if w in separator}
    # Groups with few neighbours make the clearest picture, but those with none show no competition.
    groups = sorted(barrier.odd, key=lambda group: sum(len(game.neighbours[v]) for v in group) or 1e9)
    served = [group for group in groups if any(v in partner for v in group)]
    unserved = [group for group in groups if not any(v in partner for v in group)]
    kept: dict[int, None] = {}
    for group in filter(None, itertools.chain(*itertools.zip_longest(unserved, served))):
        squares = [partner[v] for v in group if v in partner]
        squares = squares or [w for v in group for w in game.neighbours[v] if w in separator]
        more = group + ([] if any(w in kept for w in squares) else squares[:1])
        if len(kept) + len(more) <= MOST_IN_PART:
            kept.update(dict.fromkeys(more))
    return tuple(kept) or connected_part(groups[0], game.weights)

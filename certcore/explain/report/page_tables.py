"""The figures of a page: each player's share, who gives to whom, and the exchanges themselves."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from certcore.explain.alone_figures import Alone
from certcore.explain.changes import Changes
from certcore.explain.giving import chosen, donors_in, weight_with
from certcore.explain.player_rows import PlayerRow, player_rows
from certcore.explain.report.labels import Entry, Labels, Person, Player, Some, first, shortened
from certcore.model.certificate import Certificate
from certcore.model.game import Edge, Exchange, Game, NamedExchange
from certcore.model.ids import in_order
from certcore.model.rerun.earlier_plan import transplants_in
from certcore.support.exact_numbers import decimal_text
from certcore.support.plurals import counted

MOST_ROWS = 60
MOST_IN_MATRIX = 16
MOST_IDS = 1200  # in a list of exchanges
MOST_HEADINGS = 140


@dataclass(frozen=True)
class Shares:
    """The table of players. Its total counts those that were left out too."""

    rows: Some[tuple[Player, PlayerRow]]
    total: PlayerRow
    scale: int  # the length of the longest bar
    altruists: Counter[Player]  # of the players that own any


def shares(certificate: Certificate, labels: Labels, alone: Alone) -> Shares:
    """A coalition's members are kept first, then the largest players."""
    rows = sorted(player_rows(certificate, alone), key=lambda row: labels.named[row.name].place)

    def priority(row: PlayerRow) -> tuple[bool, int, int]:
        return row.offered is None, 0 if row.offered is None else (row.gets or 0) - row.offered, -row.pairs

    kept = first(sorted(rows, key=priority), MOST_ROWS)
    shown = sorted(((labels.named[row.name], row) for row in kept.shown), key=lambda entry: entry[0].place)
    gets = None if certificate.utilities is None else sum(certificate.utilities.values())
    all_alone = None if alone.lacking else sum(alone.figures.values())
    total = PlayerRow("Total", sum(row.pairs for row in rows), all_alone, gets, None)
    scale = max([1, *(row.pairs for row in kept.shown)])
    owners = labels.game.owner[labels.game.pair_count :]
    altruists = Counter(labels.players[i] for i in owners if i < len(labels.players))
    return Shares(Some(shown, kept.left_out), total, scale, altruists)


@dataclass(frozen=True)
class Changed:
    """How a plan differs from the one that it was to keep, or to stay near."""

    players: Some[tuple[Player, int, int]]  # with the transplants before and after; the largest changes first
    transplants: dict[str, Some[Entry]]  # giver and recipient, by what became of it


def changed(changes: Changes, gets: Mapping[str, int], labels: Labels) -> Changed:
    """`gets` has each player's transplants now."""
    players = [(labels.named[name], gets[name] - gain, gets[name]) for name, gain in changes.gains.items()]
    players.sort(key=lambda row: (-abs(row[2] - row[1]), row[0].place))
    lists, transplants = changes.by_fate(), {}
    for fate in ("dropped", "added", "kept"):
        entries = (Entry((labels.person(a, donor), labels.person(b))) for a, donor, b in lists[fate])
        shown = labels.arranged(entries)[: MOST_IDS // 2]
        transplants[fate] = Some(shown, len(lists[fate]) - sum(entry.times for entry in shown))
    return Changed(first(players, MOST_ROWS), transplants)


@dataclass
class Losses:
    """One player's recipients who had a kidney in the given plan, and now have none."""

    count: int = 0
    withdrawn: int = 0
    named: list[tuple[str, bool]] = field(default_factory=list)  # each id, and whether they have withdrawn


def lost(changes: Changes, labels: Labels) -> dict[Player, Losses]:
    """Never cut short, since each of them must be told."""
    found: dict[Player, Losses] = defaultdict(Losses)
    gone = {each.id: each.withdrawn for each in changes.lost}
    for name in in_order(gone):
        owner, label, _ = labels.person(name)
        found[owner].count += 1
        found[owner].withdrawn += gone[name]
        found[owner].named += [(label, gone[name])] * bool(label)
    return dict(sorted(found.items(), key=lambda entry: entry[0].place))


@dataclass(frozen=True)
class Duty:
    """What one pair or altruist does in the plan."""

    person: Person  # with the giving donor, if they have an id of their own
    receives_from: Person | None  # None for an altruist
    gives_to: Person | None  # None at the end of a chain


@dataclass(frozen=True)
class OwnPeople:
    """All the people of the player whom a page is for. It is never cut short."""

    duties: dict[str, list[Duty]]  # by the kind of exchange, as the lists name them. Altruists come last
    unmatched: list[str]
    idle_altruists: list[str]


def own_people(
    certificate: Certificate, labels: Labels, parts: Mapping[str, Sequence[NamedExchange]]
) -> OwnPeople | None:
    """`parts` divides the plan. None unless there is one, and the page is for one player."""
    game, plan, player = certificate.game, certificate.matching, labels.audience.player
    if plan is None or player is None:
        return None
    donors = {game.vertices[v]: donor.id for v, donor in donors_in(game, plan).items()}
    gives_to = {a: b for a, _, b in transplants_in(game, plan)}
    receives_from = {b: a for a, b in gives_to.items()}
    kinds = {v: kind for kind, part in parts.items() for exchange in part for v in exchange}
    own = OwnPeople({kind: [] for kind in parts}, [], [])
    for v in sorted(in_order(game.players[player]), key=lambda v: game.index[v] >= game.pair_count):
        if v in kinds:
            giver, recipient = (labels.person(to[v]) if v in to else None for to in (receives_from, gives_to))
            person = labels.person(v, None if donors.get(v) == v else donors.get(v))
            own.duties[kinds[v]].append(Duty(person, giver, recipient))
        else:
            is_pair = game.index[v] < game.pair_count
            (own.unmatched if is_pair else own.idle_altruists).append(labels.person(v).id)
    return own


@dataclass(frozen=True)
class Matrix:
    """Links between each two players; arcs go from row to column. Those left out share a last line."""

    players: Some[Player]
    cells: list[list[int]]
    largest: int
    from_programme: list[int]  # one more row, if its altruists give at all
    closed: set[tuple[int, int]]  # the cells of the closed routes


def matrix(labels: Labels, links: Collection[Edge], players: Sequence[int]) -> Matrix:
    """The matrix of these players, who with the programme own every end. The busiest are kept."""
    game, programme = labels.game, -1
    ends = Counter(i for a, b in links for i in {game.owner[a], game.owner[b]})
    kept = first(sorted(labels.in_order(players), key=lambda i: -ends[i]), MOST_IN_MATRIX)
    named = labels.in_order(kept.shown)
    line = {i: place for place, i in enumerate(named)} | {len(game.names): programme}
    counts: Counter[tuple[int, int]] = Counter()
    for a, b in links:
        row, column = line.get(game.owner[a], len(named)), line.get(game.owner[b], len(named))
        counts[row, column] += 1
        if game.two_way and row != column:
            counts[column, row] += 1
    lines = range(len(named) + bool(kept.left_out))
    at = {game.names[i]: line[i] for i in named}
    closed = {(at[a], at[b]) for a, b in game.rules.no_transplants_between if a in at and b in at}
    return Matrix(
        Some([labels.players[i] for i in named], kept.left_out),
        [[counts[row, column] for column in lines] for row in lines],
        max([1, *(count for cell, count in counts.items() if max(cell) < len(named))]),
        [counts[programme, column] for column in lines] if ends[len(game.names)] else [],
        closed | {(column, row) for row, column in closed},
    )


@dataclass(frozen=True)
class ExchangeGroup:
    """The exchanges under one heading."""

    heading: str
    exchanges: list[Entry]


def exchange_list(
    labels: Labels, named: Sequence[NamedExchange], to_name: Mapping[str, str] = {}
) -> Some[ExchangeGroup]:
    """The plan under headings. What is left out is counted in exchanges.

    `to_name` has, by pair, donors who need naming even if the pair has no other left.
    """
    game = labels.game
    plan, donors = game.number_matching(named), donors_in(game, named)
    several = chosen(game, donors) | {game.index[pair]: donor for pair, donor in to_name.items()}
    weighted = _weights_differ(game)
    groups = (_by_players if game.two_way else _by_kind)(labels, plan)

    def entry(exchange: Exchange) -> Entry:
        people = tuple(labels.person(game.vertices[v], several.get(v)) for v in exchange)
        weight = shortened(decimal_text(weight_with(game, exchange, donors))) if weighted else ""
        return Entry(people, not game.is_chain(exchange), weight)

    found: list[ExchangeGroup] = []
    room = MOST_IDS
    for heading, exchanges in groups[:MOST_HEADINGS]:
        entries = labels.arranged(map(entry, exchanges))
        if listed := [each for each in entries if (room := room - len(each.people)) >= 0]:
            found.append(ExchangeGroup(heading, listed))
    return Some(found, len(plan) - sum(each.times for group in found for each in group.exchanges))


def _weights_differ(game: Game) -> bool:
    scores = game.weights.values() if game.two_way else (s for own in game.gives_to for s in own.values())
    below_the_best = (
        score != game.gives_to[v][b]
        for v, own in game.donors.items()
        for d in own
        for b, score in d.scores.items()
    )
    return len(set(scores)) > 1 or any(below_the_best)


def _by_players(labels: Labels, matching: Sequence[Edge]) -> list[tuple[str, list[Exchange]]]:
    game = labels.game
    listed_at = {game.index[v]: k for k, v in enumerate(v for p in labels.named for v in game.players[p])}
    between: dict[tuple[Player, Player], list[Edge]] = defaultdict(list)
    for edge in sorted(matching, key=lambda edge: min(listed_at[v] for v in edge)):
        a, b = sorted(edge, key=listed_at.__getitem__)
        between[labels.owner(a), labels.owner(b)].append((a, b))
    return [
        (f"Within {one.name}" if one == other else f"{one.name} and {other.name}", between[one, other])
        for one, other in sorted(between, key=lambda two: (two[0].place, two[1].place))
    ]


def _by_kind(labels: Labels, plan: Sequence[Exchange]) -> list[tuple[str, list[Exchange]]]:
    """Longer exchanges seldom join the same players twice, so a heading for each set would say little."""
    game = labels.game
    kinds: dict[tuple[bool, int], list[Exchange]] = defaultdict(list)
    for exchange in sorted(plan, key=lambda exchange: labels.owner(exchange[0]).place):
        kinds[game.is_chain(exchange), game.transplants([exchange])].append(exchange)
    return [(_kind(len(own), *kind), own) for kind, own in sorted(kinds.items())]


def _kind(count: int, is_chain: bool, pairs: int) -> str:
    if pairs == 1 and not is_chain:
        return counted(count, "compatible pair")
    return f"{counted(count, 'chain' if is_chain else 'cycle')} of {counted(pairs, 'pair')}"

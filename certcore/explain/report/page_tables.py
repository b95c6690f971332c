"""The figures of a page: each player's share, who exchanges with whom, and the exchanges themselves."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from certcore.explain.player_rows import PlayerRow, player_rows
from certcore.explain.report.labels import Labels, Player, Some, first, shortened
from certcore.model.certificate import Certificate
from certcore.model.game import Edge
from certcore.support.exact_numbers import decimal_text

MOST_ROWS = 60
MOST_IN_MATRIX = 16
MOST_EXCHANGES = 600
MOST_PARTNERSHIPS = 140


@dataclass(frozen=True)
class Shares:
    """The table of players. Its total counts those that were left out too."""

    rows: Some[tuple[Player, PlayerRow]]
    total: PlayerRow
    scale: int  # the length of the longest bar


def shares(certificate: Certificate, labels: Labels) -> Shares:
    """A coalition's members are kept first, then the largest players."""
    rows = player_rows(certificate)

    def priority(row: PlayerRow) -> tuple[bool, int, int]:
        return row.offered is None, 0 if row.offered is None else (row.gets or 0) - row.offered, -row.pairs

    kept = first(sorted(rows, key=priority), MOST_ROWS)
    shown = sorted(((labels.named[row.name], row) for row in kept.shown), key=lambda entry: entry[0].place)
    gets = None if certificate.utilities is None else sum(certificate.utilities.values())
    total = PlayerRow("Total", sum(row.pairs for row in rows), sum(row.alone for row in rows), gets, None)
    return Shares(Some(shown, kept.left_out), total, max([1, *(row.pairs for row in kept.shown)]))


@dataclass(frozen=True)
class Matrix:
    """Exchanges between each two players. Those left out share a last row and column."""

    players: Some[Player]
    cells: list[list[int]]
    largest: int


def matrix(labels: Labels, edges: Collection[Edge], players: Sequence[int]) -> Matrix:
    """The matrix of these players, who own every end of the edges. The busiest are kept."""
    game = labels.game
    ends = game.utilities(edges)
    kept = first(sorted(labels.in_order(players), key=lambda i: -ends[i]), MOST_IN_MATRIX)
    line = {i: place for place, i in enumerate(labels.in_order(kept.shown))}
    counts: Counter[tuple[int, int]] = Counter()
    for a, b in edges:
        row, column = line.get(game.owner[a], len(line)), line.get(game.owner[b], len(line))
        counts[min(row, column), max(row, column)] += 1
    lines = range(len(line) + bool(kept.left_out))
    cells = [[counts[min(row, column), max(row, column)] for column in lines] for row in lines]
    largest = max([1, *(count for (_, column), count in counts.items() if column < len(line))])
    return Matrix(Some([labels.players[i] for i in line], kept.left_out), cells, largest)


@dataclass(frozen=True)
class Partnership:
    """The exchanges between two players, or within one: two ids and, if weights differ, a weight."""

    one: Player
    other: Player
    exchanges: list[tuple[str, str, str]]


def partnerships(labels: Labels, matching: Sequence[Edge]) -> Some[Partnership]:
    """The exchanges by the players that make them. What is left out is counted in exchanges."""
    game = labels.game
    weighted = len(set(game.weights.values())) > 1
    listed_at = {game.index[v]: k for k, v in enumerate(v for owned in game.players.values() for v in owned)}
    between: dict[tuple[Player, Player], list[Edge]] = defaultdict(list)
    for edge in sorted(matching, key=lambda edge: min(listed_at[v] for v in edge)):
        a, b = sorted(edge, key=listed_at.__getitem__)
        between[labels.players[game.owner[a]], labels.players[game.owner[b]]].append((a, b))
    found: list[Partnership] = []
    count = 0
    for one, other in sorted(between, key=lambda two: (two[0].place, two[1].place)):
        if count == MOST_EXCHANGES or len(found) == MOST_PARTNERSHIPS:
            break
        exchanges = [
            (
                labels.vertices[a],
                labels.vertices[b],
                shortened(decimal_text(game.weight_of([(a, b)]))) if weighted else "",
            )
            for a, b in between[one, other][: MOST_EXCHANGES - count]
        ]
        found.append(Partnership(one, other, exchanges))
        count += len(exchanges)
    return Some(found, len(matching) - count)

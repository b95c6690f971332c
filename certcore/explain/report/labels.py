"""How players and vertices are named on a page: short, distinct and harmless to the text around them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from certcore.explain.giving import with_donor
from certcore.model.game import Game
from certcore.model.ranking.criteria import Criterion
from certcore.support.errors import printable
from certcore.support.plurals import listed

LONGEST_NAME = 72
LONGEST_ID = 40
# Each carries white text at a contrast of 4.5 or more. Past ten players they repeat, and the codes do not.
COLOURS = (
    "#0067a5",
    "#00785a",
    "#a23b82",
    "#8a6a00",
    "#5b4bc4",
    "#b3261e",
    "#0b7480",
    "#6d4530",
    "#56701a",
    "#4a5568",
)
_SPELLING = "\u00a0\u200c\u200d"  # not printable to Python, but part of ordinary names

T = TypeVar("T")


@dataclass(frozen=True)
class Some(Generic[T]):
    """The start of a list, and how many entries were left out."""

    shown: list[T]
    left_out: int


def first(entries: Sequence[T], most: int) -> Some[T]:
    """At most that many of the entries."""
    return Some(list(entries[:most]), max(0, len(entries) - most))


def shortened(text: str, longest: int = LONGEST_NAME) -> str:
    """The text with its middle cut out if it is too long. Ids often differ only at the end."""
    if len(text) <= longest:
        return text
    head = longest // 3
    return f"{text[:head]}…{text[head + 1 - longest :]}"


def readable(text: str, longest: int) -> str:
    """A user's text, fit to stand in a sentence."""
    escaped = "".join(c if c in _SPELLING else printable(c) for c in shortened(text, longest))
    text = shortened(escaped, longest)
    if not text or text != text.strip():
        text = f"“{text}”"
    if any(unicodedata.bidirectional(c) in ("R", "AL", "AN") for c in text):
        text = f"\u2068{text}\u2069"  # an isolate, or it would reorder its neighbours
    return text


def worded(sentence: str, criteria: Iterable[Criterion]) -> str:
    """The sentence, made `readable` where a criterion's words hold the name of a user's property."""
    for words in sorted((criterion.words for criterion in criteria), key=len, reverse=True):
        sentence = sentence.replace(words, readable(words, LONGEST_NAME))
    return sentence


def width_in_ems(text: str) -> float:
    """Enough for the text in the widest of the page's fonts, if it is plain. Otherwise it is a guess."""

    def width(c: str) -> float:
        if unicodedata.category(c) in ("Mn", "Cf"):
            return 0
        if c in "MWmw@%…" or unicodedata.east_asian_width(c) == "W":
            return 1
        return 0.65 if c.isdigit() or c.islower() or c in "-_.:/ " else 0.85

    return sum(map(width, text))


def _distinct(texts: Iterable[str], longest: int) -> list[str]:
    """Readable forms of different texts. Any that would look the same are numbered."""
    labels: dict[str, None] = {}
    for place, text in enumerate(texts, 1):
        label = readable(text, longest)
        while label in labels:
            label = f"{label} ({place})"
        labels[label] = None
    return list(labels)


def _abbreviations(name: str) -> Iterator[str]:
    letters = "".join(filter(str.isalnum, shortened(name)))
    if not letters:
        return
    if digits := re.search(r"[0-9]+$", letters[1:]):
        yield letters[0] + digits[0][-3:]
    if words := re.findall(r"\s(\w)", shortened(name)):
        yield letters[0] + words[-1]
    yield from (letters[0] + later for later in letters[1:])


def _codes(names: Sequence[str]) -> list[str]:
    """A different code of a few characters for each name, such as 'Sp' for Spain."""
    own = {name for name in names if len(name) <= 3 and name.isalnum()}
    codes, taken, number = [], set(own), 0
    for name in names:
        code = name if name in own else next((a for a in _abbreviations(name) if a not in taken), "")
        while not code:
            number += 1
            code = "" if str(number) in taken else str(number)
        codes.append(code)
        taken.add(code)
    return codes


@dataclass(frozen=True)
class Player:
    """A player as the page shows it."""

    name: str
    code: str
    colour: str
    place: int  # in the game's own order


# Stands for the owner of the altruists that have none. No player's code is a symbol.
PROGRAMME = Player("the programme", "★", "#1b2230", -1)


class Labels:
    """The labels of one game, by player and vertex number."""

    def __init__(self, game: Game) -> None:
        self.game = game
        names = list(game.players)
        self.named = {
            name: Player(label, code, COLOURS[place % len(COLOURS)], place)
            for place, (name, label, code) in enumerate(
                zip(names, _distinct(names, LONGEST_NAME), _codes(names))
            )
        }
        self.players = [self.named[name] for name in game.names]

    @cached_property
    def vertices(self) -> list[str]:
        """The label of each vertex."""
        return _distinct(self.game.vertices, LONGEST_ID)

    def with_donor(self, vertex: int, donor: str | None) -> str:
        """The label of a vertex, with that of its giving donor if one is named."""
        if donor is None:
            return self.vertices[vertex]
        ids = [each.id for each in self.game.donors_of(vertex)]
        return with_donor(self.vertices[vertex], _distinct(ids, LONGEST_ID)[ids.index(donor)])

    def owner(self, vertex: int) -> Player:
        """The player that owns the vertex, or the programme."""
        i = self.game.owner[vertex]
        return self.players[i] if i < len(self.players) else PROGRAMME

    def in_order(self, players: Iterable[int]) -> list[int]:
        """Player numbers in the game's own order."""
        return sorted(players, key=lambda i: self.players[i].place)

    def listed(self, players: Iterable[int]) -> str:
        """Such as 'Spain, Italy and Austria'."""
        return listed([self.players[i].name for i in self.in_order(players)])

"""How players and people are named on a page: short, distinct and harmless to the text around them.

A page that is handed on hides people. `Labels.person` alone decides whose id is shown, and `Labels.arranged`
puts a list in an order that follows from what is shown, since the game's own order is that of the ids.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from certcore.explain.giving import with_donor
from certcore.model.game import Game
from certcore.model.ids import as_id
from certcore.model.provenance import Provenance
from certcore.model.ranking.criteria import Criterion
from certcore.model.rerun.earlier_plan import Withdrawn
from certcore.support.errors import InputError, printable, require_choice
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


class Person(NamedTuple):
    """A pair or an altruist as the page shows it. Its ids are empty if they are hidden."""

    owner: Player
    pair: str  # or altruist
    donor: str | None = None  # who gives, if that needs saying

    @property
    def id(self) -> str:
        return with_donor(self.pair, self.donor)


@dataclass(frozen=True)
class Entry:
    """People in the order of giving, as one entry of a list."""

    people: tuple[Person, ...]
    is_cycle: bool = False
    weight: str = ""
    times: int = 1  # with their ids hidden, several entries can look the same


@dataclass(frozen=True)
class Audience:
    """Whose ids a page shows."""

    hides: bool = False
    player: str | None = None  # whose own are shown all the same

    @classmethod
    def of(cls, game: Game, anonymous: bool = False, for_player: str | None = None) -> "Audience":
        """Raises InputError for a player that the game lacks, or for both options."""
        if for_player is None:
            return cls(bool(anonymous))
        if anonymous:
            raise InputError("A page is anonymous or for one player: give only one of the two options.")
        require_choice("player", name := as_id(for_player), game.players)
        return cls(True, name)

    def source(self, source: Provenance | None) -> Provenance | None:
        """A file's name or an option may hold an id, and a digest lets a guess at a file be confirmed."""
        if source is None or not self.hides:
            return source
        return Provenance(warnings=("",) * len(source.warnings)) if source.warnings else None


EVERYONE = Audience()


class Labels:
    """The labels of one game, and of those who have withdrawn from it."""

    def __init__(
        self, game: Game, audience: Audience = EVERYONE, withdrawn: Iterable[Withdrawn] = ()
    ) -> None:
        self.game, self.audience = game, audience
        # A table of owners gives the players in the order of their first ids.
        names = game.names if audience.hides else list(game.players)
        self.named = {
            name: Player(label, code, COLOURS[place % len(COLOURS)], place)
            for place, (name, label, code) in enumerate(
                zip(names, _distinct(names, LONGEST_NAME), _codes(names))
            )
        }
        self.players = [self.named[name] for name in game.names]
        self.reader = None if audience.player is None else self.named[audience.player]
        self._owners = {name: self.owner(v) for v, name in enumerate(game.vertices)}
        for name, player, _ in withdrawn:
            self._owners[name] = PROGRAMME if player is None else self.named[player]

    def within(self, rest: Game) -> "Labels":
        """The same labels, by the vertex numbers of a game that lacks some of these people."""
        labels = copy(self)
        labels.game, labels.vertices = rest, [self.person(name).id for name in rest.vertices]
        return labels

    def name(self, player: str) -> str:
        return self.named[player].name

    @cached_property
    def _ids(self) -> dict[str, str]:
        shown = [v for v, owner in self._owners.items() if not self.audience.hides or owner is self.reader]
        return dict(zip(shown, _distinct(shown, LONGEST_ID)))

    @cached_property
    def vertices(self) -> list[str]:
        """The label of each vertex."""
        return [self.person(name).id for name in self.game.vertices]

    def person(self, name: str, donor: str | None = None) -> Person:
        """By id. The pair and its donor may both have withdrawn."""
        label = self._ids.get(name, "")
        if not label or donor is None:
            return Person(self._owners[name], label)
        left = self.game.donors_of(self.game.index[name]) if name in self.game.index else ()
        ids = list(dict.fromkeys([*(each.id for each in left), donor]))
        return Person(self._owners[name], label, _distinct(ids, LONGEST_ID)[ids.index(donor)])

    def arranged(self, entries: Iterable[Entry]) -> list[Entry]:
        """As given, unless the page hides people. Then no entry has a weight, by which it could be known."""
        if not self.audience.hides:
            return list(entries)

        def order(people: Sequence[Person]) -> list[tuple[int, str]]:
            return [(person.owner.place, person.id) for person in people]

        def plain(entry: Entry) -> Entry:
            people, starts = entry.people, range(len(entry.people) if entry.is_cycle else 1)
            return Entry(min((people[k:] + people[:k] for k in starts), key=order), entry.is_cycle)

        times = Counter(map(plain, entries))
        in_order = sorted(times, key=lambda entry: (order(entry.people), entry.is_cycle))
        return [replace(entry, times=times[entry]) for entry in in_order]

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

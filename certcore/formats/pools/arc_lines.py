"""Lines of `from to score` between numbered vertices, which PrefLib, kidney_solver and KEG share."""

import re
from collections.abc import Set

from certcore.formats.pool import Scores, score_of
from certcore.formats.pools.pool_building import require_size, zero_counts
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight

# Files list a vertex's arcs together, and a run of such lines is split at once.
_RUN = re.compile(r"(?m)^[ \t]*(?:[#,].*|(([^\s,]+)(?:[^\S\n]+|,|$)).*(?:\n\1.*){0,5000})")
_FIELDS = re.compile(r"(?:,\s*)?([^\s,]+)(\s*,\s*|\s+)([^\s,]+)[\s,]*")
_REMEMBERED = 10_000


class _Tails(dict[str, tuple[str, Weight]]):
    """What follows the first field of a line, parsed once for all the lines that end alike."""

    def __init__(self, ids: dict[str, str]) -> None:
        self.ids = ids
        self.zeros = False  # whether some score is 0 or less
        self._scores: dict[str, Weight] = {}
        self._separator = ","  # of the last line that was parsed in full

    def __missing__(self, tail: str) -> tuple[str, Weight]:
        number, _, score = tail.partition(self._separator)
        try:
            arc = self.ids[number], self._scores[score]
        except KeyError:
            arc = self._parse(tail)
        if len(self) < _REMEMBERED:
            self[tail] = arc
        return arc

    def _parse(self, tail: str) -> tuple[str, Weight]:
        fields = _FIELDS.fullmatch(tail.strip())
        if not fields:
            raise InputError("an arc is two vertex numbers and a score with a decimal point; mend the line")
        number, self._separator, score = fields.groups()
        arc = _vertex(self.ids, number), score_of(score)
        self.zeros |= arc[1] <= 0
        if len(self._scores) < _REMEMBERED:
            self._scores[score] = arc[1]
        return arc


def _vertex(ids: dict[str, str], number: str) -> str:
    if number not in ids:
        raise InputError(f"{quote(number)} is not the number of a vertex that the header counts; correct it")
    return ids[number]


def read_arcs(
    source: Source,
    start: int,
    ids: dict[str, str],
    promised: int,
    recipients: dict[str, str] | None = None,
    altruists: Set[str] = frozenset(),
) -> dict[str, Scores]:
    """The arcs from a position of the text on. `ids` maps a vertex's number there to its id, and so does
    `recipients` where those are numbered apart. Arcs to `altruists` are dummies.
    """
    arcs: dict[str, Scores] = {vertex: Scores() for vertex in ids.values()}
    tails, count = _Tails(ids if recipients is None else recipients), 0
    for run in _RUN.finditer(source.text, start):
        if run[1] is None:  # a comment, or a row that a spreadsheet left empty
            continue
        lines = ("\n" + run[0].lstrip()).split("\n" + run[1])[1:]
        if (count := count + len(lines)) > promised:
            continue  # and only count them
        try:
            scores = arcs[_vertex(ids, run[2])]
            new = Scores(map(tails.__getitem__, lines))
        except InputError as error:
            known = (
                0 if run[2] not in ids else next(i for i, tail in enumerate(lines) if not _fits(tails, tail))
            )
            position = run.start(1) + sum(len(run[1]) + len(tail) + 1 for tail in lines[:known])
            raise source.error(f"{error}. If the file was cut short, fetch it again.", position) from None
        giver = ids[run[2]]
        doubled = len(new) < len(lines)
        for altruist in altruists & new.keys():
            del new[altruist]
        if scores or doubled or (tails.zeros and min(new.values(), default=1) <= 0):
            found = [arc for arc in map(tails.__getitem__, lines) if arc[0] not in altruists]
            zero = next((f"the arc {quote([giver, b])}" for b, score in found if score <= 0), None)
            if zero and not zero_counts(source.account, source.name, zero):
                found = [arc for arc in found if arc[1] > 0]
            scores.add(found)
        else:
            arcs[giver] = new
    if count != promised:
        fault = f"the header counts {promised:,} arcs, but the file has {count:,}."
        raise source.error(f"{fault} Correct the count or, if the file was cut short, fetch it again.")
    return arcs


def header_counts(source: Source, vertices: str, arcs: str) -> tuple[int, int]:
    """The two counts of a header, if they are within the limits."""
    counts = int(vertices.lstrip("0")[:20] or 0), int(arcs.lstrip("0")[:20] or 0)
    with source.named_in_errors():
        require_size(*counts)
    return counts


def _fits(tails: _Tails, tail: str) -> bool:
    try:
        return bool(tails[tail])
    except InputError:
        return False

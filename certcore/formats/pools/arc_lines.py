"""Lines of `from to score` between numbered vertices, which PrefLib, kidney_solver and KEG share."""

import re
from collections.abc import Set

from certcore.formats.pool import Scores, score_of
from certcore.formats.pools.pool_building import require_size, zero_counts
from certcore.formats.text.source import OR_FETCH, Source, naming
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight

# Files list a vertex's arcs together, and a run of such lines is split at once.
_RUN = re.compile(r"(?m)^[ \t]*(?:[#,].*|(([^\s,]+)(?:[^\S\n]+|,|$)).*(?:\n\1.*){0,5000})")
_FIELDS = re.compile(r"(?:,\s*)?([^\s,]+)(\s*,\s*|\s+)([^\s,]+)[\s,]*")
_REMEMBERED = 10_000

Numbers = dict[str, str]  # a vertex's number in the text -> its id


class _Tails(dict[str, tuple[str, Weight]]):
    """What follows the first field of a line, parsed once for all the lines that end alike."""

    def __init__(self, ids: Numbers) -> None:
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
        if not (fields := _FIELDS.fullmatch(tail.strip())):
            raise InputError("an arc is two vertex numbers and a score with a decimal point; mend the line")
        number, self._separator, score = fields.groups()
        arc = _vertex(self.ids, number), score_of(score)
        self.zeros |= arc[1] <= 0
        if len(self._scores) < _REMEMBERED:
            self._scores[score] = arc[1]
        return arc


def _vertex(ids: Numbers, number: str) -> str:
    if number not in ids:
        raise InputError(f"{quote(number)} is not the number of a vertex that the header counts; correct it")
    return ids[number]


def read_arcs(
    source: Source, start: int, promised: int, givers: Numbers, recipients: Numbers, altruists: Set[str]
) -> dict[str, Scores]:
    """The arcs from a position of the text on. Those to `altruists` are dummies."""
    arcs: dict[str, Scores] = {vertex: Scores() for vertex in givers.values()}
    tails, count = _Tails(recipients), 0
    for run in _RUN.finditer(source.text, start):
        if run[1] is None:  # a comment, or a row that a spreadsheet left empty
            continue
        lines = ("\n" + run[0].lstrip()).split("\n" + run[1])[1:]
        if (count := count + len(lines)) > promised:
            continue  # and only count them
        unread = iter(lines)
        try:
            giver = _vertex(givers, run[2])
            new = Scores(map(tails.__getitem__, unread))
        except InputError as error:
            sound = lines[: max(0, len(lines) - len(list(unread)) - 1)]  # those before the fault
            position = run.start(1) + sum(len(run[1]) + len(tail) + 1 for tail in sound)
            raise source.error(f"{error}. If the file was cut short, fetch it again.", position) from None
        scores, doubled = arcs[giver], len(new) < len(lines)
        for altruist in altruists & new.keys():
            del new[altruist]
        if scores or doubled or (tails.zeros and min(new.values(), default=1) <= 0):
            found = [arc for arc in map(tails.__getitem__, lines) if arc[0] not in altruists]
            zero = next((f"the arc {quote([giver, b])}" for b, score in found if score <= 0), None)
            if zero and not zero_counts(source, zero):
                found = [arc for arc in found if arc[1] > 0]
            scores.add(found)
        else:
            arcs[giver] = new
    if count != promised:
        fault = f"the header counts {promised:,} arcs, but the file has {count:,}."
        raise source.error(f"{fault} Correct the count {OR_FETCH}")
    return arcs


def header_counts(source: Source, vertices: str, arcs: str) -> tuple[int, int]:
    """The two counts of a header, if they are within the limits."""
    counts = int(vertices.lstrip("0")[:20] or 0), int(arcs.lstrip("0")[:20] or 0)
    with naming(source.name):
        require_size(*counts)
    return counts

"""Lines of `from to score` between numbered vertices, which PrefLib, kidney_solver and KEG share."""

import re

from certcore.formats.pool import Scores, score_of, some
from certcore.formats.pools.pool_building import note_repeated_arcs, require_size
from certcore.formats.text.source import Source
from certcore.support.errors import InputError, quote
from certcore.support.exact_numbers import Weight
from certcore.support.plurals import counted

# Files list a vertex's arcs together, and a run of such lines is split at once.
_RUN = re.compile(r"(?m)^[ \t]*(?:[#,].*|(([^\s,]+)(?:[^\S\n]+|,|$)).*(?:\n\1.*){0,5000})")
_FIELDS = re.compile(r"(?:,\s*)?([^\s,]+)(\s*,\s*|\s+)([^\s,]+)[\s,]*")
_REMEMBERED = 10_000


class _Tails(dict[str, tuple[str, Weight]]):
    """What follows the first field of a line, parsed once for all the lines that end alike."""

    def __init__(self, ids: dict[str, str]) -> None:
        self.ids = ids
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
) -> dict[str, Scores]:
    """The arcs from a position of the text on. `ids` maps a vertex's number there to its id, and so does
    `recipients` where those are numbered apart.
    """
    arcs: dict[str, Scores] = {vertex: Scores() for vertex in ids.values()}
    tails, count = _Tails(ids if recipients is None else recipients), 0
    comments: list[str] = []
    for run in _RUN.finditer(source.text, start):
        if run[1] is None:  # a comment, or a row that a spreadsheet left empty
            comments += [run[0].strip()] if run[0].strip(" \t,") else []
            continue
        lines = ("\n" + run[0].lstrip()).split("\n" + run[1])[1:]
        count += len(lines)
        if count > promised:
            raise _miscounted(source, promised, "more")
        try:
            scores = arcs[_vertex(ids, run[2])]
            new = Scores(map(tails.__getitem__, lines))
        except InputError as error:
            known = (
                0 if run[2] not in ids else next(i for i, tail in enumerate(lines) if not _fits(tails, tail))
            )
            position = run.start(1) + sum(len(run[1]) + len(tail) + 1 for tail in lines[:known])
            line = quote(run[1] + lines[known])
            raise source.error(
                f"{line}: {error}. If the file was cut short, fetch it again.", position
            ) from None
        if scores or len(new) < len(lines):
            scores.add(map(tails.__getitem__, lines))
        else:
            arcs[ids[run[2]]] = new
    if count < promised:
        raise _miscounted(source, promised, f"{count:,}")
    note_lines(source, comments)
    if repeated := count - sum(map(len, arcs.values())):
        note_repeated_arcs(source, repeated)
    return arcs


def note_lines(source: Source, lines: list[str]) -> None:
    if lines:
        source.account.note(f"{source.name}: did not use {counted(len(lines), 'line')}: {some(lines)}.")


def header_counts(source: Source, vertices: str, arcs: str) -> tuple[int, int]:
    """The two counts of a header, if they are within the limits."""
    counts = int(vertices.lstrip("0")[:20] or 0), int(arcs.lstrip("0")[:20] or 0)
    try:
        require_size(*counts)
    except InputError as error:
        raise source.error(str(error)) from None
    return counts


def _fits(tails: _Tails, tail: str) -> bool:
    try:
        return bool(tails[tail])
    except InputError:
        return False


def _miscounted(source: Source, promised: int, found: str) -> InputError:
    return source.error(
        f"the header counts {promised:,} arcs, but the file has {found}. "
        "Correct the count or, if the file was cut short, fetch it again."
    )

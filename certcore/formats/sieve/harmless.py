"""What an unused column may hold without saying which rows count. Anything else is refused."""

import re
from collections import Counter
from collections.abc import Iterable

from certcore.formats.tables.cells import cell_text, is_missing, number_key, yes_or_no
from certcore.formats.tables.headings import folded, kind_of

_FEW, _MOST_KEPT = 12, 2000  # different values
_DAY, _MONTH = r"\d{1,4}(?:st|nd|rd|th)?", r"[^\W\d_]{3,9}\.?"
_DATE = (
    rf"(?:\d{{1,4}}[-./] ?\d\d?[-./] ?|{_DAY}[-. ]+{_MONTH}[-, ]+|{_MONTH} {_DAY},? )\d{{1,4}}\.?"
    r"(?:[ T,]+\d\d?:\d\d[-+\w:. ]{0,20})?"
)
# A solver's 0 and 1 come with rounding noise, and 99 stands for a missing code.
_KINDS = re.compile(
    rf"(?P<date>{_DATE})|(?P<zero>[-+]?0+(?:[.,]0*|[.,]0{{6}}\d*)?%?|-?\d[.,]?\d*[eE]-(?:0*[6-9]|0*[1-9]\d+))"
    r"|(?P<code>[-+−]?(?:0*\d(?:[.,]0*|[.,](?:0{6}|9{6})\d*)?|9{2,4}(?:[.,]0*)?))"
    r"|(?P<number>[-+−]?[.,]?\d[\d.,'’ ]{0,40}(?:[eE][-+]?\d+)?%?)"
)
ABO = re.compile(r"(a[12]?b?|b|o|0) ?(rh)?d? ?([-+−]|pos\w*|neg\w*)?")
_SEXES = {"m", "f", "w", "d", "male", "female", "man", "woman", "männlich", "weiblich", "other"}
_PLAIN_NO = {"incompatible", "positive", "cancelled", "canceled", "withdrawn", "failed"}
_ROW_LABELS = re.compile(r"unnamed0\d?|index|rownames?|row|no|nr|id|key")
_FIRST_LABELS = ("", "1", "x")  # as pandas and R head a first column


class Tally:
    """The cells of one column, in bounded memory."""

    def __init__(self) -> None:
        self.counts = Counter[str]()  # of a long column, only the commonest
        self.kinds = Counter[str]()
        self.negative = False

    def add(self, cells: Iterable[str]) -> None:
        batch = Counter(cells)
        for cell, count in batch.items():
            found = _KINDS.fullmatch(text := cell.strip())
            self.kinds[found.lastgroup or "" if found else "blank" if is_missing(text) else "text"] += count
            self.negative |= found is not None and text[0] in "-−"
        self.counts.update(batch)
        if len(self.counts) > _MOST_KEPT:
            self.counts = Counter(dict(self.counts.most_common(100)))

    def values(self) -> Counter[str]:
        """With one spelling for each, the empty one included."""
        spelling, values = dict[str, str](), Counter[str]()
        for cell, count in self.counts.most_common():
            values[spelling.setdefault(number_key(text := cell_text(cell)), text)] += count
        return values

    @property
    def could_deny(self) -> bool:
        """Whether, as scores, these would say that some rows are no transplants."""
        return bool(self.kinds["number"] and not self.kinds["text"] and (self.kinds["zero"] or self.negative))

    def is_harmless(self, heading: str, column: int) -> bool:
        kinds, rows = self.kinds, self.kinds.total()
        values = {text.casefold(): count for text, count in self.values().items() if not is_missing(text)}
        commonest, numbers = max(values.values(), default=0), kinds["zero"] + kinds["code"] + kinds["number"]
        if not values or kinds["date"] == rows:
            return bool(values) or len(self.values()) < 2
        if commonest == rows:
            return _PLAIN_NO.isdisjoint(values) and yes_or_no(next(iter(values))) is not False
        if _describes_bodies(set(values), heading, kinds["blank"]):
            return True
        if 2 * kinds["blank"] >= rows:
            return False
        if _are_labels(heading, column, values, rows):
            return True
        if numbers + kinds["blank"] == rows:
            return kinds["number"] > 0 and len(values) - bool(kinds["zero"]) > 1
        # A word among numbers or dates marks its row, and so does any text beside a usual one.
        texts = len({re.sub(_DATE, "", text[:200]) for text in values})
        many = texts > _FEW or (texts > max(3, rows / 2) and not kinds["blank"])
        return many and 2 * kinds["text"] > rows and 3 * commonest <= rows


def _describes_bodies(values: set[str], heading: str, blank: int) -> bool:
    """Blood groups or sex. A and B alone could be any code."""
    if values <= _SEXES:
        return not {"m", "male", "man", "männlich"}.isdisjoint(values) and len(values) > 1
    headed = re.search("blood|blut|bloed|sang|abo", folded(heading)) is not None
    plain = len(values) > 2 or (not blank and not {"o", "ab"}.isdisjoint(values))
    return all(map(ABO.fullmatch, values)) and (headed or plain)


def _are_labels(heading: str, column: int, values: dict[str, int], rows: int) -> bool:
    """Numbers for the rows, or further ids and names of people."""
    word, commonest = folded(heading), max(values.values())
    headed = _ROW_LABELS.fullmatch(word) or (column == 0 and word in _FIRST_LABELS)
    if commonest == 1 and all(map(str.isdigit, values)) and (headed or len(values) > 3):
        return True
    of_people = kind_of(re.sub(r"\d", "", word)) in ("donor", "paired", "recipient", "pair", "id")
    flags = all(yes_or_no(value) is not None for value in values)
    return (of_people or word.endswith("name")) and not flags and 2 * commonest <= rows

"""Ids, flags and missing values, as people type them and as spreadsheets change them."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import Any

from certcore.support.errors import InputError, quote, some
from certcore.support.table_writing import storable, unguarded

GROUPED_OR_DECIMAL = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_WHOLE = re.compile(r"(-?[0-9]+)[.,]0+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*")
_SCIENTIFIC = re.compile(r"([0-9])(?:[.,]([0-9]+))?[eE]\+([0-9]{2})")
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,30}[.,]?[0-9]{0,30}|[.,][0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?")
_ROUNDED_FROM = 11  # a spreadsheet shortens numbers from this power of ten on
_MOST_DIGITS = 15  # that it keeps
_YES = {"1", "true", "t", "yes", "y", "x", "✓", "✔", "ja", "wahr", "waar", "sant", "oui", "vrai", "sí", "sì"}
_YES |= {"si", "sim", "vero", "verdadero", "tak", "prawda", "ano", "igen", "да", "истина"}
_NO = {"0", "false", "f", "no", "n", "✗", "✘", "nein", "nee", "nej", "nei", "falsch", "onwaar", "falskt"}
_NO |= {"non", "faux", "não", "falso", "nie", "fałsz", "ne", "nem", "ложь"}
_NOTHING = {"–", "—", "?", ".", "\\n", "na", "n/a", "n.a.", "<na>", "nan", "-nan"}
_NOTHING |= {"none", "null", "(null)", "nil", "missing", "undefined"}
_NOTHING |= {"(blank)", "(empty)", "(leer)", "(vide)", "(vuoto)", "(en blanco)", "(leeg)", "(пусто)"}
_NOTHING |= {"k.a.", "n/v", "n.v.", "n.v.t.", "nvt", "n/d", "n.d.", "s/o", "s/d", "b/d", "brak", "н/д"}
_NOTHING |= {"keine", "keiner", "aucun", "aucune", "ninguno", "nessuno", "nenhum", "geen", "ingen", "нет"}
# A spreadsheet's errors are translated, but most keep the shape of #REF! or #N/A.
_ERROR = re.compile(
    r"(?i)#[¡¿]?(?:[^\W\d]|[/. ])+0?[!?]|#[^\W\d_]{1,2}[/.][^\W\d_]{1,2}\.?|#{2,}|err:5\d\d"
    r"|#(?:na|nv|nd|yok|hiányzik|není_k_dispozici|nedostupný|getting_data|brak|saknas|puuttuu)"
)


def is_error(text: str) -> bool:
    """Whether a formula failed here. Unlike a missing value, that does not say that there is none."""
    return _ERROR.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.casefold() in _NOTHING or text == "NaT" or not text.strip("-:")


def tidy(cell: str) -> str:
    """The text without stray spaces and invisible characters, and with one spelling of each accent."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return " ".join(cell.split())


def cell_text(cell: str) -> str:
    """The text of a cell. Exports write ="007" so that a spreadsheet keeps the zeros."""
    kept = re.fullmatch(r'="([^"]*)"', cell.strip())
    return tidy(kept[1] if kept else unguarded(cell.strip()))


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or holds what programs write for nothing. Ask first whether it is an id."""
    return is_missing(cell_text(cell))


def yes_or_no(cell: str) -> bool | None:
    """What a flag says, or None if it is no flag."""
    text = cell_text(cell).casefold().removesuffix(".0")
    if text in _YES:
        return True
    return False if text in _NO or is_missing(text) else None


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def whole_number(text: str) -> str | None:
    """The digits of a whole number in any spelling, such as 3e3 or +7. Some of those may be labels too."""
    if not is_number(text) or text.isdigit() or GROUPED_OR_DECIMAL.fullmatch(text):
        return None
    number = Decimal(text.replace(",", "."))
    return str(int(number)) if number == int(number) and number.adjusted() < _MOST_DIGITS else None


def readings(text: str) -> list[str]:
    """The whole numbers that a spreadsheet may have shown so: 7 for 7.0, but both 7 and 7000 for 7,000."""
    found = [whole[1]] if (whole := _WHOLE.fullmatch(text)) else []
    if grouped := _GROUPED.fullmatch(text):
        found.append(text.replace(grouped[1], ""))
    if scientific := _SCIENTIFIC.fullmatch(text):
        decimals, power = scientific[2] or "", int(scientific[3])
        if len(decimals) < power >= _ROUNDED_FROM:
            raise InputError(f"a spreadsheet has rounded the id {quote(text)}. Enter it again, as text.")
        if len(decimals.rstrip("0")) <= power:
            found.append(scientific[1] + decimals.ljust(power, "0")[:power])
    return found


def number_key(text: str) -> str:
    """The same for ids or values that differ only in case, or in how a number is written."""
    return name_key(whole_number(text) or text)


def plain_id(cell: str) -> str:
    """The id in a cell when there is no pool to look it up in, or '' if the cell has none."""
    text = cell_text(cell)
    if is_error(text):
        raise InputError(f"{quote(text)} is a spreadsheet's error, and no id. Mend the formula that gave it.")
    if is_missing(text):
        return ""
    numbers = readings(text)
    if len(numbers) > 1:
        raise InputError(f"the id {quote(text)} could be {' or '.join(numbers)}. Format its column as text.")
    # 1.234 may be a label with a point in it.
    return numbers[0] if numbers and not ("." in text and GROUPED_OR_DECIMAL.fullmatch(text)) else text


def number_ids(ids: Collection[str]) -> dict[str, str]:
    """The digits of those that are respelt. 3e3 is 3000 among numbers, but a label among such as 3f3."""
    if not (all(map(is_number, ids)) and any(map(str.isdigit, ids))):
        return {}
    return {own: number for own in ids if (number := whole_number(own))}


def id_key(text: str) -> str:
    """The same for ids that a spreadsheet does not keep apart, such as 7, 007 and 7.0."""
    text = tidy(unicodedata.normalize("NFKC", text))
    if (whole := _WHOLE.fullmatch(text)) and not _GROUPED.fullmatch(text):
        text = whole[1]
    return text.lstrip("0") or "0" if text.isascii() and text.isdigit() else text


def name_key(name: str) -> str:
    """The same for two spellings of one owner."""
    return id_key(name).casefold().replace("’", "'")


def shape(cell: str) -> str:
    """The same for the ids of one series, such as v1 and v27, or a and b."""
    return re.sub(r"[0-9][0-9.]*|(?<![^\W\d_])[^\W\d_]$", lambda part: "0a"[part[0].isalpha()], tidy(cell))


def count_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or the same from 1."""
    return any(all(cell.strip() == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


class Ids:
    """Finds the id of a pool that a cell means."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.known = dict.fromkeys(ids)
        self._written = {storable(known): known for known in self.known} | {v: v for v in self.known}
        self._alike: dict[str, list[str]] = {}
        for known in self.known:
            self._alike.setdefault(id_key(storable(known)), []).append(known)

    def find(self, cell: str) -> str | None:
        """The id, or None if the pool has none like it. Raises InputError if it has several."""
        text = cell_text(cell)
        for spelling in (unguarded(cell), cell, text):
            if spelling in self._written:
                return self._written[spelling]
        spellings = list(dict.fromkeys(filter(None, [text, *readings(text), whole_number(text)])))
        alike = (known for key in dict.fromkeys(map(id_key, spellings)) for known in self._alike.get(key, []))
        found = [spelling for spelling in spellings if spelling in self.known] or list(alike)
        if len(found) > 1:
            raise InputError(f"the id {quote(cell)} could be any of {some(found)}. Write it in full.")
        return found[0] if found else None

    def __contains__(self, cell: Any) -> bool:
        """Whether the cell is meant as an id, even if it is not clear which."""
        try:
            return self.find(cell) is not None
        except InputError:
            return True

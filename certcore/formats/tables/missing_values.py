"""What programs and people write where they have no value. None of it is ever an id or an owner."""

import re
from collections.abc import Collection

_NOTHING = {
    *("–", "—", "?", ".", "\\n", "na", "n/a", "n.a.", "<na>", "nan", "-nan"),
    *("none", "null", "(null)", "nil", "missing", "undefined"),
    *("(blank)", "(empty)", "(leer)", "(vide)", "(vuoto)", "(en blanco)", "(leeg)", "(пусто)"),
    *("k.a.", "n/v", "n.v.", "n.v.t.", "nvt", "n/d", "n.d.", "s/o", "s/d", "b/d", "brak", "н/д"),
    *("keine", "keiner", "aucun", "aucune", "ninguno", "nessuno", "nenhum", "geen", "ingen", "нет"),
}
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


def means_namibia(names: Collection[str]) -> bool:
    """Whether NA is among these owners' names as the code of a country, beside others such as ZA."""
    return "NA" in names and any(re.fullmatch("[A-Z]{2,3}", name) and not is_missing(name) for name in names)

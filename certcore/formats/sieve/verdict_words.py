"""Headings and values which say that a row does not count. What no list knows still gets a warning."""

import re
import unicodedata

from certcore.formats.tables.typed_names import yes_or_no

# Stems, without accents, in the languages of the European programmes.
_WITHDRAWN = (
    r"cancell?ed|cancel|withdr[ae]wn?|inactive|suspended|excluded?|removed|deleted|ineligible|on hold|dropped"
    r"|abgesagt\w*|storniert\w*|zuruckgezogen\w*|ausgeschlossen\w*|gestrichen|ina[ck]ti[efv]\w*|annul+e\w*"
    r"|retiree?s?|exclue?s?|cancel+a[dt][oa]s?|annullat[oaie]|anulad[oa]s?|retirad[oa]s?|exclu(id|s)[oa]s?"
    r"|ritirat[oa]|geannuleerd|ingetrokken|anulowan\w+|wycofan\w+|zrusen\w*|installd|aflyst|avlyst|peru(u)?t+u"
    r"|torolve|отмен\w+|исключ\w+|ακυρ\w+"
)
_FAILED = (
    r"incompatible|(in|un|o|u)[ck]ompatib\w+|incompativel|incompatibel\w*|unvertraglich\w*|niezgodn\w+"
    r"|nekompatib\w+|несовместим\w*|ασυμβατ\w+|uyumsuz|infeasible|unsuitable|unacceptable|impossible|invalid"
    r"|rejected|declined|refused|denied|forbidden|failed|fail|aborted|abandoned|unselected|unmatched|postponed"
    r"|abgelehnt|refusee?s?|rejetee?s?|rechazad[oa]s?|rifiutat[oa]|rejeitad[oa]|afgewezen|odrzucon\w+"
    r"|(not|non|no|nicht|niet|pas|nao|ikke|inte|ej) ([ck]ompati\w+|feasible|possible|suitable|selected|chosen"
    r"|matched|match|done|performed|approved|accepted|eligible)"
    r"|(positive|pos) (cross ?match|xm)|(cross ?match|xm) (positive|pos)"
)
_GONE = rf"{_WITHDRAWN}|died|dead|not active|verstorben|decedee?|fallecid[oa]|overleden"
# Near its start, or the cell is a history such as 'first graft removed'.
_OF_PEOPLE = rf"(?m)^ ?((\w+ )?({_GONE})\b|(deceased|transplanted) ?$)"
_OF_LINKS = rf"\b({_WITHDRAWN}|{_FAILED})\b"  # compiled on first use, as most runs have no spare column

# Headings under which yes means that the row counts, and under which it means that it does not.
_ACTIVE = r"active|a[ck]ti[efv]\w*|eligible|included?|keep|available|enabled|in ?pool"
_FITS = (
    r"[ck]ompati\w+|feasible|possible|suitable|acceptable|allowed|valid|viable|approved|accepted|confirmed"
)
_CHOSEN = r"selected|chosen|matched|in ?matching|in ?solution|in ?plan|used?|done|performed|transplanted"
_CROSSMATCH = r"cross ?match|xm|[fv]c?xm|kreuzprobe"
_STAGE = (
    r"((match|matching|final|arc|edge|exchange|transplant|offer|test|row) ?)?"
    r"(status|statut|stato|estado|results?|resulta(t|at|do)|risultato|esito|ergebnis|outcome|decision|verdict)"
    r"|((match|matching) ?)?(round|run)( ?(id|no|number))?|runde|arrival|departure"
)


def plain_words(text: str) -> str:
    """Lower case without accents, with one space between words. Lines stay apart."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    text = (
        "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        if not text.isascii()
        else text
    )
    return re.sub(r"(?:[^\w\n]|_)+", " ", text.casefold()).strip()


def has_verdict(values: str, of_people: bool) -> bool:
    """Whether one of the values, each in a line, says that its row does not count.

    Every pair of a pool is incompatible, so of people only the words for leaving say that.
    """
    return re.search(_OF_PEOPLE if of_people else _OF_LINKS, plain_words(values)) is not None


def heads_verdicts(heading: str, of_people: bool, are_measures: bool) -> bool:
    """Whether rows that differ under this heading are unlikely to all count.

    `are_measures` says that its values are numbers such as a compatibility score or a chance of failure.
    """
    words = plain_words(heading[:200]).removeprefix("is ")
    if of_people:
        return re.fullmatch(f"(is)?({_ACTIVE}|{_WITHDRAWN})", words) is not None
    if re.fullmatch(f"(is)?({_ACTIVE}|{_CHOSEN}|{_STAGE}|{_FITS}|{_CROSSMATCH})", words):
        return True
    hinted = re.search(rf"\b({_FITS}|{_CROSSMATCH}|cancel\w*|exclusion|withdrawal|rejection)\b", words)
    return not are_measures and bool(hinted or re.search(_OF_LINKS, words))


def heads_a_stage(heading: str) -> bool:
    return re.fullmatch(f"(pair |patient )?({_STAGE}|state)", plain_words(heading[:200])) is not None


def denies(heading: str, value: str, of_people: bool) -> bool:
    """Whether this value, under such a heading, says that the row does not count."""
    words = plain_words(heading[:200]).removeprefix("is ")
    if re.search(rf"\b({_CROSSMATCH})\b", words) and re.fullmatch(r"pos\w*|\+", value.casefold()):
        return True
    if has_verdict(words, of_people):
        return yes_or_no(value) is True
    return (
        bool(value)
        and yes_or_no(value) is False
        and bool(re.search(rf"\b({_ACTIVE}|{_FITS}|{_CHOSEN})\b", words))
    )

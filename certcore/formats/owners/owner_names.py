"""The names of owners, as people spell them."""

import re
import unicodedata
from collections import Counter

from certcore.formats.account import Account, option
from certcore.formats.tables.cells import is_error, is_missing, name_key, tidy
from certcore.model.ids import in_order
from certcore.support.errors import quote, some

_STROKES = str.maketrans("łøđħı", "lodhi")  # letters whose mark Unicode does not take for an accent
_ACCENTS_AND_PUNCTUATION = re.compile(r"[\u0300-\u036f]|(?<!\d)[-–.,;:!?'\"()/_ ]|[-–.,;:!?'\"()/_ ](?!\d)")


def names_nobody(name: str) -> bool:
    return is_missing(tidy(name)) or is_error(tidy(name))


def doubt_owners(account: Account, source: str, headings: list[str]) -> None:
    ways = {option("--owner-property", tidy(heading)): "it is that one" for heading in headings}
    account.doubt(source, f"{some(headings)} could each name the owners.", ways)


def group_by_owner(owner: dict[str, str], source: str, account: Account) -> dict[str, list[str]]:
    """What each player owns. Names that differ only in case, spaces or zeros are one, as most often spelt."""
    spellings: dict[str, Counter[str]] = {}
    for name, count in Counter(owner.values()).items():
        spellings.setdefault(name_key(name), Counter())[tidy(name)] += count
    usual, by_letters = {}, dict[str, str]()
    for key, counts in spellings.items():
        name = usual[key] = min(counts, key=lambda name: (-counts[name], not name.istitle(), name))
        if len(counts) > 1:
            account.note(f"{source}: took {some(sorted(counts))} for one player, {quote(name)}.")
        letters = _ACCENTS_AND_PUNCTUATION.sub("", unicodedata.normalize("NFKD", key).translate(_STROKES))
        if (other := by_letters.setdefault(letters, name)) != name and any(map(str.isalpha, letters)):
            fault = f"{quote(other)} and {quote(name)} could be one owner."
            account.doubt(source, f"{fault} Spell them alike or, if they are two, less alike.", {})
    player = {name: usual[name_key(name)] for name in set(owner.values())}
    players: dict[str, list[str]] = {name: [] for name in sorted(usual.values())}
    for pair in in_order(owner):
        players[player[owner[pair]]].append(pair)
    return players

"""From words to a command that the user can paste, and from a user's command to its words."""

import re
import shlex
from collections.abc import Iterable

from certcore.support.system.host import on_windows

# Only a whole word can be in single quotation marks, since a path may hold an apostrophe.
_WINDOWS_WORD = re.compile(r"""'([^']*)'(?!\S)|((?:"[^"]*"|[^\s"])+)|(")""")


def command_line(words: Iterable[str]) -> str:
    """For this system's shell."""
    return " ".join(map(as_word, words))


def as_word(text: str) -> str:
    """The text as one word for this system's shell. On Windows, for cmd and PowerShell at once.

    No quotation there keeps both from expanding a `%`, a `$` or a backtick.
    """
    if not on_windows():
        return as_posix_word(text)
    if re.fullmatch(r"[\w=.:+/\\-]+", text):
        return text
    # Backslashes count only before a quotation mark, which both shells let stand doubled.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""') + '"'


def as_posix_word(text: str) -> str:
    """If possible in the quotation marks that Windows takes too. Files hold this form on every system."""
    if re.fullmatch(r"[\w=.,+/-]+", text):
        return text
    if not text.isprintable():  # it would be shown as an escape, so use the quotes that read those
        plain = (
            c if c.isprintable() and c not in "\\'" else "".join(f"\\x{b:02x}" for b in _bytes(c))
            for c in text
        )
        return f"$'{''.join(plain)}'"
    return f'"{text}"' if not re.search(r'["$`\\!]', text) else shlex.quote(text)


def _bytes(character: str) -> bytes:
    return character.encode(
        errors="surrogateescape" if "\udc80" <= character <= "\udcff" else "surrogatepass"
    )


def split_command(command: str) -> list[str]:
    """Raises ValueError if a quotation is not closed. On Windows a backslash is part of a path."""
    if not on_windows():
        return shlex.split(command)
    found = _WINDOWS_WORD.findall(command)
    if any(unclosed for *_, unclosed in found):
        raise ValueError("No closing quotation")
    return [single or other.replace('"', "") for single, other, _ in found]

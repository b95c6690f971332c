"""DIMACS CNF as people write it: comments, clauses across lines, a closing % or no header."""

import re
from collections.abc import Iterator

from certcore.support.errors import InputError, quote

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")
_COMMENT = re.compile(r"^\s*[cC].*|\s[cC](\s.*)?$|#.*")


def read_clauses(text: str, source: str) -> list[tuple[int, list[int]]]:
    """Each clause, with the line on which it starts. `source` names the file in errors."""
    lines = list(_content(text, source))
    if not lines:
        raise InputError(f"{source}: holds no formula. Write DIMACS CNF, such as 'p cnf 2 1' and '1 -2 0'.")
    header = _HEADER.fullmatch(lines[0][1])
    clauses: list[tuple[int, list[int]]] = []
    closed = True
    for number, line in lines[1:] if header else lines:
        for word in line.split():
            literal = _literal(word, f"{source}, line {number}", int(header[1]) if header else None)
            if closed:
                clauses.append((number, []))
            closed = literal == 0
            if literal:
                clauses[-1][1].append(literal)
    if header and int(header[2]) != len(clauses):
        raise InputError(
            f"{source}, line {lines[0][0]}: the header's count of clauses is {header[2]}, but the file has "
            f"{len(clauses)}. End each clause with one 0, or correct the header."
        )
    if not closed:
        raise InputError(
            f"{source}, line {clauses[-1][0]}: this clause never ends. "
            "If the file is whole, end each clause with 0."
        )
    return clauses


def _content(text: str, source: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither blank, nor comments, nor the closing % with its stray 0."""
    ended = False
    for number, whole in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        line = _COMMENT.sub("", whole.strip()).strip()
        if line.startswith("%"):
            ended, line = True, line[1:].strip()
        if ended and line not in ("", "0"):
            raise InputError(
                f"{source}, line {number}: {quote(line)} comes after a %, which ends the formula. "
                "Remove the %; comments start with c."
            )
        if line and not ended:
            yield number, line


def _literal(word: str, place: str, variables: int | None) -> int:
    if not _NUMBER.fullmatch(word):
        raise InputError(
            f"{place}: {quote(word)} is not a literal. Write one header such as 'p cnf 2 1', "
            "then clauses such as '1 -2 0'; comments start with c."
        )
    literal = int(word)
    if variables is not None and abs(literal) > variables:
        raise InputError(
            f"{place}: variable {abs(literal)} is beyond the {variables} that the header declares. "
            "Correct one of the two."
        )
    return literal

"""Checking files and folders, with one verdict line for each certificate."""

import glob
import os
import re
import stat
import sys
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from certcore.checker.certificate_file import AnyCertificate, check, read_any_certificate
from certcore.checker.fields import step
from certcore.model.certificate import Certificate
from certcore.model.provenance import NOT_PROVED, Provenance
from certcore.model.ranking.criteria import criterion_named
from certcore.support.errors import InvalidCertificate, Unproved, Unreadable, printable
from certcore.support.plurals import counted

_MARK = re.compile(rb'"format"\s*:\s*"certcore-certificate')
_PROOF = re.compile(rb'"proof"\s*:')
_OBJECT = re.compile(rb"[\xef\xbb\xbf\xfe\xff]*\s*({|$)")  # after any byte order mark
_DRAFT = re.compile(r"\..*\.[0-9a-f]{8}\.part")  # what a run that was killed had not finished writing

# Returns the names of the files that a certificate is about, or raises InvalidCertificate.
Compare = Callable[[AnyCertificate], list[str]]
Afterwards = Callable[[Path, AnyCertificate], int]


def check_paths(
    paths: Sequence[Path],
    compare: Compare | None = None,
    limit_work: bool = True,
    afterwards: Sequence[Afterwards] = (),
) -> int:
    """Print the verdicts and return the exit status: the first of 4, 1, 2, 3 and 0 that any of them has.

    All of `afterwards` follow each verdict of valid or not proved, and their statuses count for its file.
    """
    statuses: Counter[int] = Counter()
    skipped = 0
    for path in (match for given in paths for match in _matches(given)):
        files, others, errors = _search(path) if os.path.isdir(path) else ([path], 0, [])
        skipped += others
        for error in errors:
            print(printable(f"Error: {error}"), file=sys.stderr)
            statuses[2] += 1
        for file in files:
            status, lines, certificate = _verdict(file, compare, limit_work)
            print(*map(printable, lines), sep="\n", file=sys.stderr if status == 2 else sys.stdout)
            later = [] if certificate is None else [each(file, certificate) for each in afterwards]
            statuses[_gravest([status, *later])] += 1
    if skipped:
        print(f"Skipped {counted(skipped, 'other file')}, with no sign of being a certificate.")
    if statuses.total() > 1:
        counts = (
            f"{statuses[0]} valid, {statuses[1]} invalid, {statuses[2]} unreadable, {statuses[3]} not proved"
        )
        print(f"{counts}, {statuses[4]} contradicted." if statuses[4] else f"{counts}.")
    return _gravest(statuses)


def _gravest(statuses: Collection[int]) -> int:
    return next((status for status in (4, 1, 2, 3) if status in statuses), 0)


def _matches(path: Path) -> list[Path]:
    """The paths that * and ? stand for, which the shells of Windows leave to the program."""
    if os.path.lexists(path):
        return [path]
    return sorted(map(Path, glob.glob(str(path).replace("[", "[[]")))) or [path]


def _search(folder: Path) -> tuple[list[Path], int, list[str]]:
    """The certificates in and below a folder, the number of other files, and what could not be looked at."""
    files, others, errors = [], 0, []
    pending, seen = [folder], set()
    while pending:
        path = pending.pop()
        try:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                if (real := os.path.realpath(path)) not in seen:  # links may lead in a circle
                    seen.add(real)
                    pending += sorted(path.iterdir(), reverse=True)
            elif stat.S_ISREG(mode) and seems_a_certificate(path):  # reading a pipe might never end
                files.append(path)
            else:
                others += 1
        except OSError as error:
            remedy = "Mend or remove the link" if os.path.islink(path) else "Make it readable, or move it"
            errors.append(f"{path}: cannot be read ({error.strerror}), so it was not checked. {remedy}.")
    if not files and not errors:
        errors.append(f"{folder}: no certificate in this folder. Check the path.")
    return files, others, errors


def seems_a_certificate(path: Path) -> bool:
    """By its name or its marks. It may still be unreadable or invalid."""
    name = path.name.lower()
    if name.endswith(".cert.json"):
        return True
    if _DRAFT.fullmatch(name):
        return False
    with open(path, "rb") as stream:
        text = b""
        lacking = [_MARK] if name.endswith(".json") else [_MARK, _PROOF]  # a log may hold a summary
        while piece := stream.read(1 << 20):
            first = not text
            text = text[-1000:] + piece.replace(b"\0", b"")  # as ASCII, if it is UTF-16 or UTF-32
            if first and not name.endswith(".json") and not (text and _OBJECT.match(text)):
                return False  # prose or code may quote the mark
            if not (lacking := [mark for mark in lacking if not mark.search(text)]):
                return True
    return False


def _verdict(
    path: Path, compare: Compare | None, limit_work: bool
) -> tuple[int, list[str], AnyCertificate | None]:
    """The status, the lines to print, and the certificate if no step of it is false."""
    try:
        certificate = read_any_certificate(path)
        about = f"{path}: with {certificate.game.allowed} allowed,"
        with step(str(path)):
            below = [f"  is about: {name}" for name in (compare(certificate) if compare else ())]
            below += _stated(certificate.source)
            try:
                checked = check(certificate, limit_work=limit_work)
            except Unproved as error:
                return 3, [f"NOT PROVED: {about} {error}.", *below], certificate
    except Unreadable as error:
        return 2, [f"Error: {error}"], None
    except InvalidCertificate as error:
        return 1, [f"INVALID: {error}."], None
    relied = [f"  relies on: {theorem}" for theorem in checked.theorems]
    return 0, [f"VALID: {about} {claim(certificate)}.", *relied, *below], certificate


def _stated(source: Provenance | None) -> list[str]:
    if source is None:
        return []
    return [
        f"  source, as the certificate states it. {NOT_PROVED}",
        *(f"    file: {name}, SHA-256 {digest}" for name, digest in source.files),
        *([f"    options: {' '.join(source.options)}"] if source.options else []),
        *(f"    warning: {warning}" for warning in source.warnings),
    ]


def claim(certificate: AnyCertificate) -> str:
    """What a proved certificate says, in words."""
    if not isinstance(certificate, Certificate):
        return (
            "K, K0, L, L*, the pairs, their δ-paths and the cliques are as stated, and a matching is in the "
            "strong core exactly when it meets the stated lower bounds"
        )
    stability, slack = certificate.stability, certificate.slack
    standing = counted(len(certificate.standing), "kept exchange")
    kept = (
        f"; every plan has the {standing} with the same donors, and the rest is everyone else"
        * stability.of_rest
    )
    if certificate.answer == "empty":
        return f"{stability.name} is empty{kept}"
    if certificate.answer == "in-core":
        return f"the matching is in {stability.name}"
    if certificate.answer == "blocked":
        most = f", and the least slack that it needs is {slack}" if certificate.slack_lower_bound else ""
        return f"the matching is blocked, so it is not in {stability.name}{most}"
    least = "; no matching needs less slack" if certificate.slack_lower_bound else ""
    return f"the matching is in {stability.name}, and {_optimum(certificate)}{least}{kept}"


def _optimum(certificate: Certificate) -> str:
    rivals = f"none in {certificate.stability.short_name}"
    first, *later = (criterion_named(own.name).beating(own.value) for own in certificate.ranking or ())
    return f"{rivals} has {first}" + "".join(f", or ties so far and has {beating}" for beating in later)

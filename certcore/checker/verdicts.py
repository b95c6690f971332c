"""Checking files and folders, with one verdict line for each certificate."""

import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from certcore.checker.certificate_file import check, read_certificate
from certcore.checker.fields import step
from certcore.model.certificate import NEAR, Certificate
from certcore.model.game import Game
from certcore.model.provenance import NOT_PROVED, Provenance
from certcore.support.errors import InputError, InvalidCertificate, Unproved, printable
from certcore.support.exact_numbers import decimal_text
from certcore.support.plurals import counted

_MARK = re.compile(rb'"format"\s*:\s*"certcore-certificate/')


def check_paths(paths: Sequence[Path], game: Game | None = None, limit_work: bool = True) -> int:
    """Print the verdicts and return the exit status: 1 if any is invalid, else 2, else 3, else 0."""
    statuses: Counter[int] = Counter()
    for path in paths:
        files = list(_certificates_in(path)) if path.is_dir() else [path]
        if not files:
            print(
                printable(f"Error: {path}: no certificate in this folder. Check the path."), file=sys.stderr
            )
            statuses[2] += 1
        for file in files:
            status, lines = _verdict(file, game, limit_work)
            print(*map(printable, lines), sep="\n", file=sys.stderr if status == 2 else sys.stdout)
            statuses[status] += 1
    if statuses.total() > 1:
        print(
            f"{statuses[0]} valid, {statuses[1]} invalid, {statuses[2]} unreadable, {statuses[3]} not proved."
        )
    return next((status for status in (1, 2, 3) if statuses[status]), 0)


def _certificates_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*.json")):
        if not path.is_file():
            continue
        try:
            with open(path, "rb") as stream:
                start = stream.read(1 << 16).replace(b"\0", b"")  # as ASCII, if it is UTF-16 or UTF-32
            wanted = path.name.endswith(".cert.json") or _MARK.search(start)
        except OSError:
            wanted = True  # so that it is reported
        if wanted:
            yield path


def _verdict(path: Path, game: Game | None, limit_work: bool) -> tuple[int, list[str]]:
    source = None
    try:
        certificate = read_certificate(path)
        source = certificate.source
        with step(str(path)):
            checked = check(certificate, game, limit_work=limit_work)
    except InputError as error:
        return 2, [f"Error: {error}"]
    except Unproved as error:
        return 3, [f"NOT PROVED: {error}.", *_stated(source)]
    except InvalidCertificate as error:
        return 1, [f"INVALID: {error}."]
    relied = [f"  relies on: {theorem}" for theorem in checked.theorems]
    return 0, [f"VALID: {path}: {claim(certificate)}.", *relied, *_stated(source)]


def _stated(source: Provenance | None) -> list[str]:
    if source is None:
        return []
    return [
        f"  source, as the certificate states it. {NOT_PROVED}",
        *(f"    file: {name}, SHA-256 {digest}" for name, digest in source.files),
        *([f"    options: {' '.join(source.options)}"] if source.options else []),
        *(f"    warning: {warning}" for warning in source.warnings),
    ]


def claim(certificate: Certificate) -> str:
    """What a proved certificate says, in words."""
    game, limits = certificate.game, ""
    if not game.two_way:
        chains = f"chains of up to {game.max_chain}" if game.max_chain else "no chains"
        limits = f"with cycles of up to {game.max_cycle} pairs and {chains}, "
    return limits + _claim(certificate)


def _claim(certificate: Certificate) -> str:
    stability, slack = certificate.stability, certificate.slack
    if certificate.answer == "empty":
        return f"{stability.name} is empty"
    if certificate.answer == "in-core":
        return f"the matching is in {stability.name}"
    if certificate.answer == "blocked":
        most = f", and the least slack that it needs is {slack}" if certificate.slack_lower_bound else ""
        return f"the matching is blocked, so it is not in {stability.name}{most}"
    least = "; no matching needs less slack" if certificate.slack_lower_bound else ""
    return f"the matching is in {stability.name}, {_optimum(certificate)}{least}"


def _optimum(certificate: Certificate) -> str:
    objective, in_core = certificate.objective, f"none in {certificate.stability.short_name}"
    size = counted(sum((certificate.utilities or {}).values()), "transplant")
    largest = f"{in_core if certificate.packing else 'no matching'} has more than its {size}"
    if objective is None or objective.name == "transplants":
        return f"and {largest}"
    value = decimal_text(objective.value)
    if objective.name == NEAR:
        return f"{largest}, and {in_core} with as many keeps more than its {value} of the given plan's"
    weighs = f"weighs {'less' if objective.name == 'min-weight' else 'more'} than its {value}"
    if objective.name == "transplants-then-weight":
        return f"{largest}, and {in_core} with as many {weighs}"
    return f"and {in_core} {weighs}"

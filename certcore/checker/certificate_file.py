"""From a certificate file to a checked certificate."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from certcore.checker.claims import check_certificate
from certcore.checker.fields import field, integer, items, require, step
from certcore.model.certificate import CERTIFICATE_FORMATS, Blocking, Certificate, Objective
from certcore.model.game import Game, NamedExchange, require_game
from certcore.model.ids import as_id
from certcore.model.provenance import Provenance
from certcore.support import json_reading
from certcore.support.errors import InputError, InvalidCertificate, OverLimit, Unreadable, quote
from certcore.support.exact_numbers import Weight, exact_number
from certcore.support.file_reading import FilePath, read_bytes, within_memory


@dataclass(frozen=True)
class Checked:
    """A certificate whose whole claim holds, and the theorems that the check relied on."""

    certificate: Certificate
    theorems: tuple[str, ...]


def check(
    certificate: FilePath | dict[str, Any] | Certificate, game: Game | None = None, *, limit_work: bool = True
) -> Checked:
    """Check a certificate: a file, its parsed content or a result. With `game`, it must be about that game.

    Returns only if all is proved, and otherwise raises InvalidCertificate.
    """
    if game is not None:
        require_game(game)
    if isinstance(certificate, str | os.PathLike):
        found = read_certificate(certificate)
        with step(str(certificate)):
            return check(found, game, limit_work=limit_work)
    if not isinstance(certificate, Certificate):
        certificate = from_document(certificate)
    if game is not None:
        _require_same_game(certificate, game)
    return Checked(certificate, tuple(check_certificate(certificate, limit_work)))


def _require_same_game(certificate: Certificate, game: Game) -> None:
    own, objective = certificate.game, certificate.objective
    # An answer with no plan states no objective, and holds whatever the weights are.
    planless = certificate.question == "solve" and certificate.matching is None
    meant = ("min-weight", None) if planless else (objective.name if objective else None,)
    if any(game.for_objective(name) == own for name in meant):
        return
    how = ""
    if (game.max_cycle, game.max_chain) != (own.max_cycle, own.max_chain):
        how = f", with --max-cycle {own.max_cycle} --max-chain {own.max_chain}"
    elif game == own:
        how = ", in which a pair gives through its best donor, and not its cheapest"
    raise InvalidCertificate(f"game: the certificate is about another game{how}")


def read_certificate(path: FilePath) -> Certificate:
    """The certificate in a file, not yet checked."""
    try:
        with within_memory(path):
            document = _read_json(path)
            with step(str(path)):
                return from_document(document)
    except InputError as error:
        raise Unreadable(str(error)) from None


def read_game_file(path: FilePath) -> Game:
    """The game in a game file. Pools need `certcore.load`, which the checker does without."""
    with within_memory(path):
        document = _read_json(path)
        try:
            return Game.from_document(document)
        except InputError as error:
            raise InputError(f"{path}: {error} For a pool, use certcore convert first.") from None


def _read_json(path: FilePath) -> Any:
    data = read_bytes(path)
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeError:
        raise InputError(f"{path}: not JSON text. Give a file that certcore wrote.") from None
    del data  # a large file should not be held twice while it is parsed
    return json_reading.loads(text, str(path))


def from_document(document: object) -> Certificate:
    """The certificate in parsed JSON, not yet checked."""
    if not isinstance(document, dict) or document.get("format") not in CERTIFICATE_FORMATS:
        raise Unreadable(
            f'not a certificate: "format" is not {" or ".join(CERTIFICATE_FORMATS)}. '
            "Give a file written by verify or solve with -o, or upgrade certcore."
        )
    if "game" not in document and "proof" not in document:
        raise Unreadable("a summary without its game and proof. Write the certificate with -o, not --json.")
    readers: dict[str, Callable[[Any], Any]] = {
        "question": _text,
        "core": _text,
        "answer": _text,
        "game": Game.from_document,
        "matching": lambda value: None if value is None else _exchanges(value),
        "utilities": _utilities,
        "blocking": _blocking,
        "objective": _objective,
        "proof": _proof,
    }
    settings: dict[str, Callable[[Any], Any]] = {
        "slack": integer,
        "slack_lower_bound": integer,
        "max_coalition": integer,
        "near": _exchanges,
    }
    readers |= {key: reader for key, reader in settings.items() if document.get(key) is not None}
    fields: dict[str, Any] = {}
    for key, reader in readers.items():
        value = field(document, key)
        with step(key), _bad_input_is_invalid():
            fields[key] = reader(value)
    certificate = Certificate(**fields, source=Provenance.from_document(document.get("source")))
    if document["format"] == CERTIFICATE_FORMATS[0]:
        require(certificate.format == document["format"], "format: the content needs format 2")
    elif unknown := sorted(document.keys() - {"format", "source", *readers, *settings}):
        # It may change the claim.
        raise Unreadable(f"the key {quote(unknown[0])} is unknown to this version. Upgrade certcore.")
    return certificate


@contextmanager
def _bad_input_is_invalid() -> Iterator[None]:
    try:
        yield
    except OverLimit as error:
        raise Unreadable(str(error)) from None
    except InputError as error:
        raise InvalidCertificate(str(error).rstrip(".")) from None


def _text(value: object) -> str:
    require(isinstance(value, str), f"expected text, not {quote(value)}")
    return str(value)


def _number(value: object) -> Weight:
    require(not isinstance(value, str), f"expected a number, not {quote(value)}")
    return exact_number(value)


def _exchanges(value: object) -> list[NamedExchange]:
    return [tuple(map(as_id, items(exchange))) for exchange in items(value)]


def _utilities(value: object) -> dict[str, int] | None:
    if value is not None and not isinstance(value, dict):
        raise InvalidCertificate(f"expected an object, not {quote(value)}")
    return None if value is None else {name: integer(utility) for name, utility in value.items()}


def _blocking(value: object) -> Blocking | None:
    if value is None:
        return None
    return Blocking(list(map(_text, items(field(value, "coalition")))), _exchanges(field(value, "matching")))


def _objective(value: Any) -> Objective | None:
    if value is None:
        return None
    optimal = field(value, "optimal")
    require(isinstance(optimal, bool), '"optimal" must be true or false')
    bound = None if value.get("bound") is None else _number(value["bound"])
    return Objective(_text(field(value, "name")), _number(field(value, "value")), optimal, bound)


def _proof(value: Any) -> Any:
    require(value is None or isinstance(value, dict), f"expected an object or null, not {quote(value)}")
    return value

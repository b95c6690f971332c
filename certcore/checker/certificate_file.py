"""From a certificate file to a checked certificate."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from certcore.checker.claims import check_certificate
from certcore.checker.fields import bad_input_is_invalid, field, integer, items, require, step
from certcore.checker.same_inputs import AnyCertificate as AnyCertificate
from certcore.checker.same_inputs import require_same_game, require_same_plan
from certcore.model.certificate import Blocking, Certificate, Level
from certcore.model.game import Game, NamedExchange, require_game
from certcore.model.ids import as_id
from certcore.model.people import WithDonors
from certcore.model.provenance import Provenance
from certcore.model.rerun.earlier_plan import Withdrawn
from certcore.model.structure_certificate import CLAIM_KEYS, Certifiable, StructureCertificate
from certcore.model.upgrade import CERTIFICATE_FORMAT, CERTIFICATE_FORMATS, current_certificate
from certcore.support import json_reading
from certcore.support.errors import InputError, InvalidCertificate, Unreadable, quote
from certcore.support.exact_numbers import Weight, exact_number
from certcore.support.file_reading import FilePath, read_bytes, within_memory

_DONORS_OF = {"matching": "donors", "near": "near_donors", "keep": "keep_donors"}


@dataclass(frozen=True)
class Checked:
    """A certificate whose whole claim holds, and the theorems that the check relied on."""

    certificate: AnyCertificate
    theorems: tuple[str, ...]


def check(
    certificate: FilePath | dict[str, Any] | AnyCertificate | Certifiable,
    game: Game | None = None,
    *,
    plan: Iterable[Sequence[Any]] | None = None,
    limit_work: bool = True,
) -> Checked:
    """Check a certificate: a file, its parsed content, a result or a structure.

    With `game` or `plan`, it must be about that game or plan. Returns only if all is proved, and otherwise
    raises InvalidCertificate.
    """
    if game is not None:
        require_game(game)
    if isinstance(certificate, str | os.PathLike):
        found = read_any_certificate(certificate)
        with step(str(certificate)):
            return check(found, game, plan=plan, limit_work=limit_work)
    if isinstance(certificate, Certifiable):
        certificate = certificate.to_certificate()
    elif not isinstance(certificate, AnyCertificate):
        certificate = from_document(certificate)
    if game is not None:
        require_same_game(certificate, game)
    if plan is not None:
        require_same_plan(certificate, plan)
    if isinstance(certificate, StructureCertificate):
        from certcore.checker.rules.couples.couples_structure import check_structure

        return Checked(certificate, tuple(check_structure(certificate, limit_work)))
    return Checked(certificate, tuple(check_certificate(certificate, limit_work)))


def read_certificate(path: FilePath) -> Certificate:
    """The answer of verify or solve in a file, not yet checked."""
    certificate = read_any_certificate(path)
    if isinstance(certificate, StructureCertificate):
        raise Unreadable(
            f"{path}: this certifies the structure of a game, and holds no answer of verify or solve. "
            "Give a file that one of those wrote with -o."
        )
    return certificate


def read_any_certificate(path: FilePath) -> AnyCertificate:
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


def from_document(document: object) -> AnyCertificate:
    """The certificate in parsed JSON, not yet checked."""
    if not isinstance(document, dict) or document.get("format") not in CERTIFICATE_FORMATS:
        raise Unreadable(
            f'not a certificate: "format" is not {CERTIFICATE_FORMAT} or an earlier one. '
            "Give a file written by verify, solve or structure with -o, or upgrade certcore."
        )
    if "game" not in document and "proof" not in document:
        raise Unreadable("a summary without its game and proof. Write the certificate with -o, not --json.")
    document = current_certificate(document)
    source = Provenance.from_document(document.get("source"))
    if document.get("question") == StructureCertificate.question:
        _require_known(document, "question", "game", "proof", *CLAIM_KEYS)
        claim = _read(document, dict.fromkeys(CLAIM_KEYS, items))
        game = _read(document, {"game": Game.from_document})["game"]
        return StructureCertificate(game, claim, field(document, "proof"), source)
    readers: dict[str, Callable[[Any], Any]] = {
        "question": _text,
        "core": _text,
        "answer": _text,
        "game": Game.from_document,
        "matching": lambda value: None if value is None else _exchanges(value, field(document, "donors")),
        "utilities": _utilities,
        "blocking": _blocking,
        "ranking": lambda value: None if value is None else list(map(_level, items(value))),
        "proof": _proof,
    }
    settings: dict[str, Callable[[Any], Any]] = {
        "slack": integer,
        "slack_lower_bound": integer,
        "max_coalition": integer,
        "near": lambda value: _exchanges(value, document.get("near_donors"), may_be_open=True),
        "keep": lambda value: _exchanges(value, document.get("keep_donors"), may_be_open=True),
        "withdrawn": lambda value: list(map(_withdrawn, items(value))),
    }
    readers |= {key: reader for key, reader in settings.items() if document.get(key) is not None}
    _require_known(document, *readers, *settings, *_DONORS_OF.values(), "objective")
    certificate = Certificate(**_read(document, readers), source=source)
    for plan, donors in _DONORS_OF.items():
        require(
            document.get(plan) is not None or document.get(donors) is None, f"{donors}: there is no {plan}"
        )
    (stated,) = _read(document, {"objective": lambda own: None if own is None else _level(own)}).values()
    # A proof that is left out may have been by packing.
    packed = replace(certificate, proof=certificate.proof or {"stable": {"by": "packing"}})
    require(stated in (certificate.objective, packed.objective), "objective: it does not fit the ranking")
    return certificate


def _read(document: dict[str, Any], readers: dict[str, Callable[[Any], Any]]) -> dict[str, Any]:
    fields = {}
    for key, reader in readers.items():
        value = field(document, key)
        with step(key), bad_input_is_invalid():
            fields[key] = reader(value)
    return fields


def _require_known(document: dict[str, Any], *keys: str) -> None:
    """A key of a later version may change the claim."""
    if unknown := sorted(document.keys() - {"format", "source", *keys}):
        raise Unreadable(f"the key {quote(unknown[0])} is unknown to this version. Upgrade certcore.")


def _text(value: object) -> str:
    require(isinstance(value, str), f"expected text, not {quote(value)}")
    return str(value)


def _number(value: object) -> Weight:
    require(not isinstance(value, str), f"expected a number, not {quote(value)}")
    return exact_number(value)


def _exchanges(value: object, donors: object = None, may_be_open: bool = False) -> list[NamedExchange]:
    plan = [tuple(map(as_id, items(exchange))) for exchange in items(value)]
    if donors is None:
        return plan
    with step("its donors"):
        return [
            WithDonors.of(
                ids, (None if may_be_open and d is None else as_id(d) for d in items(own, len(ids)))
            )
            for ids, own in zip(plan, items(donors, len(plan)))
        ]


def _withdrawn(value: object) -> Withdrawn:
    player, altruist = field(value, "player"), field(value, "altruist")
    require(isinstance(altruist, bool), '"altruist" must be true or false')
    return Withdrawn(as_id(field(value, "id")), None if player is None else _text(player), altruist)


def _utilities(value: object) -> dict[str, int] | None:
    if value is not None and not isinstance(value, dict):
        raise InvalidCertificate(f"expected an object, not {quote(value)}")
    return None if value is None else {name: integer(utility) for name, utility in value.items()}


def _blocking(value: object) -> Blocking | None:
    if value is None:
        return None
    return Blocking(list(map(_text, items(field(value, "coalition")))), _exchanges(field(value, "matching")))


def _level(value: Any) -> Level:
    name, optimal = _text(field(value, "name")), value.get("optimal")
    require(isinstance(optimal, bool | None), '"optimal" must be true or false')
    bound, free = (
        None if value.get(key) is None else _number(value[key]) for key in ("bound", "unconstrained")
    )
    return Level(name, _number(field(value, "value")), optimal, bound, free)


def _proof(value: Any) -> Any:
    require(value is None or isinstance(value, dict), f"expected an object or null, not {quote(value)}")
    return value

"""`anonymise`: the same claim and proof, about people with new ids."""

import os
from dataclasses import dataclass, replace
from secrets import SystemRandom
from typing import Any

from certcore.checker.certificate_file import AnyCertificate, check, from_document, read_any_certificate
from certcore.checker.fields import step
from certcore.explain.anonymising.aliases import Aliases, Shuffle
from certcore.explain.anonymising.renumbering import renumbered, watched
from certcore.explain.standing import save_unless_proved
from certcore.model.certificate import Blocking, Certificate
from certcore.model.people import WithDonors
from certcore.model.ranking.criteria import needs_of
from certcore.model.structure_certificate import Certifiable, StructureCertificate
from certcore.support.errors import InternalError, InvalidCertificate, Unproved, Unreadable
from certcore.support.file_reading import FilePath

_WITHOUT_IDS = ("question", "core", "answer", "ranking", "slack", "max_coalition", "slack_lower_bound")


@dataclass(frozen=True)
class AnonymousCertificate(Certificate):
    """An answer of `verify` or `solve`, with new ids."""

    def save(self, path: FilePath) -> None:
        """As `Result.save`: a certificate that proves more is not replaced."""
        save_unless_proved(self, path)


def anonymise(
    certificate: FilePath | dict[str, Any] | AnyCertificate | Certifiable, *, limit_work: bool = True
) -> AnyCertificate:
    """A certificate with the same verdict, in which every person has a new id, drawn at random.

    It takes what `check` takes, and raises InvalidCertificate if a step is false. Players keep their names,
    and the compatibilities stay, so someone who knows part of the pool can recognise people in it.
    """
    if isinstance(certificate, str | os.PathLike):
        found = read_any_certificate(certificate)
        with step(str(certificate)):
            return anonymise(found, limit_work=limit_work)
    if isinstance(certificate, Certifiable):
        certificate = certificate.to_certificate()
    elif not isinstance(certificate, AnyCertificate):
        certificate = from_document(certificate)
    return with_new_ids(certificate, SystemRandom().shuffle, limit_work)


def with_new_ids(certificate: AnyCertificate, shuffle: Shuffle, limit_work: bool = True) -> AnyCertificate:
    """The ids are given out in the order in which `shuffle` leaves the people."""
    old = replace(certificate, proof=watched(certificate.proof))
    verdict = _left_open(old, limit_work)
    new = _answer(old, shuffle) if isinstance(old, Certificate) else _structure(old, shuffle)
    try:
        fault = _left_open(new.to_document(), limit_work)
    except Unreadable:  # the limit on work
        raise
    except InvalidCertificate as error:
        fault = str(error)
    if fault != verdict:
        raise InternalError(
            f"With new ids, the certificate gets another verdict ({fault or 'valid'}). "
            "Please report this, without the file."
        )
    return new


def _left_open(certificate: AnyCertificate | dict[str, Any], limit_work: bool) -> str:
    """What is not proved, if anything."""
    try:
        check(certificate, limit_work=limit_work)
    except Unproved as error:
        return str(error)
    return ""


def _answer(old: Certificate, shuffle: Shuffle) -> Certificate:
    game, earlier = old.game.keeping(*needs_of(old.criteria)), [*(old.near or ()), *(old.keep or ())]
    aliases = Aliases(game, earlier, old.withdrawn or (), shuffle)
    # A donor who is left open is the first of equals, and so could change with the ids.
    plan = None if old.matching is None else list(map(WithDonors.of, old.matching, old.donors or ()))
    matching, near, keep = (None if own is None else aliases.plan(own) for own in (plan, old.near, old.keep))
    new = AnonymousCertificate(
        **{key: getattr(old, key) for key in _WITHOUT_IDS},
        game=aliases.game,
        matching=matching,
        utilities=old.utilities and dict(sorted(old.utilities.items())),
        blocking=old.blocking
        and Blocking(sorted(old.blocking.coalition), aliases.plan(old.blocking.matching)),
        near=near,
        keep=keep,
        withdrawn=aliases.withdrawn() or None,
    )
    if old.proof is None:
        return new
    before, after = old.rest(), new.rest()
    # An edge's weight may be whole where its two shares were not.
    scales = [one.factor // other.factor for one, other in zip(before.measures(), after.measures())]
    return replace(new, proof=renumbered(old.proof, before.game, after.game, aliases.of, scales))


def _structure(old: StructureCertificate, shuffle: Shuffle) -> StructureCertificate:
    """The checker has compared the rest of the claim with lists of players."""
    aliases = Aliases(old.game.keeping((), ()), (), (), shuffle)
    deltas = [
        {"pairs": sorted(own["pairs"])} | {key: list(map(aliases.of, own[key])) for key in ("cycle", "path")}
        for own in old.claim["delta_paths"]
    ]
    claim = old.claim | {"delta_paths": sorted(deltas, key=lambda own: own["pairs"])}
    return StructureCertificate(
        aliases.game, claim, renumbered(old.proof, old.game, aliases.game, aliases.of, [])
    )

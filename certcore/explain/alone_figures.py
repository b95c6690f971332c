"""What each player could do alone, as the checker returns it from the certificate's proof or a new one."""

from dataclasses import dataclass, field, replace

from certcore.checker.rules.alone import check_alone
from certcore.model.certificate import Certificate, Proof
from certcore.model.game import Game
from certcore.solvers.unconstrained import prove_alone
from certcore.support.clock import Clock, OutOfTime
from certcore.support.errors import InternalError, InvalidCertificate, Unreadable

SECONDS_FOR_A_PAGE = 10
OUT_OF_TIME = "Time ran out before it was known what each player could do alone."


@dataclass(frozen=True)
class Alone:
    """The figures by name, or else the sentence that says why there are none."""

    figures: dict[str, int] = field(default_factory=dict)
    lacking: str = ""
    part: Proof | None = None  # their proof, if it is within the checker's limit on work

    def is_in(self, certificate: Certificate) -> bool:
        """Whether a check of the certificate covers these figures."""
        return self.part is not None and _part_of(certificate) == self.part


def alone_of(certificate: Certificate, clock: Clock) -> Alone:
    """With what each has in exchanges that stand. Raises InvalidCertificate if its own `alone` is false."""
    game, rest, part = certificate.game, certificate.rest().game, _part_of(certificate)
    if part is None:
        alone = proved_alone(rest, clock)
    else:
        alone = Alone(rest.by_name(check_alone(rest, part, limit_work=False)), part=part)
    standing = game.by_name(game.utilities(game.number_matching(certificate.standing)))
    return replace(alone, figures={name: own + standing[name] for name, own in alone.figures.items()})


def proved_alone(game: Game, clock: Clock) -> Alone:
    """With cycles the figures are hard to find, so time may run out. No answer should be lost over them."""
    try:
        part = prove_alone(game, clock)
        try:
            return Alone(game.by_name(check_alone(game, part)), part=part)
        except Unreadable:  # `check` would refuse the whole certificate for it
            return Alone(game.by_name(check_alone(game, part, limit_work=False)))
    except OutOfTime:
        return Alone(lacking=OUT_OF_TIME)
    except (InvalidCertificate, InternalError) as error:
        return Alone(
            lacking=f"What each player could do alone is left out, as its proof failed ({error}). "
            "Please report this input."
        )


def _part_of(certificate: Certificate) -> Proof | None:
    part: Proof | None = (certificate.proof or {}).get("alone")
    return part

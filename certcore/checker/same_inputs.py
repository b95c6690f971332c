"""Whether a certificate is about a game or a plan that was read from elsewhere."""

from collections.abc import Iterable, Sequence
from typing import Any

from certcore.checker.fields import bad_input_is_invalid, require, step
from certcore.model.certificate import Certificate
from certcore.model.game import Game
from certcore.model.ids import entries
from certcore.model.ranking.criteria import CRITERIA, needs_of
from certcore.model.structure_certificate import StructureCertificate
from certcore.support.errors import InvalidCertificate, quote

AnyCertificate = Certificate | StructureCertificate


def properties_read_by(certificate: AnyCertificate) -> tuple[set[str], set[str]]:
    """Those of donors, and those of recipients."""
    with step("ranking"), bad_input_is_invalid():
        return needs_of(certificate.criteria if isinstance(certificate, Certificate) else ())


def require_same_game(certificate: AnyCertificate, game: Game) -> None:
    """Up to the properties that no criterion reads. A certificate may also leave out all donors."""
    names = certificate.criteria if isinstance(certificate, Certificate) else ()
    needs = properties_read_by(certificate)
    own = certificate.game.keeping(*needs)
    if own == game.keeping(*needs):
        return
    how, options = "", certificate.source.options if certificate.source else ()
    if game.rules.common != own.rules.common:
        how = f", with --max-cycle {own.rules.max_cycle} --max-chain {own.rules.max_chain}"
    elif game.rules.exceptions() != own.rules.exceptions():
        how = f", which allows {own.allowed}"
    elif not game.before_failures and any(option.startswith("--failed ") for option in options):
        how = "; it says that it was made with --failed"
    if not any(needs):
        # The first criterion of weight picks the donors. A claim with none holds whatever the weights are.
        senses = [CRITERIA[name].sense for name in names if name in CRITERIA and CRITERIA[name].is_weight]
        if any(game.merging_donors(cheapest=sense < 0) == own for sense in senses[:1] or (1, -1)):
            return
        if game.merging_donors() == own:
            how = ", in which a pair gives through its best donor, and not its cheapest"
    raise InvalidCertificate(f"game: the certificate is about another game{how}")


def require_same_plan(certificate: AnyCertificate, plan: Iterable[Sequence[Any]]) -> None:
    """The one that it verifies or has found, with every donor whom the other plan names."""
    game, plan = certificate.game, entries(plan, "a matching")
    own = certificate.matching if isinstance(certificate, Certificate) else None
    with step("plan"), bad_input_is_invalid():
        require(own is not None, "the certificate holds none")
        ours, theirs = game.number_matching(own or ()), game.number_matching(plan)
        for having, lacking, whose in ((ours, theirs, "certificate"), (theirs, ours, "given plan")):
            if only := game.name_matching(sorted(set(having).difference(lacking))):
                how = f"only the {whose} has {quote(list(only[0]))}"
                raise InvalidCertificate(f"the certificate is about another plan: {how}")
        giving = game.giving_donors(ours, game.named_donors(own or ()))
        for v, donor in game.named_donors(plan).items():
            other = f"in the certificate {quote(giving[v].id)} gives, and not {quote(donor.id)}"
            require(donor.id == giving[v].id, other)

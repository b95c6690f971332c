"""How a plan that was found differs from the one that it was to stay near."""

from dataclasses import dataclass

from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.support.plurals import counted, listed

Transplant = tuple[str, str]  # the giving pair or altruist, and the recipient


@dataclass(frozen=True)
class Changes:
    kept: list[Transplant]
    dropped: list[Transplant]
    added: list[Transplant]
    gains: dict[str, int]  # of each player whose transplants change; a loss is negative

    def in_words(self) -> list[str]:
        """How many transplants change, and for whom."""
        lines = [
            f"Against the given plan: {counted(len(self.kept), 'transplant')} kept, "
            f"{len(self.dropped):,} dropped and {len(self.added):,} added."
        ]
        greatest_first = sorted(self.gains.items(), key=lambda entry: -abs(entry[1]))  # a long list is cut
        for heading, sign in (("Gains", 1), ("Losses", -1)):
            if players := [f"{name} {gain:+,}" for name, gain in greatest_first if gain * sign > 0]:
                lines.append(f"{heading}: {listed(players)}.")
        return lines if self.gains else [*lines, "No player gains or loses."]


def changes_of(certificate: Certificate) -> Changes | None:
    """None unless a plan was given to stay near, and one was found."""
    game, given, found = certificate.game, certificate.near, certificate.matching
    if given is None or found is None:
        return None
    old, new = _transplants(game, given), _transplants(game, found)
    before, after = (game.utilities(game.number_matching(plan)) for plan in (given, found))
    return Changes(
        kept=[each for each in old if each in new],
        dropped=[each for each in old if each not in new],
        added=[each for each in new if each not in old],
        gains={name: y - x for name, x, y in zip(game.names, before, after) if x != y},
    )


def _transplants(game: Game, plan: list[NamedExchange]) -> dict[Transplant, None]:
    arcs = (arc for exchange in game.number_matching(plan) for arc in game.arcs_of(exchange))
    return dict.fromkeys((game.vertices[a], game.vertices[b]) for a, b in arcs)

"""How a plan that was found differs from the one that it was to stay near."""

from dataclasses import dataclass
from typing import Any

from certcore.explain.giving import chosen, donors_in
from certcore.model.certificate import Certificate
from certcore.model.game import Game, NamedExchange
from certcore.support.plurals import counted, listed

Transplant = tuple[str, str]  # the giving pair or altruist, and the recipient


@dataclass(frozen=True)
class Changes:
    """A transplant that now has another donor of the same pair is both dropped and added."""

    kept: list[Transplant]
    dropped: list[Transplant]
    added: list[Transplant]
    gains: dict[str, int]  # of each player whose transplants change; a loss is negative
    # By pair, if it has several donors: the one whom the given plan names, and the one who gives now.
    donors_before: dict[str, str]
    donors_now: dict[str, str]

    @property
    def donor_changed(self) -> list[Transplant]:
        added = set(self.added)
        return [each for each in self.dropped if each in added]

    def by_fate(self) -> dict[str, list[tuple[str, str | None, str]]]:
        """Each transplant as its pair, its donor if that needs saying, and its recipient."""
        lists = {"kept": self.kept, "dropped": self.dropped, "added": self.added}
        return {
            fate: [
                (a, (self.donors_before if fate == "dropped" else self.donors_now).get(a), b) for a, b in own
            ]
            for fate, own in lists.items()
        }

    def to_document(self) -> dict[str, Any]:
        """The key `changes` of --json."""
        swaps = [
            {"pair": a, "recipient": b, "before": self.donors_before[a], "now": self.donors_now[a]}
            for a, b in self.donor_changed
        ]
        lists = {"kept": self.kept, "dropped": self.dropped, "added": self.added}
        return {**lists, "gains": self.gains, "donor_changed": swaps}

    def in_words(self) -> list[str]:
        """How many transplants change, and for whom."""
        lines = [
            f"Against the given plan: {counted(len(self.kept), 'transplant')} kept, "
            f"{len(self.dropped):,} dropped and {len(self.added):,} added."
        ]
        if swaps := len(self.donor_changed):
            lines[0] += (
                f" In {counted(swaps, 'transplant')} only the donor changes, to another of the same pair; "
                f"{'it' if swaps == 1 else 'each'} counts as dropped and as added."
            )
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
    named, giving = (
        {game.vertices[v]: donor for v, donor in chosen(game, donors).items()}
        for donors in (game.named_donors(given), donors_in(game, found))
    )
    kept = {(a, b) for a, b in old if (a, b) in new and named.get(a) in (None, giving.get(a))}
    return Changes(
        kept=[each for each in old if each in kept],
        dropped=[each for each in old if each not in kept],
        added=[each for each in new if each not in kept],
        gains={name: y - x for name, x, y in zip(game.names, before, after) if x != y},
        donors_before=named,
        donors_now=giving,
    )


def _transplants(game: Game, plan: list[NamedExchange]) -> dict[Transplant, None]:
    arcs = (arc for exchange in game.number_matching(plan) for arc in game.arcs_of(exchange))
    return dict.fromkeys((game.vertices[a], game.vertices[b]) for a, b in arcs)

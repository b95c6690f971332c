"""How a plan that was found differs from the one that it was to keep, or to stay near."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from certcore.explain.giving import donors_in
from certcore.model.certificate import Certificate
from certcore.model.game import NamedExchange
from certcore.model.rerun.earlier_plan import intact, transplants_in
from certcore.support.plurals import counted, listed

Transplant = tuple[str, str]  # the giving pair or altruist, and the recipient


class Lost(NamedTuple):
    """A recipient who had a kidney in the given plan, and now has none."""

    id: str
    player: str
    withdrawn: bool


@dataclass(frozen=True)
class Changes:
    """A transplant that now has another donor of the same pair is both dropped and added."""

    kept: list[Transplant]
    dropped: list[Transplant]
    added: list[Transplant]
    gains: dict[str, int]  # of each player whose transplants change; a loss is negative
    lost: list[Lost]
    # By pair, if it has or had several donors: the one whom the given plan names, and the one who gives now.
    donors_before: dict[str, str]
    donors_now: dict[str, str]
    # The exchanges of the plan that was found: those that the given one has too, and the others.
    standing: list[NamedExchange]
    new: list[NamedExchange]
    standing_transplants: int
    # How many of the given plan's other exchanges had a failure, and how many had none.
    failed: int
    dismantled: int
    is_rerun: bool  # something has failed, or exchanges were to be kept. Then the changes matter most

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
        return {**lists, "lost": [each.id for each in self.lost], "gains": self.gains, "donor_changed": swaps}

    @property
    def standing_in_words(self) -> str:
        total = len(self.standing) + self.failed + self.dismantled
        others = [f"{self.failed:,} had a failure"] * bool(self.failed)
        others += [
            f"{self.dismantled:,} had no failure and {'was' if self.dismantled == 1 else 'were'} changed"
        ] * bool(self.dismantled)
        return (
            f"Standing: {len(self.standing):,} of the given plan's {counted(total, 'exchange')}, with "
            f"{counted(self.standing_transplants, 'transplant')}{f'; {listed(others)}' * bool(others)}."
        )

    @property
    def new_in_words(self) -> str:
        transplants = len(self.kept) + len(self.added) - self.standing_transplants
        sizes = f"{counted(len(self.new), 'exchange')}, with {counted(transplants, 'transplant')}"
        return f"New: {sizes if self.new else 'no exchange'}."

    @property
    def lost_in_words(self) -> str:
        if not self.lost:
            return "Lost: nobody who had a kidney in the given plan is now without one."
        who, verb = counted(len(self.lost), "recipient"), "has" if len(self.lost) == 1 else "have"
        return f"Lost: {who} had a kidney in the given plan, and now {verb} none."

    def in_words(self) -> list[str]:
        """How many transplants change, and for which players. Like the sentences above, these hold no id."""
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
    """Against the plan to keep or else the one to stay near. None unless there is one, and one was found."""
    game, found, withdrawn = certificate.game, certificate.matching, certificate.withdrawn or []
    given = certificate.near if certificate.keep is None else certificate.keep
    if given is None or found is None:
        return None
    donors = donors_in(game, found)

    def donor_of(pair: str) -> str:
        return donors[game.index[pair]].id if donors else pair

    old = {(a, b): donor for a, donor, b in transplants_in(game, given, withdrawn)}
    new = {(a, b): None for a, _, b in transplants_in(game, found)}
    kept = {(a, b) for (a, b), donor in old.items() if (a, b) in new and donor in (None, donor_of(a))}
    owners = {name: game.names[game.owner[v]] for v, name in enumerate(game.vertices[: game.pair_count])}
    owners |= {each.id: each.player or "" for each in withdrawn}
    gains, served = Counter(owners[b] for _, b in new), {b for _, b in new}
    gains.subtract(owners.get(b, "") for _, b in old)
    whole, now = intact(game, given), set(game.number_matching(found))
    same = {
        game.number_exchange(exchange)
        for exchange in whole
        if kept.issuperset((a, b) for a, _, b in transplants_in(game, [exchange]))
    } & now
    several = {game.vertices[v] for v, own in game.donors.items() if own[1:]}
    before = {
        a: donor
        for (a, _), donor in old.items()
        if donor and a in game.index and (a in several or game.donors_of(game.index[a])[0].id != donor)
    }
    return Changes(
        kept=[each for each in old if each in kept],
        dropped=[each for each in old if each not in kept],
        added=[each for each in new if each not in kept],
        gains={name: gains[name] for name in game.names if gains[name]},
        lost=[Lost(b, owners[b], b not in game.index) for _, b in old if b in owners and b not in served],
        donors_before=before,
        donors_now={a: donor_of(a) for a, _ in new if a in several or a in before},
        standing=[exchange for exchange in found if game.number_exchange(exchange) in same],
        new=[exchange for exchange in found if game.number_exchange(exchange) not in same],
        standing_transplants=game.transplants(same),
        failed=len(given) - len(whole),
        dismantled=len(whole) - len(same),
        is_rerun=certificate.keep is not None or len(whole) < len(given),
    )

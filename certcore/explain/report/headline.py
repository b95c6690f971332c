"""The first words of a page, for a reader who knows none of the terms. They may say less than the verdict."""

from collections.abc import Callable

from certcore.explain.changes import Changes
from certcore.explain.player_rows import offered_by_coalition
from certcore.explain.sentences import is_everyone
from certcore.model.certificate import Certificate
from certcore.model.stability import Stability
from certcore.support.plurals import counted, listed


def headline(certificate: Certificate, label: Callable[[str], str]) -> str:
    """What the certificate claims. `label` gives a player's name as it is shown."""
    answer, stability = certificate.answer, certificate.stability
    if answer == "blocked":
        return _blocked(certificate, label)
    if answer == "unknown" and certificate.question == "verify":
        return "Time ran out before this plan could be judged."
    for_rest = " for the rest of the pool" * stability.of_rest
    if answer == "unknown":
        return f"Time ran out before a plan was found{for_rest}."
    if answer == "empty":
        how = "with only its own people in that rest" if stability.of_rest else "on its own"
        return f"Whatever the plan{for_rest}, some {_could_gain(stability)} {how}."
    opening = "In the rest of the pool, outside the exchanges that stand, no" if stability.of_rest else "No"
    size = counted(sum((certificate.utilities or {}).values()), "transplant")
    late = " Time ran out before this plan was proved the best." * certificate.cut_short
    return f"This plan gives {size}. {opening} {_would_stay(stability)}.{late}"


def rerun_headline(changes: Changes) -> str:
    """What stands, what is new and who has lost. This is counted from the plans, and needs no proof."""
    standing, new, lost = len(changes.standing), len(changes.new), len(changes.lost)
    stands = f"{standing:,} exchanges stand" if standing > 1 else f"{standing or 'No'} exchange stands"
    added = f"{new:,} are new" if new > 1 else f"{new or 'none'} is new"
    losers = f"{lost:,} patients have" if lost > 1 else f"{lost or 'No'} patient has"
    return f"{stands}, and {added}. {losers} lost a planned transplant."


def _could_gain(stability: Stability) -> str:
    """True of a group that blocks, in any core."""
    limit, slack = stability.max_coalition, stability.slack
    gain = f"gain more than {counted(slack, 'transplant')}" if slack else "get more transplants"
    return f"{_group(stability)} could {gain}{' in total' * (limit != 1)}"


def _group(stability: Stability) -> str:
    return {None: "group of players", 1: "single player"}.get(stability.max_coalition, stability.group)


def _would_stay(stability: Stability) -> str:
    """Follows 'No'. Only the TU core rules out every group that gains in total."""
    if stability.core == "tu" or stability.max_coalition == 1:
        return f"{_could_gain(stability)} on its own"
    if stability.core == "strong":
        return f"{_could_gain(stability)} on its own without some member getting fewer"
    total = f" and gain more than {stability.slack:,} in total" * bool(stability.slack)
    return f"{_group(stability)} could, on its own, give every member more transplants{total}"


def _blocked(certificate: Certificate, label: Callable[[str], str]) -> str:
    """Of this coalition's offer. Another may gain more."""
    offered, now = offered_by_coalition(certificate), certificate.utilities or {}
    gains = {label(name): gets - now[name] for name, gets in offered.items()}
    more, losers = counted(sum(gains.values()), "more transplant"), [p for p in gains if gains[p] < 0]
    though = f", though {listed(losers)} would get fewer" * bool(losers)
    if len(gains) == 1:
        return f"On its own, {listed(list(gains))} could get {more} than in this plan."
    if not is_everyone(certificate.game, gains):
        return f"On their own, {listed(list(gains))} could get {more} in total than in this plan{though}."
    if min(gains.values()) > 0:
        return f"Every player could gain under another plan, which gives {more} in total."
    return f"Another plan would give {more} in total{though or ', and no player would get fewer'}."

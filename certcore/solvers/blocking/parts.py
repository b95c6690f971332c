"""Sets of players with no arc between them, which are searched one at a time.

With no slack, if a coalition blocks then so does its share of one part. With slack their gains add up, so
each part is allowed the most that it can gain, and the largest part gets what is left.
"""

from dataclasses import replace

from certcore.model.certificate import Proof
from certcore.solvers.blocking.branch_and_cut import CoalitionSearch
from certcore.solvers.blocking.feasibility import Tester
from certcore.solvers.clearing import Clearing, Coalition, Demands, Part
from certcore.solvers.plan_tables import plan_of


def independent_parts(clearing: Clearing, demands: Demands) -> list[Part]:
    """The connected components of the players whose needs do not exceed their numbers of pairs.

    A component in which no player can gain is left out.
    """
    unseen = {i for i, spare in enumerate(demands.spare) if spare >= 0}
    parts: list[Part] = []
    for start in sorted(unseen):
        if start not in unseen:
            continue
        unseen.remove(start)
        players = [start]
        for i in players:
            reached = clearing.partners(i, unseen)
            unseen -= reached
            players += reached
        players.sort()
        gainers = [i for i in players if demands.spare[i] + demands.assured(i) > 0]
        if gainers:
            losses_count = demands.stability.member_gain is None
            parts.append(Part(len(parts), players, players if losses_count else gainers, demands))
    return parts


def find_blocker(tester: Tester) -> Coalition | Proof:
    """A coalition that meets `tester.demands` and holds its blocking plan, or the proof that none does."""
    clearing, demands = tester.clearing, tester.demands
    parts = independent_parts(clearing, demands)
    if not demands.stability.slack or not parts:
        return _search(tester, parts)
    # More slack than there are pairs changes nothing, and could be too long a number for an LP.
    slack = left = min(demands.stability.slack, demands.game.pair_count)
    largest, joining = max(parts, key=lambda part: len(part.players)), []
    for part in parts:
        if part is not largest and left >= 0:
            joining += _most_gaining(tester, part, left)
            left -= part.demands.stability.slack
    if left >= 0:
        largest.demands = demands.with_slack(left)
        if isinstance(found := _search(tester, parts), dict):
            return found
        joining.append(found)
    members = sorted(i for coalition in joining for i in coalition.members)
    if not demands.stability.allows(len(members)):  # each part has used the limit for itself
        players = (i for part in parts for i in part.players)
        gainers = (i for part in parts for i in part.gainers)
        return _search(tester, [Part(0, sorted(players), sorted(gainers), demands.with_slack(slack))])
    if len(joining) == 1:
        return joining[0]
    exchanges = [exchange for coalition in joining for exchange in clearing.exchanges(coalition.plan())]
    tester.start = plan_of(demands.game, exchanges)
    together, _ = tester.test(members)
    return together


def _search(tester: Tester, parts: list[Part]) -> Coalition | Proof:
    search = CoalitionSearch(tester, parts)
    return search.run() or search.proof()


def _most_gaining(tester: Tester, part: Part, enough: int) -> list[Coalition]:
    """Set the slack of `part` to the most that a coalition in it can gain, stopping once that exceeds
    `enough`. Returns a list of the one coalition that gains so much, or [] if none gains.
    """
    part.demands, best = tester.demands.with_slack(0), []
    while part.demands.stability.slack <= enough:
        if not (found := CoalitionSearch(tester, [replace(part, number=0)]).run()):
            break
        part.demands, best = tester.demands.with_slack(tester.demands.gain_of(found)), [found]
    return best

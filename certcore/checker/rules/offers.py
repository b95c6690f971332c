"""Offers: a plan in the core is not blocked by what a coalition can do on its own."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from certcore.checker.audit import Audit
from certcore.checker.fields import field, items, numbers, require
from certcore.checker.rules.by_cases import Box, Excluded, assumed_in, within
from certcore.checker.rules.totals import Variables
from certcore.model.game import Exchange

MOST_CLAIMANTS = 16  # every set of them is tried

_WORK_PER_SET = 6
_HALL = (
    "Hall's theorem: places can be shared out to meet all claims if every set of claimants can take "
    "as many places as it claims."
)


@dataclass
class NotBlocking:
    """A coalition can give its members these utilities, and yet does not block."""

    offered: Mapping[int, int]
    refusing: Mapping[int, int]  # the utility from which a member would not join
    enough: int  # with this much together, they would not gain more than the slack

    @property
    def size(self) -> int:
        return len(self.offered)

    def narrow(self, box: Box) -> None:
        hopeful = [i for i, x in self.refusing.items() if box.high[i] >= x]
        if len(hopeful) > 1:
            return
        room = sum(box.high[i] for i in self.offered) - self.enough
        for i in hopeful or self.offered:
            box.at_least(i, min(box.high[i] - room, self.refusing[i]) if hopeful else box.high[i] - room)


def offer(audit: Audit, record: object) -> NotBlocking:
    offered = _offered(audit, audit.plan(field(record, "matching")))
    stability, gain = audit.stability, audit.stability.member_gain
    refusing = {} if gain is None else {i: x + 1 - gain for i, x in offered.items()}
    return NotBlocking(offered, refusing, max(0, offered.total() - stability.slack))


def _offered(audit: Audit, plan: list[Exchange], stand_ins: Iterable[int] = ()) -> Counter[int]:
    """By member. Who has only an altruist or a stand-in is a member too, with 0."""
    game = audit.game
    require(plan, "an offer needs an exchange")
    offered = Counter(dict.fromkeys(map(game.owner.__getitem__, stand_ins), 0))
    for exchange in plan:
        for v in exchange:
            offered[game.owner[v]] += v < game.pair_count
    require(len(game.names) not in offered, "an offer uses an altruist of the programme")
    require(audit.stability.allows(len(offered)), "an offer has more members than max_coalition")
    return offered


def flexible_offer(audit: Audit, variables: Variables, record: object) -> Excluded:
    """Whatever the utilities within the bounds, the members block with some choice of stand-ins."""
    game, plan = audit.game, audit.plan(field(record, "matching"))
    places = _places(audit, plan, field(record, "stand_ins"))
    offered = _offered(audit, plan, (v for place in places for v in place))
    members, start = sorted(offered), variables.box()
    excluded = assumed_in(record, start)
    box = within(audit, start, excluded)
    require(not box.empty, "the bounds leave a range empty")
    most = sum(box.high[i] for i in members)  # that they have together
    for x, _ in excluded.at_most:
        audit.spend(len(members))
        if variables.players[x] == members:
            most = min(most, box.high[x])
    require(offered.total() - most > audit.stability.slack, "the members may gain too little in total")
    if (gain := audit.stability.member_gain) is not None:
        # A member's claim on the places is its need, less what it gets outside them.
        extra, takes = {i: gain - offered[i] for i in members}, dict.fromkeys(members, 0)
        for number, place in enumerate(places):
            extra[game.owner[place[0]]] += 1
            audit.spend(audit.word * len(place))
            for v in place:
                takes[game.owner[v]] |= 1 << number
        claims = [(box.low[i] + extra[i], box.high[i] + extra[i], takes[i]) for i in members]
        if places:
            audit.rely_on(_HALL)
        above_lows = most - sum(box.low[i] for i in members)
        _check_hall(audit, [claim for claim in claims if claim[1] > 0], above_lows)
    return excluded


def _places(audit: Audit, plan: list[Exchange], written: object) -> list[list[int]]:
    """Each is a pair of the plan, and then the pairs that can stand in for it."""
    game, places = audit.game, [items(place) for place in items(written)]
    numbers([v for place in places for v in place], game.pair_count)
    exchange_of = {v: exchange for exchange in plan for v in exchange}
    seen = set()
    for place in places:
        require(place and place[0] in exchange_of, "a list of stand-ins must begin with a pair of the plan")
        exchange = exchange_of[place[0]]
        require(len(exchange) > 1, "nobody can stand in for a compatible pair")
        require(exchange not in seen, "an exchange has two lists of stand-ins")
        seen.add(exchange)
        arcs = game.arcs_of(exchange)
        giver = next(a for a, b in arcs if b == place[0])
        recipient = dict(arcs).get(place[0])  # the end of a chain has none
        for v in place[1:]:
            allowed = len(arcs) <= game.limit_of(v, game.is_chain(exchange))
            require(allowed, f"the owner of {v} does not allow an exchange of that length")
            require(v not in exchange_of, "a stand-in is in the plan")
            fits = v in game.gives_to[giver] and (recipient is None or recipient in game.gives_to[v])
            require(fits, f"{v} cannot stand in for {place[0]}")
    return places


def _check_hall(audit: Audit, claimants: list[tuple[int, int, int]], above_lows: int) -> None:
    """No set of claimants can claim more places than they can take between them.

    A claimant is its least claim, its greatest claim and its places as bits. Together the claims are at most
    `above_lows` more than the least ones.
    """
    require(len(claimants) <= MOST_CLAIMANTS, f"more than {MOST_CLAIMANTS} members claim places")
    audit.spend((_WORK_PER_SET + audit.word) << len(claimants))
    by_total, by_caps, reach = [above_lows], [0], [0]  # by set
    for least, most, takes in claimants:
        by_total += [claim + least for claim in by_total]
        by_caps += [claim + most for claim in by_caps]
        reach += [taken | takes for taken in reach]
    sets = zip(by_total, by_caps, map(int.bit_count, reach))
    require(all(a <= places or b <= places for a, b, places in sets), "some members have too few places")

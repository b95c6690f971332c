"""What an engine returns, before it becomes a certificate."""

from dataclasses import dataclass, field

from certcore.model.certificate import Proof
from certcore.model.game import Exchange
from certcore.support.exact_numbers import Weight


@dataclass
class Outcome:
    """An engine's answer, in vertex and player numbers."""

    answer: str  # in-core, blocked, found, empty or unknown
    matching: list[Exchange] | None = None  # for found
    coalition: list[int] = field(default_factory=list)  # for blocked
    witness: list[Exchange] = field(default_factory=list)  # the coalition's own matching
    proof: Proof | None = None
    open_level: int | None = None  # of the ranking, if time ran out with a core matching in hand
    bound: Weight | None = None  # then: no core matching that does as well before it does better than this
    unconstrained: list[Exchange] | None = None  # the best plan of all, if the proof shows that
    slack: int | None = None  # if the least was asked for: the matching is stable at this one
    slack_lower_bound: int | None = None  # and no lower one will do than this

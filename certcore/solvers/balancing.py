"""Moving a coalition's utilities towards targets, one transplant at a time."""

from collections.abc import Callable, Sequence

from certcore.solvers.clearing import Coalition
from certcore.support.clock import Clock

# (gainer, payers) -> None after moving one transplant to the gainer from a payer. If no payer can give one,
# it returns the players to give up on, the gainer among them.
Relieve = Callable[[int, list[int]], Sequence[int] | None]


def balance(
    coalition: Coalition, low: Sequence[int], targets: Sequence[float], relieve: Relieve, clock: Clock
) -> None:
    """Move transplants, by `relieve`, to the member furthest below its target, while that evens out the
    members' distances from `targets`. No member falls below `low`. Both sequences are indexed by player.
    """
    hopeful = list(coalition.members)
    while hopeful:
        clock.tick()
        now = {i: coalition.utility(i) for i in hopeful}
        poorest = min(hopeful, key=lambda i: now[i] - targets[i])
        level = now[poorest] - targets[poorest] + 1 + 1e-9
        richer = [i for i in hopeful if now[i] > low[i] and now[i] - targets[i] > level]
        if not richer:
            return
        if (stuck := relieve(poorest, richer)) is not None:
            hopeful = [i for i in hopeful if i not in stuck]

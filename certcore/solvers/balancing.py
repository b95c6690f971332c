"""Moving a coalition's utilities towards targets, one transplant at a time."""

from collections.abc import Callable, Sequence

from certcore.solvers.clearing import Coalition
from certcore.support.clock import Clock

# Moves a transplant to the gainer from one of the payers. Failing that, it names players that are as stuck.
Relieve = Callable[[int, list[int]], Sequence[int] | None]


def balance(
    coalition: Coalition, low: Sequence[int], targets: Sequence[float], relieve: Relieve, clock: Clock
) -> None:
    """Give to whoever is furthest below its target, from those who would still be better off."""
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

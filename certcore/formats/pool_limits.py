"""Giving a pool its limits on cycles and chains, and saying what those leave out."""

from certcore.formats.pool import Pool
from certcore.formats.text.source import log
from certcore.model.game_graph import exchange_limits
from certcore.support.errors import InputError, quote
from certcore.support.plurals import counted


def set_limits(pool: Pool, max_cycle: int | None, max_chain: int | None, shared_altruists: bool) -> None:
    """A limit that is None stays what the file says."""
    if not isinstance(shared_altruists, bool):
        raise InputError(f"shared_altruists is {quote(shared_altruists)}; give True or False.")
    pool.shared_altruists = shared_altruists
    pool.max_cycle, pool.max_chain = exchange_limits(
        pool.max_cycle if max_cycle is None else max_cycle, pool.max_chain if max_chain is None else max_chain
    )
    if not pool.two_way:
        _require_arcs(pool)
    if max_chain and not pool.altruists:
        log.warning(f"{pool.source} has no altruist, so --max-chain allows no chain.")
    if shared_altruists and not pool.max_chain:
        log.warning("--shared-altruists has no effect without --max-chain.")
    if pool.scores is None:
        return
    pool.notes[:0] = _left_out(pool)
    if pool.two_way and not pool.edges:
        arcs = counted(pool.arc_count(), "arc")
        log.warning(f"{pool.source} has no mutual arcs among its {arcs}, so the game has no edges.")


def _require_arcs(pool: Pool) -> None:
    if pool.scores is None:
        rows = " If each row is an arc, pass --format arcs." if pool.format == "edges" else ""
        raise InputError(
            f"{pool.source}: it holds only two-way exchanges, and not the one-way arcs that longer cycles "
            f"and chains need. Give the pool with its arcs, or leave out --max-cycle and --max-chain.{rows}"
        )
    if pool.altruist_fault:
        raise pool.altruist_fault


def _left_out(pool: Pool) -> list[str]:
    notes, altruists = [], counted(len(pool.altruists), "altruist")
    if pool.altruists and pool.two_way:
        notes.append(f"Left out {altruists} (donors with no recipient).")
    elif pool.altruists and not pool.max_chain:
        notes.append(f"The pool has {altruists}, but chains are off: pass --max-chain to allow them.")
    if own := sum(pair in scores for pair, scores in (pool.scores or {}).items()):
        notes.append(f"Left out the arc from a donor to their own recipient in {counted(own, 'pair')}.")
    if pool.two_way:
        notes.append(
            "Only two-way exchanges are modelled: pass --max-cycle 3 for longer cycles, or --max-chain L for "
            "chains."
        )
    return notes

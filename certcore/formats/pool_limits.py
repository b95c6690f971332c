"""Giving a pool its limits on cycles and chains, and saying what those leave out."""

from certcore.formats.pool import Pool
from certcore.model.game_graph import exchange_limits
from certcore.support.errors import InputError, quote
from certcore.support.plurals import counted


def set_limits(pool: Pool) -> None:
    """A limit that no option gives stays what the file says."""
    account, options = pool.account, pool.account.options
    if not isinstance(options.shared_altruists, bool):
        raise InputError(f"shared_altruists is {quote(options.shared_altruists)}; give True or False.")
    pool.max_cycle, pool.max_chain = exchange_limits(
        pool.max_cycle if options.max_cycle is None else options.max_cycle,
        pool.max_chain if options.max_chain is None else options.max_chain,
    )
    if not pool.two_way:
        _require_arcs(pool)
    if options.max_chain and not pool.altruists:
        account.warn(f"{pool.source} has no altruist, so --max-chain allows no chain.")
    if options.shared_altruists and not pool.max_chain:
        account.warn("--shared-altruists has no effect while chains are off.")
    if pool.scores is None:
        return
    if pool.two_way and not pool.edges:
        arcs = counted(pool.arc_count(), "arc")
        account.warn(f"{pool.source} has no mutual arcs among its {arcs}, so the game has no edges.")
    _note_what_is_left_out(pool)


def _require_arcs(pool: Pool) -> None:
    if pool.scores is None:
        guessed = pool.format == "edges" and pool.account.options.format is None
        rows = " If each row is an arc, pass --format arcs." if guessed else ""
        raise InputError(
            f"{pool.source}: it holds only two-way exchanges, and not the one-way arcs that longer cycles "
            f"and chains need. Give the pool with its arcs, or leave out --max-cycle and --max-chain.{rows}"
        )
    if pool.altruist_fault:
        raise pool.altruist_fault


def _note_what_is_left_out(pool: Pool) -> None:
    note, options = pool.account.note, pool.account.options
    altruists = counted(len(pool.altruists), "altruist")
    if pool.altruists and pool.two_way:
        note(f"Left out {altruists} (donors with no recipient).")
    elif pool.altruists and not pool.max_chain:
        remedy = ": pass --max-chain to allow them" if options.max_chain is None else ""
        note(f"The pool has {altruists}, but chains are off{remedy}.")
    if own := sum(pair in scores for pair, scores in (pool.scores or {}).items()):
        note(f"Left out the arc from a donor to their own recipient in {counted(own, 'pair')}.")
    if pool.two_way:
        more = ["--max-cycle 3 for longer cycles"] * (options.max_cycle is None)
        more += ["--max-chain L for chains"] * (options.max_chain is None)
        note(f"Only two-way exchanges are modelled{': pass ' if more else ''}{', or '.join(more)}.")

"""Telling apart the formats that are written in JSON or YAML, and reading game files."""

import logging
from typing import Any

from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.pools import kep_solver
from certcore.formats.sieve.attributes import judge_extras
from certcore.formats.text.source import Source
from certcore.model.game import Game
from certcore.model.game_graph import exchange_limits
from certcore.model.provenance import Provenance
from certcore.model.upgrade import current_game

_GAME_KEYS = ("format", "players", "edges", "arcs", "altruists", "max_cycle", "max_chain", "source")


def read(source: Source, document: Any, format: str | None, kep_format: str, roster: Roster) -> Pool:
    """The pool in a parsed file. `kep_format` is what a kep_solver pool in this syntax is called."""
    keys = document if isinstance(document, dict) else {}
    if format == "game" or (not format and ("players" in keys or "certcore-game" in str(keys.get("format")))):
        return _game(source, document)
    if format == "node-link" or (not format and "nodes" in keys):
        from certcore.formats.pools import graph_pool

        return graph_pool.read(source, "node-link", document, roster)
    return kep_solver.read(source, format or kep_format, document)


def _game(source: Source, document: Any) -> Pool:
    name, account = source.name, source.account
    with source.named_in_errors():
        two_way_arcs = _lists_arcs_for_two_way(document)
        # A two-way game would drop the one-way arcs, which an option may yet ask for.
        game = Game.from_document(document | {"max_cycle": 3} if two_way_arcs else document)
    people = current_game(document).keys() & {"donors", "recipients"}
    judge_extras(account, name, document, {*_GAME_KEYS, *people}, game.index)
    dropping = account.options.zero_scores == "drop"
    if dropping and any(w <= 0 for *_, w in (game.edges if game.two_way else game.arcs)):
        raise source.error("a game file lists only what is possible. Leave out --zero-scores drop.")
    # These go to the log and no further, since they may quote any cell.
    for warning in (Provenance.from_document(document.get("source")) or Provenance()).warnings:
        account.note(f"When {name} was made: {warning}", logging.WARNING)
    document.clear()  # frees the memory for the pool
    pool = Pool.of_game(game, name, account)
    if two_way_arcs:
        pool.max_cycle = 2
    return pool


def _lists_arcs_for_two_way(document: Any) -> bool:
    if not isinstance(document, dict) or "arcs" not in document or "edges" in document:
        return False
    return exchange_limits(document.get("max_cycle", 2), document.get("max_chain", 0)) == (2, 0)

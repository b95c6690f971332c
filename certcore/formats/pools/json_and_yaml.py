"""Telling apart the formats that are written in JSON or YAML, and reading game files."""

from typing import Any

from certcore.formats import wrong_kinds
from certcore.formats.owners.roster import Roster
from certcore.formats.pool import Pool
from certcore.formats.pools import kep_solver
from certcore.formats.tables.typed_names import warn_of_lookalikes
from certcore.formats.text.source import Source
from certcore.model.game import ARC_GAME_FORMAT, Game
from certcore.model.game_graph import exchange_limits
from certcore.model.provenance import Provenance
from certcore.support.errors import InputError, near_miss

_EARLIER = "When the game file was made: "
_SOLUTION_KEYS = {"matching", "exchanges", "exchange_data", "selected", "all_cycles", "cycles", "output"}


def read(source: Source, document: Any, format: str | None, kep_format: str, roster: Roster) -> Pool:
    """The pool in a parsed file. `kep_format` is what a kep_solver pool in this syntax is called."""
    wrong_kinds.refuse_json(source, document)
    if format is None:
        format = _recognise(source.name, document, kep_format)
    if format == "game":
        return _game(source, document)
    if format == "node-link":
        from certcore.formats.pools import graph_files, graph_pool

        return graph_pool.read(source, format, graph_files.parse_node_link(source, document), roster)
    return kep_solver.read(source, format, document)


def _recognise(name: str, document: Any, kep_format: str) -> str:
    keys = set(document) if isinstance(document, dict) else set()
    kind = str(document.get("format")) if keys else ""
    if kind.startswith("certcore-certificate"):
        raise InputError(
            f"{name}: this is a certificate, a solution and not a pool. Give the pool or game that it is "
            "about, or run `certcore check` on it."
        )
    if kind.startswith("certcore-game") or "players" in keys:
        return "game"
    if keys & {"data", "donors"}:
        return kep_format
    if "nodes" in keys:
        return "node-link"
    if isinstance(document, list) or keys & _SOLUTION_KEYS:
        raise InputError(
            f"{name}: this looks like a solution or a matching, not a pool. Give the pool itself."
        )
    guesses = (near_miss(key, ("players", "donors", "data", "nodes")) for key in sorted(keys)[:20])
    raise InputError(
        f'{name}: not a game or a pool, since it has no "players", "donors", "data" or "nodes".'
        + next(filter(None, guesses), " Check that it is the right file.")
    )


def _game(source: Source, document: Any) -> Pool:
    name, account = source.name, source.account
    try:
        two_way_arcs = _lists_arcs_for_two_way(document)
        # A two-way game would drop the one-way arcs, which an option may yet ask for.
        game = Game.from_document(document | {"max_cycle": 3} if two_way_arcs else document)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if "edges" in document and document.get("format") != ARC_GAME_FORMAT:
        account.note_unknown_keys(
            name, document, ("format", "players", "edges", "max_cycle", "max_chain", "source")
        )
    for warning in (Provenance.from_document(document.get("source")) or Provenance()).warnings:
        account.warn(warning if warning.startswith(_EARLIER) else _EARLIER + warning)
    document.clear()  # frees the memory for the pool
    warn_of_lookalikes(game.players, name, account)
    pool = Pool.of_game(game, name, account)
    if two_way_arcs:
        pool.max_cycle = 2
    return pool


def _lists_arcs_for_two_way(document: Any) -> bool:
    if not isinstance(document, dict) or "arcs" not in document or "edges" in document:
        return False
    return exchange_limits(document.get("max_cycle", 2), document.get("max_chain", 0)) == (2, 0)

"""certcore's own game file, as a pool."""

import logging
from typing import Any

from certcore.formats.pool import Pool
from certcore.formats.sieve.attributes import judge_extras
from certcore.formats.text.source import Source, naming
from certcore.model.game import GAME_KEYS, Game, rules_in
from certcore.model.programme_rules import TWO_WAY
from certcore.model.provenance import Provenance
from certcore.model.upgrade import current_game


def read(source: Source, document: Any) -> Pool:
    with naming(source.name):
        keys = current_game(document) if isinstance(document, dict) else {}
        two_way_arcs = "arcs" in keys and "edges" not in keys and rules_in(keys).highest == TWO_WAY
        # A two-way game would drop the one-way arcs, which an option may yet ask for.
        game = Game.from_document(document | {"max_cycle": 3} if two_way_arcs else document)
    judge_extras(source, document, {"format", "source", "altruists", *keys.keys() & GAME_KEYS}, game.index)
    rules = rules_in(keys)
    dropping = source.account.options.zero_scores == "drop"
    if dropping and any(w <= 0 for *_, w in (game.edges if game.two_way else game.arcs)):
        raise source.error("a game file lists only what is possible. Leave out --zero-scores drop.")
    # These go to the log and no further, since they may quote any cell.
    for warning in (Provenance.from_document(document.get("source")) or Provenance()).warnings:
        source.account.note(f"When {source.name} was made: {warning}", logging.WARNING)
    document.clear()  # frees the memory for the pool
    pool = Pool.of_game(game, source.name, source.account)
    pool.follow(rules)
    return pool

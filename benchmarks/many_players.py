"""`verify` with 30 to 100 players against the MILP, in total. Run as `python -m benchmarks.many_players`."""

import itertools
import sys
from functools import partial

import certcore
from benchmarks import peer_milp
from benchmarks.cases import pool
from benchmarks.compare import matchings
from benchmarks.harness import print_heading, print_row, timed
from certcore.formats.owners.dividing import split_game
from certcore.model.stability import PAPER_CORES
from certcore.support.clock import Clock

LIMIT = 10  # seconds for the MILP; a time-out counts as this


def milp(*arguments):
    return peer_milp.verify(*arguments, Clock(LIMIT))


def main() -> int:
    rows = []
    print_heading(["pool", "players", "core", "answer", "certcore, ms", "MILP, ms"])
    for name, players, core in itertools.product(["uk1000", "231"], [30, 60, 100], PAPER_CORES):
        game = split_game(pool(name), players, 0)
        for matching in matchings(game, core, 3):
            ours = timed(partial(certcore.verify, game, game.name_matching(matching), core))
            peer = timed(partial(milp, game, matching, core), limit=LIMIT)
            print_row([name, players, core, ours.value.answer, ours, peer])
            rows.append((name, ours, peer))
    for chosen in ("uk1000", "231", "both"):
        mine, theirs = (sum(row[k].seconds for row in rows if chosen in (row[0], "both")) for k in (1, 2))
        print(f"{chosen}: {mine:.2f} s against {theirs:.1f} s, {theirs / mine:.0f} times faster.")
    return int(
        not all(ours.value.certified and peer.value in (None, ours.value.answer) for _, ours, peer in rows)
    )


if __name__ == "__main__":
    sys.exit(main())

"""Checks of what a construction promises about its game: player sizes, two sides, a sound gadget."""

import functools
from collections.abc import Iterator

from certcore import api
from certcore.model.game import Game
from certcore.reductions.gadgets import PORTS, Gadget
from certcore.reductions.harness.record import Finding
from certcore.reductions.reduction import Construction


def shape_findings(built: Construction) -> Iterator[Finding]:
    """One finding for each promise."""
    if built.max_size is not None:
        largest = max(map(len, built.game.members), default=0)
        yield Finding(
            f"player size at most {built.max_size}", f"largest is {largest}", largest <= built.max_size
        )
    if built.bipartite:
        import networkx

        two_sided = networkx.is_bipartite(built.game.to_networkx())
        yield Finding("bipartite", "yes" if two_sided else "there is an odd cycle", two_sided)
    if built.gadget is not None:
        yield from gadget_findings(built.gadget)


@functools.lru_cache(maxsize=8)
def gadget_findings(gadget: Gadget) -> tuple[Finding, Finding]:
    """The two properties of a gadget, each from certified answers."""
    alone = api.solve(gadget.game)
    empty = alone.certified and alone.answer == "empty"
    unsettled = [port for port in PORTS if not _settles(gadget, port)]
    return (
        Finding(
            "gadget alone", "weak core is empty, certified" if empty else "weak core is not empty", empty
        ),
        Finding(
            "gadget with a port matched outside",
            f"unstable with {', '.join(unsettled)}" if unsettled else "stable for each port, certified",
            not unsettled,
        ),
    )


def _settles(gadget: Gadget, port: str) -> bool:
    rest = gadget.rest(port)
    if any(vertex in PORTS for pair in rest for vertex in pair):
        return False
    # The outsider has nothing to gain, so only coalitions of the gadget can block.
    game = Game({**gadget.game.players, "outsider": ["outside"]}, [*gadget.game.edges, (port, "outside")])
    result = api.verify(game, [*rest, (port, "outside")])
    return result.certified and result.answer == "in-core"

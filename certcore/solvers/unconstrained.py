"""The most transplants with no regard to the core: of the whole pool, and of each player alone."""

from certcore.model.certificate import Proof
from certcore.model.game import Game
from certcore.solvers.matching.edmonds import largest_matching
from certcore.solvers.plan_tables import edges_of
from certcore.support.clock import Clock
from certcore.support.system.own_thread import on_own_thread


def most_transplants(game: Game, clock: Clock) -> int:
    """The most transplants in any plan of `game`, stable or not."""
    if game.two_way:
        return game.transplants(edges_of(largest_matching(game.neighbours, clock=clock).mate))
    from certcore.solvers.packing.packing_clearing import PackingClearing

    everyone = PackingClearing(game, clock).everyone()
    everyone.maximise()
    return everyone.total


def prove_alone(game: Game, clock: Clock) -> Proof:
    """The proof's `alone`: the most that each player can reach with its own pairs and altruists."""
    if not game.two_way:
        players = range(len(game.names))
        return {"players": on_own_thread(lambda: [_best_of_its_own(game, i, clock) for i in players], clock)}
    owner = game.owner
    at_home = [[w for w in around if owner[w] == owner[v]] for v, around in enumerate(game.neighbours)]
    found = largest_matching(at_home, clock=clock)
    return {"matching": [v for edge in edges_of(found.mate) for v in edge], **found.to_evidence()}


def _best_of_its_own(game: Game, player: int, clock: Clock) -> Proof | None:
    """A largest plan of `player` alone, with the proof of that; None if no arc joins its own vertices.

    Vertices are numbered as in the game that holds only this player.
    """
    from certcore.solvers.packing.packing_clearing import PackingClearing

    ids = {v: game.vertices[v] for v in game.holdings[player]}
    arcs = [(giver, ids[b]) for a, giver in ids.items() for b in game.gives_to[a] if b in ids]
    if not arcs:
        return None
    clock.tick()
    altruists = [name for v, name in ids.items() if v >= game.pair_count]
    own = Game.from_arcs({"": ids.values()}, arcs, altruists, *game.limits[player])
    clearing = PackingClearing(own, clock)
    best = clearing.everyone()
    best.maximise()
    tree = best.proof_of_most
    assert tree is not None
    step = tree.unattainable([0]).record if tree.nodes[1:] else tree.leaves[0].step()
    largest = {"by": clearing.method, "steps": [step, {"rule": "apply", "facts": [0]}]}
    return {"matching": clearing.written(clearing.exchanges(best.plan())), "largest": largest}

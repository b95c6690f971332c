"""The optional part `alone`: the most transplants that each player can make with only what it owns."""

from certcore.checker.audit import Audit
from certcore.checker.fields import field, items, require, step
from certcore.checker.rules.barriers import check_largest
from certcore.checker.rules.empty_and_best import check_goal
from certcore.checker.rules.goals import Goal, Scores
from certcore.model.game import Game
from certcore.model.ranking.criteria import TRANSPLANTS
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability

_PER_LINK = 10  # the work of putting a vertex or an arc into a smaller game


def check_alone(game: Game, evidence: object, limit_work: bool = True) -> list[int]:
    """The figure of each player, by number. The part has an allowance of work apart from the answer's."""
    audit = Audit(game, Stability("weak"), evidence, limit_work)  # no rule here reads the core
    with step("proof.alone"):
        if game.two_way:
            return _by_barrier(audit, game, evidence)
        figures = []
        for player, entry in enumerate(items(field(evidence, "players"), len(game.names))):
            with step(f"player {player}"):
                figures.append(_by_packing(audit, game, player, entry))
        return figures


def _by_barrier(audit: Audit, game: Game, evidence: object) -> list[int]:
    """Edges inside different players never meet, so a largest matching of them is each player's best."""
    ids, owner = game.vertices, game.owner
    audit.spend(_PER_LINK * (len(ids) + len(game.weights)))
    audit.turn_to(Game(game.players, [(ids[a], ids[b]) for a, b in game.weights if owner[a] == owner[b]]))
    matching = audit.matching(field(evidence, "matching"))
    check_largest(audit, evidence, len(matching))
    return game.utilities(matching)


def _by_packing(audit: Audit, game: Game, player: int, entry: object) -> int:
    ids, owned = game.vertices, game.holdings[player]
    audit.spend(_PER_LINK * sum(1 + len(game.gives_to[a]) for a in owned))
    arcs = [(ids[a], ids[b]) for a in owned for b in game.gives_to[a] if game.owner[b] == player]
    if entry is None:
        require(not arcs, "it has an arc of its own, so it needs a proof")
        return 0
    altruists = [ids[v] for v in owned if v >= game.pair_count]
    own = Game.from_arcs({"": [ids[v] for v in owned]}, arcs, altruists, *game.limits[player])
    audit.turn_to(own)
    most = own.transplants(audit.exchanges(field(entry, "matching")))
    with step("largest"):
        goal = Goal(Scores(audit, [Measure(TRANSPLANTS, own)]), [most + 1])
        check_goal(audit, field(entry, "largest"), goal, in_core=False)
    return most

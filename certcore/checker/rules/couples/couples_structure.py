"""The structure of a game of couples. See docs/proof-rules.md.

The evidence has to settle each player and each two players of L, one way or the other. The sets are read
off it, all else is computed from them by the definitions, and only then is the claim compared.
"""

import itertools
from typing import Any

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require, step
from certcore.checker.rules.couples.couples_bounds import PAPER
from certcore.checker.rules.couples.couples_facts import Facts, each
from certcore.checker.rules.couples.couples_paths import check_bridges, read_delta
from certcore.model.stability import Stability
from certcore.model.structure_certificate import StructureCertificate
from certcore.support.errors import InvalidCertificate, quote

_THEOREM = (
    f"{PAPER}: the strong core is the set of matchings that meet the lower bounds given by K0, L* and the "
    "cliques of G*"
)
_PER_PAIR = 20  # the work charged for two players of L, so that the limit on work bounds memory too


def check_structure(certificate: StructureCertificate, limit_work: bool = True) -> list[str]:
    """Confirm the whole claim and return the theorems relied on, or raise InvalidCertificate."""
    game, claim = certificate.game, certificate.claim
    require(game.two_way, "game: it has longer cycles or chains")
    require(all(len(owned) <= 2 for owned in game.members), "game: a player has more than two vertices")
    audit = Audit(game, Stability("strong"), [certificate.proof, claim, game.neighbours], limit_work)
    with step("proof"):
        facts = _settle_k(audit, certificate.proof)
    served = each(claim, "delta_paths", lambda record: _read_named_delta(audit, facts, record))
    with step("proof"):
        in_l = _settle_l(facts)
        in_k0 = _settle_k0(facts, in_l)
        partners = _settle_pairs(audit, facts, in_l)
    cliques = _cliques(facts, partners)
    in_l_star = {p for clique in cliques for p in clique}
    bounds = [([p], 2) for p in range(len(game.names)) if p not in in_l_star]
    bounds += [(clique, 0 if clique[0] in in_k0 else 2 * len(clique) - 1) for clique in cliques]
    audit.rely_on(_THEOREM)

    names = game.names
    for key, players in (("K", facts.in_k), ("K0", in_k0), ("L", in_l), ("L_star", in_l_star)):
        _require_stated(claim, key, [names[p] for p in sorted(players)])
    pairs = [[names[a], names[b]] for a in in_l for b in partners[a] if a < b]
    _require_stated(claim, "pairs", pairs)
    _require_stated(claim, "cliques", [[names[p] for p in clique] for clique in cliques])
    each(claim, "lower_bounds", lambda bound: integer(field(bound, "at_least")))  # since True == 1
    named = [{"players": [names[p] for p in group], "at_least": least} for group, least in sorted(bounds)]
    _require_stated(claim, "lower_bounds", named)
    require(sorted(itertools.chain(*served)) == pairs, "delta_paths: they must list each pair once")
    return audit.theorems


def _settle_k(audit: Audit, proof: object) -> Facts:
    everyone = range(len(audit.game.names))
    with step("order"):
        order = numbers(field(proof, "order"), len(everyone))
        check_bridges(audit.game, order, sorted({*everyone} - {*order}))
    facts = Facts(audit, proof, order)
    for p in everyone:
        require(p in facts.in_k or p in facts.on_cycle, f"player {p} is not shown to be in K, or outside it")
    return facts


def _settle_l(facts: Facts) -> list[int]:
    exposed = {
        b
        for a, *between, c in facts.paths
        if a in facts.zones and c in facts.zones
        for b in between
        if facts.lacks_deltas(a, b, c)
    }
    in_l = sorted(facts.in_k - exposed)
    for b in in_l:
        facts.require_in_l(b)
    return in_l


def _settle_k0(facts: Facts, in_l: list[int]) -> set[int]:
    """A player of K outside L lies on a path between two others of K, so K0 is part of L."""
    ends = ((path, end) for path in facts.paths for end in (path[0], path[-1]) if end in facts.in_k)
    linked = {p for path, end in ends for p in path if p != end}
    in_k0 = [p for p in in_l if p not in linked]
    for p in in_k0:
        require(facts.in_k.isdisjoint(facts.zones[p]), f"player {p} is not shown to be in K0, or outside it")
    return set(in_k0)


def _settle_pairs(audit: Audit, facts: Facts, in_l: list[int]) -> dict[int, list[int]]:
    """For each player of L, in order, those that it is a pair with, in order."""
    partners: dict[int, list[int]] = {a: [] for a in in_l}
    for a in in_l:
        # Any other player has no path from A, and so no δ-path with it.
        for b in sorted(b for b in facts.zones[a] if b > a and b in partners):
            audit.spend(_PER_PAIR + 3 * facts.word)  # `_cliques` is paid for here as well
            if facts.paired.get(a, 0) >> b & 1:
                partners[a].append(b)
                partners[b].append(a)
            elif facts.may_be_pair(a, b):
                raise InvalidCertificate(f"players {a} and {b} are not shown to be a pair, or not to be one")
    return partners


def _cliques(facts: Facts, partners: dict[int, list[int]]) -> list[list[int]]:
    """The components of G*, in order."""
    circle = {a: facts.bits([a, *others]) for a, others in partners.items()}
    in_l_star = {a for a, others in partners.items() if not any(circle[a] & ~circle[b] for b in others)}
    groups = ([a, *(b for b in partners[a] if b in in_l_star)] for a in sorted(in_l_star))
    return [group for group in groups if group[0] == min(group)]


def _read_named_delta(audit: Audit, facts: Facts, record: Any) -> list[Any]:
    """Confirm a δ-path of the claim, add it to the facts, and return the pairs that it is given for."""
    game = audit.game
    pairs, cycle, path = (items(field(record, key)) for key in ("pairs", "cycle", "path"))
    require(len(record) == 3, 'it has a key other than "pairs", "cycle" and "path"')
    require(cycle and cycle[:1] == path[:1], "its cycle and its path must start at one vertex")
    ids = cycle[1:] + path
    require(all(type(v) is str and v in game.index for v in ids), "it names a vertex that the game lacks")
    line = numbers([game.index[v] for v in ids], len(game.vertices))
    # A walk leaves out the free vertex at each end. A last player with one vertex has none.
    walk = line[1:] if len(line) % 2 else line[1:-1]
    around, stem = read_delta(audit, [game.index[path[0]], walk])
    require(
        [game.owner[v] for v in line] == [p for p in around + stem for _ in game.members[p]],
        "it must start and end with a whole player",
    )
    require(stem[-1] in facts.in_k, "it does not end in K")
    facts.add_delta(around, stem)
    on_cycle = {game.names[p] for p in around}
    require(
        pairs and all(type(name) is str and name in on_cycle for pair in pairs for name in items(pair, 2)),
        "it must be given for at least one pair, and only for pairs on its cycle",
    )
    return pairs


def _require_stated(claim: dict[str, Any], key: str, proved: list[Any]) -> None:
    with step(key):
        stated = items(field(claim, key))
    for place, (theirs, ours) in enumerate(zip(stated, proved)):
        if theirs != ours:
            raise InvalidCertificate(f"{key}[{place}]: the proof gives {quote(ours)}, not {quote(theirs)}")
    require(len(stated) == len(proved), f"{key}: it lists {len(stated)}, and the proof gives {len(proved)}")

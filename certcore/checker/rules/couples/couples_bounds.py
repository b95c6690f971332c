"""Lower bounds that every strong core matching of a game of couples meets, one rule for each lemma.

The evidence holds cycles, paths, δ-paths and zones once each. A rule confirms every hypothesis of its lemma
from them.
"""

from certcore.checker.audit import Audit
from certcore.checker.fields import field, integer, items, numbers, require, step
from certcore.checker.rules.couples.couples_facts import Facts, each
from certcore.support.errors import quote

PAPER = "Csáji, Király and Mészáros-Karkus"
_ON_CYCLE = f"{PAPER}: in the strong core, a player on an alternating cycle gets 2"
_NONZERO = f"{PAPER}: in the strong core, a player of K with an alternating path to another gets at least 1"
_IN_L = f"{PAPER}: a player that gets less than 2 in the strong core is in L"
_IN_L_STAR = f"{PAPER}: a player that gets less than 2 in the strong core is in L*"
_PAIR = f"{PAPER}: in the strong core, if a δ-path ends in K and a player on its cycle gets 1, the rest get 2"


def read_bounds(audit: Audit, evidence: object) -> list[tuple[list[int], int]]:
    """Disjoint groups of players, each with a number of its vertices that the strong core covers."""
    bounds = each(evidence, "bounds", _Rules(audit, Facts(audit, evidence)).bound)
    with step("bounds"):
        numbers([p for players, _ in bounds for p in players], len(audit.game.names))
    return bounds


class _Rules:
    def __init__(self, audit: Audit, facts: Facts) -> None:
        self._audit, self._facts, self._count = audit, facts, len(audit.game.names)
        self._paths = [(path[0], set(path), path[-1]) for path in facts.paths]

    def bound(self, record: object) -> tuple[list[int], int]:
        players = numbers(field(record, "players"), self._count)
        at_least, rule = integer(field(record, "at_least"), 0), field(record, "rule")
        if rule == "none":
            proved = 0
        elif rule == "clique":
            proved = self._clique(players)
        else:
            rules = {
                "cycle": self._cycle,
                "path": self._path,
                "not-L": self._not_l,
                "not-L*": self._not_l_star,
            }
            require(isinstance(rule, str) and rule in rules, f"there is no rule called {quote(rule)}")
            require(len(players) == 1, "this rule is about one player")
            proved = rules[rule](players[0], record)
        require(at_least <= proved, f"its rule gives only {proved}")
        return players, at_least

    def _cycle(self, a: int, _: object) -> int:
        self._audit.rely_on(_ON_CYCLE)
        require(a in self._facts.on_cycle, "no cycle goes through the player")
        return 2

    def _path(self, a: int, record: object) -> int:
        self._rely_on(_NONZERO)
        first, last = self._path_through(a, record)
        in_k = self._facts.in_k
        require(any(end != a and end in in_k for end in (first, last)), "no other end is shown in K")
        return 1

    def _not_l(self, b: int, record: object) -> int:
        self._rely_on(_IN_L)
        a, c = self._path_through(b, record)
        require(b not in (a, c), "the player is an end of the path")
        require(self._facts.lacks_deltas(a, b, c), "a δ-path is not ruled out")
        return 2

    def _not_l_star(self, a: int, record: object) -> int:
        self._rely_on(_IN_L_STAR)
        b, c = numbers(items(field(record, "partners"), 2), self._count)
        require(a not in (b, c), "the player is its own partner")
        for partner in (b, c):
            self._facts.require_pairs([a, partner])
            self._facts.require_in_l(partner)
        require(not self._facts.may_be_pair(b, c), "the partners may be a pair")
        return 2

    def _clique(self, players: list[int]) -> int:
        self._rely_on(_NONZERO, _PAIR)
        self._facts.require_pairs(players)
        return 2 * len(players) - 1

    def _rely_on(self, *lemmas: str) -> None:
        """These lemmas speak of players in K. Any other player gets 2, so the bound holds for it as well."""
        for lemma in (_ON_CYCLE, *lemmas):
            self._audit.rely_on(lemma)

    def _path_through(self, player: int, record: object) -> tuple[int, int]:
        (number,) = numbers([field(record, "path")], len(self._paths))
        first, players, last = self._paths[number]
        require(player in players, "the player is not on the path")
        return first, last

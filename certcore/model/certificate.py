"""A claim about a game, with its evidence."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from certcore.model.game import Game, NamedExchange
from certcore.model.people import donors_named_in
from certcore.model.provenance import Provenance
from certcore.model.ranking.criteria import OBJECTIVES, TRANSPLANTS, criterion_named, needs_of
from certcore.model.ranking.measure import Measure
from certcore.model.stability import Stability
from certcore.model.upgrade import CERTIFICATE_FORMAT
from certcore.support.errors import InputError
from certcore.support.exact_numbers import Weight
from certcore.support.file_reading import FilePath

Proof = dict[str, Any]  # JSON data: dicts, lists, strings and integers; see docs/proof-rules.md


class _Keyed:
    """Lets a record be read like the JSON object that stores it."""

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


@dataclass(frozen=True)
class Blocking(_Keyed):
    """A coalition, and the matching on its own vertices with which it does better."""

    coalition: list[str]
    matching: list[NamedExchange]


@dataclass(frozen=True)
class Level(_Keyed):
    """A criterion of the ranking, and the plan's value under it."""

    name: str
    value: Weight
    optimal: bool | None = (
        None  # among the core's plans that do as well at the earlier levels; only for found
    )
    bound: Weight | None = None  # none of those does better than this
    unconstrained: Weight | None = None  # its value in the best plan of all

    def to_document(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Certificate:
    """A claim about a game, with its evidence. Nothing here is trusted until the checker has seen it."""

    question: str
    core: str
    answer: str
    game: Game
    matching: list[NamedExchange] | None = None
    utilities: dict[str, int] | None = None
    blocking: Blocking | None = None
    ranking: list[Level] | None = None
    proof: Proof | None = field(default=None, repr=False)
    _: KW_ONLY
    slack: int | None = None
    max_coalition: int | None = None
    slack_lower_bound: int | None = None  # present exactly when the least slack was asked for
    near: list[NamedExchange] | None = field(default=None, repr=False)  # the plan to stay near
    source: Provenance | None = field(default=None, repr=False, compare=False)

    @property
    def stability(self) -> Stability:
        """What "blocks" means in the answer. To `verify`, the least slack is a figure beside the answer."""
        measured = self.question == "verify" and self.slack_lower_bound is not None
        return Stability(self.core, 0 if measured else self.slack or 0, self.max_coalition)

    @property
    def slack_is_open(self) -> bool:
        """Whether the least slack was asked for, and is not yet known."""
        return self.slack_lower_bound is not None and self.slack_lower_bound != self.slack

    @property
    def cut_short(self) -> bool:
        """Whether time ran out before the whole question was answered."""
        short_of_best = any(level.optimal is False for level in self.ranking or ())
        return self.answer == "unknown" or self.slack_is_open or short_of_best

    @property
    def criteria(self) -> tuple[str, ...]:
        """The names in its ranking."""
        return tuple(level.name for level in self.ranking or ())

    @property
    def objective(self) -> Level | None:
        """The last level under the ranking's own name, for the few rankings that have one.

        A two-way core holds a largest matching if it holds any, so its own engines leave `transplants` out.
        """
        if self.answer != "found" or not self.ranking or self.criteria not in OBJECTIVES:
            return None
        stable = (self.proof or {}).get("stable")
        by_packing = isinstance(stable, dict) and stable.get("by") == "packing"
        if self.criteria == (TRANSPLANTS.name,) and self.game.two_way and not by_packing:
            return None
        last = self.ranking[-1]
        return Level(OBJECTIVES[self.criteria], last.value, last.optimal, last.bound)

    @property
    def donors(self) -> list[tuple[str, ...]] | None:
        """Shaped like `matching`: who gives for each id."""
        return None if self.matching is None else [self._donors_in(each) for each in self.matching]

    def _donors_in(self, exchange: NamedExchange) -> tuple[str, ...]:
        game, named, others = self.game, donors_named_in(exchange), list(exchange)
        with suppress(InputError, KeyError):  # a false plan is for the checker to reject
            if game.donors and None in named:
                giving = game.giving_donors([game.number_exchange(exchange)])
                others = [giving[game.index[vertex]].id for vertex in exchange]
        return tuple(other if own is None else own for own, other in zip(named, others))

    def measures(self, names: Sequence[str] | None = None) -> list[Measure]:
        """Of its ranking, or of these criteria. Raises InputError if the game lacks their data."""
        game, given = self.game, self.near or []
        donors = game.named_donors(given)
        arcs = (arc for exchange in game.number_matching(given) for arc in game.arcs_of(exchange))
        near = {(a, b): donors[a].id if a in donors else None for a, b in arcs}
        return [Measure(criterion_named(name, near), game) for name in names or self.criteria]

    def summary(self) -> dict[str, Any]:
        """The certificate's content without `game` and `proof`."""
        blocking, objective = self.blocking, self.objective
        near_donors = [list(donors_named_in(exchange)) for exchange in self.near or ()]
        settings = {
            "slack": self.slack,
            "slack_lower_bound": self.slack_lower_bound,
            "max_coalition": self.max_coalition,
            "near": _lists(self.near),
            "near_donors": near_donors if any(d is not None for own in near_donors for d in own) else None,
        }
        claim = {
            "format": CERTIFICATE_FORMAT,
            "question": self.question,
            "core": self.core,
            **{key: value for key, value in settings.items() if value is not None},
            "answer": self.answer,
            "matching": _lists(self.matching),
            "donors": _lists(self.donors),
            "utilities": self.utilities,
            "blocking": blocking
            and {"coalition": list(blocking.coalition), "matching": _lists(blocking.matching)},
            "ranking": None if self.ranking is None else [level.to_document() for level in self.ranking],
            "objective": objective and objective.to_document(),
        }
        return claim | ({"source": self.source.to_document()} if self.source else {})

    def to_document(self) -> dict[str, Any]:
        """The content of a certificate file. It holds only the personal properties that the ranking reads."""
        game = self.game.keeping(*needs_of(self.criteria))
        return {**self.summary(), "game": game.to_document(), "proof": self.proof}

    def save(self, path: FilePath) -> None:
        """Write a certificate file, whole or not at all."""
        from certcore.support.json_writing import write_json  # not at the top: the checker writes nothing

        write_json(path, self.to_document())


def _lists(plan: Sequence[Sequence[str]] | None) -> list[list[str]] | None:
    return None if plan is None else [list(exchange) for exchange in plan]

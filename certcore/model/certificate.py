"""A claim about a game, with its evidence."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import Any

from certcore.model.game import Game, NamedExchange
from certcore.model.people import donors_named_in
from certcore.model.provenance import Provenance
from certcore.model.ranking.criteria import OBJECTIVES, TRANSPLANTS, criterion_named, needs_of
from certcore.model.ranking.measure import Measure
from certcore.model.rerun.earlier_plan import Withdrawn, intact, transplants_in
from certcore.model.rerun.failures import without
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

    def plus(self, value: Weight) -> "Level":
        """The level when every plan that it speaks of gains exchanges of this value."""
        own, bound, free = (
            None if x is None else x + value for x in (self.value, self.bound, self.unconstrained)
        )
        return Level(self.name, own or 0, self.optimal, bound, free)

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
    keep: list[NamedExchange] | None = field(
        default=None, repr=False
    )  # the plan whose intact exchanges stand
    withdrawn: list[Withdrawn] | None = field(default=None, repr=False)  # from those two
    source: Provenance | None = field(default=None, repr=False, compare=False)

    @property
    def stability(self) -> Stability:
        """What "blocks" means in the answer. To `verify`, the least slack is a figure beside the answer."""
        measured = self.question == "verify" and self.slack_lower_bound is not None
        slack = 0 if measured else self.slack or 0
        return Stability(self.core, slack, self.max_coalition, of_rest=self.keep is not None)

    @property
    def standing(self) -> list[NamedExchange]:
        """The exchanges that were kept, since nothing in them has failed."""
        return intact(self.game, self.keep or ())

    def rest(self) -> "Certificate":
        """The same claim about the game without the people in the exchanges that stand.

        The proof is of that claim. This takes the certificate's own plan and figures on trust.
        """
        game, out = self.game, {v for exchange in self.standing for v in exchange}
        if not out:
            return self
        claim: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(Certificate)}
        rest = replace(Certificate(**claim), game=without(game, {game.index[v] for v in out}), keep=[])
        if self.matching is None:
            return rest
        plan, named = [each for each in self.matching if each[0] not in out], game.named_donors(self.matching)
        standing = game.number_matching(each for each in self.matching if each[0] in out)
        donors = game.giving_donors(standing, named)
        return replace(
            rest,
            matching=plan,
            utilities=game.by_name(game.utilities(game.number_matching(plan))),
            ranking=[
                level.plus(-measure.of_plan(standing, donors))
                for level, measure in zip(self.ranking or (), self.measures())
            ],
        )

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
        game, index = self.game, self.game.index
        given = transplants_in(game, self.near or ())
        near = {(index[a], index[b]): donor for a, donor, b in given if a in index and b in index}
        return [Measure(criterion_named(name, near), game) for name in names or self.criteria]

    def summary(self) -> dict[str, Any]:
        """The certificate's content without `game` and `proof`."""
        blocking, objective = self.blocking, self.objective
        settings = {
            "slack": self.slack,
            "slack_lower_bound": self.slack_lower_bound,
            "max_coalition": self.max_coalition,
            "near": _lists(self.near),
            "near_donors": _named_donors(self.near),
            "keep": _lists(self.keep),
            "keep_donors": _named_donors(self.keep),
            "withdrawn": [each._asdict() for each in self.withdrawn or ()] or None,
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


def _named_donors(plan: Sequence[NamedExchange] | None) -> list[list[str | None]] | None:
    """None if it names no donor at all."""
    donors = [list(donors_named_in(exchange)) for exchange in plan or ()]
    return donors if any(donor is not None for own in donors for donor in own) else None


def _lists(plan: Sequence[Sequence[str]] | None) -> list[list[str]] | None:
    return None if plan is None else [list(exchange) for exchange in plan]

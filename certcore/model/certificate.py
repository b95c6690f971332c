"""A claim about a game, with its evidence."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from certcore.model.game import Game, NamedExchange
from certcore.model.provenance import Provenance
from certcore.model.stability import Stability
from certcore.support.exact_numbers import Weight
from certcore.support.file_reading import FilePath

CERTIFICATE_FORMATS = ("certcore-certificate/1", "certcore-certificate/2")
WEIGHT_OBJECTIVES = ("min-weight", "max-weight", "transplants-then-weight")
OBJECTIVES = ("transplants", *WEIGHT_OBJECTIVES)
NEAR = "near"  # the objective of a run that is given a plan to stay near

Proof = dict[str, Any]  # JSON data: dicts, lists, strings and integers; see docs/proof-rules.md


@dataclass(frozen=True)
class Blocking:
    """A coalition, and the matching on its own vertices with which it does better."""

    coalition: list[str]
    matching: list[NamedExchange]


@dataclass(frozen=True)
class Objective:
    """An objective and the matching's value under it: its transplants, those kept, or its weight."""

    name: str
    value: Weight
    optimal: bool
    bound: Weight | None = None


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
    objective: Objective | None = None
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
        short_of_best = self.objective is not None and not self.objective.optimal
        return self.answer == "unknown" or self.slack_is_open or short_of_best

    @property
    def packing(self) -> bool:
        """Whether its proof goes by the rules for cycles and chains."""
        part = (self.proof or {}).get("empty" if self.answer == "empty" else "stable")
        is_read = self.answer != "blocked" or self.slack_lower_bound is not None
        by_packing = is_read and isinstance(part, dict) and part.get("by") == "packing"
        counts = self.objective is not None and self.objective.name == "transplants"
        return not self.game.two_way or counts or by_packing

    @property
    def format(self) -> str:
        """Format 2 is only for what format 1 cannot say."""
        settings = self.slack, self.slack_lower_bound, self.max_coalition is not None, self.near is not None
        best = (self.proof or {}).get("best")
        totals = isinstance(best, dict) and "totals" in best
        return CERTIFICATE_FORMATS[self.packing or self.core == "tu" or any(settings) or totals]

    def goal(self, objective: str) -> tuple[Game, str]:
        """The game and objective to optimise. To stay near a plan is to weigh the transplants kept."""
        if objective != NEAR:
            return self.game, objective
        return self.game.scoring(self.game.number_matching(self.near or [])), "transplants-then-weight"

    def summary(self) -> dict[str, Any]:
        """The certificate's content without `game` and `proof`."""
        blocking, objective = self.blocking, self.objective
        settings = {
            "slack": self.slack,
            "slack_lower_bound": self.slack_lower_bound,
            "max_coalition": self.max_coalition,
            "near": None if self.near is None else [list(exchange) for exchange in self.near],
        }
        claim = {
            "format": self.format,
            "question": self.question,
            "core": self.core,
            **{key: value for key, value in settings.items() if value is not None},
            "answer": self.answer,
            "matching": None if self.matching is None else [list(exchange) for exchange in self.matching],
            "utilities": self.utilities,
            "blocking": blocking
            and {"coalition": list(blocking.coalition), "matching": [list(p) for p in blocking.matching]},
            "objective": objective and {k: v for k, v in vars(objective).items() if v is not None},
        }
        return claim | ({"source": self.source.to_document()} if self.source else {})

    def to_document(self) -> dict[str, Any]:
        """The content of a certificate file."""
        return {**self.summary(), "game": self.game.to_document(), "proof": self.proof}

    def save(self, path: FilePath) -> None:
        """Write a certificate file, whole or not at all."""
        from certcore.support.json_writing import write_json  # not at the top: the checker writes nothing

        write_json(path, self.to_document())

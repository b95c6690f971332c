"""What makes one plan better than another. A ranking is a list of these criteria."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certcore.model.game import Game
from certcore.model.game_graph import Arc
from certcore.model.people import AGE, BLOOD_GROUP, Donor
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.exact_numbers import Weight, decimal_text
from certcore.support.limits import MAX_LEVELS

NEAR, OF_RECIPIENTS = "near", "recipient:"


class Shape(NamedTuple):
    """Of an exchange."""

    is_chain: bool
    pairs: int  # who get a kidney
    back_arcs: int

    @property
    def ways(self) -> int:
        """As in "three-way". A chain's altruist is one of them."""
        return self.pairs + self.is_chain


@dataclass(frozen=True)
class Criterion:
    """An exchange's value is the sum of the parts that are given, and a plan's that of its exchanges."""

    name: str
    words: str  # what the value counts, in the plural, or what it measures
    one: str | None = None  # the singular, if it counts
    sense: int = 1  # -1 if less is better
    meaning: str = ""  # for a reader who does not know those words
    per_transplant: int = 0
    # For a vertex and one of its donors: the value of the transplant to each recipient.
    of_transplants: Callable[[Game, int, Donor], Mapping[int, Weight]] | None = None
    # For each transplant, by the gap in age between its donor and the one who gives for its recipient.
    of_age_gap: Callable[[Weight], Weight] | None = None
    gap_denominator: Callable[[int], int] = lambda _: 1  # of that part, given the one of all ages
    of_shape: Callable[[Shape], int] | None = None
    donor_needs: tuple[str, ...] = ()  # the properties that it reads
    recipient_needs: tuple[str, ...] = ()
    near: Mapping[Arc, str | None] | None = field(default=None, compare=False)  # the plan that it stays near

    @property
    def reads_arcs(self) -> bool:
        """Whether it matters which transplants an exchange has, and so perhaps who gives."""
        return self.of_transplants is not None or self.of_age_gap is not None

    @property
    def is_weight(self) -> bool:
        return self.of_transplants is _scores and self.of_age_gap is None

    @property
    def best(self) -> str:
        """Such as 'the most back-arcs' or 'the lowest weight'."""
        more, less = ("most", "fewest") if self.one else ("highest", "lowest")
        return f"the {more if self.sense > 0 else less} {self.words}"

    def amount(self, value: Weight) -> str:
        """Such as '1 back-arc' or 'weight 2.5'."""
        if self.one is None:
            return f"{self.words} {decimal_text(value)}"
        return f"{int(value):,} {self.one if value == 1 else self.words}"

    def beating(self, value: Weight) -> str:
        """What a better plan has, such as 'more than 1 back-arc' or 'less weight than 2.5'."""
        if self.one is None:
            return f"{'more' if self.sense > 0 else 'less'} {self.words} than {decimal_text(value)}"
        return f"{'more' if self.sense > 0 else 'fewer'} than {self.amount(value)}"


def _scores(game: Game, giver: int, donor: Donor) -> Mapping[int, Weight]:
    return donor.scores


def _domestic(game: Game, giver: int, donor: Donor) -> dict[int, int]:
    return {b: int(game.owner[b] == game.owner[giver]) for b in donor.scores}


def _same_blood_group(game: Game, giver: int, donor: Donor) -> dict[int, int]:
    return {b: int(game.recipients[b][BLOOD_GROUP] == donor.properties[BLOOD_GROUP]) for b in donor.scores}


_WEIGHT = "A plan's weight is the sum of the scores or costs of its transplants."
TRANSPLANTS = Criterion("transplants", "transplants", "transplant", per_transplant=1)
_LISTED = (
    TRANSPLANTS,
    Criterion("max-weight", "weight", meaning=_WEIGHT, of_transplants=_scores),
    Criterion("min-weight", "weight", sense=-1, meaning=_WEIGHT, of_transplants=_scores),
    Criterion("exchanges", "exchanges", "exchange", of_shape=lambda shape: 1),
    Criterion(
        "back-arcs",
        "back-arcs",
        "back-arc",
        meaning="A back-arc is a possible transplant against the direction of a three-way exchange, with "
        "which a part of it could still go ahead. A chain that reaches two pairs has at least one, since it "
        "can stop early.",
        of_shape=lambda shape: shape.back_arcs,
    ),
    Criterion(
        "effective-two-way",
        "effective two-way exchanges",
        "effective two-way exchange",
        meaning="An effective two-way exchange is a cycle of two pairs, a chain that reaches one or two "
        "pairs, or a cycle of three that holds a possible cycle of two.",
        of_shape=lambda shape: int(shape.ways == 2 or shape.back_arcs > 0),
    ),
    Criterion(
        "fewest-three-way",
        "three-way exchanges",
        "three-way exchange",
        sense=-1,
        meaning="A three-way exchange is a cycle of three pairs, or a chain that reaches two.",
        of_shape=lambda shape: int(shape.ways == 3),
    ),
    Criterion(
        "uk-score",
        "UK score",
        meaning="The UK score adds up each transplant's score, with a bonus if its donor is close in age to "
        "the donor who gives for its patient.",
        of_transplants=_scores,
        of_age_gap=lambda gap: 3 * (gap <= 20) + Fraction((70 - gap) ** 2, 100_000),
        gap_denominator=lambda of_ages: 100_000 * of_ages**2,
        donor_needs=(AGE,),
    ),
    Criterion(
        "domestic",
        "domestic transplants",
        "domestic transplant",
        meaning="A domestic transplant has a donor and a patient of the same player.",
        of_transplants=_domestic,
    ),
    Criterion(
        "same-blood-group",
        "transplants within a blood group",
        "transplant within a blood group",
        meaning="A transplant is within a blood group if its donor and its patient have the same one.",
        of_transplants=_same_blood_group,
        donor_needs=(BLOOD_GROUP,),
        recipient_needs=(BLOOD_GROUP,),
    ),
)
CRITERIA = {criterion.name: criterion for criterion in _LISTED}
SHORTHANDS = {
    "uk": ("effective-two-way", "transplants", "fewest-three-way", "back-arcs", "uk-score"),
    "transplants-then-weight": ("transplants", "max-weight"),
}
# The rankings that a certificate's `objective` sums up too, with the name that it gives them.
OBJECTIVES: dict[tuple[str, ...], str] = {
    ("transplants",): "transplants",
    ("min-weight",): "min-weight",
    ("max-weight",): "max-weight",
    ("transplants", "max-weight"): "transplants-then-weight",
    ("transplants", NEAR): NEAR,
}


def criterion_named(name: str, near: Mapping[Arc, str | None] = {}) -> Criterion:
    """`near` has the transplants of the plan to stay near, each with its donor if the plan names one."""

    def kept(game: Game, giver: int, donor: Donor) -> dict[int, int]:
        return {b: int(near.get((giver, b), False) in (None, donor.id)) for b in donor.scores}

    def of_recipients(game: Game, giver: int, donor: Donor) -> dict[int, Weight]:
        return {b: game.recipients[b][key] for b in donor.scores}  # type: ignore[misc]

    if name == NEAR:
        meaning = (
            "A transplant is kept if the given plan has it too, from the same donor to the same patient. "
            "Where that plan names no donor, any donor of the pair will do."
        )
        return Criterion(
            name, "kept transplants", "kept transplant", 1, meaning, of_transplants=kept, near=near
        )
    if name.startswith(OF_RECIPIENTS) and (key := name.removeprefix(OF_RECIPIENTS)):
        meaning = f"The total {key} is the sum of that figure over the patients who get a kidney."
        return Criterion(
            name, f"total {key}", meaning=meaning, of_transplants=of_recipients, recipient_needs=(key,)
        )
    if name not in CRITERIA:
        known = [*CRITERIA, f"{OF_RECIPIENTS}NAME", *SHORTHANDS]
        advice = near_miss(name, known) or f" Choose from {', '.join(known)}."
        raise InputError(f"The objective {quote(name)} is unknown.{advice}")
    return CRITERIA[name]


def ranking_of(objective: str | Iterable[str], near: bool = False) -> tuple[str, ...]:
    """The names of the criteria that --objective stands for, and with `near` that of --near among them."""
    words = objective.split(",") if isinstance(objective, str) else objective
    given = list(words) if isinstance(words, Iterable) and not isinstance(words, set | Mapping) else []
    if not given or not all(isinstance(word, str) for word in given):
        raise InputError(f"The objective is {quote(objective)}: give names of criteria, as text or a list.")
    names = [name for word in map(str.strip, given) for name in SHORTHANDS.get(word, [word])]
    if NEAR in names:
        raise InputError(f"The objective {NEAR!r} is unknown. To stay near a plan, give it as --near.")
    if near:
        names.insert(names.index(TRANSPLANTS.name) + 1 if TRANSPLANTS.name in names else len(names), NEAR)
    require_ranking(names)
    return tuple(names)


def require_ranking(names: list[str]) -> None:
    if not 0 < len(names) <= MAX_LEVELS:
        raise InputError(f"A ranking has {len(names):,} criteria: give from 1 to {MAX_LEVELS}.")
    for place, criterion in enumerate(map(criterion_named, names)):
        if criterion.name in names[:place]:
            raise InputError(f"The ranking has {quote(criterion.name)} twice: keep the first.")


def needs_of(names: Iterable[str]) -> tuple[set[str], set[str]]:
    """The properties of donors, and those of recipients, that these criteria read."""
    criteria = list(map(criterion_named, names))
    return {k for c in criteria for k in c.donor_needs}, {k for c in criteria for k in c.recipient_needs}

"""A plan as a file lists it, and the check that every reader's plan goes through."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from certcore.formats.pool import own_ids_of_altruists
from certcore.formats.tables.cells import Ids, plain_id
from certcore.model.game import Game, NamedExchange
from certcore.model.ids import respelt
from certcore.model.people import WithDonors
from certcore.support.errors import InputError, quote, some
from certcore.support.exact_numbers import Weight
from certcore.support.limits import CHAIN_LIMITS, CYCLE_LIMITS


class Step(NamedTuple):
    """A vertex of an exchange, who gives to the next."""

    vertex: str
    place: str  # in the file, such as "row 3"
    donor: str = ""  # the one who gives, if the file says
    as_altruist: bool = False  # the file says that it is one


class Names:
    """The ids by which a file may name the vertices of a game. A two-way game's altruists are among them,
    so that a chain is refused for what it is.
    """

    def __init__(self, game: Game) -> None:
        self.game = game
        self.two_way = (game.max_cycle, game.max_chain) == (2, 0)  # but for compatible pairs
        self.vertices = Ids([*game.vertices, *game.absent_altruists])
        self.altruists = {**own_ids_of_altruists(game), **game.absent_altruists}
        self._altruist_of = {name: a for a, own in self.altruists.items() for name in (own, a)}
        self._altruist_ids = Ids(self._altruist_of)
        # By vertex, unless its only donor has no id of their own.
        named = ((game.vertices[v], {donor.id: donor for donor in own}) for v, own in game.donors.items())
        self.donors = {vertex: own for vertex, own in named if list(own) != [vertex]}

    def vertex(self, cell: str) -> str:
        if (vertex := self.vertices.find(cell)) is not None:
            return vertex
        if not plain_id(cell):
            raise InputError("an exchange needs two ids or more, with no gap. Fill in the row, or remove it.")
        advice = respelt(cell, self.vertices.known) or " Correct it or, if it is no id, head the columns."
        raise InputError(f"the vertex {quote(cell)} is unknown.{advice}")

    @cached_property
    def has_zero_scores(self) -> bool:
        """Whether the game itself has scores of 0 or less, so that in a plan they are no mark."""
        game, donors = self.game, [donor.scores for own in self.donors.values() for donor in own.values()]
        lists: list[Mapping[Any, Weight]] = [*donors, *([game.weights] if game.two_way else game.gives_to)]
        return any(score <= 0 for own in lists for score in own.values())

    def altruist(self, cell: str) -> str | None:
        """The vertex of the altruist with this id, in the game or in the pool's file."""
        own = self._altruist_ids.find(cell)
        return None if own is None else self._altruist_of[own]

    def altruist_step(self, cell: str, place: str) -> Step:
        return Step(self.altruist(cell) or cell, place, as_altruist=True)

    def namesake_advice(self, vertex: str) -> str:
        """For a pair that stands where an altruist of the same id may be meant."""
        altruist = self._altruist_of.get(vertex, vertex)
        return "" if altruist == vertex else f" If {quote(vertex)} is the altruist, write {quote(altruist)}."

    def checked(self, exchanges: list[list[Step]], start: str) -> list[NamedExchange]:
        """The exchanges in ids, if they are a plan of the game. `start` is how a message names the file."""
        place_of: dict[str, str] = {}
        # Whatever is too long comes first, since the option that allows it may mend the rest as well.
        for steps in sorted(exchanges, key=lambda steps: -self._excess(steps)):
            if fault := self._fault(steps, place_of):
                (step, message), ids = fault, [step.vertex for step in steps]
                if self._excess(steps) and (options := self._options(exchanges)) not in message:
                    message += f" The whole plan needs {options}."
                if not step.donor:
                    message += self.namesake_advice(ids[0])
                raise InputError(f"{start}{step.place}: {quote(ids)}: {message}")
            place_of |= {step.vertex: step.place for step in steps}
        return list(map(self._named, exchanges))

    def _named(self, steps: list[Step]) -> NamedExchange:
        ids, donors = tuple(step.vertex for step in steps), list(map(self._donor, steps))
        return WithDonors.of(ids, donors) if any(donors) else ids

    def _is_chain(self, steps: list[Step]) -> bool:
        return steps[0].as_altruist or steps[0].vertex in self.altruists

    def _excess(self, steps: list[Step]) -> int:
        most = self.game.max_chain + 1 if self._is_chain(steps) else self.game.max_cycle
        return max(0, len(steps) - most)

    def _options(self, exchanges: list[list[Step]]) -> str:
        """Those that allow every exchange, or nothing if none do."""
        over = [steps for steps in exchanges if self._excess(steps)]
        cycle = max((len(steps) for steps in over if not self._is_chain(steps)), default=0)
        chain = max((len(steps) - 1 for steps in over if self._is_chain(steps)), default=0)
        if cycle > CYCLE_LIMITS[-1] or chain > CHAIN_LIMITS[-1]:
            return ""
        return " ".join(f"--max-{kind} {most}" for kind, most in (("cycle", cycle), ("chain", chain)) if most)

    def _fault(self, steps: list[Step], place_of: Mapping[str, str]) -> tuple[Step, str] | None:
        game, first = self.game, steps[0]
        if first.as_altruist and first.vertex not in self.altruists:
            return first, f"the game has no altruist {quote(first.vertex)}. Give the pool of this plan."
        transplants = list(zip(steps, steps[1:] if self._is_chain(steps) else [*steps[1:], first]))
        try:
            game.number_exchange([step.vertex for step in steps])
        except InputError as error:
            # The game names the first arc that it lacks, which may be in a later row.
            reach = {own: game.gives_to[game.index[own]] for own, *_ in steps if own in game.index}
            lacking = (a for a, b in transplants if game.index.get(b.vertex) not in reach.get(a.vertex, ()))
            return first if self._excess(steps) else next(lacking, first), str(error)
        for step in steps:
            if where := place_of.get(step.vertex):
                fault = f"the vertex {quote(step.vertex)} is used twice, first in {where}."
                return step, f"{fault} Keep one of the two."
        recipient = {giver.vertex: to.vertex for giver, to in transplants}
        for step in steps:
            try:
                donor, to = self._donor(step), recipient.get(step.vertex)
            except InputError as error:
                return step, str(error)
            if donor is not None and to is not None and step.vertex in self.donors:
                able = [d.id for d in self.donors[step.vertex].values() if game.index[to] in d.scores]
                if donor not in able:
                    fault = f"the donor {quote(donor)} cannot give to {quote(to)}."
                    return step, f"{fault} Choose from {some(able)}."
        return None

    def _donor(self, step: Step) -> str | None:
        """The game's id of the donor that the step names. Among named ones, the pair's id leaves it open."""
        donors = self.donors.get(step.vertex, {})
        if not (donors and step.donor):
            return step.donor if step.donor == step.vertex else None
        donor = step.donor if step.donor in donors else Ids(donors).find(step.donor)
        if donor is None and step.donor != step.vertex:
            advice = respelt(step.donor, donors) or f" Choose from {some(list(donors))}."
            raise InputError(f"{quote(step.donor)} is no donor of {quote(step.vertex)}.{advice}")
        return donor

"""The argument and options by which every command names its game."""

import inspect
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from certcore.cli import screen
from certcore.cli.timed_reading import read_in_time
from certcore.formats.account import Account, log
from certcore.formats.loading import read_pool
from certcore.formats.owners.dividing import divide
from certcore.formats.plans.plan_file import read_plan
from certcore.formats.pools.recognition import FORMATS
from certcore.formats.reading_options import ReadingOptions
from certcore.model.game import Game, NamedExchange
from certcore.support.clock import Clock
from certcore.support.system.command_lines import as_word

GamePath = Annotated[Path, typer.Argument(metavar="GAME", help="A game file, or a pool from another tool.")]
MatchingPath = Annotated[
    Path,
    typer.Argument(
        metavar="MATCHING", help="A JSON list of exchanges, a certificate, a table or another tool's plan."
    ),
]
FormatOption = Annotated[
    str | None,
    typer.Option("--format", metavar="NAME", help=f"Read GAME as one of: {', '.join(FORMATS)}."),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The code page of files that are not Unicode, as cp1250."
    ),
]
OwnersOption = Annotated[
    Path | None,
    typer.Option(
        "--owners", metavar="FILE", help="A table with a row per pair or altruist: its id, then its owner."
    ),
]
OwnerPropertyOption = Annotated[
    str | None,
    typer.Option(
        "--owner-property",
        metavar="NAME",
        help="The property of each recipient, or the column of --owners, that names the owner.",
    ),
]
SplitOption = Annotated[
    int | None,
    typer.Option(
        "--split",
        metavar="N",
        help="Divide the pairs and altruists at random among N players of near-equal size.",
    ),
]
SeedOption = Annotated[int, typer.Option("--seed", metavar="S", help="The seed of --split.")]
MaxCycleOption = Annotated[
    int | None,
    typer.Option(
        "--max-cycle",
        metavar="K",
        help="The most pairs in a cycle, 2 to 6.  [default: 2, or the game file's]",
    ),
]
MaxChainOption = Annotated[
    int | None,
    typer.Option(
        "--max-chain",
        metavar="L",
        help="The most pairs that a chain reaches, 0 to 20.  [default: 0, or the game file's]",
    ),
]
SharedAltruistsOption = Annotated[
    bool, typer.Option("--shared-altruists", help="Every altruist is the programme's, and no player's.")
]
WhereOption = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="COLUMN=VALUE",
        help="Only rows with that value count; with != they do not. May be repeated.",
    ),
]
ColumnsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--columns",
        metavar="ROLE=HEADING,...",
        help="Which column is which, as donor=Spender,score=Punkte. unused=* sets the others aside.",
    ),
]
SheetOption = Annotated[
    list[str] | None,
    typer.Option("--sheet", metavar="NAME", help="The sheet to read, in each workbook that has it."),
]
ZeroScoresOption = Annotated[
    str | None,
    typer.Option("--zero-scores", metavar="keep|drop", help="Whether a score of 0 or less is a transplant."),
]
HiddenRowsOption = Annotated[
    str | None,
    typer.Option("--hidden-rows", metavar="keep|drop", help="Whether hidden or struck-out rows count."),
]
CompatiblePairsOption = Annotated[
    str | None,
    typer.Option(
        "--compatible-pairs", metavar="keep|drop", help="Whether an arc to a donor's own recipient counts."
    ),
]
PropertiesOption = Annotated[
    list[str] | None,
    typer.Option(
        "--properties",
        metavar="NAME,...",
        help="Further columns or attributes of people to keep.",
    ),
]


class _Notes(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(
            f"{'Warning' if record.levelno >= logging.WARNING else 'Note'}: {record.getMessage()}"
        )


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print what the readers log, unless reading fails: then the error is the one message."""
    notes, level = _Notes(), log.level
    log.addHandler(notes)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(notes)
        log.setLevel(level)
    for line in notes.lines:
        screen.note(line)


@dataclass(frozen=True)
class Reader:
    """The options that say how to read a game. What was set aside goes to standard error."""

    owners: OwnersOption = None
    owner_property: OwnerPropertyOption = None
    split: SplitOption = None
    seed: SeedOption = 0
    max_cycle: MaxCycleOption = None
    max_chain: MaxChainOption = None
    shared_altruists: SharedAltruistsOption = False
    format: FormatOption = None
    encoding: EncodingOption = None
    where: WhereOption = None
    columns: ColumnsOption = None
    sheet: SheetOption = None
    zero_scores: ZeroScoresOption = None
    hidden_rows: HiddenRowsOption = None
    compatible_pairs: CompatiblePairsOption = None
    properties: PropertiesOption = None

    @contextmanager
    def run(self, properties: Iterable[str] = ()) -> Iterator[Account]:
        """One account for all the files of a command. It keeps these `properties` too, if they exist."""
        account = Account(ReadingOptions(**vars(self)), sorted(properties))
        with showing_notes(), account.settling():
            yield account

    def words(self) -> tuple[str, ...]:
        """The options that were given, for another command."""
        return tuple(ReadingOptions(**vars(self)).words(as_word))

    def game(self, path: Path, properties: Iterable[str] = ()) -> Game:
        return self.game_and_plan(path, None, properties=properties)[0]

    def game_and_plan(
        self, path: Path, plan_path: Path | None, clock: Clock | None = None, properties: Iterable[str] = ()
    ) -> tuple[Game, list[NamedExchange]]:
        """With no path the plan is empty. Raises Unread if the clock runs out first."""

        def read() -> tuple[Game, list[NamedExchange]]:
            game = divide(*read_pool(path, account))
            return game, read_plan(plan_path, game, account) if plan_path else []

        with self.run(properties) as account:
            game, plan = read_in_time(read, clock or Clock(), lambda: [str(path), *account.in_hand][-1])
        game.source = account.provenance()
        return game, plan


def with_reader(command: Callable[..., None]) -> Callable[..., None]:
    """The command with the options of `Reader` in place of its parameter `reader`. Typer has no groups."""
    options = inspect.signature(Reader).parameters

    @wraps(command)
    def expanded(**given: Any) -> None:
        reader = Reader(**{name: given.pop(name) for name in options})
        command(reader=reader, **given)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != "reader"]
    every = [each.replace(kind=each.KEYWORD_ONLY) for each in [*own, *options.values()]]
    vars(expanded)["__signature__"] = inspect.Signature(every)
    expanded.__annotations__ = {each.name: each.annotation for each in every}
    return expanded

"""From a path and the options to a game."""

from certcore.formats.account import Account
from certcore.formats.owners.dividing import divide
from certcore.formats.pools.recognition import read_pool
from certcore.formats.reading_options import Assignments, ReadingOptions, Sheets
from certcore.model.game import Game
from certcore.support.file_reading import FilePath


def load(
    path: FilePath,
    *,
    format: str | None = None,
    owners: FilePath | None = None,
    owner_property: str | None = None,
    split: int | None = None,
    seed: int = 0,
    encoding: str | None = None,
    max_cycle: int | None = None,
    max_chain: int | None = None,
    shared_altruists: bool = False,
    where: Assignments = None,
    columns: Assignments = None,
    sheet: Sheets = None,
) -> Game:
    """The game in a game file, or in a pool with its players.

    Players come from the table `owners`, from each recipient's `owner_property`, from a random `split`, or
    else from the file itself. `encoding` is the code page of a file that is not Unicode. What was set aside
    is logged to the logger "certcore".

    `max_cycle` and `max_chain` are the most pairs in a cycle and in a chain: by default what a game file
    says, or else 2 and 0. With `shared_altruists`, every altruist is the programme's.

    `where={"Result": "compatible"}` says which rows count, `columns={"donor": "Spender"}` which column is
    which, and `sheet` which sheet of a workbook to read.
    """
    options = ReadingOptions(
        format,
        owners,
        owner_property,
        split,
        seed,
        encoding,
        max_cycle,
        max_chain,
        shared_altruists,
        where,
        columns,
        sheet,
    )
    account = Account(options)
    game = read_game(path, account)
    account.close()
    game.source = account.provenance()
    return game


def read_game(path: FilePath, account: Account) -> Game:
    """`load`, as a part of a run that may read further files."""
    return divide(*read_pool(path, account))

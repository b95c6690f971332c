"""From a path and the options to a game."""

from dataclasses import fields

from certcore.formats.account import Account
from certcore.formats.owners.dividing import divide
from certcore.formats.owners.roster import Roster
from certcore.formats.plans import failed_table
from certcore.formats.pool import Pool
from certcore.formats.pools.recognition import FORMATS, pool_in
from certcore.formats.programme_file import account_for
from certcore.formats.reading_options import Assignments, ReadingOptions, Texts
from certcore.formats.text.source import open_source, reading
from certcore.model.game import Game
from certcore.support.errors import InputError, quote, require_choice, some
from certcore.support.file_reading import FilePath
from certcore.support.plurals import counted

_LOOPS = {"--compatible-pairs keep": "that is a transplant", "--compatible-pairs drop": "it is none"}


def load(
    path: FilePath,
    *,
    format: str | None = None,
    owners: FilePath | None = None,
    owner_property: str | None = None,
    split: int | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    max_cycle: int | None = None,
    max_chain: int | None = None,
    shared_altruists: bool | None = None,
    where: Assignments = None,
    columns: Assignments = None,
    sheet: Texts = None,
    zero_scores: str | None = None,
    hidden_rows: str | None = None,
    compatible_pairs: str | None = None,
    properties: Texts = None,
    programme: FilePath | None = None,
    failed: FilePath | None = None,
) -> Game:
    """The game in a game file, or in a pool with its players.

    Players come from the table `owners`, from each recipient's `owner_property`, from a random `split`, or
    else from the file itself. `encoding` is the code page of a file that is not Unicode. What was set aside
    is logged to the logger "certcore".

    `max_cycle` and `max_chain` are the most pairs in a cycle and in a chain: by default what a game file
    says, or else 2 and 0. With `shared_altruists`, every altruist is the programme's.

    `programme` is a TOML file with the players' own limits, closed routes, and keywords of this function,
    which those given here overrule. For its core and its ranking, see `programme_options`. `failed` is a
    table of transplants and people to leave out.

    `where={"Result": "compatible"}` says which rows count, `columns={"donor": "Spender"}` which column is
    which, and `sheet` which sheet of a workbook to read. `zero_scores`, `hidden_rows` and
    `compatible_pairs` are "keep" or "drop". `properties` names further ones of people to keep. A file that
    could be read in two ways raises InputError, which names what would settle it.
    """
    given = locals()
    account = account_for(ReadingOptions(**{each.name: given[each.name] for each in fields(ReadingOptions)}))
    return load_under(path, account)


def load_under(path: FilePath, account: Account) -> Game:
    """For an account that reads nothing else. Raises InDoubt if a doubt is left."""
    with account.settling():
        game = read_game(path, account)[1]
    game.source = account.provenance()
    return game


def read_game(path: FilePath, account: Account) -> tuple[Pool, Game]:
    """A pool as read, and its game."""
    pool, owners = read_pool(path, account)
    return pool, without_failed(pool, divide(pool, owners))


def without_failed(pool: Pool, game: Game) -> Game:
    """This comes after the pairs have their owners, so that a failure moves nobody to another player."""
    if (path := pool.account.options.failed) is None:
        return game
    with reading(path, pool.account):
        return failed_table.read(open_source(path, pool.account), pool, game)


def read_pool(path: FilePath, account: Account) -> tuple[Pool, Roster]:
    """A pool or game file as read, and the file of owners, which may help to read it."""
    options, owners = account.options, None
    if options.format is not None:
        require_choice("format", options.format, FORMATS)
    with reading(path, account):
        source = open_source(path, account)
        if options.owners is not None:
            with reading(options.owners, account):
                owners = open_source(options.owners, account)
        pool = pool_in(source, roster := Roster(owners))
        _set_rules(pool)
        _settle_loops(pool)
    return pool, roster


def _set_rules(pool: Pool) -> None:
    """A rule that no option gives stays what the file says."""
    note, options = pool.account.note, pool.account.options
    if not isinstance(options.shared_altruists, bool | None):
        raise InputError(f"shared_altruists is {quote(options.shared_altruists)}; give True or False.")
    pool.rules = pool.account.rules(pool.stated)
    if pool.scores is None and not pool.two_way:
        rows = " If each row is an arc, pass --format arcs." * (pool.format == "edges" and not options.format)
        raise InputError(
            f"{pool.source}: it holds only two-way exchanges, and not the one-way arcs that longer cycles "
            f"and chains need. Give the pool with its arcs, or leave out --max-cycle and --max-chain.{rows}"
        )
    if options.max_chain and not pool.altruists:
        note(f"{pool.source} has no altruist, so --max-chain allows no chain.")
    if pool.altruists and not pool.rules.highest.max_chain:
        remedy = ": pass --max-chain to allow them" * (options.max_chain is None and pool.scores is not None)
        note(f"The pool has {counted(len(pool.altruists), 'altruist')}, but chains are off{remedy}.")


def _settle_loops(pool: Pool) -> None:
    """Only some formats define an arc to oneself. In the others it may just fill a diagonal."""
    account, choice, loops = pool.account, pool.account.options.compatible_pairs, pool.loops
    if loops and choice == "drop":
        pairs = counted(len(loops), "pair")
        account.note(f"Left out the arc from a donor to their own recipient in {pairs}.")
        pool.game = None
    elif loops and not (choice or pool.keeps_loops):
        account.doubt(pool.source, f"a donor gives to their own recipient in {some(loops)}.", _LOOPS)
    pool.keeps_loops = choice == "keep" if choice else pool.keeps_loops

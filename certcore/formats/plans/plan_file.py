"""Plan files: recognising and reading them, and writing a plan as a table."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from certcore.formats import wrong_kinds
from certcore.formats.account import Account
from certcore.formats.owners.roster import Roster
from certcore.formats.plans import kep_solution, kidney_solver_output
from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.pool import in_order
from certcore.formats.pools.recognition import pool_in, reader_for
from certcore.formats.reading_options import Assignments, ReadingOptions, Sheets
from certcore.formats.tables.headings import DONOR_HEADINGS, EXCHANGE_HEADER, TRANSPLANT_HEADER
from certcore.formats.tables.table_writing import write_table
from certcore.formats.text.source import Source, open_source, reading
from certcore.model.certificate import CERTIFICATE_FORMATS
from certcore.model.game import Exchange, Game, NamedExchange, require_game
from certcore.model.ids import as_id, entries
from certcore.model.provenance import PlanFromFile
from certcore.support import json_reading
from certcore.support.errors import InputError, near_miss, quote
from certcore.support.file_reading import FilePath

_GIVE_A_LIST = 'Give a list of pairs for each exchange, such as [["n1", "s1"]].'
_IS_A_POOL = (
    "this is a pool or a game, and no plan. Give the game first and the matching second, or after --near."
)


def load_matching(
    path: FilePath,
    game: Game,
    *,
    encoding: str | None = None,
    where: Assignments = None,
    columns: Assignments = None,
    sheet: Sheets = None,
) -> list[NamedExchange]:
    """The exchanges in a file, each as ids in the order of giving. Raises InputError unless they are a plan
    of the game. The options are those of `load`.
    """
    require_game(game)
    account = Account(ReadingOptions(encoding=encoding, where=where, columns=columns, sheet=sheet))
    plan = read_plan(path, game, account)
    account.close()
    return PlanFromFile(plan, account.provenance())


def read_plan(path: FilePath, game: Game, account: Account) -> list[NamedExchange]:
    """`load_matching`, as a part of a run that has read other files."""
    with reading(path, account):
        source = open_source(path, account)
        wrong_kinds.refuse_text(source)
        if reader_for(source) in ("graphml", "preflib"):
            raise source.error(_IS_A_POOL)
        try:
            return _plan_in(source, Names(game))
        except InputError as error:
            raise _naming_a_pool(error, source, game) from None


def _plan_in(source: Source, names: Names) -> list[NamedExchange]:
    if source.looks_like_json or source.suffix == ".json":
        return _from_json(source, names)
    if source.suffix == ".xml" or re.match(r"\s*<(\?xml|!--|data\b)", source.text):
        return kep_solution.read_xml(source, names)
    if wrong_kinds.KIDNEY_SOLVER_OUTPUT.search(source.text):
        return kidney_solver_output.read(source, names)
    from certcore.formats.plans import plan_table

    return plan_table.read(source, names)


def _naming_a_pool(error: InputError, source: Source, game: Game) -> InputError:
    """The error, or a better one if the file can be read as a pool. So can many tables of plans."""
    told = source.account.options.format
    options = replace(
        source.account.options,
        format=told if told in ("edges", "arcs", "keg") and "used twice" in str(error) else None,
    )
    try:
        pool = pool_in(replace(source, account=Account(options, is_draft=True)), Roster(None))
    except InputError:
        return error
    if pool.format not in ("edges", "arcs"):
        return source.error(_IS_A_POOL)
    crowded = pool.arc_count() > len(game.vertices) and "used twice" in str(error)
    return InputError(f"{error} If this is a pool, give a plan in its place.") if crowded else error


def _from_json(source: Source, names: Names) -> list[NamedExchange]:
    listed = json_reading.loads(source.text, source.name)
    wrong_kinds.refuse_json(source, listed)
    if isinstance(listed, dict):
        if "matching" not in listed:
            if listed.get("format") in CERTIFICATE_FORMATS and listed.get("question") == "structure":
                raise source.error(
                    "this certifies the structure of a game, and holds no plan. "
                    "Give a plan, or a certificate from verify or solve."
                )
            if listed.keys() & {"output", "exchange_data", "all_cycles"}:
                return kep_solution.read(source, listed, names)
            alike = [key for key in list(listed)[:100] if near_miss(key, ["matching"])]
            advice = f"Rename {quote(alike[0])}." if alike else _GIVE_A_LIST
            raise source.error(f'this object has no "matching". {advice}')
        if listed.get("format") not in CERTIFICATE_FORMATS:
            source.account.note_unknown_keys(source.name, listed, ["matching"])
        listed = listed["matching"]
    if not isinstance(listed, list):
        found = "null, as after the answer `empty` or `unknown`" if listed is None else quote(listed)
        raise source.error(f"the matching is {found}. {_GIVE_A_LIST}")

    def meant(vertex: object) -> str:
        """A string is the id itself, but a number may have been written as 7.0."""
        return vertex if isinstance(vertex, str) else names.vertices.find(as_id(vertex)) or as_id(vertex)

    exchanges = []
    for number, entry in enumerate(listed, 1):
        place = f"exchange {number} of the matching"
        try:
            if not (ids := entries(entry, "an exchange")):
                raise InputError("it is empty; remove it.")
            exchanges.append([Step(meant(vertex), place) for vertex in ids])
        except InputError as error:
            raise source.error(f"{place}: {quote(entry)}: {error}") from None
    return names.checked(exchanges, f"{source.name}: ")


def write_matching_table(path: FilePath, game: Game, pairs: Iterable[Sequence[Any]]) -> None:
    """Write .csv, .tsv or .xlsx, with a row for each exchange of a two-way game and for each transplant of
    any other. `load_matching` reads it back.
    """
    plan = game.number_matching(pairs)
    write_table(path, list(_exchange_rows(game, plan) if game.two_way else _transplant_rows(game, plan)))


def _exchange_rows(game: Game, plan: list[Exchange]) -> Iterator[Sequence[object]]:
    ids, names, owner = game.vertices, game.names, game.owner
    named = any(vertex in game.index for vertex in game.donors)
    yield EXCHANGE_HEADER + DONOR_HEADINGS * named
    for a, b in plan:
        donors = [_giving_donor(game, a, b), _giving_donor(game, b, a)] if named else []
        yield [ids[a], ids[b], names[owner[a]], names[owner[b]], game.weights[a, b], *donors]


def _transplant_rows(game: Game, plan: list[Exchange]) -> Iterator[Sequence[object]]:
    ids, owners = game.vertices, [*game.names, None]  # the programme's altruists have no owner
    yield TRANSPLANT_HEADER
    for number, exchange in enumerate(plan, 1):
        kind = "chain" if game.is_chain(exchange) else "cycle"
        for a, b in game.arcs_of(exchange):
            people = ids[a], _giving_donor(game, a, b), ids[b], owners[game.owner[a]], owners[game.owner[b]]
            yield [number, kind, *people, game.gives_to[a][b]]


def _giving_donor(game: Game, a: int, b: int) -> str | None:
    """The donor whose score the arc has, if the pool named one."""
    giver, recipient = game.vertices[a], game.vertices[b]
    donors = game.donors.get(giver, {})
    able = in_order(donor for donor, scores in donors.items() if recipient in scores)
    unnamed = giver if a >= game.pair_count else None
    return (min if game.by_cheapest else max)(
        able, key=lambda donor: donors[donor][recipient], default=unnamed
    )

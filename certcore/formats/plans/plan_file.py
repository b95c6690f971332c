"""Plan files: recognising them, and reading those in JSON."""

import re
from dataclasses import replace

from certcore.formats.account import Account
from certcore.formats.plans import kep_solution, kidney_solver_output, plan_table
from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.reading_options import Assignments, ReadingOptions, Texts
from certcore.formats.sieve.attributes import judge_extras
from certcore.formats.text.source import Source, naming, open_source, reading
from certcore.model.game import Game, NamedExchange, require_game
from certcore.model.ids import as_id
from certcore.model.provenance import PlanFromFile
from certcore.model.upgrade import CERTIFICATE_FORMATS
from certcore.support import json_reading
from certcore.support.file_reading import FilePath

_GIVE_A_LIST = 'A plan in JSON has a list of pairs for each exchange, such as [["n1", "s1"]].'


def load_matching(
    path: FilePath,
    game: Game,
    *,
    encoding: str | None = None,
    where: Assignments = None,
    columns: Assignments = None,
    sheet: Texts = None,
    zero_scores: str | None = None,
    hidden_rows: str | None = None,
) -> list[NamedExchange]:
    """The exchanges in a file, each as ids in the order of giving. Raises InputError unless they are a plan
    of the game, as it was before anything `failed`. The options are those of `load`.
    """
    require_game(game)
    options = ReadingOptions(encoding=encoding, where=where, columns=columns, sheet=sheet)
    account = Account(replace(options, zero_scores=zero_scores, hidden_rows=hidden_rows))
    with account.settling():
        plan = read_plan(path, game, account)
    return PlanFromFile(plan, account.provenance())


def read_plan(path: FilePath, game: Game, account: Account) -> list[NamedExchange]:
    """`load_matching`, as a part of a run that has read other files."""
    with reading(path, account):
        return _plan_in(open_source(path, account), Names(game.before_failures or game))


def _plan_in(source: Source, names: Names) -> list[NamedExchange]:
    if source.looks_like_json or source.suffix == ".json":
        return _from_json(source, names)
    if source.suffix == ".xml" or re.match(r"\s*<(\?xml|!--|data\b)", source.text):
        return kep_solution.read_xml(source, names)
    if kidney_solver_output.SIGN.search(source.text):
        return kidney_solver_output.read(source, names)
    return plan_table.read(source, names)


def _from_json(source: Source, names: Names) -> list[NamedExchange]:
    listed, donors = json_reading.loads(source.text, source.name), None
    if isinstance(listed, dict):
        if "matching" not in listed and listed.keys() & {"output", "exchange_data", "all_cycles"}:
            return kep_solution.read(source, listed, names)
        if listed.get("matching") is None:
            raise source.error(f'it holds no plan under "matching". {_GIVE_A_LIST}')
        if listed.get("format") not in CERTIFICATE_FORMATS:
            judge_extras(source, listed, ["matching", "donors"], names.game.index)
        listed, donors = listed["matching"], listed.get("donors")
    if not isinstance(listed, list) or not all(isinstance(entry, list) and entry for entry in listed):
        raise source.error(f"this is no plan. {_GIVE_A_LIST}")
    donors = [[None] * len(entry) for entry in listed] if donors is None else donors
    lengths = [type(own) is list and len(own) for own in donors] if type(donors) is list else None
    if lengths != list(map(len, listed)):
        raise source.error('"donors" is not shaped like "matching". Give a donor, or null, for each id.')

    def meant(vertex: object) -> str:
        """A string is the id itself, but a number may have been written as 7.0."""
        return vertex if isinstance(vertex, str) else names.vertices.find(as_id(vertex)) or as_id(vertex)

    exchanges = []
    for number, (entry, own) in enumerate(zip(listed, donors), 1):
        place = f"exchange {number} of the matching"
        with naming(f"{source.name}: {place}"):
            ids = zip(map(meant, entry), ("" if donor is None else as_id(donor) for donor in own))
            exchanges.append([Step(vertex, place, donor) for vertex, donor in ids])
    return names.checked(exchanges, f"{source.name}: ")

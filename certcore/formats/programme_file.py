"""A programme's file: its options, each player's own limits and the routes that it closes, in TOML."""

import os
import tomllib
from collections.abc import Collection
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from certcore.formats.account import Account, Programme
from certcore.formats.reading_options import ReadingOptions
from certcore.formats.tables.cells import name_key
from certcore.formats.tables.headings import UNUSED
from certcore.formats.text.source import naming, open_source, reading
from certcore.model.programme_rules import Rules
from certcore.model.ranking.criteria import needs_of, ranking_of
from certcore.model.stability import CORES, LEAST
from certcore.support.errors import InputError, near_miss, quote, require_choice
from certcore.support.file_reading import FilePath
from certcore.support.limits import MAX_SETTING

_KINDS: dict[str, tuple[type, ...]] = {
    "a path": (str,),
    "text": (str,),
    "text, or a list of texts": (str, list),
    "text, a list of texts or a table": (str, list, dict),
    "a whole number": (int,),
    "a whole number, or text": (int, str),
    "a number of seconds": (int, float),
    "true or false": (bool,),
}
_OF_EACH_KIND = (
    "owners failed near keep",
    "format owner_property encoding zero_scores hidden_rows compatible_pairs core engine to",
    "sheet properties objective",
    "where columns",
    "split seed max_cycle max_chain max_coalition",
    "slack level",
    "time_limit cross_check_time",
    "shared_altruists cross_check json no_work_limit direct verified",
)
OPTIONS = {key: kind for kind, keys in zip(_KINDS, _OF_EACH_KIND, strict=True) for key in keys.split()}
# Several commands share the file, so one would write over what another had written.
NOT_IN_A_FILE = ("output", "table", "report", "proof", "kernel_proof", "game", "plan", "programme")

BACKSLASHES = 'In "double quotation marks" a backslash starts an escape, so write paths with / instead.'
_QUESTION = ("core", "slack", "max_coalition", "objective")
_LEAST = {"slack": 0, "max_coalition": 1, "split": 1}
_RULES = {"players": "player_limits", "no_transplants_between": "no_transplants_between"}
_DIVIDING = ({"split", "seed"}, {"owners", "owner_property"})  # two ways to get players


def read_programme(path: FilePath, encoding: str | None = None) -> Programme:
    """Its paths are taken from the file's own folder."""
    account = Account(ReadingOptions(encoding=encoding))
    with reading(path, account):
        text = open_source(path, account).text
    with naming(name := os.fspath(path)):
        keys = toml_in(text)
        rules = {key: keys.pop(own) for own, key in _RULES.items() if own in keys}
        options = {key: _option(key, value, Path(path).parent) for key, value in keys.items()}
        Rules.checked(options.get("max_cycle", 2), options.get("max_chain", 0), **rules)
        ReadingOptions(**_of_reading(options)).words()
    return Programme(name, account.files[name], options, rules)


def programme_options(path: FilePath) -> dict[str, Any]:
    """What a programme's file says of the question, as keywords of `solve` and `verify`."""
    return {key: value for key, value in read_programme(path).options.items() if key in _QUESTION}


def toml_in(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        remedy = BACKSLASHES if "\\" in text else "Mend it there."
        raise InputError(f"not valid TOML: {error}. {remedy}") from None


def account_for(
    options: ReadingOptions, programme: Programme | None = None, needed: Collection[str] = ()
) -> Account:
    """For a run with these options. They overrule those of their programme, which may have been read."""
    if options.programme is None:
        return Account(options, needed)
    programme = programme or read_programme(options.programme, options.encoding)
    given = {key for key, value in vars(options).items() if value is not None}
    for one, other in (_DIVIDING, _DIVIDING[::-1]):
        given |= other if given & one - {"seed"} else set()
    lacking = {key: value for key, value in _of_reading(programme.options).items() if key not in given}
    lacking |= _merged(options, ReadingOptions(**_of_reading(programme.options)))
    ranked = needs_of(ranking_of(programme.options.get("objective", "transplants")))[1]
    return Account(replace(options, **lacking), sorted({*needed, *ranked}), programme)


def _merged(given: ReadingOptions, filed: ReadingOptions) -> dict[str, Any]:
    """An option about one column overrules only what the file says of that column, or of that role."""
    columns = {name_key(condition.column) for condition in given.conditions}
    where = [own for own in filed.conditions if name_key(own.column) not in columns] + given.conditions
    roles = {role for role, _ in given.roles} - {UNUSED}
    headings = {name_key(heading) for _, heading in given.roles}
    kept = [own for own in filed.roles if own[0] not in roles and name_key(own[1]) not in headings]
    return {
        "where": list(map(str, where)) or None,
        "columns": list(map("=".join, kept + given.roles)) or None,
        "properties": filed.property_names + given.property_names or None,
    }


def _of_reading(options: dict[str, Any]) -> dict[str, Any]:
    return {each.name: options[each.name] for each in fields(ReadingOptions) if each.name in options}


def _option(key: str, value: Any, folder: Path) -> Any:
    if key in NOT_IN_A_FILE:
        raise InputError(f"{quote(key)} names a file of one run. Remove it, and pass --{key}.")
    if key not in OPTIONS:
        advice = near_miss(key, [*OPTIONS, *_RULES]) or " Name an option, with _ in place of -, or remove it."
        raise InputError(f"the key {quote(key)} is unknown.{advice}")
    if type(value) not in _KINDS[kind := OPTIONS[key]]:
        raise InputError(f"{key} is {quote(value)}; give {kind}.")
    if key == "core":
        require_choice(key, value, CORES)
    elif key == "objective":
        ranking_of(value)
        return value if isinstance(value, str) else ",".join(value)
    elif (
        key in _LEAST
        and (key, value) != ("slack", LEAST)
        and not (type(value) is int and _LEAST[key] <= value <= MAX_SETTING)
    ):
        otherwise = f', or "{LEAST}"' * (key == "slack")
        raise InputError(f"{key} is {quote(value)}; give a whole number from {_LEAST[key]} up{otherwise}.")
    return folder / value if kind == "a path" else value

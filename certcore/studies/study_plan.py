"""A study plan: which pools, splits, seeds and cores to combine."""

import glob
import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from certcore.formats.account import Programme
from certcore.formats.owners.dividing import split_names
from certcore.formats.programme_file import BACKSLASHES, read_programme, toml_in
from certcore.formats.reading_options import ReadingOptions
from certcore.formats.text.source import naming
from certcore.model.ranking.criteria import needs_of, ranking_of
from certcore.model.stability import CORES, LEAST
from certcore.studies.study_pools import FilePool, GeneratedPool, Pool, Terms
from certcore.support.errors import InputError, quote, require_choice
from certcore.support.file_reading import FilePath, read_bytes
from certcore.support.limits import CHAIN_LIMITS, CYCLE_LIMITS, MAX_PLAYERS, MAX_SETTING, MAX_VERTICES

OWN = "own"  # in place of a split: the pool's own owners


@dataclass(frozen=True)
class StudyPlan:
    """Every combination of a pool, one of its splits, a seed and a core is one run."""

    pools: list[tuple[Pool, list[int | str]]]
    seeds: list[int]
    cores: list[str]
    ranking: tuple[str, ...]
    time_limit: float | None
    terms: Terms
    slack: int | str | None
    max_coalition: int | None

    def __len__(self) -> int:
        return sum(len(splits) for _, splits in self.pools) * len(self.seeds) * len(self.cores)


def read_plan(path: FilePath) -> StudyPlan:
    """The plan in a TOML file, or InputError. The pools themselves are not opened yet."""
    content = read_bytes(path)
    try:
        return _plan(toml_in(content.decode("utf-8-sig")), Path(path).parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: not UTF-8 text. Save the plan as UTF-8.") from None


def _is_whole(value: object, least: float = -math.inf, most: float = math.inf) -> bool:
    return type(value) is int and least <= value <= most


def _is_amount(value: object) -> bool:
    return (type(value) is int or type(value) is float) and value >= 0


def _is_text(value: object) -> bool:
    return isinstance(value, str) and value != "" and "\0" not in value


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _within(allowed: range) -> tuple[Callable[[Any], bool], str]:
    least, most = allowed[0], allowed[-1]
    return partial(_is_whole, least=least, most=most), f"a whole number from {least} to {most}"


# What each key may hold, and how to say so.
_Rules = dict[str, tuple[Callable[[Any], bool], str]]
_TEXT = (_is_text, "text in quotes")
_TEXTS = (lambda v: all(map(_is_text, _listed(v))), "text in quotes, or a list of it")
_COUNT = (lambda v: _is_whole(v, 0, MAX_VERTICES), f"a whole number up to {MAX_VERTICES:,}")
_PLAN_RULES: _Rules = {
    "pools": (lambda v: _is_text(v) or isinstance(v, dict), "paths in quotes, or tables"),
    "splits": (lambda v: v == OWN or _is_whole(v, 1, MAX_PLAYERS), f'numbers of players, or "{OWN}"'),
    "seeds": (_is_whole, "whole numbers"),
    "cores": (CORES.__contains__, '"weak", "strong" or "tu"'),
    "slack": (
        lambda v: v == LEAST or _is_whole(v, 0, MAX_SETTING),
        f'one whole number from 0 to {MAX_SETTING:,}, or "{LEAST}"',
    ),
    "max_coalition": (
        lambda v: _is_whole(v, 1, MAX_SETTING),
        f"one whole number of players from 1 to {MAX_SETTING:,}",
    ),
    "objective": _TEXTS,
    "time_limit": (_is_amount, "a number of seconds"),
    "max_cycle": _within(CYCLE_LIMITS),
    "max_chain": _within(CHAIN_LIMITS),
    "programme": _TEXT,
}
_LISTS = ("pools", "splits", "seeds", "cores")
_FILE_RULES: _Rules = dict.fromkeys(("path", "name", "format", "owners", "owner_property", "encoding"), _TEXT)
_FILE_RULES |= dict.fromkeys(("where", "columns", "sheet", "properties"), _TEXTS)
_FILE_RULES |= dict.fromkeys(
    ("zero_scores", "hidden_rows", "compatible_pairs"), (("keep", "drop").__contains__, '"keep" or "drop"')
)
_GENERATED_RULES: _Rules = {
    "generate": (lambda v: v == "saidman", '"saidman"'),
    "name": _TEXT,
    "pairs": _COUNT,
    "altruists": _COUNT,
    "degree": (_is_amount, "a number, 0 or more"),
    "scores": (lambda v: isinstance(v, bool), "true or false"),
}


def _require(table: dict[str, Any], rules: _Rules, *needed: str) -> None:
    for key, value in table.items():
        require_choice("key", key, rules)
        allowed, wanted = rules[key]
        if key in _LISTS and not (isinstance(value, list) and value):
            raise InputError(f"{key} is {quote(value)}: write a list in [brackets] of {wanted}.")
        for item in value if key in _LISTS else [value]:
            if not allowed(item):
                raise InputError(f"{key} holds {quote(item)}: write {wanted}.")
    for key in needed:
        if key not in table:
            raise InputError(f"{key} is missing: give {rules[key][1]}.")


def _plan(table: dict[str, Any], folder: Path) -> StudyPlan:
    _require(table, _PLAN_RULES, "pools")
    programme = None
    if "programme" in table:
        programme, defaults = _programme(_path_in(table, "programme", folder))
        table = defaults | table
    terms = Terms(table.get("max_cycle"), table.get("max_chain"), programme)
    splits = list(dict.fromkeys(table.get("splits", [OWN])))
    ranking = ranking_of(table.get("objective", "transplants"))
    pools: dict[str, tuple[Pool, list[int | str]]] = {}
    for place, entry in enumerate(table["pools"], 1):
        try:
            entry = entry if isinstance(entry, dict) else {"path": entry}
            for pool in _pools(entry, folder, ranking, programme):
                if pools.setdefault(pool.name, (pool, _splits_of(pool, splits)))[0] != pool:
                    raise InputError(f"another pool is called {quote(pool.name)} too; give one a `name`.")
        except InputError as error:
            raise InputError(f"entry {place} of pools: {error}") from None
    for split in sorted({split for _, own in pools.values() for split in own if isinstance(split, int)}):
        _require_named_players(terms, split)
    time_limit = table.get("time_limit")
    return StudyPlan(
        list(pools.values()),
        list(dict.fromkeys(table.get("seeds", [0]))),
        list(dict.fromkeys(table.get("cores", ["weak"]))),
        ranking,
        None if time_limit == math.inf else time_limit,
        terms,
        table.get("slack"),
        table.get("max_coalition"),
    )


def _programme(path: Path) -> tuple[Programme, dict[str, Any]]:
    """With only its options for reading a pool, and beside it those that are keys of a study plan.

    It is read once, so that every run has the same rules even if the file changes meanwhile.
    """
    programme = read_programme(path)
    given = programme.options
    defaults = {key: own for key, own in given.items() if key in _PLAN_RULES}
    defaults |= {f"{key}s": [own] for key, own in given.items() if f"{key}s" in _LISTS}
    with naming(programme.path):
        _require(defaults, _PLAN_RULES)
    of_pools = {key: own for key, own in given.items() if key in (*_FILE_RULES, "shared_altruists")}
    return programme._replace(options=of_pools), defaults


def _require_named_players(terms: Terms, split: int) -> None:
    names = split_names(split)
    if unknown := [name for name in terms.rules.named_players if name not in names]:
        raise InputError(
            f"a rule of the programme names {quote(unknown[0])}, but a split among {split} has the players "
            f'{names[0]} to {names[-1]}. Name those, or give pools with owners and splits = ["{OWN}"].'
        )


def _path_in(table: dict[str, Any], key: str, folder: Path) -> Path:
    given: str = table[key]
    # "data\new.csv" is valid TOML, and holds a line break.
    if re.search("[\b\t\n\f\r]", given) and not os.path.exists(folder / given):
        raise InputError(f"{key} is {quote(given)}, and there is no such file. {BACKSLASHES}")
    return folder / given


def _splits_of(pool: Pool, splits: list[int | str]) -> list[int | str]:
    if isinstance(pool, FilePool):
        return [OWN] if pool.options.owners or pool.options.owner_property else splits
    if splits == [OWN]:
        raise InputError("a generated pool has no owners of its own; add a line such as splits = [5].")
    return [split for split in splits if split != OWN]


def _pools(
    entry: dict[str, Any], folder: Path, ranking: tuple[str, ...], programme: Programme | None
) -> Iterator[Pool]:
    if "generate" in entry:
        _require(entry, _GENERATED_RULES, "pairs")
        pairs, degree, scores = entry["pairs"], entry.get("degree"), entry.get("scores", False)
        name = f"saidman-{pairs}" + ("" if degree is None else f"-degree-{degree}") + "-scores" * scores
        if altruists := entry.get("altruists", 0):
            name += f"-altruists-{altruists}"
        yield GeneratedPool(entry.get("name", name), pairs, degree, scores, altruists)
        return
    _require(entry, _FILE_RULES, "path")
    given: dict[str, Any] = {
        key: tuple(_listed(own)) if _FILE_RULES[key] is _TEXTS else own for key, own in entry.items()
    }
    given |= {key: _path_in(entry, key, folder) for key in ("path", "owners") if key in entry}
    given = {key: own for key, own in given.items() if key not in ("path", "name")}
    listed = given.get("properties", _listed(programme.options.get("properties", []) if programme else []))
    given["properties"] = tuple(sorted({*listed, *needs_of(ranking)[1]}))
    for path in _expand(entry["path"], folder):
        yield FilePool(entry.get("name", Path(path).as_posix()), folder / path, ReadingOptions(**given))


def _expand(pattern: str, folder: Path) -> list[str]:
    if glob.escape(pattern) == pattern or os.path.exists(folder / pattern):
        return [pattern]
    found = [p for p in glob.glob(pattern, root_dir=folder, recursive=True) if not os.path.isdir(folder / p)]
    found = [p for p in found if not Path(p).name.startswith("~$")]  # Excel's mark of an open workbook
    if not found:
        raise InputError(f"no file matches {quote(pattern)}. Paths start from the folder of the plan.")
    return sorted(Path(p).as_posix() for p in found)

"""kep_solver's solutions, in JSON and XML: every possible exchange, and then the ids of the chosen ones."""

from typing import Any

from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.sieve.attributes import AttributeSieve, judge_extras
from certcore.formats.tables.cells import id_key, yes_or_no
from certcore.formats.text.source import Source, naming
from certcore.model.game import Game, NamedExchange
from certcore.model.ids import as_id, entries
from certcore.support.errors import InputError, quote, some
from certcore.support.plurals import counted

_COUNTED = {f"{word}_way_exchanges": n for n, word in enumerate(("two", "three", "four", "five", "six"), 2)}
# What kep_solver works out about its plan.
_DERIVED = {"algorithm", "description", "weight", "total_transplants"}
_DERIVED |= {"alt", "backarcs", "altruistic", "s", "b", "dif", "tb"}
_KEYS = {"output", "all_cycles", "exchange_data", "exchanges", *_COUNTED, *_DERIVED}


def read_xml(source: Source, names: Names) -> list[NamedExchange]:
    """Turns the XML into the document that its JSON would be."""
    from certcore.formats.text.safe_xml import children_of_root, fields_of, local_name, text_of

    top, document = list(children_of_root(source)), dict[str, list[Any]]()
    with naming(source.name):
        for part in (own for one in top for own in (one if local_name(one) == "output" else [one])):
            listing = document.setdefault(tag := local_name(part), [])
            for entry in part:
                lists = [ids for ids in entry if local_name(ids) == "exchanges"]
                chosen = {"exchanges": [text_of(one) for ids in lists for one in ids]} if lists else {}
                steps = {"cycle": list(map(fields_of, entry))} if tag == "all_cycles" else {}
                listing.append(entry.attrib | chosen | steps)
    return read(source, document, names)


def read(source: Source, document: dict[str, Any], names: Names) -> list[NamedExchange]:
    if isinstance(document.get("output"), dict):
        document = document["output"] | document
    with naming(source.name):
        solution, possible = _solution(document), _possible(document)
        chosen = list(map(_key, entries(solution["exchanges"], "the chosen 'exchanges'")))
        exchanges = [_steps(key, possible[key].get("cycle"), names) for key in chosen if key in possible]
        absent = [key for key in chosen if key not in possible]
        if absent and not _could_be_altruists(len(absent), exchanges, solution, names):
            fault = f"'all_cycles' lacks {counted(len(absent), 'chosen exchange')} ({some(absent)})"
            fault += ", and not all can be altruists who start no chain"
            raise InputError(f"{fault}. Give the whole solution, with the pool that it is for")
    judge_extras(source, document | solution, _KEYS, possible)
    listed = [possible[key] for key in chosen if key in possible]
    sieve = AttributeSieve(source, "exchange", listed)
    sieve.judge_others(("id", "cycle", *_DERIVED))
    steps = AttributeSieve(source, "step", [step for own in listed for step in own["cycle"]])
    steps.judge_others(("d", "p", "a", *_DERIVED))
    counts = (sieve.counts(entry) and all(map(steps.counts, entry["cycle"])) for entry in listed)
    kept = [own for own, count in zip(exchanges, counts) if count and (own[1:] or not own[0].as_altruist)]
    return names.checked(kept, f"{source.name}, ")


def _key(value: object) -> str:
    return id_key(as_id(value))


def _solution(document: dict[str, Any]) -> dict[str, Any]:
    if not {"exchange_data", "all_cycles"} <= document.keys():
        raise InputError("this is no solution of kep_solver's. Give the game first and the plan second")
    solutions = data if isinstance(data := document["exchange_data"], list) else [data]
    if len(solutions) != 1:
        raise InputError(f"'exchange_data' holds {len(solutions)} solutions. Keep exactly one")
    if not isinstance(solution := solutions[0], dict) or "exchanges" not in solution:
        raise InputError("'exchange_data' lists no 'exchanges'. Save the solution again")
    return solution


def _possible(document: dict[str, Any]) -> dict[str, Any]:
    listing, possible = document["all_cycles"], {}
    if not isinstance(listing, dict | list):
        raise InputError("'all_cycles' is no list or object. Save the solution again")
    for key, entry in listing.items() if isinstance(listing, dict) else ((None, item) for item in listing):
        if not isinstance(entry, dict) or (key is None and "id" not in entry):
            raise InputError("an exchange is no object with an id. Mend it")
        if (key := _key(entry["id"] if key is None else key)) in possible:
            raise InputError(f"two exchanges have the id {quote(key)}. Keep one")
        possible[key] = entry
    return possible


def _steps(key: str, listed: Any, names: Names) -> list[Step]:
    """Each step has a donor `d`, with their own recipient `p` or the mark `a` of an altruist."""
    place, steps = f"exchange {quote(key)}", []
    for step in listed if listed and isinstance(listed, list) else [listed]:
        fields = {k: v for k, v in step.items() if v not in (None, "")} if isinstance(step, dict) else {}
        if "d" in fields and yes_or_no(str(fields.get("a", ""))):
            steps.append(names.altruist_step(as_id(fields["d"]), place))
        elif "p" in fields:
            pair = as_id(fields["p"])
            steps.append(Step(names.vertices.find(pair) or pair, place, as_id(fields.get("d", ""))))
        else:
            raise InputError(f"{place}: a step names no recipient 'p' and no altruist. Mend it")
    # A chain is written as a cycle that ends at its altruist, and so may start anywhere.
    start = next((i for i, step in enumerate(steps) if step.as_altruist), 0)
    return steps[start:] + steps[:start]


def _could_be_altruists(absent: int, exchanges: list[list[Step]], solution: Any, names: Names) -> bool:
    """An altruist who gives straight to the waiting list is chosen but not listed. So is a lost exchange."""
    lengths = list(map(len, exchanges))
    if any(_key(solution[key]) != str(lengths.count(n)) for key, n in _COUNTED.items() if key in solution):
        return False
    if names.two_way and names.game.absent_altruists is Game.absent_altruists:  # no file has counted them
        return True
    chains = sum(steps[0].as_altruist for steps in exchanges)
    return absent <= len(names.altruists) - chains

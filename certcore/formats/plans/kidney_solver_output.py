"""What kidney_solver prints: `key: value` lines, then a row for each of its `cycles:` and `chains:`."""

import math
import re

from certcore.formats.plans.listed_plan import Names, Step
from certcore.formats.text.source import OR_FETCH, Source
from certcore.model.game import NamedExchange
from certcore.support.errors import quote
from certcore.support.exact_numbers import decimal_text

SIGN = re.compile(r"(?im)(?:^|\r)[ \t]*(?:(?:cycles|chains):[ \t,;]*(?:\r|$)|(?:cycle|chain)_count:)")


def read(source: Source, names: Names) -> list[NamedExchange]:
    stated, rows = _parts(source)
    for kind in ("cycle", "chain"):
        if f"{kind}s" not in rows:
            raise source.error(f"it has no line '{kind}s:'. Give all that kidney_solver printed.")
        found, key = len(rows[f"{kind}s"]), f"{kind}_count"
        if stated.get(key, str(found)) != str(found):
            fault = f"{key} is {quote(stated[key])}, but {found:,} follow '{kind}s:'."
            raise source.error(f"{fault} Correct the count {OR_FETCH}")
    game = names.game
    if game.pair_count and all(str(n) in game.index for n in range(1, game.pair_count + 1)):
        fault = "kidney_solver numbers the pairs from 0, but the game numbers them from 1."
        raise source.error(f"{fault} Give the .input file that the plan is for.")
    exchanges = [[Step(pair, place) for pair in ids] for place, ids in rows["cycles"]]
    for place, (altruist, *pairs) in rows["chains"]:  # the altruists have a series of numbers of their own
        exchanges.append([names.altruist_step(altruist, place), *(Step(pair, place) for pair in pairs)])
    plan = names.checked(exchanges, f"{source.name}, ")
    weight = game.weight_of(game.number_matching(plan))
    try:
        certain = float(stated.get("edge_success_prob", 1)) == 1  # otherwise the score is an expected one
        if not certain or math.isclose(float(stated["total_score"]), weight, rel_tol=1e-6):
            return plan
    except (KeyError, ValueError, OverflowError):
        return plan
    fault = f"total_score is not the {decimal_text(weight)} that its plan weighs in this game."
    raise source.error(f"{fault} Give the pool that it is for or, if the scores differ, remove that line.")


def _parts(source: Source) -> tuple[dict[str, str], dict[str, list[tuple[str, list[str]]]]]:
    """The stated values, and the rows of numbers under each heading with their places."""
    stated, rows, heading = dict[str, str](), dict[str, list[tuple[str, list[str]]]](), None
    for number, line in enumerate(source.as_lines().text.split("\n"), 1):
        line, place = line.strip(), f"line {number}"
        key, colon, value = (part.strip(" \t,;") for part in line.casefold().partition(":"))
        if colon and key in ("cycles", "chains"):
            if key in rows or value:
                raise source.error(f"{place}: '{key}:' must stand once, alone in its line. Keep one plan.")
            heading, rows[key] = key, []
        elif colon or (key and not heading):
            stated[key] = value
        elif key and heading:
            ids = re.split(r"[\s,;]+", key)
            if not all(map(str.isdecimal, ids)):
                raise source.error(f"{place}: this is no row of numbers. Mend or remove it.")
            rows[heading].append((place, ids))
    return stated, rows

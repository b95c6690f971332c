"""Files of formats 1 and 2, as format 3. No other module knows the earlier formats."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from certcore.support.errors import InputError, InvalidCertificate, Unreadable, quote

GAME_FORMAT, CERTIFICATE_FORMAT = "certcore-game/3", "certcore-certificate/3"
_GAME_1, _GAME_2 = "certcore-game/1", "certcore-game/2"
_CERTIFICATE_1, _CERTIFICATE_2 = "certcore-certificate/1", "certcore-certificate/2"
CERTIFICATE_FORMATS = (_CERTIFICATE_1, _CERTIFICATE_2, CERTIFICATE_FORMAT)

_KEYS_OF_1 = {"question", "core", "answer", "game", "matching", "utilities", "blocking", "objective", "proof"}
_KEYS_OF_3 = {"donors", "near_donors", "ranking", "keep", "keep_donors", "withdrawn"}
_SETTINGS = ("slack", "slack_lower_bound", "max_coalition", "near")
_RULES = ("player_limits", "no_transplants_between")
_RANKINGS = {"transplants-then-weight": ["transplants", "max-weight"], "near": ["transplants", "near"]}
_MALFORMED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)

Document = dict[str, Any]


def current_game(document: Document) -> Document:
    """Format 1 has only edges, and passes over unknown keys. So does a file of edges that names no format."""
    format, known = document.get("format"), {"players", "edges", "max_cycle", "max_chain"}
    if format == _GAME_1 or (format is None and "edges" in document):
        known |= {"donors", "recipients", *_RULES} if format is None else set()
        return {key: value for key, value in document.items() if key in known}
    if format not in (None, _GAME_2, GAME_FORMAT):
        raise InputError(
            f'"format" is {quote(format)}, but this version reads {GAME_FORMAT!r} and earlier ones; '
            "correct it or upgrade certcore."
        )
    return document


def earlier_game(document: Document) -> Document:
    """A game with no donors, as an earlier release wrote it. Its study folders hold the digest of that."""
    return document | {"format": _GAME_1 if "edges" in document else _GAME_2}


def current_certificate(document: Document) -> Document:
    """The same claim and evidence. Nothing is trusted for it: the checker sees only what is returned."""
    if document["format"] == CERTIFICATE_FORMAT or document.get("question") == "structure":
        return document
    if document["format"] == _CERTIFICATE_1:
        if any(document.get(key) not in (None, 0) for key in _SETTINGS):  # its readers would miss them
            raise InvalidCertificate("format: the content needs format 2")
        document = {key: own for key, own in document.items() if key in (*_KEYS_OF_1, *_SETTINGS, "source")}
    if later := sorted(document.keys() & _KEYS_OF_3):  # a reader would trust them
        raise Unreadable(f"the key {quote(later[0])} is unknown in format 2. Correct the format.")
    document = document | {"donors": document.get("matching"), "ranking": None}
    try:
        proof = document["proof"] = document["proof"] and dict(document["proof"])
        if document["answer"] == "found":
            _rank(document, proof)
        for key in ("empty", "least"):
            with suppress(*_MALFORMED):  # the checker will say what is wrong, if it reads that part
                proof[key] = _part(proof[key], [], document["game"])
        with suppress(*_MALFORMED):
            proof["alone"] = {"players": [own and _alone(own) for own in proof["alone"]["players"]]}
    except _MALFORMED as error:
        raise InvalidCertificate(f"a key is missing or malformed ({error})") from None
    return document


def _alone(entry: Document) -> Document:
    return entry | {"largest": _part(entry["largest"], ["transplants"], None)}


def _rank(document: Document, proof: Document | None) -> None:
    """An objective becomes a ranking, and `largest` and `best` the proofs of its levels."""
    size = sum(document["utilities"].values())
    objective = document["objective"] or {"name": "transplants", "value": size, "optimal": True}
    names = _RANKINGS.get(objective["name"], [objective["name"]])
    last = {key: objective[key] for key in ("value", "optimal", "bound") if key in objective}
    bounded = bool(last.get("optimal")) or last.get("bound") is not None
    by_packing = proof is not None and proof["stable"]["by"] == "packing"
    sized = last.get("optimal") if proof is None else bounded or not by_packing
    first = [{"name": "transplants", "value": size, "optimal": sized}] * (len(names) - 1)
    document["ranking"] = [*first, {"name": names[-1], **last}]
    if proof is None:
        return
    keys = ["largest" if name == "transplants" else "best" for name in names]
    if by_packing:
        _by_packing(proof, names, keys if bounded else [], document["game"])
    else:
        _by_cases(proof, names, keys if bounded else keys[:-1], document["game"])
    for key in ("largest", "best", "bonus"):  # or they would be saved again, and earn work
        proof.pop(key, None)


def _by_packing(proof: Document, names: list[str], keys: list[str], game: Any) -> None:
    """A part that `unconstrained` left out was one of the core's that holds for every plan."""
    free = proof["unconstrained"] if keys else None
    own = [_part(proof[key], names[: n + 1], game) for n, key in enumerate(keys)]
    proof["levels"], proof["unconstrained"] = own, None
    if free is not None:
        proof["levels"] = [part if key in free else None for key, part in zip(keys, own)]
        parts = [
            _part(free[key], names[: n + 1], game) if key in free else own[n] for n, key in enumerate(keys)
        ]
        proof["unconstrained"] = {"matching": free["matching"], "levels": parts}


def _by_cases(proof: Document, names: list[str], keys: list[str], game: Any) -> None:
    """A bonus for each edge is half as much for each transplant, so every dual is doubled."""
    levels = [proof["largest"] | {"by": "barrier"}] if "largest" in keys else []
    if "best" not in keys:
        proof["levels"], proof["unconstrained"] = levels, None
        if names == ["transplants"]:
            proof["unconstrained"] = {"levels": levels}
        return
    bonus, free = proof["bonus"], proof["unconstrained"]
    if type(bonus) is not int or bonus < 0:
        raise ValueError("bonus")
    as_large = bonus != 0 and not levels
    per_level = [bonus, 2] if as_large or levels else [2]
    best = _part(proof["best"], ["transplants"] * as_large + names, game, per_level) | {"as_large": as_large}
    steps = [{"rule": "dual", "dual": free["dual"]}, {"rule": "apply", "facts": [0]}]
    heaviest = _part({"by": "cases", "steps": steps}, names, game, per_level[as_large:])
    ends = free["matching"]
    proof["levels"] = [*levels, best]
    plan = [ends[place : place + 2] for place in range(0, len(ends), 2)]
    proof["unconstrained"] = {"matching": plan, "levels": [*levels, heaviest]}


def _part(part: Document, names: list[str], game: Any, of_duals: Sequence[int] = ()) -> Document:
    """With `per_level`, for these criteria, in each step that has prices or a dual."""
    scored = bool({*names} - {"transplants"})
    unread = ("as_large",) if scored else ("as_large", "totals")
    part = {key: own for key, own in part.items() if key not in unread}
    for record in _records(part):
        if isinstance(dual := record.get("dual"), dict):
            sets = [[parent, _doubled(z)] for parent, z in list.copy(dual["sets"])]  # and no other type
            record["dual"] = dual | {"prices": list(map(_doubled, dual["prices"])), "sets": sets}
            record["per_level"] = list(of_duals)
        elif "prices" in record:
            each, per_score = record.pop("per_transplant"), record.pop("per_score")
            if {type(each), type(per_score)} != {int} or each < 0 or (per_score and not scored):
                raise ValueError("per_transplant or per_score")
            record["per_level"] = [each if name == "transplants" else per_score for name in names]
            if each and "transplants" not in names:
                weights, count = record["weights"], len(game["players"])
                record["weights"] = [weight + each for weight in weights[:count]] + weights[count:]
    return part


def _doubled(number: object) -> object:
    return 2 * number if type(number) is int else number


def _records(part: Document) -> Iterator[Document]:
    """The part, its steps and the leaves of their trees. Each is copied first, so that it may be changed."""
    records = [part]
    for record in records:
        yield record
        for key in ("steps", "tree"):
            if isinstance(record.get(key), list):
                record[key] = [dict(own) if isinstance(own, dict) else own for own in record[key]]
                records += (own for own in record[key] if isinstance(own, dict))

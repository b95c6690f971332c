"""kep_solver's model of donors and recipients, as JSON (schemas 1 to 3), YAML and XML all carry it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from certcore.formats.owners.owner_property import owner_keys
from certcore.formats.pool import DONOR, RECIPIENT, Pool, Scores, score_of, scores_of
from certcore.formats.pools.pool_building import FOREIGN, pool_of_donors, require_size
from certcore.formats.sieve.attributes import AttributeSieve, as_text, id_in, judge_extras
from certcore.formats.sieve.properties import PropertyColumns
from certcore.formats.tables.cells import is_error, is_missing
from certcore.formats.tables.headings import Relabelled
from certcore.formats.text.source import OR_FETCH, Source, naming
from certcore.model.ids import in_order, respelt
from certcore.support.errors import InputError, near_miss, quote, some
from certcore.support.limits import MAX_VERTICES

_TRANSPLANTS = ("matches", "outgoing_transplants")
_PAIRED = ("sources", "paired_recipients", "recipients")
_STRUCTURE = _TRANSPLANTS + _PAIRED
_ROUNDS = ("arrival", "departure", "arrivals", "departures")
_OWN_KEYS = ("altruistic", "age", "dage", "bloodtype", "bloodgroup", "pra", "cPRA", "hasBloodCompatibleDonor")


class _Transplants(Scores):
    """A donor's list of transplants, already read."""

    listed: list[dict[str, Any]] | None = None  # the list itself, if it says more than recipients and scores


class _Donor(NamedTuple):
    id: str
    pair: str | None  # None for an altruist
    scores: _Transplants
    properties: dict[str, Any]


def compact(entry: dict[str, Any]) -> dict[str, Any]:
    """Shrink a donor as soon as it is parsed: an object for each of millions of arcs fills the memory."""
    for key in () if "score" in entry else _TRANSPLANTS:  # most objects are matches
        if type(entry.get(key)) is list:
            with suppress(InputError):  # `read` meets the fault again, and can name the donor
                entry[key] = _transplants(entry[key])
    return entry


def read(source: Source, format: str, document: Any) -> Pool:
    """The pool in a parsed file. A vertex is a recipient, with all of their donors."""
    with naming(source.name):
        _require_pool(document)
        recipient_entries = _entries(document.get("recipients") or {}, "recipient")
        properties = {pair: _properties(entry) for pair, entry in recipient_entries}
        listed = _donors(document.get("data", document.get("donors")))
    recipients = AttributeSieve(source, "recipient", properties.values())
    donor_sieve = AttributeSieve(source, "donor", [donor.properties for donor in listed])
    listed = _with_matches_sifted(source, listed)
    # A paired donor goes with their recipient, where --where names what only altruists have.
    of_paired = {key for donor in listed if donor.pair is not None for key in donor.properties}
    unasked = [column for column, key in enumerate(donor_sieve.headings) if key not in of_paired]
    donors: dict[str, dict[str, Scores]] = {pair: {} for pair in properties}
    altruists, about_altruist = dict[str, Scores](), {}
    for donor in listed:
        own = altruists if donor.pair is None else donors.setdefault(donor.pair, {})
        if donor_sieve.counts(donor.properties, () if donor.pair is None else unasked):
            own[donor.id] = donor.scores
            about_altruist[donor.id] = donor.properties
    strangers = in_order(set[str]().union(*(donor.scores for donor in listed)) - donors.keys())
    # YAML has no closing bracket, so this is the only sign that it was cut short.
    if strangers and (len(properties) == len(donors) or (format == "kep-yaml" and not properties)):
        advice = respelt(strangers[0], donors) or f" Add them {OR_FETCH}"
        raise source.error(f"a match names {quote(strangers[0])}, who is not in the file.{advice}")
    pool = pool_of_donors(source, format, donors | {pair: {} for pair in strangers}, altruists)
    left_out = [pair for pair in pool.pairs if not recipients.counts(properties.get(pair, {}))]
    if alone := [pair for pair in pool.pairs if pair not in pool.donors]:
        fault = f"{source.name} has no donor for {some(alone)}."
        source.account.note(f"{fault} As in kep_solver, they are never matched.")
        pool.donors |= {pair: {} for pair in alone}
    if left_out or alone:
        pool.remove(left_out)
    pool.properties = properties | {vertex: about_altruist[own] for vertex, own in pool.altruists.items()}
    pool.property_keys = list(dict.fromkeys([*recipients.headings, *donor_sieve.headings]))
    pool.keeps_loops, owners = True, owner_keys(pool)
    vertex_of = {donor: vertex for vertex, own in pool.donors.items() for donor in own}
    for side, sieve, people in (
        (RECIPIENT, recipients, ((pair, "", own) for pair, own in properties.items())),
        (DONOR, donor_sieve, ((vertex_of[d.id], d.id, d.properties) for d in listed if d.id in vertex_of)),
    ):
        about = PropertyColumns(sieve, sieve.columns((*_OWN_KEYS, *owners)), [side])
        sieve.judge(about.claimed)
        about.read(pool, people)
    judge_extras(source, document, ("schema", "data", "donors", "recipients"), donors)
    return pool


def _require_pool(document: Any) -> None:
    if not isinstance(document, dict) or ("data" in document) == ("donors" in document):
        raise InputError(FOREIGN)
    if (schema := str(document.get("schema", 1)).removesuffix(".0")) not in ("1", "2", "3"):
        raise InputError(f"schema {schema} is unknown. Save it in 1, 2 or 3" if schema.isdigit() else FOREIGN)
    _require_one_round(document, "the file")


def _donors(listing: Any) -> list[_Donor]:
    donors, pairs, arc_count, structured = [], set(), 0, False
    for own, entry in _entries(listing, "donor"):
        try:
            pair, scores = _paired_recipient(entry), _transplants(_field(entry, _TRANSPLANTS))
        except InputError as error:
            raise InputError(f"donor {quote(own)}: {error}") from None
        properties = {key: value for key, value in _properties(entry).items() if key not in _STRUCTURE}
        donors.append(_Donor(own, pair, scores, properties))
        structured = structured or any(key in entry for key in _STRUCTURE)
        pairs.add(pair)
        require_size(len(pairs) - (None in pairs), arc_count := arc_count + len(scores))
    if not structured and (donors or listing == []):
        raise InputError(FOREIGN)
    return donors


def _with_matches_sifted(source: Source, donors: list[_Donor]) -> list[_Donor]:
    """Judge what matches say besides their recipient and score, and keep those that count."""
    dropping = source.account.options.zero_scores == "drop"  # by default, 0 is a score like any other here
    if not dropping and not any(donor.scores.listed for donor in donors):
        return donors
    lists = [own.listed or [{"recipient": b, "score": s} for b, s in own.arcs()] for _, _, own, _ in donors]
    sieve = AttributeSieve(source, "arc", [match for own in lists for match in own])
    score = next((key for key in sieve.spellings("score", "weight") if isinstance(key, Relabelled)), "score")
    sieve.judge_others(["recipient", "recipient_id", score])

    def sifted(matches: list[dict[str, Any]]) -> _Transplants:
        kept = [match | {"score": match.get(score)} for match in filter(sieve.counts, matches)]
        return _transplants([match for match in kept if not dropping or score_of(match["score"]) > 0])

    with naming(source.name):
        return [donor._replace(scores=sifted(matches)) for donor, matches in zip(donors, lists)]


def _entries(listing: Any, kind: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Donors or recipients with their ids, from an object keyed by id or from a list."""
    if not isinstance(listing, dict | list):
        raise InputError(f"the {kind}s must be an object or a list")
    seen = set[str]()
    for key, entry in listing.items() if isinstance(listing, dict) else ((None, item) for item in listing):
        entry = {} if entry is None else entry
        if not isinstance(entry, dict) or (key is None and "id" not in entry):
            raise InputError(f"{kind} {len(seen) + 1} is no object with an id, so this is {FOREIGN}")
        own = _id(entry.get("id", key))
        if key is not None and "id" in entry and _id(key) != own:
            raise InputError(f"the {kind} {quote(key)} has the id {quote(own)}; make the two the same")
        if own in seen:
            raise InputError(f"the {kind} {quote(own)} is listed twice; keep one of the two")
        seen.add(own)
        if not entry.keys().isdisjoint(_ROUNDS):
            _require_one_round(entry, f"the {kind} {quote(own)}")
        yield own, entry


def _require_one_round(entry: dict[str, Any], who: str) -> None:
    for key in (key for key in _ROUNDS if entry.get(key) is not None):
        raise InputError(f"{who} has {quote(key)}, so this describes several rounds. Export a single one")


def _properties(person: dict[str, Any]) -> dict[str, Any]:
    nested = person.get("properties")
    plain = {key: value for key, value in person.items() if key not in ("id", "properties")}
    return plain | nested if isinstance(nested, dict) else plain


def _field(entry: dict[str, Any], spellings: tuple[str, ...]) -> Any:
    """The value under whichever spelling this schema uses, or an empty list."""
    present = [key for key in spellings if entry.get(key) is not None]
    if len(present) > 1:
        raise InputError(f"it has both {quote(present[0])} and {quote(present[1])}; keep one")
    if present:
        return entry[present[0]]
    # A misspelt key would turn the donor into an altruist, or drop their arcs.
    for key in sorted(entry.keys() - spellings):
        alike = [w for w in spellings if w.startswith(key.strip().lower()[:2]) and abs(len(w) - len(key)) < 3]
        if guess := near_miss(key, alike):
            raise InputError(f"the key {quote(key)} is unknown.{guess}")
    return []


def _paired_recipient(donor: dict[str, Any]) -> str | None:
    paired = _field(donor, _PAIRED)
    given = paired if isinstance(paired, list) else [paired]
    pairs = list(dict.fromkeys(_id(one) for one in given if not is_missing(as_text(one).strip())))
    if len(pairs) > 1:
        raise InputError(f"paired with {some(pairs)}, so one kidney could be given twice; keep one recipient")
    if pairs and str(donor.get("altruistic")).lower() in ("true", "yes", "1"):
        raise InputError(f"marked as altruistic, but paired with {quote(pairs[0])}; remove one of the two")
    return pairs[0] if pairs else None


def _transplants(matches: Any) -> _Transplants:
    if isinstance(matches, _Transplants):
        return matches
    try:
        key = "recipient_id" if matches and "recipient_id" in matches[0] else "recipient"
        recipients, written = (list(map(itemgetter(part), matches)) for part in (key, "score"))
    except (KeyError, TypeError):
        raise InputError("the matches must be a list, each with a recipient and a score") from None
    plain = set(map(type, recipients)) <= {str, int}
    scores = _Transplants.of(list(zip(map(_cached_id if plain else _id, recipients), scores_of(written))))
    if sum(map(len, matches)) > 2 * len(matches):
        scores.listed = matches
    return scores


def _id(value: object) -> str:
    own = (text := id_in(value)).strip()
    if not own.isdigit() and (is_missing(own) or is_error(own)):
        raise InputError(f"{quote(text)} is a missing value, and no id; fill one in")
    return own


_cached_id = lru_cache(maxsize=MAX_VERTICES)(_id)  # also lets all arcs to a recipient share one string

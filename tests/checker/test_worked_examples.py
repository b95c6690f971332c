"""The worked examples in the docs are true to their certificates, and every rule has one.

An example is a paragraph that starts with **Example**, links to a certificate and, the first time, describes
its game. Then comes a block of JSON. That is a whole object of the certificate, or some keys of one.
"""

import json
import re
from dataclasses import dataclass

import pytest

import certcore
from certcore.model.upgrade import CERTIFICATE_FORMAT, current_certificate
from tests.conftest import ROOT

PAGES = [ROOT / "docs" / name for name in ("certificates.md", "proof-rules.md")]
CERTIFICATES = sorted((ROOT / "examples" / "proofs").glob("*.cert.json"))
EXAMPLE = re.compile(
    r"^\*\*Example\*\* \(\[[^]]+\]\(([^)]+)\)\)[,:] ?((?:[^\n]*\n)+?)\n```json\n(.*?)^```", re.M | re.S
)
HEADING = re.compile(r"^(#+) (.*)", re.M)
RULE_TABLE = re.compile(r"^\| `rule` \|.*\n.*\n((?:\|.*\n)+)", re.M)


def read(path):
    return path.read_text(encoding="utf-8")


def objects(value, above=()):
    """Every JSON object inside a value, with the keys that lead to it."""
    if isinstance(value, dict):
        yield value, above
        for key, inner in value.items():
            yield from objects(inner, (*above, key))
    elif isinstance(value, list):
        for inner in value:
            yield from objects(inner, above)


def rules_in(value):
    return {found["rule"] for found, _ in objects(value) if "rule" in found}


@dataclass
class Example:
    link: str
    description: str
    quoted: str

    @property
    def path(self):
        return (ROOT / "docs" / self.link).resolve()

    @property
    def fragment(self):
        return json.loads(self.quoted if self.quoted.startswith("{") else "{" + self.quoted + "}")

    def places(self):
        """The keys that lead to each place where the certificate holds the quoted JSON."""
        wanted = json.dumps(self.fragment, sort_keys=True)  # as text, since 1 == 1.0 == True
        for found, above in objects(json.loads(read(self.path))):
            part = (
                found if self.quoted.startswith("{") else {k: found[k] for k in self.fragment if k in found}
            )
            if json.dumps(part, sort_keys=True) == wanted:
                yield above

    def shows(self, names):
        keys = {k for found, _ in objects(self.fragment) for k, v in found.items() if v not in (None, [])}
        return any(names <= {*above, *keys, *rules_in(self.fragment)} for above in self.places())


def examples_in(text):
    return [Example(*match) for match in EXAMPLE.findall(text)]


def definitions(page):
    """Each rule or key that a heading or a list of rules names, with the text of its section."""
    text = read(page)
    headings = list(HEADING.finditer(text))
    for place, heading in enumerate(headings):
        ends = (later.start() for later in headings[place + 1 :] if len(later[1]) <= len(heading[1]))
        section = text[heading.end() : next(ends, len(text))]
        listed = re.findall(r"^- \*\*(`.+?`)\*\* proves", section, re.M)
        for title in [*re.split(", | and ", heading[2]), *listed]:  # "`barrier` in `stable`" is one title
            if names := set(re.findall(r"`([^`]+)`", title)):
                yield title, names, section


def describe(certificate):
    """The words with which an example has to introduce this certificate."""
    game = certificate["game"]
    players = (f"{name} = {{{', '.join(sorted(owned))}}}" for name, owned in sorted(game["players"].items()))
    kind, sign = ("edges", "–") if "edges" in game else ("arcs", "→")
    links = (f"{a}{sign}{b}" + "".join(f" ({w})" for w in weight) for a, b, *weight in game[kind])
    parts, plan = [", ".join(players), f"{kind} {', '.join(links)}"], certificate.get("matching")
    if game.get("altruists"):
        parts.insert(1, "altruists " + ", ".join(game["altruists"]))
    for vertex, donors in game.get("donors", {}).items():
        gifts = ((name, b, w) for name, own in donors.items() for b, w in own["scores"].items())
        parts.append(
            f"donors of {vertex} " + ", ".join(f"{d}→{b}" + f" ({w})" * (w != 1) for d, b, w in gifts)
        )
    if kind == "arcs":
        parts.append(f"cycles of up to {game['max_cycle']}, chains of up to {game['max_chain']}")
    if plan is not None and kind == "arcs":
        parts.append("plan " + ", ".join(f"({' '.join(exchange)})" for exchange in plan))
    elif plan is not None:
        parts.append("matching " + ", ".join(map("–".join, plan)))
    names = ",".join(level["name"] for level in certificate.get("ranking") or ())
    goal = f", `{names}`" if names not in ("", "transplants") or certificate.get("objective") else ""
    settings = "".join(
        f", {key} {certificate[key]}" for key in ("slack", "max_coalition") if key in certificate
    )
    subject = f"{certificate['core']} core" if "core" in certificate else "structure"
    return f"{subject}{settings}{goal}: {'; '.join(parts)}."


EXAMPLES = [example for page in PAGES for example in examples_in(read(page))]
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.path.name)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.name)
def test_a_certificate_is_valid(path):
    assert certcore.check(path) and json.loads(read(path))["format"] == CERTIFICATE_FORMAT


def test_the_examples_link_to_exactly_these_certificates():
    assert CERTIFICATES
    assert {example.path for example in EXAMPLES} == {path.resolve() for path in CERTIFICATES}


@each_page
def test_every_block_of_json_belongs_to_an_example(page):
    text = read(page)
    assert text.count("```json") == text.count("**Example**") == len(examples_in(text)) > 0


@each_example
def test_the_quoted_json_is_in_the_linked_certificate(example):
    assert example.fragment and list(example.places()), example.quoted


@each_example
def test_the_described_game_is_that_of_the_linked_certificate(example):
    is_first = example is next(each for each in EXAMPLES if each.path == example.path)
    assert " ".join(example.description.split()) == describe(json.loads(read(example.path))) * is_first


@each_page
def test_every_rule_has_an_example_in_its_own_section(page):
    sections = list(definitions(page))
    lacking = [title for title, names, text in sections if not any(e.shows(names) for e in examples_in(text))]
    assert sections and lacking == []


@each_page
def test_every_rule_in_a_table_of_rules_has_a_section(page):
    listed = {
        name for rows in RULE_TABLE.findall(read(page)) for name in re.findall(r"^\| `(.+?)`", rows, re.M)
    }
    assert listed or page.name == "certificates.md"
    assert listed <= {name for _, names, _ in definitions(page) for name in names}


def test_every_part_and_rule_in_a_stored_certificate_has_a_section():
    defined = {name for page in PAGES for _, names, _ in definitions(page) for name in names}
    for path in [*CERTIFICATES, *(ROOT / "tests" / "saved").glob("*.cert.json")]:
        proof = current_certificate(json.loads(read(path)))["proof"] or {}
        assert {*proof, *rules_in(proof)} <= defined, path.name

"""A page as a tree, so that tests can ask what a reader would see."""

import math
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from certcore.explain.report.certificate_page import write_page

_VOID = {"meta", "link", "input", "img"}


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attributes):
        self.tree.start(tag, {key: value or "" for key, value in attributes})
        if tag in _VOID:
            self.tree.end(tag)

    def handle_endtag(self, tag):
        assert self.tree.end(tag).tag == tag

    def handle_data(self, data):
        self.tree.data(data)


def parse(html):
    parser = _Parser()
    parser.feed(html)
    return parser.tree.close()


def page_of(certificate, folder, certificate_path="run.cert.json"):
    write_page(certificate, folder / "page.html", certificate_path)
    return read(folder / "page.html")


def read(path):
    return parse(path.read_text(encoding="utf-8")).find("body")


def text(element):
    return " ".join("".join(element.itertext()).split())


def with_class(element, name):
    return [found for found in element.iter() if name in found.get("class", "").split()]


def section(page, name):
    return page.find(f".//*[@id='{name}']")


def rows(table):
    return [[text(cell) for cell in row] for row in table.find("tbody")]


def pictures(figure):
    return with_class(figure, "pieces")[0].findall("svg")


def dots(figure):
    """Each vertex of a view, by its id."""
    found = with_class(with_class(figure, "pieces")[0], "dot")
    return {text(dot.find("title")).split(", of ")[0]: dot for dot in found}


def places(picture):
    """The id of the vertex at each point of one piece."""
    return {
        tuple(map(int, dot.get("transform")[10:-1].split())): text(dot.find("title")).split(", of ")[0]
        for dot in with_class(picture, "dot")
    }


def strokes(figure, kind):
    """For each path of that kind, the vertices that its lines join, found from their coordinates."""
    found = []
    for picture in pictures(figure):
        at = places(picture)
        for path in with_class(picture, kind):
            segments = (line.split("L") for line in path.get("d").split("M")[1:])
            found.append({frozenset(at[tuple(map(int, end.split()))] for end in ends) for ends in segments})
    return found


def lines(figure, kind):
    return set().union(*strokes(figure, kind))


def arrows(figure, kind):
    """The arrows of that kind as (donor, recipient), from the dots nearest to each tail and each tip."""
    found = []
    for picture in pictures(figure):
        at = places(picture)
        for shafts, heads in zip(
            with_class(picture, kind), with_class(picture, f"{kind}-heads"), strict=True
        ):
            tails, tips = (re.findall(r"M(\S+) ([-\d.]+)", path.get("d")) for path in (shafts, heads))
            for ends in zip(tails, tips, strict=True):
                points = ([float(x), float(y)] for x, y in ends)
                found.append(tuple(at[min(at, key=lambda dot: math.dist(dot, end))] for end in points))
    return sorted(found)


def marked(figure, name):
    return {v for v, dot in dots(figure).items() if name in dot.get("class").split()}


def as_sets(pairs):
    return {frozenset(pair) for pair in pairs}


def headline(page):
    return text(with_class(page, "cc-headline")[0])


def terms(page):
    """The verdict, as the terminal has it."""
    return text(with_class(page, "cc-sentence")[0])

"""The pages in headless Chromium, opened from files."""

import shutil

import pytest

import certcore
from certcore.explain.report.certificate_page import write_page
from certcore.explain.report.structure_page import write_structure_page
from certcore.solvers.couples.named_structure import structure
from tests.conftest import unavailable
from tests.explain.report.samples import (
    HOSTILE,
    KINDS,
    forked,
    nordic,
    planted_blocked,
    pool,
    renamed,
    ring,
    sample,
)

DESKTOP, PHONE = {"width": 1100, "height": 800}, {"width": 360, "height": 700}

# In the view on screen: ids that touch any other label or any other dot, or stick out of their picture.
OVERLAPS = """() => {
  const shown = selector => [...document.querySelectorAll(selector)]
    .map(element => [element, element.getBoundingClientRect()]).filter(([, box]) => box.width);
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
  const touch = (a, b) => shared(a, b, 'left', 'right') > 0.1 && shared(a, b, 'top', 'bottom') > 0.1;
  const inside = (a, b) => a.width - shared(a, b, 'left', 'right') < 1
    && a.height - shared(a, b, 'top', 'bottom') < 1;
  const others = shown('.pieces .dot > *');
  return shown('.pieces .tag').flatMap(([tag, a]) => [
    ...others.filter(([other, b]) => other.parentNode != tag.parentNode && touch(a, b))
      .map(([other]) => other.parentNode.textContent),
    ...(inside(a, tag.ownerSVGElement.getBoundingClientRect()) ? [] : ['the edge']),
  ].map(other => [tag.textContent, other]));
}"""


@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        try:
            chromium = playwright.chromium.launch(executable_path=program)
        except Error:
            if program:
                raise
            unavailable("chromium is not on PATH, and playwright has none of its own")
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens page.html. Afterwards there must have been no message, no dialog and no other request."""
    page, address, events = browser.new_page(viewport=DESKTOP), (tmp_path / "page.html").as_uri(), []
    for kind in ("console", "pageerror"):
        page.on(kind, events.append)
    page.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
    page.on("request", lambda request: events.append(request.url))

    def opened():
        page.goto(address)
        return page

    yield opened
    page.close()
    assert events == [address]


def use_every_view(page):
    page.evaluate("document.querySelectorAll('.fold > summary').forEach(summary => summary.click())")
    figures, switches = page.locator("figure"), page.locator("label[for^=view]")
    count = figures.count()
    assert switches.count() == (count if count > 1 else 0)
    for chosen in reversed(range(count)):
        if count > 1:
            switches.nth(chosen).click()
        assert [figure.is_visible() for figure in figures.all()] == [k == chosen for k in range(count)]
        assert page.evaluate(OVERLAPS) == []
    page.set_viewport_size(PHONE)
    in_each_view = f"views => views.reverse().flatMap(view => (view.checked = true, ({OVERLAPS})()))"
    assert page.locator("input[name=view]").evaluate_all(in_each_view) == []
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    page.emulate_media(media="print")
    assert all(figure.is_visible() for figure in figures.all())
    assert not any(switch.is_visible() for switch in switches.all())
    return count


@pytest.mark.parametrize("kind", KINDS)
def test_each_answer_opens_switches_and_fits(kind, visit, tmp_path):
    write_page(sample(kind), tmp_path / "page.html", "run.cert.json")
    views = {"blocked": 2, "blocked-couples": 2, "found": 2, "empty": 7}
    views |= {
        "blocked-arcs": 2,
        "found-arcs": 2,
        "empty-arcs": 3,
        "lender": 2,
        "least-near": 1,
        "most-gain": 2,
        "weighted": 5,
        "ranked": 2,
        "ranked-blocked": 2,
        "kept-empty": 3,
    }
    assert use_every_view(visit()) == views.get(kind, 1)


@pytest.mark.parametrize("kind", ["blocked", "kept", "ranked"])
def test_a_page_for_one_player_fits(kind, visit, tmp_path):
    result = sample(kind)
    result.save_report(tmp_path / "page.html", for_player=result.game.names[0])
    page = visit()
    assert page.is_visible("#own table") and use_every_view(page) == 0


def test_the_structure_page_opens_switches_and_fits(visit, tmp_path):
    write_structure_page(forked(), structure(forked()), tmp_path / "page.html")
    assert use_every_view(visit()) == 2


def test_a_crowded_drawing_has_no_labels_on_top_of_each_other(visit, tmp_path):
    write_page(certcore.solve(pool(150, 15)), tmp_path / "page.html")
    assert use_every_view(visit()) == 2


@pytest.mark.parametrize(
    ("game", "form"),
    [
        (pool(60), "{}"),
        (pool(60), "WM{}MWMWM"),
        (pool(60, max_cycle=4, max_chain=5, altruists=4), "NL-2024-00{}"),
        (nordic(), "Жщ{}患者ЖЩ"),
    ],
    ids=["short", "wide", "cycles and chains", "other scripts"],
)
def test_no_id_covers_another_or_a_dot_on_a_desktop_or_a_phone(game, form, visit, tmp_path):
    write_page(certcore.solve(renamed(game, form.format), max_coalition=1), tmp_path / "page.html")
    page = visit()
    assert use_every_view(page) and page.locator("figure.view1 .tag").count() >= 15


def test_an_empty_core_shows_its_conflict_and_folds_the_rest_except_on_paper(visit, tmp_path):
    write_page(sample("empty"), tmp_path / "page.html")
    page = visit()
    parts = ("#conflict", "#next", "#offers", "figure.view1", "#matrix")
    visible = "parts => parts.map(part => document.querySelector(part).checkVisibility())"
    assert page.evaluate(visible, parts) == [True, True, False, False, False]
    page.emulate_media(media="print")
    assert all(page.evaluate(visible, parts))


def test_the_exchanges_of_a_large_pool_keep_their_size_on_a_phone(visit, tmp_path):
    write_page(planted_blocked(999), tmp_path / "page.html")
    page = visit()
    assert use_every_view(page) == 3
    page.emulate_media(media="screen")
    scales = page.locator("figure.view1 .pieces svg").evaluate_all(
        "all => all.map(svg => svg.getBoundingClientRect().width / svg.getAttribute('width'))"
    )
    assert set(scales) == {1}


def test_odd_names_show_as_text(visit, tmp_path):
    names = [HOSTILE, "[bold]", "W" * 300, "ישראל"]
    write_page(certcore.verify(ring(names, outsider=True), []), tmp_path / "page.html", HOSTILE * 3)
    page = visit()
    for part in ("h1", "#players", "#matrix", "figure.view1"):
        assert all(name in page.inner_text(part) for name in names[:2])
    assert page.locator("img, script").count() == 0
    use_every_view(page)


def test_the_switch_works_from_the_keyboard_and_a_phone_can_enlarge(visit, tmp_path):
    write_page(sample("blocked"), tmp_path / "page.html")
    page = visit()
    page.focus("#view1")
    page.keyboard.press("ArrowRight")
    assert page.is_visible("figure.view2 .pieces path.offer") and not page.is_visible("figure.view1")
    page.set_viewport_size(PHONE)
    picture = page.locator("figure.view2 .pieces svg").first
    fitted = picture.bounding_box()["width"]
    page.click("label[for=enlarge]")
    assert fitted < PHONE["width"] < picture.bounding_box()["width"]
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_drawings_in_a_notebook_keep_to_their_own_cells(visit, tmp_path):
    game = nordic()
    cells = [
        certcore.verify(game, []).draw(),
        certcore.solve(renamed(game, lambda vertex: HOSTILE + vertex)).draw(),
        certcore.solve(pool(20)).draw(),
        '<svg><path id="other" class="plan" d="M0 0H9"/></svg>',
    ]
    (tmp_path / "page.html").write_text('<meta charset="utf-8">' + "".join(cells), encoding="utf-8")
    page = visit()
    figures = page.locator("figure").all()
    assert len(figures) >= 4 and all(figure.is_visible() for figure in figures)
    assert page.evaluate(OVERLAPS) == [] and page.locator("[id]").count() == 1
    strokes = page.locator("path.plan").evaluate_all("paths => paths.map(p => getComputedStyle(p).stroke)")
    assert set(strokes[:-1]) == {"rgb(27, 34, 48)"} and strokes[-1] == "none"

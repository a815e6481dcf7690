"""The site in real Chromium, from a web server under a sub-path and from disk."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser import DESKTOP, PHONE, WCAG
from tests.site.campus import LONG_TITLE, campus, links, professor_page, store
from ttdb.services.publish import publish
from ttdb.settings import SiteSettings

pytestmark = pytest.mark.slow

ROOM = "public/T1/rooms/SCI_101.html"
KINDS = [
    "public/index.html",
    "public/T1/index.html",
    "public/T1/courses.html",
    ROOM,
    "public/T1/rooms/SCI_EMPTY.html",
    "public/T1/courses/MATH-101.html",
    "public/T1/departments/MATH.html",
    "public/T1/buildings/SCI.html",
    "students/index.html",
    "office/T1/index.html",
]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def served(published):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=published.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{published.name}/"
        server.shutdown()


@pytest.fixture
def page(browser):
    """A test fails if its pages log an error, miss a file, or ask another host for anything."""
    page, faults = browser.new_page(viewport=DESKTOP), []
    own = ("http://127.0.0.1:", "file:", "data:")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def violations(page):
    found = Axe().run(page, options=WCAG).response["violations"]
    return [(page.url, each["id"], [node["html"] for node in each["nodes"]]) for each in found]


def box(page, day, course):
    return page.locator(".day", has_text=day).locator(".block", has_text=course).bounding_box()


@pytest.mark.parametrize(
    ("viewport", "scheme"), [(DESKTOP, "light"), (PHONE, "dark")], ids=["desktop", "phone"]
)
def test_each_kind_of_page_is_accessible_and_fits_the_screen(page, served, published, viewport, scheme):
    page.set_viewport_size(viewport)
    page.emulate_media(color_scheme=scheme)
    professor = professor_page(published).relative_to(published).as_posix()
    for path in [*KINDS, professor, links(published)["S1001"]["page"]]:
        page.goto(served + path)
        assert violations(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], path


def test_a_pale_color_stays_readable(page, db, out):
    store(db, *campus())
    publish(db, "T1", out, site=SiteSettings(color="#ffee00"))
    page.goto((out / "office/T1/index.html").as_uri())
    assert violations(page) == []


@pytest.mark.parametrize("source", ["server", "disk"])
def test_a_reader_searches_and_follows_links(page, served, published, source):
    page.goto((served if source == "server" else published.as_uri() + "/") + "public/index.html")
    page.get_by_role("link", name="Fall T1").click()
    page.get_by_role("searchbox").fill("zoe muller")
    page.get_by_role("link", name="Zoë Müller").click()
    page.get_by_role("link", name="Science Hall 101", exact=True).first.click()
    expect(page.locator("h1")).to_have_text("Science Hall 101")
    page.get_by_role("searchbox").fill("math101")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("MATH 101 Calculus")
    page.get_by_role("link", name="Mathematics").click()
    page.get_by_role("link", name="Science Hall", exact=True).click()
    expect(page.locator("h1")).to_have_text("Science Hall")


def test_search_takes_any_script_shows_text_as_text_and_works_by_keyboard(page, served):
    page.goto(served + ROOM)
    search = page.get_by_role("searchbox")
    search.fill("nothing like it")
    expect(page.get_by_role("status")).to_have_text("No matches")
    search.fill("odd")
    expect(page.locator(".results a")).to_contain_text("</script><img src=x>")
    assert violations(page) == []
    search.fill("王")
    expect(page.locator(".results a")).to_contain_text("王芳")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("王芳")


def test_a_students_page_offers_a_subscription_and_sends_no_referrer(page, served, published):
    student = links(published)["S1001"]
    page.goto(served + student["page"])
    subscription = served.replace("http:", "webcal:") + student["calendar"]
    expect(page.get_by_role("link", name="Subscribe")).to_have_attribute("href", subscription)
    page.get_by_role("link", name="Zoë Müller", exact=True).first.click()
    expect(page.locator("h1")).to_have_text("Zoë Müller")
    assert page.evaluate("document.referrer") == ""


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_grid_is_to_scale_and_fits_what_there_is(page, served, viewport):
    page.set_viewport_size(viewport)
    page.goto(served + ROOM)
    early, late, short = box(page, "Tue", "EARLY"), box(page, "Fri", "LATE"), box(page, "Fri", "SHORT")
    minute = (late["y"] - early["y"]) / (19 * 60 - (7 * 60 + 30))
    assert late["height"] == pytest.approx(125 * minute, abs=2)
    assert short["height"] == pytest.approx(25 * minute, abs=2)
    assert short["y"] - early["y"] == pytest.approx(330 * minute, abs=2)
    grid = page.locator(".week").bounding_box()
    assert grid["y"] < early["y"] and late["y"] + late["height"] < grid["y"] + grid["height"]
    first, second = box(page, "Tue", "HALF 1"), box(page, "Tue", "HALF 2")
    assert first["y"] == second["y"] and first["x"] + first["width"] <= second["x"]
    saturday = box(page, "Sat", "SAT 1")
    assert late["x"] < saturday["x"] < viewport["width"] - saturday["width"]
    page.locator(".block", has_text="SHORT").click()
    expect(page.locator(":target")).to_contain_text(LONG_TITLE)


@pytest.mark.parametrize(("paper", "landscape"), [("A4", False), ("Letter", True)])
def test_a_room_prints_on_one_sheet(page, served, paper, landscape):
    page.goto(served + ROOM)
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper, landscape=landscape))) == 1

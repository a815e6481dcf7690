import html
import re
import stat
from urllib.parse import urlsplit

import pytest
from pydantic import ValidationError

from tests.builders import add_class, add_room, at, new_term, room_key
from tests.site.campus import (
    ODD_PROFESSORS,
    campus,
    links,
    professor_page,
    read,
    snapshot,
    store,
    student_page,
    text,
)
from tests.systems import needs_modes
from ttdb.model.errors import InputError
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Professor
from ttdb.services.publish import publish
from ttdb.settings import SiteSettings
from ttdb.site.names import slug


def test_every_link_leads_to_a_file_and_none_leaves_the_site(published):
    followed = 0
    for page in published.rglob("*.html"):
        for address in re.findall(r'<(?:a|link|script|img)\b[^>]* (?:href|src)="([^"]*)"', read(page)):
            parts = urlsplit(html.unescape(address))
            if parts.scheme == "data":
                continue
            assert not parts.scheme and not address.startswith("/"), (page, address)
            target = (page.parent / parts.path).resolve() if parts.path else page
            assert target.is_file() and target.is_relative_to(published), (page, address)
            assert not parts.fragment or f'id="{parts.fragment}"' in read(target)
            followed += 1
    assert followed > 500


def test_a_timetable_lists_dates_room_people_and_its_version(published):
    page = text(professor_page(published))
    assert (
        "MATH 101 Lecture 1 Calculus Mon, Wed 9:00–9:50 am 4 Sep – 4 Dec Science Hall 101 Zoë Müller" in page
    )
    assert "THESIS 1 Lecture 1 To be arranged" in page
    assert re.search(r"Fall T1, 4 Sep – 6 Dec 2030 · Version 2, published \d+ \w+ 20\d\d", page)


def test_a_cross_listed_class_is_shown_once_under_every_name(published):
    room = text(published / "public/T1/rooms/SCI_101.html")
    assert room.count("Also listed as") == 1
    assert "CS 210 / PHIL 210" in room
    assert "Also listed as CS 210" in text(published / "public/T1/courses/PHIL-210.html")
    assert "Also listed as PHIL 210" in text(published / "public/T1/courses/CS-210.html")


def test_an_empty_week_says_so(published):
    assert "No classes this term" in text(published / "public/T1/rooms/SCI_EMPTY.html")
    assert "No classes this term" in text(student_page(published, "S1003"))


def test_odd_names_each_get_their_own_page(published):
    folder = published / "public/T1"
    for name in ODD_PROFESSORS:
        assert f"<h1>{name}</h1>" in read(folder / f"professors/{slug(name)}.html")
    assert "<h1>Science Hall R&amp;D &lt;2&gt;</h1>" in read(folder / f"rooms/{slug('SCI', 'R&D <2>')}.html")
    paths = [path.relative_to(published).as_posix() for path in published.rglob("*")]
    assert len({path.lower() for path in paths}) == len(paths)
    assert all(re.fullmatch(r"[\w./-]{1,120}", path, re.ASCII) for path in paths)


def test_codes_that_read_alike_get_different_file_names():
    codes = [("A B",), ("A-B",), ("A_B",), ("a b",), ("A  B",), ("A", "B"), ("A B", "C"), ("A", "B C"), ("",)]
    assert len({slug(*code).lower() for code in codes}) == len(codes)


def test_text_is_never_taken_for_markup(published):
    for page in published.rglob("*.html"):
        assert "<img src=x>" not in read(page) and "<b>ODD" not in read(page)
    assert '</script><img src=x> "a;b,c" C:\\New {{ 7 }}' in text(
        published / f"public/T1/courses/{slug('<b>ODD')}.html"
    )


def test_the_public_folder_says_nothing_about_any_student(published):
    secrets = ["S100", "X9001", "Ada Quill", "Yarrow", "students/", student_page(published, "S1001").stem]
    for path, content in snapshot(published / "public").items():
        assert not [secret for secret in secrets if secret.encode() in content], path


def test_a_students_page_is_private_and_shows_unmet_requests(published):
    page = student_page(published, "S1001")
    assert re.fullmatch("[0-9a-f]{32}", page.stem)
    assert '<meta name="robots" content="noindex' in read(page)
    assert '<meta name="referrer" content="no-referrer">' in read(page)
    assert re.search(r"Ada Quill .* 1 request could not be met HUGE 1 ?: \w+", text(page))
    assert "LATE 1" not in text(page)


def test_nothing_in_the_students_folder_gives_away_anothers_link(published):
    name = student_page(published, "S1001").stem
    holders = [
        path.name for path, content in snapshot(published / "students").items() if name.encode() in content
    ]
    assert holders == [f"{name}.html"]
    for folder in ("students", "students/T1"):
        assert "private" in text(published / folder / "index.html")


def test_anonymous_students_get_no_page(published):
    assert list(links(published)) == ["S1001", "S1002", "S1003"]
    assert len(list((published / "students/T1").glob("*.ics"))) == 3


@needs_modes
def test_the_office_folder_is_for_its_owner_alone(published):
    def mode(name):
        return stat.S_IMODE((published / name).stat().st_mode)

    assert mode("office") == mode("office/T1") == 0o700
    assert mode("office/T1/links.csv") == mode("office/T1/index.html") == 0o600
    assert mode("students/T1") == 0o711


def test_a_name_in_the_table_of_links_is_not_a_formula(published):
    assert links(published)["S1002"]["name"] == "'=Bo Yarrow"


def test_the_dashboard_gives_the_figures_and_the_reasons(published):
    page = published / "office/T1/index.html"
    assert "Meetings placed 91.7% 11 of 12; 1 more to be arranged" in text(page)
    assert "Requests met 83.3% 5 of 6" in text(page)
    # Nine events in rooms of 50, with 20 students each but for the cross-listed one, which has 40.
    assert "Seats filled 44.4%" in text(page)
    assert re.search(r"1 unplaced meeting Class Why HUGE 1/1 .{1,200}900", text(page))
    assert "Unplaced 100,000,000" in text(page)
    assert "Mon 1 1 1 Tue" in text(page)
    assert len(re.search('class="best" points="([^"]*)"', read(page))[1].split()) == 9


def test_changes_since_the_last_publication_are_marked(published):
    assert "New room Was in Science Hall 102" in text(student_page(published, "S1001"))
    assert "Removed MATH 101, section 1" in text(published / "public/T1/rooms/SCI_102.html")
    assert "Added MATH 101, section 1" in text(published / "public/T1/rooms/SCI_101.html")
    assert "Changed since" not in text(student_page(published, "S1002"))
    assert [row["changed"] for row in links(published).values()] == ["yes", "no", "no"]
    dashboard = text(published / "office/T1/index.html")
    assert "1 professor affected Zoë Müller P1 1 student affected Ada Quill S1001" in dashboard


def test_settings_change_the_clock_name_color_and_links(db, out):
    store(db, *campus())
    site = SiteSettings(institution="Elm & Oak", color="#fc0", clock=24, url="https://example.edu/t/")
    publish(db, "T1", out, site=site)
    page = text(out / "public/T1/rooms/SCI_101.html")
    assert "Elm & Oak" in page and "19:00–21:05" in page and " pm" not in page
    assert "--brand: #ffcc00; --on-brand: #000000" in read(out / "public/T1/assets/site.css")
    assert re.fullmatch(r"https://example.edu/t/students/T1/\w{32}\.ics", links(out)["S1001"]["calendar"])


@pytest.mark.parametrize("setting", [{"color": "red; }"}, {"clock": 13}, {"url": "example.edu"}])
def test_a_bad_setting_is_refused(setting):
    with pytest.raises(ValidationError):
        SiteSettings(**setting)


@pytest.mark.slow
def test_professors_pages_can_be_switched_off(db, out):
    store(db, *campus())
    publish(db, "T1", out)
    publish(db, "T1", out, site=SiteSettings(professor_pages=False))
    assert not list(out.rglob("professors*"))
    assert not [path for path, content in snapshot(out).items() if re.search(rb"professors[/.]", content)]
    assert "Zoë Müller" in text(out / "public/T1/courses/MATH-101.html")


def test_the_offices_templates_take_the_place_of_the_built_in_ones(db, out, tmp_path):
    own = tmp_path / "own"
    (own / "assets").mkdir(parents=True)
    (own / "footer.html").write_text("<p>Ask about {{ term }} in room 1.</p>")
    (own / "room.html").write_text('{% extends "ttdb/room.html" %}{% block notices %}No food{% endblock %}')
    (own / "assets/custom.css").write_text("h1 { color: teal }")
    (own / "assets/logo.svg").write_text("<svg/>")
    store(db, *campus())
    publish(db, "T1", out, site=SiteSettings(templates=own))
    assert re.search("No food .* Ask about Fall T1 in room 1", text(out / "public/T1/rooms/SCI_101.html"))
    assert read(out / "students/T1/assets/site.css").endswith("h1 { color: teal }")
    assert read(out / "public/T1/assets/logo.svg") == "<svg/>"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"\n{% if %}", r"footer.html, line 2"),
        (b"{{ colour }}", r"footer.html, line 1: 'colour' is undefined"),
        (b'{% include "gone.html" %}', "gone.html, which is not there"),
        (b"caf\xe9", "not UTF-8"),
    ],
)
def test_a_faulty_template_is_named_and_nothing_is_published(db, out, tmp_path, source, message):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/footer.html").write_bytes(source)
    store(db, *campus())
    with pytest.raises(InputError, match=message):
        publish(db, "T1", out, site=SiteSettings(templates=tmp_path / "own"))
    assert not list(out.rglob("*.html")) and not db.publications("T1")


@pytest.mark.slow
def test_a_class_held_in_some_weeks_names_them(db, out):
    term = new_term()
    add_room(term, "7/7")
    key = add_class(term, "1/1", ["M 09:00-10:00"])
    time = at("M 09:00-10:00")._replace(weeks=0b10111)
    store(db, term, Schedule({key: Placement(time, room_key("7/7"))}))
    publish(db, "T1", out, force=True)
    assert "Mon 9:00–10:00 am Weeks 1–3, 5 Room 7" in text(out / "public/T1/rooms/7_7.html")


def test_a_term_with_no_classes_publishes(db, out):
    store(db, new_term(), Schedule())
    assert publish(db, "T1", out).calendars == 0
    assert "Meetings placed – 0 of 0" in text(out / "office/T1/index.html")


def test_the_code_of_a_professor_with_a_name_is_in_no_served_file_or_address(db, out):
    term, schedule = campus()
    key = add_class(term, "LAW 1/1", ["M 11:00-11:50"], professors=("qz7netid",))
    schedule.placements[key] = Placement(at("M 11:00-11:50"), room_key("SCI/102"))
    addresses = set()
    for name in ("Ida Marsh", "Ida Marsh-Oak"):
        term.professors["qz7netid"] = Professor(name)
        store(db, term, schedule)
        publish(db, "T1", out)
        addresses.add(professor_page(out, name))
        for path, content in (snapshot(out / "public") | snapshot(out / "students")).items():
            assert "qz7netid" not in str(path) and b"qz7netid" not in content
    assert len(addresses) == 1


def test_a_place_with_no_number_is_called_by_its_name_once(db, out):
    term = new_term()
    room, key = add_room(term, "Gym/Gym"), add_class(term, "PE 1/1", ["M 09:00-09:50"])
    store(db, term, Schedule({key: Placement(at("M 09:00-09:50"), room)}))
    publish(db, "T1", out)
    page = out / f"public/T1/rooms/{slug(*room)}.html"
    assert "<h1>Gym</h1>" in read(page)
    assert "LOCATION:Gym\n" in read(page.with_suffix(".ics"))
    assert not any(re.search("Gym[ /]Gym|Room Gym", read(each)) for each in out.rglob("*.html"))

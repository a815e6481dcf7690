"""Input that must end a night early, on both databases."""

import json

import pytest

from tests.services.nightly.office import TABLES

pytestmark = pytest.mark.slow

PLACED = "course,section,limit,days,start,end,building,room,pin"


def test_a_half_copied_source_leaves_last_nights_schedule_published(office, start):
    office.night()
    before = office.everything()
    office.write("requests", TABLES["requests"][:-6])
    status, out, _ = start(office.nightly_command).outcome()
    assert (status, office.everything(), office.outcomes()) == (2, before, ["published", "refused"])
    assert "requests.csv has lost its last rows" in out


def test_a_term_with_no_classes_ends_at_once_and_is_not_published(office, start):
    for table in ("classes", "requests", "preferences"):
        office.write(table, TABLES[table][:1])
    office.configure(solve="time = 36000")
    [report] = json.loads(start([*office.nightly_command, "--json"]).outcome().out)["terms"]
    assert (report["outcome"], office.versions()[0].meetings, office.site.exists()) == ("held", 0, False)


def test_a_term_with_everything_pinned_ends_at_once(office, start):
    rows = [f"C{number},1,25,MW,1{number}:00,1{number}:50,H,1,both" for number in range(6)]
    office.write("classes", [PLACED, *rows])
    office.file("preferences").unlink()
    office.configure(solve="time = 36000")
    assert start(office.nightly_command).outcome().status == 0
    info = office.versions()[-1]
    assert (info.placed, info.requests_met, info.is_published) == (6, 80, True)

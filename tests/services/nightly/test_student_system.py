"""Nights and loads of an export that departments keep changing."""

import csv
import re
from dataclasses import replace

import pytest

from tests.services.nightly.office import PUBLISH, Office
from ttdb.model.access import Actor
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Provenance
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.forms.editing import save_row
from ttdb.services.proposals.asking import propose
from ttdb.services.proposals.deciding import decide
from ttdb.services.proposals.reading import TypedAmendment
from ttdb.settings import SolverSettings

pytestmark = pytest.mark.slow

HEADING = "CRN,Subject,Course Number,Section,Days,Begin Time,End Time,Building,Room,Instructor,Max Enrollment"
SOURCE_LEADS = 'lead = "source"\npublish = "always"\nout = "site"'


class Registrar(Office):
    """An office whose classes come from an export. Each is `subject: [section, hour, room, seats]`."""

    def write_sources(self, term="T1"):
        (self.folder / term).mkdir(parents=True)
        self.write("term", ["start_date,end_date", "2030-09-02,2030-12-06"])
        self.write("rooms", ["building,room,capacity", *(f"H,{number},30" for number in (1, 2, 3))])
        self.classes, self.ids = {}, {}
        self.export(ART=["01", 9, 1], BIO=["01", 10, 1], CHM=["01", 11, 2], DAN=["01", 14, 2])

    def configure(self, policy=PUBLISH, **more):
        (self.folder / "map.toml").write_text("find_rooms = true")
        super().configure(f'{policy}\nmap = "map.toml"', **more)

    def export(self, **changes):
        """Changes some classes, and cancels those that are given as None."""
        self.classes |= changes
        rows = []
        for subject, about in self.classes.items():
            class_id = self.ids.setdefault(subject, 70001 + len(self.ids))
            if about:
                section, hour, room, seats = [*about, 20][:4]
                place = f"MW,{hour:02}00,{hour:02}50," + (f"H,{room}" if room else "TBA,TBA")
                rows.append(f"{class_id},{subject},101,{section},{place},Pat {subject.title()},{seats}")
        self.write("export", [HEADING, *rows])

    def places(self, number=None):
        with self.database() as db:
            placements = db.read_schedule("T1", number).placements
        return {
            key.course[:3]: (time.start // 60, room and int(room.room))
            for key, (time, room) in placements.items()
        }

    def changes(self):
        out = self.folder / "changes.csv"
        assert self.by_hand("export", "--format", "changes", "--out", out).status == 0
        return list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))

    def reasons(self):
        return {row["course"][:3]: row["reason"] for row in self.changes()}

    def load(self, *more):
        return self.by_hand("load", *(more or [self.folder / "T1"]))

    def table(self, name, *rows):
        """A file that is not among the sources."""
        (self.folder / f"{name}.csv").write_text("\n".join(rows))
        return self.folder / f"{name}.csv"

    def edit(self, *arguments):
        assert self.by_hand(*arguments).status == 0
        assert self.by_hand("publish", "--out", self.site).status == 0


@pytest.fixture
def office(tmp_path, sqlite_location):
    return Registrar(tmp_path / "office", sqlite_location)


def test_the_sources_changes_are_followed_named_and_not_counted(running):
    running.configure(PUBLISH.replace("10", "0"))
    running.export(ART=["01", 13, 1], CHM=["01", 11, 3], DAN=None, ECO=["01", 9, 1])
    report = running.night()
    assert (report["outcome"], report["status"], report["changes"]) == ("published", 0, 0)
    assert running.places() == {"ART": (13, 1), "BIO": (10, 1), "CHM": (11, 3), "ECO": (9, 1)}
    for news in ("Added: ECO 101/01", "Cancelled: DAN 101/01", "CHM 101/01: H/3 (was H/2)"):
        assert news in report["summary"]
    assert report["source_changes"] == 4 and running.changes() == []


@pytest.mark.parametrize("step", [Registrar.night, Registrar.load])
def test_time_and_room_are_merged_separately(running, step):
    running.edit("move", "ART 101/01", "--room", "H/3")
    for hour in (13, 15):
        running.export(ART=["01", hour, 1])
        step(running)
        assert running.places()["ART"] == (hour, 3)
    assert [list(row.values()) for row in running.changes()] == [
        [
            "70001",
            "ART 101",
            "01",
            "1",
            *["MW", "15:00", "15:50", "H", "1", "MW", "15:00", "15:50", "H", "3"],
            *["moved by hand", "time or room", "", ""],
        ]
    ]
    running.export(ART=["01", 15, 3])
    step(running)
    assert running.changes() == []


def test_an_accepted_proposal_and_a_forms_row_outlast_the_nights(running):
    office = Actor("ann", frozenset(["scheduler"]))
    with running.database() as db:
        versions = OpenVersions(db, SolverSettings())
        sent = propose(versions, "T1", office, TypedAmendment("size", "ART 101/01", size=25))
        decide(versions, "T1", office, [sent.number], accept=True)
        save_row(db, "T1", office, "rooms", {"building": "H", "room": "4", "capacity": "9"})
    running.export(BIO=["01", 13, 1])
    assert "has yet to take in 1 change" in running.night()["summary"]
    assert [row["new_value"] for row in running.changes()] == ["25 seats"]
    running.export(ART=["01", 9, 1, 25])
    assert running.night()["outcome"] == "published" and running.changes() == []
    with running.database() as db:
        assert db.read_term("T1").rooms["H", "4"].capacity == 9


def test_a_change_of_our_own_gives_way_to_the_sources(running):
    running.edit("move", "ART 101/01", "--room", "H/3")
    running.export(BIO=["01", 9, 3])
    assert running.night()["changes"] == 1
    assert running.places().items() >= {"ART": (9, 1), "BIO": (9, 3)}.items()


def test_a_class_names_the_conflict_that_it_mends_and_goes_back_when_that_is_gone(running):
    running.export(ECO=["01", 9, 1])
    running.night()
    assert running.reasons() == {"ECO": "ART 101/01 has H/1 at MW 09:00-09:50"}
    refuge = running.places()["ECO"]
    running.export(DAN=["01", 15, 2])
    assert running.night()["changes"] == 0 and running.places()["ECO"] == refuge
    running.export(ART=None)
    assert running.night()["changes"] == 1
    assert running.places()["ECO"] == (9, 1) and running.changes() == []


def test_the_other_reasons(office):
    office.write("preferences", ["kind,who,level,building,room", "course,BIO 101,prefer,H,3"])
    office.export(CHM=["01", 11, None])
    office.configure(solve="moves = 5000\n[weights]\nclass_preference = 5000")
    office.night()
    office.edit("pin", "DAN 101/01", "--room", "H/1")
    reasons = office.reasons()
    assert "wish" in reasons["BIO"] and "BIO 101" in reasons.pop("BIO")
    assert reasons == {"CHM": "had no room", "DAN": "pinned in ttdb"}


@pytest.mark.parametrize("is_unpinned", [True, False])
def test_a_disagreement_is_told_each_night_until_it_is_settled(running, is_unpinned):
    running.edit("pin", "ART 101/01")
    running.export(ART=["01", 9, 2])
    for other_hour in (14, 14, 15):
        running.export(DAN=["01", other_hour, 2])
        report = running.night()
        assert report["status"] == 3 and running.places(running.published())["ART"] == (9, 1)
        assert len(report["disagreements"]) == report["summary"].count("ART 101/01 is pinned") == 1
    if is_unpinned:
        running.edit("unpin", "ART 101/01")
    else:
        running.export(ART=["01", 9, 1])
    assert running.night()["status"] == 0 and running.changes() == []
    assert running.places()["ART"] == (9, 2 if is_unpinned else 1)


def test_a_pin_outlasts_a_cancellation(running):
    running.edit("pin", "ART 101/01", "--room", "H/3")
    running.export(ART=None)
    report = running.night()
    assert (report["outcome"], report["status"]) == ("published", 0)
    assert "reinstated: ART 101/01" in report["summary"] and "ART" not in running.places()
    running.export(ART=["01", 9, 1])
    assert running.night()["status"] == 0 and running.reasons() == {"ART": "pinned in ttdb"}


def test_a_renumbered_section_is_the_same_section(office):
    office.load()
    office.load(
        office.table("preferences", "kind,who,level,days", "class,ART 101/01,never,F"),
        office.table("rules", "rule,classes", "NotOverlap,ART 101/01;BIO 101/01"),
        office.table("enrollments", "student,course,section", "S1,ART 101,01"),
    )
    office.night()
    office.edit("pin", "ART 101/01", "--room", "H/3")

    def uids():
        return set(re.findall(r"UID:(.*)", (office.site / "public/T1/rooms/H_3.ics").read_text()))

    before, first = uids(), office.published()
    office.export(ART=["07", 9, 1])
    report = office.night()
    assert "ART 101/01 is now ART 101/07" in report["summary"] and report["changes"] == 0
    with office.database() as db:
        term = db.read_term("T1")
    assert list(term.pins) == [MeetingKey("ART 101", "07")] and term.preferences[0].who == "ART 101/07"
    assert term.rules[0].classes[0].section == "07" and list(term.enrollments.values()) == [("07",)]
    assert uids() == before != set()
    assert '"changes": []' in office.by_hand("diff", first, office.published(), "--json").out
    assert "ART" not in office.by_hand("sql", "version_changes", f"old={first}").out
    assert "70001" in office.by_hand("sql", "select class_id from student_schedule where term = :term").out


def test_when_the_source_leads_its_conflicts_stay_and_cures_are_proposed(running):
    running.edit("move", "DAN 101/01", "--room", "H/3")
    running.configure(SOURCE_LEADS)
    running.export(ECO=["01", 9, 1, 5], FIN=["01", 9, None])
    for outcome in ("published", "unchanged"):
        report = running.night()
        assert (report["outcome"], report["status"], report["tolerated"]) == (outcome, 3, 2)
        cures = [each["cure"] for each in report["conflicts"]]
        assert cures == [
            "move ECO 101/01 to MW 09:00-09:50 in H/2",
            "move FIN 101/01 to MW 09:00-09:50 in H/3",
        ]
    shown = running.places(running.published())
    assert shown.items() >= {"ART": (9, 1), "DAN": (14, 2), "ECO": (9, 1), "FIN": (9, None)}.items()
    assert running.changes() == []
    running.export(ECO=None, FIN=None)
    assert running.night()["status"] == 0


def test_a_single_date_still_shows_when_the_source_leads(office):
    office.configure(SOURCE_LEADS)
    office.night()
    assert office.by_hand("cancel", "ART 101/01", "--on", "2030-09-04").status == 0
    for section in ("01", "02"):
        office.export(ART=[section, 9, 1])
        assert office.night()["outcome"] == "published"
        with office.database() as db:
            assert len(db.read_schedule("T1", office.published()).date_changes) == 1


def test_a_new_conflict_that_no_move_mends_holds_the_draft_but_an_old_one_does_not(running):
    running.export(ART=["01", 9, 1, 90])
    report = running.night()
    assert (report["outcome"], report["tolerated"]) == ("held", 1) and "1 new conflict" in report["summary"]
    running.by_hand("publish", "--out", running.site)
    running.export(ART=["02", 9, 1, 95])
    report = running.night()
    assert (report["outcome"], report["status"]) == ("published", 3)


def test_an_unreadable_cell_is_told_and_the_night_goes_on(office):
    office.export(**{f"E{letter}X": ["01", 8 + at, 3] for at, letter in enumerate("ABCDEFGHIJK")})
    office.night()
    office.export(BIO=["01", 13, 1])
    office.file("export").write_text(
        office.file("export").read_text().replace("0900,0950,H,1", "0900,soon,H,1")
    )
    report = office.night()
    assert (report["outcome"], report["status"], report["unreadable"]) == ("published", 3, 1)
    assert report["summary"].count("'soon'") == 1 and "The check found" not in report["summary"]
    assert office.places().items() >= {"ART": (9, 1), "BIO": (13, 1)}.items()
    office.export()
    assert office.night()["status"] == 0


def test_a_what_if_made_by_hand_is_held_and_so_are_later_drafts_of_its_data(running):
    running.load(running.table("preferences", "kind,who,level,days", "room,H/2,never,MW"))
    running.by_hand("solve", "--moves", 1000, "--workers", 1, "--from", running.published())
    for hour in (9, 13):
        running.export(ART=["01", hour, 1])
        report = running.night()
        assert report["outcome"] == "held" and "by hand, from preferences" in report["summary"]
    running.by_hand("publish", "--out", running.site)
    running.export(ART=["01", 9, 1])
    assert running.night()["outcome"] == "published"


def test_a_load_names_what_it_retires_and_add_keeps_it(office):
    def load(*row_and_flags):
        row, *flags = row_and_flags
        return office.load(office.table("preferences", "kind,who,level,days", row), *flags)

    office.load()
    load("room,H/2,never,F")
    warning = load("course,ART 101,avoid,T").err
    assert "room H/2 never F" in warning and "--add" in warning
    assert not load("room,H/2,never,F", "--add").err
    assert "Nothing has changed" in load("room,H/2,never,F", "--add").out
    rows = "70001,ART,101,09,TR,0900,0950,H,1,Pat Art,20", "70009,LAW,101,01,TR,1000,1050,H,4,Pat Law,20"
    assert office.load(office.table("late", HEADING, *rows), "--add").status == 0
    with office.database() as db:
        term = db.read_term("T1")
    assert len(term.preferences) == 2 and len(term.rooms) == 4
    assert (
        " ".join(f"{key.course[:3]}{key.section}" for key in sorted(term.meetings))
        == "ART09 BIO01 CHM01 DAN01 LAW01"
    )


def test_a_double_booking_that_the_first_release_took_for_a_cross_list_stays_after_the_upgrade(office):
    office.export(ECO=["01", 9, 1, 5])
    office.load()
    with office.database() as db:
        term, schedule = db.read_term("T1"), db.read_schedule("T1")
        for key in (MeetingKey("ART 101", "01"), MeetingKey("ECO 101", "01")):
            term.meetings[key] = replace(term.meetings[key], cross_list="ART 101/01")
        db.write_term(term)
        made = Provenance("solved", settings={"solve.seed": "0"})
        db.write_version(term, schedule, score(Instance(term), schedule), made)
    office.by_hand("publish", "--out", office.site)
    report = office.night()
    assert (report["outcome"], report["changes"], report["tolerated"]) == ("published", 0, 1)
    assert "because of the upgrade" in report["summary"] and office.changes() == []


def test_rows_in_another_order_renumber_no_meeting(office):
    office.add("export", "70001,ART,101,01,F,1300,1350,H,2,Pat Art,20")
    office.load()
    office.write("export", [HEADING, *office.file("export").read_text().splitlines()[:0:-1]])
    assert "Nothing has changed" in office.load().out


def test_an_added_row_may_name_a_stored_row_of_its_own_table(office):
    office.load()
    office.load(office.table("departments", "department,name", "SCI,Sciences"), "--add")
    child = office.table("departments", "department,name,parent", "GEO,Geology,SCI")
    part = office.table("rooms", "building,room,capacity,part_of", "H,EAST,10,2")
    assert office.load(child, part, "--add").status == 0
    with office.database() as db:
        term = db.read_term("T1")
    assert (term.departments["GEO"].parent, term.departments["SCI"].name) == ("SCI", "Sciences")
    assert term.rooms["H", "EAST"].part_of == "2"

"""What an export's cells mean: who is who, which places are real, and what becomes of a bad cell."""

from pathlib import Path

import pytest

import ttdb
from tests.loaders.files import errors_of, outline, read, write
from ttdb.loaders.folder import SourceTables
from ttdb.loaders.mapping import read_mapping
from ttdb.model.errors import InputError
from ttdb.model.keys import RoomKey, SectionKey
from ttdb.services.check import check
from ttdb.services.config import read_config
from ttdb.services.workspace import open_workspace

ROOT = Path(__file__).parents[2]
EDINBURGH = ROOT.parent / "shared/data/exports/edinburgh"


def export(*rows, more=""):
    return "\n".join([f"Course,Section,Title,Instructor,Days,Times,Room,Seats{more}", *rows])


def reload(folder, stored, **tables):
    return SourceTables(write(folder, **tables)).read("2030FA", stored)


def week_of(changed=None):
    rows = {
        n: f"BIO 1{n}0,A,Life {n},Lee,{day},9:00am-9:50am,SCI {n},20,5000{n}"
        for n, day in enumerate("MTWRF", 1)
    }
    return export(*(rows | (changed or {})).values(), more=",CRN")


@pytest.mark.parametrize(
    ("one", "other", "is_one_class"),
    [
        ("GNDR 261,A,Gender,Lund", "MATH 131,A,Calculus,Reyes", False),
        ("MATH 240,A,Algebra,Lund", "MATH 131,A,Calculus,Reyes", False),
        ("SOC 101,A,,", "THE 101,A,,Reyes", False),
        ("GNDR 261,A,Gender,Lund", "MATH 131,A,Calculus,Lund", True),
        ("GNDR 261,A,Gender,Lund", "PHIL 300,A,Gender,Reyes", True),
        ("HIS 361,A,Women in America,", "WGS 361,A,American Women since 1600,", True),
        ("ART 410,A,Bronze Casting,Lund", "ART 610,A,Graduate Casting,Reyes", True),
    ],
)
def test_a_shared_room_and_time_is_one_class_only_with_more_in_common(tmp_path, one, other, is_one_class):
    term = read(tmp_path, export=export(*(f"{each},TR,11:00-12:15,LIB 208,25" for each in (one, other)))).term
    assert len(term.events()) == (1 if is_one_class else 2)


def test_a_row_for_two_courses_is_a_cross_listing_with_one_limit(tmp_path):
    term = read(tmp_path, export=export('"CS 400, EE 400",A,Chips,Lee,M,9:00-9:50,SCI 1,30')).term
    assert [[key.course for key in event] for event in term.events()] == [["CS 400", "EE 400"]]
    assert term.rooms[RoomKey("SCI", "1")].capacity == 30


def test_a_section_keeps_its_key_and_a_meeting_its_rows(tmp_path):
    result = read(tmp_path, export=week_of({6: "BIO 110,A,Life 1,Wu,M,9:00am-9:50am,SCI 1,20,50001"}))
    assert result.term.sections[SectionKey("BIO 110", "A")].class_id == "50001"
    assert [(row.number, slot) for row, slot in result.origins["BIO 110", "A", 1]] == [(2, 1), (7, 1)]


@pytest.mark.parametrize("order", [("rooms", "export"), ("export", "rooms")])
def test_a_room_known_only_from_its_use_is_unlisted_whichever_comes_first(tmp_path, order):
    tables, term = {"rooms": "building,room,capacity\nSCI,1,30\nSCI,9,30", "export": week_of()}, None
    for name in order:
        term = reload(tmp_path, term, **{name: tables[name]}).term
        assert name == order[1] or not any(room.unlisted for room in term.rooms.values())
    assert sorted(key.room for key, room in term.rooms.items() if room.unlisted) == ["2", "3", "4", "5"]


@pytest.mark.parametrize(
    "row",
    [
        "BIO 120,A,Life 2,Lee,T,11:00am-12:50am,SCI 2,20,50002",
        "BIO 120,A,Life 2,Lee,Q,9:00am-9:50am,SCI 2,20,50002",
        "BIO 120,A,Life 2,Lee,T,9:00am-9:50am,SCI 2,2o,50002",
        "BIO 120,A,Life 2,Lee,T,9:00am-9:50am,#REF!,20,50002",
        "BIO 120,A,Life 2,#VALUE!,T,9:00am-9:50am,SCI 2,20,50002",
        ",A,Life 2,Lee,T,9:00am-9:50am,SCI 2,20,50002",
        "BIO 120,A,Life 2,Lee, Al,W,8:00am-8:50am,SCI 7,25,50002",
    ],
)
def test_a_row_with_a_bad_cell_keeps_its_last_good_value(tmp_path, row):
    good = read(tmp_path, export=week_of()).term
    result = reload(tmp_path, good, export=week_of({2: row}))

    assert (result.term.meetings, result.term.sections) == (good.meetings, good.sections)
    assert [cell.row for cell in result.term.unreadable] == [3] and "last good" in result.unreadable[
        0
    ].message
    assert reload(tmp_path, result.term, export=week_of()).term == good


def test_a_bad_cell_is_named_by_the_load_and_by_check_and_refuses_a_strict_load(tmp_path):
    [path] = write(tmp_path, export=week_of({2: "BIO 120,A,Life 2,Lee,T,11:00am-12:50am,SCI 2,20,50002"}))
    workspace = open_workspace(str(tmp_path / "t.sqlite"), read_config(None), create=True)
    with ttdb.Connection(workspace) as db:
        with pytest.raises(InputError, match="row 3, column 'Times'"):
            db.load(path, term="T", strict=True)
        [cell] = db.load(path, term="T")["unreadable"]
        [problem] = check(workspace[0], "T", workspace[1]).problems
    assert (cell["row"], cell["column"], cell["value"]) == (3, "Times", "11:00am-12:50am")
    assert "row 3, column 'Times'" in problem.message and "BIO 120/A has no time" in problem.message


def test_a_file_that_is_mostly_unreadable_or_cut_off_is_refused(tmp_path):
    assert "not after the start" in errors_of(tmp_path, export=week_of().replace("9:50am", "8:50am", 3))
    assert "cut off" in errors_of(tmp_path, export=week_of()[:-18])


PEOPLE = [
    "ART 1,1,Clay,Renée Côté,M,9:00-9:50,ELM 1,9,rc@example.edu",
    "ART 2,1,Wood,Renee Cote,T,9:00-9:50,ELM 1,9,RC@example.edu",
    "HIS 3,1,Rome,T. Lin,W,9:00-9:50,ELM 1,9,tao@example.edu",
    "GEO 4,1,Rock,T. Lin,R,9:00-9:50,ELM 1,9,tess@example.edu",
]


def test_an_address_decides_who_a_professor_is(tmp_path):
    term = read(tmp_path, export=export(*PEOPLE, more=",Email")).term
    assert {code: each.name for code, each in term.professors.items()} == {
        "Renée Côté": "Renée Côté",
        "T. Lin (tao)": "T. Lin",
        "T. Lin (tess)": "T. Lin",
    }
    later = reload(tmp_path, term, export=export(*PEOPLE[1:3], more=",Email")).term
    assert set(later.professors) == {"Renée Côté", "T. Lin (tao)"}


def test_a_stored_terms_professors_keep_their_codes(tmp_path):
    before = read(tmp_path, export=export(*(row.rpartition(",")[0] for row in PEOPLE)))
    assert any("Renee Cote and Renée Côté" in warning for warning in before.warnings)
    after = reload(tmp_path, before.term, export=export(*PEOPLE, more=",Email"))
    assert after.term.meetings == before.term.meetings


def test_two_campuses_buildings_of_one_code_are_two(tmp_path):
    rows = [
        "ART 1,1,Clay,Lee,M,9:00-9:50,LIB 1,9,North",
        "HIS 2,1,Rome,Wu,M,9:00-9:50,LIB 1,9,South",
        "GEO 3,1,Rock,Wu,T,9:00-9:50,SCI 1,9,South",
    ]
    term = read(tmp_path, export=export(*rows, more=",Campus")).term
    assert {code: each.campus for code, each in term.buildings.items()} == {
        "North LIB": "North",
        "South LIB": "South",
        "SCI": "South",
    }
    assert reload(tmp_path, term, export=export(*rows, more=",Campus")).term == term
    rooms = "Campus,Building,Room,Seats\nNorth,LIB,1,10\nSouth,LIB,1,20\nSouth,SCI,1,30"
    listed = read(tmp_path / "a", export=export(*rows, more=",Campus"), rooms=rooms).term
    assert [listed.rooms[each.room].capacity for each in listed.meetings.values()] == [10, 20, 30]


def test_a_place_is_judged_by_its_use_unless_a_mapping_says(tmp_path):
    rows = [
        f"{name} 1{n}0,1,,Prof {name},M,9:00-9:50,EAD 1,9"
        for n, name in enumerate(("ART", "BIO", "GEO", "HIS"))
    ]
    text = export(
        *rows, "CS 300,1,,Lee,M,9:00-9:50,Virtual Reality Lab,9", "CS 301,1,,Lee,T,9:00-9:50,Zoom,9"
    )

    def places(**mapping):
        found = outline(read(tmp_path, mapping=mapping, export=text).term)
        return [found[key].split(" | ")[1].partition("/")[0] for key in ("ART 100/1", "CS 300/1", "CS 301/1")]

    assert places() == ["-", "Virtual Reality Lab", "-"]
    assert places(places=["EAD", "Zoom"], nowhere=["Virtual Reality Lab"]) == ["EAD", "-", "Zoom"]
    assert places(unassigned=["EAD 1"], find_rooms=True)[0] == "?"


def test_a_dropped_or_waiting_registration_is_no_seat(tmp_path):
    statuses = ["Enrolled", "RW", "Dropped", "DD", "Waitlisted", "WL", "Lapsed"]
    rows = "\n".join(f"{status},BIO 110,A,{status}" for status in statuses)
    table = f"student,course,section,status\n{rows}"
    term = read(tmp_path, mapping={"no_seat": ["lapsed"]}, export=week_of(), enrollments=table).term
    assert [key.student for key in term.enrollments] == ["Enrolled", "RW"]


def test_requests_may_be_across_columns(tmp_path):
    mapping = {"columns": {"requests": {"Vak1": "course", "Vak2": "course 2"}}}
    term = read(
        tmp_path,
        mapping=mapping,
        export=week_of(),
        requests="student,Vak1,Vak2\ns1,BIO 110,BIO 120\ns2,,BIO 130",
    ).term
    assert list(term.requests) == [("s1", "BIO 110"), ("s1", "BIO 120"), ("s2", "BIO 130")]


@pytest.mark.slow
@pytest.mark.skipif(not EDINBURGH.exists(), reason="../shared is absent")
def test_a_british_offices_files_load_with_one_mapping():
    term = SourceTables([EDINBURGH], read_mapping(ROOT / "benchmarks/edinburgh.toml")).read("S1").term
    housed = {term.sections[key.section_key].class_id for key, each in term.meetings.items() if each.room}

    assert (len({each.class_id for each in term.sections.values()}), len(housed)) == (16_265, 14_580)
    assert sum(room.unlisted for room in term.rooms.values()) == 32
    assert {each.campus for each in term.buildings.values()} == {first for first, _ in term.campus_distances}
    assert term.curricula and any(each.pin == "room" for each in term.meetings.values())


def test_a_meeting_that_awaits_a_room_asks_only_for_a_type_that_there_is(tmp_path):
    rows = (
        f"BIO {n},A,,,M,9:00-9:50,,9,{kind},{delivery}"
        for n, (kind, delivery) in enumerate(
            [("Wet Lab", "Online"), ("Shared Space", ""), ("No room required", ""), ("", "Online")]
        )
    )
    rooms = "building,room,capacity,type\nSCI,1,30,Wet Lab"
    mapping = {"find_rooms": True}
    result = read(tmp_path, mapping=mapping, export=export(*rows, more=",Room Type,Delivery"), rooms=rooms)
    assert [each.room_type for each in result.term.meetings.values()] == ["Wet Lab", "", "none", "none"]
    assert any("Shared Space" in warning for warning in result.warnings)


def test_a_stray_comma_is_seen_before_an_empty_last_column_and_many_refuse_the_load(tmp_path):
    text = "\n".join(f"{line}," for line in week_of().split("\n")).replace("CRN,", "CRN,Notes")
    good = read(tmp_path, export=text).term
    result = reload(tmp_path, good, export=text.replace("Life 2", "Life, Death"))

    assert result.term.meetings == good.meetings
    assert [str(cell).partition(".csv, ")[2][:21] for cell in result.unreadable] == ["row 3: has more cells"]
    assert "has more cells" in errors_of(tmp_path, export=week_of().replace("Lee", "Lee, Al", 2))

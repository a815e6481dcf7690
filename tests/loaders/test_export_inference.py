from datetime import date

import pytest

from tests.builders import room_key
from tests.loaders.files import broken_rules, errors_of, outline, read
from ttdb.loaders.folder import SourceTables
from ttdb.model.keys import SectionKey

HEADER = "Subject,Number,Section,Instructor,Days,Time,Room,Limit"


def export(*rows, more=""):
    return "\n".join([HEADER + more, *rows])


def shared_events(term):
    return [[str(key) for key in keys] for keys in term.events() if len(keys) > 1]


def test_simultaneous_sections_taught_by_staff_or_online_do_not_clash(tmp_path):
    rows = ["A,1,1,Staff,MW,9:00-9:50,SCI 1,20", "B,1,1,Staff,MW,9:00-9:50,SCI 2,20"]
    rows += [
        f"C,1,{n},TBA,MW,9:00-9:50,{place},20" for n, place in enumerate(["ONLINE", "ONLINE", "TBA", "ARR"])
    ]
    term = read(tmp_path, export=export(*rows)).term

    assert not term.professors and len(term.rooms) == 2
    assert shared_events(term) == [] and broken_rules(term) == []


def test_sections_in_one_room_at_one_time_are_an_event_whose_sizes_add_up(tmp_path):
    classes = export("A,1,1,Lee,MW,9:00-9:50,SCI 1,20", "B,1,1,Lee,MW,9:00-9:50,SCI 1,20")
    inferred = read(tmp_path, export=classes).term
    listed = read(tmp_path, export=classes, rooms="Room,Seats\nSCI1,30").term

    assert shared_events(inferred) == [["A 1/1", "B 1/1"]]
    assert inferred.rooms[room_key("SCI/1")].capacity == 40 and broken_rules(inferred) == []
    assert listed.rooms[room_key("SCI/1")].capacity == 30
    assert [violation.rule for violation in broken_rules(listed)] == ["room_size"]


def test_sections_that_share_only_one_meeting_give_it_the_same_number(tmp_path):
    rows = [
        "A,1,1,Lee,MW,9:00-9:50,SCI 1,20",
        "A,1,1,Lee,F,14:00-14:50,SCI 2,20",
        "B,1,1,Lee,F,14:00-14:50,SCI 2,5",
    ]
    term = read(tmp_path, export=export(*rows)).term

    assert shared_events(term) == [["A 1/1", "B 1/1"]]
    assert outline(term)["A 1/1 meeting 2"] == "MW 09:00-09:50 | SCI/1 | Lee"
    assert term.rooms[room_key("SCI/2")].capacity == 25


def test_of_two_halves_and_a_whole_term_in_one_room_only_the_last_clashes(tmp_path):
    spans = {"A": "2030-09-02,2030-10-18", "B": "2030-10-21,2030-12-06", "C": "2030-09-02,2030-12-06"}
    rows = [f"{subject},1,1,,MW,9:00-9:50,SCI 1,20,{span}" for subject, span in spans.items()]
    term = read(tmp_path, export=export(*rows, more=",Start Date,End Date")).term

    assert (term.start_date, term.end_date) == (date(2030, 9, 2), date(2030, 12, 6))
    assert shared_events(term) == []
    assert ["C 1/1" in violation.detail for violation in broken_rules(term)] == [True, True]


@pytest.mark.parametrize("sessions", [("Second Half", "1st 8 Weeks"), ("415", "411"), ("8W2", "8W1")])
def test_sessions_with_no_dates_take_turns_in_a_room(tmp_path, sessions):
    rows = [f"A,{n},1,,MW,9:00-9:50,SCI 1,20,{session}" for n, session in enumerate(sessions)]
    rows += ["B,1,1,,F,9:00-9:50,SCI 1,20,1", "B,2,1,,F,10:00-10:50,SCI 1,20,1"]
    term = read(tmp_path, export=export(*rows, more=",Session")).term

    later, earlier, whole, _ = map(term.span, term.meetings.values())
    assert whole.first == earlier.first < earlier.last < later.first < later.last == whole.last
    assert shared_events(term) == [] and broken_rules(term) == []


def test_a_remote_section_joins_its_cross_listing_and_takes_no_seat(tmp_path):
    rows = [
        "A,1,A,Lee,MW,9:00-9:50,SCI 1,20,90001,XL:Q  A 1 R 90002",
        "A,1,R,Lee,MW,9:00-9:50,REMOTE,50,90002,XL:Q  A 1 A 90001",
        "B,1,R,Chan,MW,9:00-9:50,REMOTE,50,90003,",
    ]
    term = read(tmp_path, export=export(*rows, more=",CRN,XListings")).term

    assert shared_events(term) == [["A 1/A", "A 1/R"]]
    assert term.rooms[room_key("SCI/1")].capacity == 20 and broken_rules(term) == []


def test_one_id_under_two_subjects_is_two_sections_and_two_ids_under_one_code_are_too(tmp_path):
    rows = ["A,1,1,Lee,M,9:00-9:50,ONLINE,9,7001,LEC", "B,1,1,Lee,M,9:00-9:50,ONLINE,9,7001,LEC"]
    rows += ["C,1,1,Lee,T,9:00-9:50,SCI 1,9,7002,LEC", "C,1,1,Lee,W,9:00-9:50,SCI 1,9,7003,LAB"]
    term = read(tmp_path, export=export(*rows, more=",CRN,Type")).term

    assert list(map(str, term.sections)) == ["A 1/1", "B 1/1", "C 1/1-lecture", "C 1/1-lab"]
    assert shared_events(term) == [["A 1/1", "B 1/1"]]


def test_a_repeated_row_counts_once_and_may_add_a_professor(tmp_path):
    rows = [f"A,1,1,{name},MW,9:00-9:50,SCI 1,20" for name in ("Lee", "Lee", "Chan")]
    assert outline(read(tmp_path, export=export(*rows)).term) == {
        "A 1/1": "MW 09:00-09:50 | SCI/1 | Lee; Chan"
    }


def test_cancelled_sections_are_left_out_but_may_still_be_asked_for(tmp_path):
    rows = ["A,1,1,Lee,M,9:00-9:50,SCI 1,20,Closed", "B,1,1,Lee,M,9:00-9:50,SCI 1,20,Cancelled"]
    reading = read(tmp_path, export=export(*rows, more=",Status"), requests="student,course\nS1,b-1")

    assert list(map(str, reading.term.sections)) == ["A 1/1"]
    assert list(reading.term.requests) == [("S1", "B 1")]
    assert "cancelled sections were left out: B 1/1" in reading.warnings[0]


def test_an_inferred_type_never_makes_the_present_room_unsuitable(tmp_path):
    places = [("LAB", "SCI 1"), ("LAB", "SCI 1"), ("LEC", "SCI 1"), ("LEC", "SCI 2"), ("LEC", "Pool")]
    rows = [f"A,{n},1,,M,{n + 8}:00-{n + 8}:50,{place},20,{kind}" for n, (kind, place) in enumerate(places)]
    term = read(tmp_path, export=export(*rows, more=",Component")).term

    assert [room.type for room in term.rooms.values()] == ["lab", "classroom", "pool"]
    assert all(room.type_inferred for room in term.rooms.values()) and broken_rules(term) == []


def test_a_place_with_no_number_that_holds_several_classes_at_once_is_no_room(tmp_path):
    rows = ["A,1,1,,M,8:00-12:00,City Hospital,9", "A,2,1,,M,9:00-13:00,City Hospital,9"]
    rows += ["B,1,1,,M,9:00-9:50,SCI 1,9", "B,2,1,,M,9:00-9:50,SCI 2,9"]
    assert list(map(str, read(tmp_path, export=export(*rows)).term.rooms)) == ["SCI/1", "SCI/2"]


def test_rooms_are_found_for_an_export_that_has_not_been_given_them(tmp_path):
    classes = export("A,1,1,,M,9:00-9:50,TBA,20", "B,1,1,,M,9:00-9:50,,20", "C,1,1,,M,9:00-9:50,Online,20")

    def places(**options):
        term = read(tmp_path, export=classes, rooms="Room,Seats\nSCI 1,30", **options).term
        return [line[-1] for line in outline(term).values()]

    assert places() == ["?", "?", "-"]
    assert places(mapping={"find_rooms": False}) == ["-", "-", "-"]


def test_ways_of_teaching_are_alternatives_and_a_link_makes_a_parent(tmp_path):
    kinds = {"1": "LEC,A", "2": "ONL,", "3": "SEM,B", "4": "LEC,", "L1": "LAB,A", "L2": "LAB,B", "D1": "DIS,"}
    rows = [f"A,1,{section},,,,,20,{kind}" for section, kind in kinds.items()]
    term = read(tmp_path, export=export(*rows, more=",Type,Link")).term

    assert [(each.component, each.parent) for each in term.sections.values()] == [
        *[("lecture", "")] * 4,
        *[("lab", "1"), ("lab", "3"), ("discussion", "")],
    ]


def test_a_professor_is_known_by_id_and_a_second_one_without_a_meeting_shares_the_first(tmp_path):
    classes = """
        Course,Section,First Days,First Time,First Instructor,First Instructor ID,Second Days,Second Time,Second Instructor
        A 1,1,M,9:00-9:50,"Lee, Ann",17,,,"Chan, Bo"
        B 1,1,T,9:00-9:50,"Chan, Bo",18,F,9:00-9:50,"Lee, Ann"
        C 1,1,W,9:00-9:50,"Staff, .",99,,,
    """  # noqa: E501
    term = read(tmp_path, export=classes).term

    assert [meeting.professors for meeting in term.meetings.values()] == [("17", "18"), ("18",), ("17",), ()]
    assert term.professors["17"].name == "Lee, Ann"


def test_an_office_s_room_list_is_read_as_it_is(tmp_path):
    inventory = """
        Building,Bldg Code,Room No.,Number of Seats,Projector,Owner,Notes
        Science Hall,SCI,027,48,TRUE,Registrar,
        Science Hall,SCI,27,0,FALSE,BIO,being painted
        Science Hall,SCI,027,46,TRUE,,
        Off Campus,OFF,ONLINE,0,FALSE,,
    """
    rows = ["BIO,1,1,,M,9:00-9:50,Science Hall 027,20", "BIO,2,1,,M,9:00-9:50,SCI27,22"]
    term = read(tmp_path, export=export(*rows), inventory=inventory).term

    assert {
        str(key): (room.capacity, set(room.features), room.department) for key, room in term.rooms.items()
    } == {
        "SCI/027": (46, {"projector"}, ""),
        "SCI/27": (22, set(), "BIO"),
    }
    assert term.buildings["SCI"].name == "Science Hall"


def test_one_term_is_picked_from_several_and_the_others_still_settle_spellings(tmp_path):
    classes = export("A,1,1,,TH,9:00-9:50,SCI 1,20,20303", "B,1,1,,H,9:00-9:50,SCI 1,20,20311", more=",Term")

    assert outline(read(tmp_path, "20303", export=classes).term) == {"A 1/1": "TR 09:00-09:50 | SCI/1"}
    assert list(read(tmp_path, "Spring", {"only_term": "20311"}, export=classes).term.courses) == ["B 1"]
    assert "none of them: 20303, 20311" in errors_of(tmp_path, export=classes)


def test_a_mapping_names_columns_and_overrules_guesses(tmp_path):
    mapping = {
        "columns": {"classes": {"Kurs": "course", "Gruppe": "section", "Wann": "schedule", "Size": ""}},
        "nowhere": ["HOSP"],
        "nobody": ["N.N."],
        "sessions": {"K": (date(2030, 9, 2), date(2030, 9, 27))},
    }
    classes = "Kurs,Gruppe,Wann,Room,Size,Teacher,Session\nAlgebra,1,Mo 8:15-9:45,HOSP 2,20,N.N.,K"
    term = read(tmp_path, mapping=mapping, export=classes).term

    assert outline(term) == {"Algebra/1": "M 08:15-09:45 | -"}
    assert term.sections[SectionKey("Algebra", "1")].limit is None
    assert term.end_date == date(2030, 9, 27)


def test_a_schedule_with_no_courses_is_refused_rather_than_taken_for_rooms(tmp_path):
    message = errors_of(tmp_path, export="Room,Capacity,Days,Time\nSCI 1,20,MW,9:00-9:50")
    assert "a table of classes needs the column 'course'" in message


@pytest.mark.parametrize(
    ("name", "code", "sections", "timed", "listed_rooms"),
    [
        ("virginia/2019_fall.csv", "2019FA", 8892, 4754, 0),
        ("vermont", "2020FA", 5502, 2791, 0),
        ("usc-marshall", "20153", 644, 601, 44),
        ("carroll", "2024FA", 518, 394, 41),
    ],
)
def test_real_exports_give_their_known_counts(shared, name, code, sections, timed, listed_rooms):
    term = SourceTables([shared / "data" / "exports" / name]).read(code).term

    assert len(term.sections) == sections
    assert len({key.section_key for key, meeting in term.meetings.items() if meeting.time}) == timed
    assert (
        sum(bool(room.capacity) and not room.capacity_inferred for room in term.rooms.values())
        == listed_rooms
    )


def test_columns_of_a_term_folder_may_be_added_to_an_export(tmp_path):
    classes = """
        Course,Section,Instructor,Days,Time,Room,Seats,Weeks,Pin,Pattern
        A 1,1,Lee,MW,9:00-9:50,SCI 1,20,15,time,2x50
        B 1,1,Lee,MW,9:00-9:50,SCI 1,20,15,,
    """
    term = read(tmp_path, classes=classes).term

    assert [(each.pin, each.pattern, each.time.weeks) for each in term.meetings.values()] == [
        ("time", "2x50", 0),
        ("", "", 0),
    ]
    assert shared_events(term) == [["A 1/1", "B 1/1"]]


def test_of_schedules_named_after_their_terms_only_one_is_loaded(tmp_path):
    years = {"2029_fall": export("A,1,1,,M,9:00-9:50,SCI 1,20"), "2030_fall": export("B,1,1,,,,,20")}

    assert list(read(tmp_path, **years).term.courses) == ["B 1"]
    assert "classes of several terms" in errors_of(tmp_path, code="2031FA", **years)


def test_an_id_after_a_name_is_no_part_of_it_and_an_apostrophe_may_curl(tmp_path):
    people = ["Ann Lee (al3x)", "Ann Lee (al7q)", "Bo (Rob) Li", "Cy O'Neil", "Cy O’Neil"]
    rows = (
        f"MATH,101,{number},{name},MW,9:00-9:50,SCI {number}01,30" for number, name in enumerate(people, 1)
    )
    names = [each.name for each in read(tmp_path, classes=export(*rows)).term.professors.values()]
    assert sorted(names) == ["Ann Lee", "Ann Lee", "Bo (Rob) Li", "Cy O'Neil"]


@pytest.mark.parametrize(("shared", "kept"), [("20", 20), ("12", 12), ("0", None), ("", None)])
def test_cross_listed_sections_keep_their_own_limits_and_share_one(tmp_path, shared, kept):
    rows = [f"{name},1,1,Lee,MW,9:00-9:50,SCI 1,20,{count},{shared}" for name, count in (("A", 12), ("B", 4))]
    term = read(tmp_path, export=export(*rows, more=",Enrolled,XL_CAPACITY")).term

    assert [(each.limit, each.cross_list_limit) for each in term.sections.values()] == [(20, kept)] * 2


def test_a_likely_double_booking_and_a_class_in_the_night_are_warned_of(tmp_path):
    rows = ["A,1,1,Lee,M,9:00am-9:50am,SCI 1,9", "B,1,1,Lee,M,9:00am-9:50am,SCI 1,9"]
    rows += ["C,1,1,Lee,T,9:00am-9:50am,SCI 1,9", "D,1,1,Chan,T,9:00am-9:50am,SCI 1,9"]
    rows += ["E,1,1,Lee,W,2:00am-3:30am,SCI 1,9", "F,1,1,Lee,W,6:00am-7:00am,SCI 1,9"]
    warnings = "\n".join(read(tmp_path, export=export(*rows)).warnings) + "\n"

    assert "cross_list: C 1/1 and D 1/1\n" in warnings and "slip for pm, in rows: 6\n" in warnings

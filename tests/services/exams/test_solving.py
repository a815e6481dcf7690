"""From tables to an exam timetable, by search and by matrix."""

from pathlib import Path

import openpyxl
import pytest

from tests.services.exams.exam_office import BUDGET, MON, TABLES, TUE
from ttdb.db import UnavailableError
from ttdb.db.exam_versions import ExamVersions

ONE_PERIOD = f"date,start,end\n{MON},09:00,12:00"
MATRIX = f"days,start,date,exam_start\nMWF,09:00,{MON},09:00\nTR,09:00,{MON},09:00\nMWF,11:00,{TUE},14:00\n"


def test_with_no_periods_the_error_shows_a_table_that_loads(office):
    office.start(exam_periods="")
    example = [
        line.strip() for line in office.refused("exams", "solve").splitlines() if line.startswith("  ")
    ]
    office.add(exam_periods="\n".join(example))
    assert office.solve()["placed"] == 4


def test_each_lecture_has_an_exam_in_its_own_room_and_cross_lists_sit_together(office):
    office.start()
    solved = office.solve()
    assert [solved[key] for key in ("version", "exams", "placed", "hard", "two_at_once")] == [1, 4, 4, 0, 0]
    assert solved["cost"] == sum(solved["breakdown"].values())
    assert office("exams", "show", "--json").json == solved
    assert office.rooms() == {
        "ART/1": {"A/1": 3},
        "BIO/1": {"A/2": 3},
        "LAW/1": {"A/1": 4},
        "LAW/2": {"B/1": 4},
    }
    assert [row["student"] for row in office.exported("seats") if row["exam"] == "BIO/1"] == [
        "S1",
        "S2",
        "S4",
    ]
    office("exams", "export", "--out", "finals.xlsx")
    assert list(openpyxl.load_workbook("finals.xlsx")["exams"].values)[2][8] == "BIO/1;ECO/1"


def test_a_common_exam_is_split_over_close_rooms_and_each_student_has_one(office):
    office.start(
        exams="exam,classes,minutes,room_type,seating\nLaw,LAW,150,,spaced\nRest,*,60,,\nNo art,ART,0,,"
    )
    office.solve()
    assert office.rooms()["Law"] == {"A/1": 3, "A/2": 3, "A/3": 2}
    assert {(row["exam"], row["end"]) for row in office.exported("exams")} - {("Law", "11:30")} <= {
        ("BIO/1", "10:00"),
        ("BIO/1", "15:00"),
    }
    rooms = [row["room"] for row in office.exported("seats") if row["exam"] == "Law"]
    assert rooms == list("11122233")


def test_what_cannot_be_placed_says_why(office):
    office.start(exams="exam,classes,minutes,seating\nLaw,LAW,,3\nArt,ART,200,\nBio,BIO,,")
    problems = office("exams", "check", "--json", status=3).json["problems"]
    solved = office.solve(status=3)
    assert [f"{each['exam']}: {each['reason']}" for each in solved["unplaced"]] == problems
    assert "200 minutes" in problems[0] and "24 seats" in problems[1] and solved["placed"] == 1


def test_rules_pin_order_join_and_part_exams(office):
    rules = f"pin,ART,{TUE},09:00,A/3\norder,ART;BIO/1,,,\ntogether,LAW,,,\nnever,LAW/2,,,B/1\nalone,LAW/1,,,"
    office.start(exam_rules=f"rule,exams,date,start,rooms\n{rules}\nnever,LAW/1,,09:00,")
    office.solve()
    law = f"{MON} 14:00"
    assert office.periods() == {"ART/1": f"{TUE} 09:00", "BIO/1": f"{TUE} 14:00", "LAW/1": law, "LAW/2": law}
    assert office.rooms()["ART/1"] == {"A/3": 3} and "B/1" not in office.rooms()["LAW/2"]


def test_absences_bookings_closures_and_set_up_time_count(office):
    office.start(
        rooms=TABLES["rooms"].replace("type", "type,setup_minutes").replace(",\n", ",,30\n") + ",",
        preferences="kind,who,level,start,end,start_date,end_date\n"
        f"professor,Ada,never,,,{MON},{MON}\nprofessor,Ada,never,08:00,12:00,{TUE},{TUE}",
        bookings=f"booking,start_date,start,end,building,room\nB1,{TUE},16:15,18:00,A,1",
    )
    office("close", "A/2", "--on", f"{MON}..{TUE}")
    office.solve()
    assert (office.periods()["ART/1"], office.rooms()["ART/1"]) == (f"{TUE} 14:00", {"A/3": 3})
    assert "A/2" not in office.rooms()["BIO/1"]
    assert "the exam ART/1" in office.refused(
        "book", "A/3", "--on", TUE, "--time", "15:00-17:00", "--title", "X"
    )


def test_classes_that_still_meet_keep_their_rooms(office):
    office.start(
        term=f"term,start_date,end_date\nT,2031-09-01,{TUE}",
        exam_periods=f"date,start,end\n{TUE},10:00,12:00",
    )
    solved = office.solve(status=3)
    assert "still meet" in solved["warnings"][0]
    assert [each["exam"] for each in solved["unplaced"]] == ["LAW/2"] and "Di has" in solved["unplaced"][0][
        "reason"
    ]


def test_a_professor_has_one_exam_at_a_time_while_there_are_periods_enough(office):
    classes = TABLES["classes"].replace("Di", "Cy")
    office.start(classes=classes, exams="exam,classes\nOne,LAW/1\nTwo,LAW/2", exam_periods=ONE_PERIOD)
    assert office.solve()["placed"] == 2
    office.add("--add", exam_periods=f"date,start,end,penalty\n{TUE},09:00,12:00,50")
    office.solve()
    assert len(set(office.periods().values())) == 2


def test_cohorts_stand_in_for_registrations(office):
    curricula = "cohort,course\nY1,ART\nY1,BIO"
    office.start(enrollments="", cohorts="cohort,size\nY1,5", curricula=curricula, exam_periods=ONE_PERIOD,
                 exams="exam,classes\nArt,ART\nBio,BIO")  # fmt: skip
    assert office.solve()["two_at_once"] == 5
    assert (office.rooms(), office.exported("seats")) == ({"Art": {"A/1": 6}, "Bio": {"A/2": 5}}, [])


@pytest.mark.slow
def test_requests_count_once_their_sections_are_known(office):
    office.start(enrollments="", requests="student,course\nS1,ART\nS1,LAW")
    assert "1 request" in office.solve()["warnings"][0]
    assert [row["exam"] for row in office.exported("seats")] == ["ART/1"]
    office("solve", "--moves", 2000, "--workers", 1)
    assert office.solve()["warnings"] == []
    assert [row["exam"][:3] for row in office.exported("seats")] == ["ART", "LAW"]


def test_a_matrix_gives_periods_keeps_rooms_and_lists_the_make_ups(office):
    office.start()
    Path("matrix.csv").write_text(MATRIX)
    solved = office.solve("--matrix", "matrix.csv")
    periods = office.periods()
    assert [periods[code] for code in ("ART/1", "BIO/1", "LAW/1")] == [f"{MON} 09:00"] * 2 + [f"{TUE} 14:00"]
    assert periods["LAW/2"].startswith(TUE)
    assert [*map(list, office.rooms().values())] == [["A/1"], ["A/2"], ["A/1"], ["B/1"]]
    listed = [(row["student"], row["exam"], row["reason"]) for row in office.exported("makeups")]
    assert (
        listed == [("S1", "BIO/1", "two at once"), ("S2", "BIO/1", "two at once")]
        and solved["two_at_once"] == 2
    )

    office("exams", "move", "ART", "--period", f"{MON} 14:00")
    office.solve("--from", 2)
    assert office.periods() == periods | {"ART/1": f"{MON} 14:00"}


def test_a_class_that_ended_early_does_not_share_the_period_of_the_one_that_took_its_time(office):
    header = "course,section,days,start,end,building,room,limit,start_date,end_date"
    classes = f"{header}\nART,1,TR,09:00,10:00,A,1,6,,2031-09-12\nBIO,1,TR,09:00,10:00,A,1,6,2031-09-15,"
    office.start(classes=classes, enrollments="student,course,section\nS1,ART,1\nS1,BIO,1")
    Path("matrix.csv").write_text(MATRIX)
    assert office.solve("--matrix", "matrix.csv")["two_at_once"] == 0
    assert office.periods()["BIO/1"] == f"{MON} 09:00"


@pytest.mark.parametrize("name", ["matrix.csv", "matrix.xlsx"])
def test_a_proposed_matrix_has_no_conflict_and_is_not_written_over(office, name):
    office.start()
    assert office("exams", "matrix", *BUDGET, "--out", name, "--json").json["rows"] == 4
    solved = office.solve("--matrix", name)
    assert (solved["two_at_once"], solved["three_in_a_day"]) == (0, 0)
    assert "--force" in office.refused("exams", "matrix", "--out", name)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (f"{TUE},14:00", f"{TUE},15:00", "row 4, column 'exam_start': no exam period starts at 15:00"),
        (TUE, "2031-10-20", "row 4, column 'date': 2031-10-20 has no exam period"),
        ("MWF,11", "MWF,09", "row 4, column 'start': MWF 09:00 is also on an earlier row"),
        ("TR,", "Tx,", "row 3, column 'days'"),
        ("exam_start", "when", "is not a matrix"),
    ],
)
def test_a_wrong_matrix_is_refused(office, old, new, complaint):
    office.start()
    Path("matrix.csv").write_text(MATRIX.replace(old, new))
    assert complaint in office.refused("exams", "solve", "--matrix", "matrix.csv")


@pytest.mark.slow
@pytest.mark.parametrize("is_committed", [False, True])
def test_a_connection_lost_at_the_commit_leaves_one_new_version(office, monkeypatch, is_committed):
    office.start()
    office.solve()
    write = ExamVersions.write

    def lose_the_connection(*given):
        monkeypatch.setattr(ExamVersions, "write", write)
        if is_committed:
            write(*given)
        raise UnavailableError("The database is away.")

    monkeypatch.setattr(ExamVersions, "write", lose_the_connection)
    assert office.solve()["version"] == office("exams", "show", "--json").json["version"] == 2

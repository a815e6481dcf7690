"""Every view and named query, against answers worked out from tests/db/campus.py."""

import csv
import io
import re
import shutil
import subprocess
import uuid
from datetime import date

import pytest
from sqlalchemy import make_url
from sqlalchemy.dialects import postgresql, sqlite

from tests.builders import add_class, add_student, at, new_term
from tests.databases import unavailable
from tests.db.campus import fill
from ttdb.db import open_database
from ttdb.model.errors import TtdbError
from ttdb.model.schedule import Placement, Provenance, Schedule, Score
from ttdb.resources import resource_folder
from ttdb.services.query import named_queries, run_query, view_names

PLACE = "course, section, meeting, days, start_time, end_time, building, room"
LATEST = "term = 'T1' and is_latest"
WHOLE_TERM = "2030-09-02,2030-12-06"

VIEWS = [
    (
        "select exam, date, start_time, end_time, room, seats, head_count, unplaced_reason from exam_schedule"
        f" where {LATEST} order by exam, room",
        ["Art,,,,,,1,no room", "Cells,2030-12-16,09:00,10:30,1,2,2,", "Cells,2030-12-16,09:00,10:30,27,0,2,"],
    ),
    (
        f"select exam, course, section from exam_classes where {LATEST} order by 1, 2",
        ["Art,ART,01", "Cells,ART,01", "Cells,BIO 1,1"],
    ),
    (
        "select student, exam, date, start_time, building, room from student_exams order by 1, 2",
        ["S1,Cells,2030-12-16,09:00,B,1", "S2,Art,,,,", "S2,Cells,2030-12-16,09:00,B,1"],
    ),
    ("select version, origin, placed, exams, head_count from exam_versions", ["1,solved,1,2,2"]),
    (
        "select version, date, start_time, end_time, course, building, room, title from occurrence_schedule"
        f" where {LATEST} and kind = 'exam' order by building",
        ["2,2030-12-16,09:00,10:30,BIO 1,A,27,Cells", "2,2030-12-16,09:00,10:30,BIO 1,B,1,Cells"],
    ),
    (
        "select kind, date, start_time, end_time, course, section, room, title from occurrence_schedule"
        f" where {LATEST} and date in ('2030-10-18', '2030-10-23') and course <> 'CHEM' order by 2, 3",
        [
            "class,2030-10-18,14:00,16:00,BIO,L,027,=Cells",
            "class,2030-10-23,09:00,10:30,BIO,1,1,=Cells",
            "class,2030-10-23,10:00,11:00,ART,2,2,Clay",
        ],
    ),
    (
        "select version, cast(is_published as integer), cast(is_latest as integer), origin, parent, method,"
        " cost, placed, meetings, requests_met, requests, hard from schedule_versions"
        " where term = 'T1' and created_at is not null order by 1",
        ["1,1,0,imported,,,0,6,7,0,0,0", "2,0,1,solved,1,anneal,1099511627846,6,7,5,9,0"],
    ),
    (
        f"select {PLACE}, seats, capacity, unplaced_reason from meeting_schedule"
        f" where {LATEST} order by 1, 2, 3",
        [
            "ART,1,1,W,10:00,11:00,A,2,30,30,",
            "ART,1,2,S,10:00,11:00,,,30,,",
            "ART,2,1,W,10:00,11:00,A,2,6,30,",
            "BIO,1,1,MW,09:00,10:30,A,1,20,100,",
            "BIO,L,1,F,14:00,16:00,B,027,15,20,",
            "CHEM,1,1,MW,09:00,10:30,A,1,10,100,",
            "MUS,1,1,,,,,,20,,no room",
            "NEW,1,1,,,,,,20,,",
        ],
    ),
    (
        "select title, department, component, cross_list, start_date, end_date, start_minute, end_minute"
        f" from meeting_schedule where {LATEST} and days = 'W' order by section",
        [
            "Clay,ARTS,lecture,,2030-09-02,2030-10-16,600,660",
            "Clay,ARTS,lecture,,2030-10-17,2030-12-06,600,660",
        ],
    ),
    (
        f"select professor, professor_name, {PLACE} from professor_schedule"
        " where term = 'T1' and is_published order by 1, 3",
        [
            "P1,,BIO,1,1,MW,09:00,10:30,A,1",
            "P1,,CHEM,1,1,MW,09:00,10:30,A,1",
            "P2,Pat,ART,1,1,T,10:00,11:00,A,2",
            "P2,Pat,BIO,L,1,F,14:00,16:00,A,2",
            "P2,Pat,MUS,1,1,M,18:00,19:00,A,2",
        ],
    ),
    (
        f"select student, student_name, {PLACE} from student_schedule"
        f" where {LATEST} and student in ('S1', 'S3') order by 1, 4, 5",
        [
            "S1,Ann,BIO,1,1,MW,09:00,10:30,A,1",
            "S1,Ann,BIO,L,1,F,14:00,16:00,B,027",
            "S3,,ART,1,1,W,10:00,11:00,A,2",
            "S3,,ART,1,2,S,10:00,11:00,,",
        ],
    ),
    (
        "select building, room, hours_per_week, seat_fill, events from room_utilization"
        f" where {LATEST} order by 1, 2",
        ["A,1,3,0.3,1", "A,2,2,0.6,2", "B,027,2,0.75,1", "B,27,0,,0", "B,9,0,,0"],
    ),
    (
        f"select student, course, reason, priority from unmet_requests where {LATEST} order by 1, 2",
        [
            "007,ART,clash,preferred",
            "S1,ART,clash,required",
            "S3,BIO,clash,preferred",
            "S3,MUS,unplaced,preferred",
        ],
    ),
    (
        f"select level, rule, cost, detail from violations where {LATEST}",
        ["soft,empty_seats,70,BIO/1 in A/1"],
    ),
]

QUERIES = [
    ("free_rooms days=W start=10:15 end=11:00", ["B,9,10,", "B,027,20,", "B,27,40,"]),
    ("free_rooms days=W start=11:00 end=12:30 seats=30", ["A,2,30,", "B,27,40,", "A,1,100,"]),
    ("free_rooms days=MF start=09:00 end=14:30", ["A,2,30,"]),
    ("free_rooms days=WR start=11:00 end=12:00 seats=0", ["B,027,20,", "A,2,30,", "B,27,40,", "A,1,100,"]),
    ("free_rooms days=T start=10:00 end=11:00 version=1 seats=25", ["B,27,40,", "A,1,100,"]),
    (
        "free_rooms days=T start=10:00 end=11:00 version=1 seats=25 date=2030-10-22",
        ["A,2,30,", "B,27,40,", "A,1,100,"],
    ),
    (
        "student_week student=007",
        [
            f"M,09:00,10:30,BIO,1,=Cells,A,1,{WHOLE_TERM},",
            f"W,09:00,10:30,BIO,1,=Cells,A,1,{WHOLE_TERM},",
            f"F,14:00,16:00,BIO,L,=Cells,B,027,{WHOLE_TERM},0417",
        ],
    ),
    (
        "professor_week professor=P2",
        [
            "W,10:00,11:00,ART,1,Clay,A,2,2030-09-02,2030-10-16,",
            f"F,14:00,16:00,BIO,L,=Cells,B,027,{WHOLE_TERM},0417",
            f",,,MUS,1,,,,{WHOLE_TERM},",
        ],
    ),
    (
        "room_use",
        [
            "A,09:00,2,1,0,1,0,0,0,0,0.2",
            "A,10:00,2,1,0,2,0,0,0,0,0.3",
            "B,14:00,3,0,0,0,0,1,0,0,0.067",
            "B,15:00,3,0,0,0,0,1,0,0,0.067",
        ],
    ),
    ("prime_time", ["SCI,8,3,0.375,0.6", "ARTS,3,2,0.667,0.4"]),
    ("prime_time start=15:30 end=18:00", ["SCI,8,0.5,0.063,1", "ARTS,3,0,0,0"]),
    (
        "small_classes",
        [
            "BIO,1,1,MW,09:00,10:30,A,1,30,100,0.3,",
            "CHEM,1,1,MW,09:00,10:30,A,1,30,100,0.3,",
            "ART,2,1,W,10:00,11:00,A,2,6,30,0.2,",
        ],
    ),
    ("small_classes percent=30", ["ART,2,1,W,10:00,11:00,A,2,6,30,0.2,"]),
    ("unmet_courses", ["ART,2,1", "BIO,1,0", "MUS,1,0"]),
    ("clashing_courses", ["ART,BIO,3", "ART,CHEM,1"]),
    (
        "version_changes old=1",
        [
            "ART,1,1,time,T 10:00-11:00,W 10:00-11:00,A/2,A/2,",
            "ART,1,2,placed,,S 10:00-11:00,,,",
            "ART,2,1,time and room,R 10:00-11:00,W 10:00-11:00,B/027,A/2,",
            "BIO,L,1,room,F 14:00-16:00,F 14:00-16:00,A/2,B/027,0417",
            "MUS,1,1,unplaced,M 18:00-19:00,,A/2,,",
            "NEW,1,1,added,,,,,",
            "OLD,1,1,removed,,,,,",
        ],
    ),
    ("version_changes old=2 new=2", []),
]


def lines(rows):
    """Each database and shell has its own way with the zeros after a point."""
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    return [",".join(re.sub(r"(\.\d*[1-9])0+$|\.0+$", r"\1", cell) for cell in row) for row in cells]


def parse(call):
    name, *pairs = call.split()
    return name, {"term": "T1"} | dict(pair.split("=") for pair in pairs)


def plain_shell(location, sql, values):
    """Runs the SQL as docs/reference/sql.md says, with no ttdb code."""
    program = "psql" if "://" in location else "sqlite3"
    if not shutil.which(program):
        unavailable(f"{program} is not installed")
    values = {name: "NULL" if value is None else f"'{value}'" for name, value in values.items()}
    if program == "psql":
        arguments = ["-X", "--csv", "-t", "-vON_ERROR_STOP=1", *(f"-v{n}={v}" for n, v in values.items())]
    else:
        arguments = ["-csv", "-bail"]
        sql = "".join(f'.parameter set :{name} "{value}"\n' for name, value in values.items()) + sql
    done = subprocess.run([program, *arguments, location], input=sql, text=True, capture_output=True)
    assert (done.returncode, done.stderr) == (0, "")
    return csv.reader(io.StringIO(done.stdout))


def test_every_view_and_query_has_a_known_answer():
    assert {re.search(r"from (\w+)", sql)[1] for sql, _ in VIEWS} == set(view_names())
    assert {parse(call)[0] for call, _ in QUERIES} == set(named_queries())


@pytest.mark.parametrize(("sql", "answer"), VIEWS, ids=[re.search(r"from (\w+)", sql)[1] for sql, _ in VIEWS])
def test_a_view_gives_the_known_answer(campus, campus_location, sql, answer):
    assert lines(campus.query(sql).rows) == answer
    assert lines(plain_shell(campus_location, f"{sql};", {})) == answer


@pytest.mark.parametrize(("call", "answer"), QUERIES, ids=[call for call, _ in QUERIES])
def test_a_named_query_gives_the_known_answer(campus, campus_location, call, answer):
    name, values = parse(call)
    query = named_queries()[name]
    assert lines(run_query(campus, name, values).rows) == answer
    assert lines(plain_shell(campus_location, query.sql, dict.fromkeys(query.optional) | values)) == answer


def test_courses_clash_only_on_a_shared_date_and_when_no_section_avoids_it(database):
    term, schedule, nine = new_term(), Schedule(), at("MW 09:00-10:00")
    for name, time, dates in [
        ("HELD/1", nine._replace(weeks=0b0110), {"end_date": date(2030, 10, 1)}),
        ("SAME WEEK/1", nine._replace(weeks=0b1100), {}),
        ("OTHER WEEK/1", nine._replace(weeks=0b1001), {}),
        ("OTHER DAY/1", at("TR 09:00-10:00"), {}),
        ("AFTER/1", at("MW 10:00-11:00"), {}),
        ("LATE/1", nine, {"start_date": date(2030, 10, 2)}),
        ("AVOIDABLE/1", nine, {}),
        ("AVOIDABLE/2", at("F 09:00-10:00"), {}),
    ]:
        schedule.placements[add_class(term, name, **dates)] = Placement(time, None)
    add_student(term, "S", term.courses)
    schedule.enrollments["S", "HELD"] = ("1",)
    unmet = {key: "refused" for key in term.requests if key.course != "HELD"}
    database.write_term(term)
    database.write_version(term, schedule, Score(unmet=unmet), Provenance("solved"))
    assert run_query(database, "clashing_courses", {"term": "T1"}).rows == [("HELD", "SAME WEEK", 1)]


def test_views_name_their_version_and_use_no_reserved_word_or_internal_id(campus):
    reserved = {
        word for db in (sqlite, postgresql) for word in db.dialect().identifier_preparer.reserved_words
    }
    for view in view_names():
        columns = campus.query(f"select * from {view}").columns
        assert columns[:4] == ["term", "version", "is_published", "is_latest"]
        ids = [name for name in columns if re.search(r"(^|_)id$", name)]
        assert ids == (["class_id"] if "section" in columns else []) and reserved.isdisjoint(columns)


def manual():
    return (resource_folder("sql").parent / "docs/reference/sql.md").read_text(encoding="utf-8")


def test_the_manual_has_every_view_column_and_query(campus):
    rows = {line.split("`")[1]: line for line in manual().splitlines() if line.startswith("| `")}
    for view in view_names():
        columns = campus.query(f"select * from {view}").columns[4:]
        assert [name for name in columns if f"`{name}`" not in rows[view]] == []
    for query in named_queries().values():
        assert [name for name in query.required + query.optional if f"`{name}`" not in rows[query.name]] == []


def test_the_manuals_reporting_role_sees_schedules_and_no_student(postgres_location):
    import psycopg

    role = f"reporting_{uuid.uuid4().hex}"
    (grants,) = re.findall(r"```sql\n(CREATE ROLE.*?)```", manual(), re.DOTALL)
    with open_database(postgres_location) as owner:
        fill(owner)
        everything = "select table_name from information_schema.tables where table_schema = 'public'"
        relations = [name for (name,) in owner.query(everything).rows]
        about_students = "select table_name from information_schema.columns where column_name like 'student%'"
        private = {name for (name,) in owner.query(about_students).rows} | {"student", "link_secret"}
    url = make_url(postgres_location).set(username=role, password="change-me")
    with psycopg.connect(postgres_location, autocommit=True) as admin:
        admin.execute(grants.replace("reporting", role))
        try:
            with open_database(url.render_as_string(hide_password=False)) as reader:
                for name in private & set(relations):
                    with pytest.raises(TtdbError, match="permission denied"):
                        reader.query(f'select * from "{name}"')
                for view in set(view_names()) - private:
                    assert reader.query(f"select * from {view}").rows
                for call, answer in QUERIES:
                    if not call.startswith(("student_week", "unmet_courses", "clashing_courses")):
                        assert lines(run_query(reader, *parse(call)).rows) == answer
                with pytest.raises(TtdbError, match="permission denied"):
                    reader.write_term(new_term("other"))
        finally:
            admin.execute(f"DROP OWNED BY {role}; DROP ROLE {role}")

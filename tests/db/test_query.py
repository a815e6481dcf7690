import csv
import io
import json
import subprocess
import sys

import pytest

from ttdb.cli import run
from ttdb.model.errors import InputError
from ttdb.services.query import run_query

WRITES = [
    "delete from violation",
    "with gone as (delete from violation returning 1) select * from gone",
    "with x as (select 1) delete from violation",
    "update term set code = 'x' || code returning code",
    "update sqlite_master set sql = null",
    "drop view violations",
    "create table extra (a integer)",
    "create temporary table extra as select 1",
    "select 1 into extra",
    "select 1; delete from violation",
    "select 1; commit; delete from violation; commit",
    "commit; set transaction read write; delete from violation; commit",
    "set transaction read write",
    "select set_config('transaction_read_only', 'off', false)",
    "select nextval('term_id_seq')",
    "select * from term for update",
    "do $$ begin delete from violation; end $$",
    "explain analyze delete from violation",
    "copy term to '{file}'",
    "attach '{file}' as other",
    "vacuum into '{file}'",
    "vacuum",
    "pragma user_version = 7",
    "pragma journal_mode = delete",
    "pragma query_only = off",
    "begin immediate",
    "-- only a comment",
]


def test_no_statement_can_write(campus, tmp_path):
    file = tmp_path / "written"
    for statement in WRITES:
        with pytest.raises(InputError):
            campus.query(statement.format(file=file))
    assert campus.query("select count(*) from violations where term in ('T1', 'T2')").rows == [(4,)]
    assert not file.exists()


@pytest.mark.parametrize("statement", ["delete from violation", "select 1; drop table term"])
def test_a_refused_write_is_told_why(campus, statement):
    with pytest.raises(InputError, match="read-only"):
        campus.query(statement)


def test_a_function_that_gives_rows_may_be_read(campus):
    assert campus.query("""select key from json_each('{"a": 1}')""").rows == [("a",)]


def test_parameters_are_bound_and_other_colons_and_percent_signs_are_left_alone(campus):
    text = "'; drop table term; -- :a %s"
    result = campus.query("""select :a as ":b", ':30 it''s 5%' as c /* :d */, :a as e; -- :f""", {"a": text})
    assert result == ([":b", "c", "e"], [(text, ":30 it's 5%", text)])


def test_text_from_the_command_line_compares_as_its_column_does(campus):
    sql = "select room from room_utilization where term = 'T1' and is_latest and "
    assert campus.query(sql + "room = :r", {"r": "027"}).rows == [("027",)]
    assert campus.query(sql + "room = :r", {"r": "27"}).rows == [("27",)]
    assert campus.query(sql + "hours_per_week > :h", {"h": "2"}).rows == [("1",)]
    assert campus.query(sql + "seat_fill > :f", {"f": "0.70"}).rows == [("027",)]


def test_a_named_query_takes_usual_spellings(campus):
    clean = run_query(campus, "free_rooms", {"term": "T1", "days": "MF", "start": "09:00", "end": "14:30"})
    assert (
        run_query(campus, "free_rooms", {"term": "T1", "days": "Mon/Fri", "start": "9", "end": "2:30pm"})
        == clean
    )


def test_mistakes_are_named(campus):
    free = {"term": "T1", "days": "M", "start": "9:00", "end": "10:00"}
    for query, values, message in [
        ("select nothing_here from term", {}, "nothing_here"),
        ("select * from meetings", {}, "lists the views"),
        ("select :a, :b", {"a": 1}, "value for :b"),
        ("select :term", {"trem": 1}, "Did you mean 'term'"),
        ("free_room", free, "Did you mean 'free_rooms'"),
        ("violations", {}, "is a view"),
        ("free_rooms", {"term": "T1"}, "needs days, start, end. Usage"),
        ("free_rooms", free | {"day": "M"}, "Did you mean 'days'"),
        ("free_rooms", free | {"days": "X"}, "days: 'X' is not a set of days"),
        ("free_rooms", free | {"end": "25:00"}, "not a time of day"),
        ("free_rooms", free | {"end": "8:00"}, "not after the start"),
        ("free_rooms", free | {"date": "soon"}, "not a date"),
        ("free_rooms", free | {"seats": "many"}, "seats: 'many'"),
        ("free_rooms", free | {"term": "t1"}, "Did you mean 'T1'"),
        ("free_rooms", free | {"version": "3"}, "no version 3"),
        ("student_week", {"term": "T1", "student": "s1"}, "Did you mean 'S1'"),
    ]:
        with pytest.raises(InputError, match=message):
            run_query(campus, query, values)


def test_each_format_prints_the_same_rows_and_csv_keeps_formulas_as_text(campus_location, capsys):
    def output(*options):
        query = """select distinct title as "=t", -1 as n, is_latest, start_date, null as n
            from meeting_schedule where term = :term and version = :version and course = :c"""
        assert (
            run(["sql", query, "c=BIO", "--term=T1", "--version=2", "--db", campus_location, *options]) == 0
        )
        return capsys.readouterr().out

    record = {"=t": "=Cells", "n": -1, "is_latest": 1, "start_date": "2030-09-02", "n_": None}
    assert json.loads(output("--format", "json")) == [record]
    assert json.loads(output("--json")) == {"columns": list(record), "rows": [record]}
    assert list(csv.reader(io.StringIO(output("--format", "csv")))) == [
        ["'=t", "n", "is_latest", "start_date", "n"],
        ["'=Cells", "-1", "1", "2030-09-02", ""],
    ]
    assert output().splitlines()[1].split() == ["=Cells", "-1", "1", "2030-09-02"]


def test_listing_needs_no_database_and_a_query_makes_none(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TTDB_DB", raising=False)
    assert run(["sql"]) == 0
    assert "ttdb sql student_week term=... student=... [version=...]" in capsys.readouterr().out
    for command in (["sql", "select 1"], ["db", "backup"], ["db", "prune"], ["db", "upgrade"]):
        assert run(command) == 2
        assert "ttdb load" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_query_imports_nothing_slow(campus_location):
    script = (
        "import sys; from ttdb.cli import run; run(sys.argv[1:]);"
        "print({'numba', 'pandas', 'alembic'} & set(sys.modules))"
    )
    arguments = ["sql", "unmet_courses", "term=T1", "--db", campus_location]
    lines = subprocess.check_output([sys.executable, "-c", script, *arguments], text=True).splitlines()
    assert (lines[1].split(), lines[-1]) == (["ART", "2", "1"], "set()")


def test_csv_is_utf_8_with_plain_line_ends_on_a_windows_console(campus_location, monkeypatch):
    printed = io.BytesIO()
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(printed, encoding="cp1252", newline="\r\n"))
    assert run(["sql", "select 'Łódź é' as place", "--format", "csv", "--db", campus_location]) == 0
    assert printed.getvalue() == "place\r\nŁódź é\r\n".encode()

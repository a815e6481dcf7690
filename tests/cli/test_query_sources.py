import json
import re
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
from sqlalchemy import make_url

from tests.builders import at, room_key
from ttdb.db import open_database
from ttdb.db.source_query import checked_statement
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey

EXAMPLES = Path(__file__).resolve().parents[2] / "sql" / "sources"
SECTIONS = """
create table sections (course text, section text, days text, start_time time, end_time time, room text,
    seats numeric(6, 2), start_date date, end_date timestamp, title text, term text);
insert into sections values
    ('BIO 101', '01', 'MW', '09:00', '09:50', 'SCI 027', 100, '2031-08-25', '2031-12-05', '=Cells, "é"', 'T'),
    ('ART 100', '01', null, null, null, null, null, null, null, null, 'T');
"""
SELECT = "select * from sections where term = :term and ':00 100%' <> '' -- not :this"
BIO = MeetingKey("BIO 101", "01")


def configure(url, sql, more=""):
    nightly = '[[nightly.terms]]\nterm = "T"\nsources = ["query:sis"]'
    query = f"[queries.sis]\nurl = {json.dumps(url)}\nsql = {json.dumps(sql)}\n{more}"
    Path("ttdb.toml").write_text(f"[solve]\nmoves = 100\nworkers = 1\n{nightly}\n{query}")


def stored():
    with open_database("ttdb.sqlite") as db:
        return db.read_term("T")


@pytest.fixture
def load(ttdb):
    return lambda: ttdb("load", "query:sis", "--term", "T")


@pytest.fixture
def server(load, postgres_location, monkeypatch):
    """A student system's database. `server.select(sql)` makes that the query."""
    import psycopg

    url = make_url(postgres_location)
    monkeypatch.setenv("SIS_PASSWORD", url.password or "not needed")
    with psycopg.connect(postgres_location, autocommit=True) as connection:
        connection.execute(SECTIONS)
        bare = url._replace(password=None).render_as_string()
        connection.select = lambda sql: configure(bare, sql, 'password_env = "SIS_PASSWORD"\ntimeout = 1')
        connection.select(SELECT)
        yield connection


def test_typed_values_load_as_a_files_text_does(server, load):
    assert load().status == 0
    term = stored()
    assert (term.meetings[BIO].time, term.meetings[BIO].room) == (at("MW 09:00-09:50"), room_key("SCI/027"))
    assert term.span(term.meetings[BIO]) == (date(2031, 8, 25), date(2031, 12, 5))
    assert (term.sections[BIO.section_key].limit, term.courses["BIO 101"].title) == (100, '=Cells, "é"')
    assert term.meetings[MeetingKey("ART 100", "01")].time is None


@pytest.mark.parametrize(
    ("kind", "quoted"),
    [
        ("mssql+pyodbc", "[Drop Date]"),
        ("mssql+pyodbc", "[Dean's ]]-- note]"),
        ("mysql+pymysql", "`Last Update`"),
        ("mariadb", r"'Dean\'s drop'"),
        ("sqlite", "[Dean's], `Drop Date`"),
    ],
)
def test_a_databases_own_quoting_neither_looks_like_a_write_nor_hides_one(kind, quoted):
    url, sql = f"{kind}://localhost/sis", f"select {quoted} from sections where days = 'MW'"
    assert checked_statement("query:sis", url, sql, {}) == sql
    with pytest.raises(InputError, match="may write"):
        checked_statement("query:sis", url, f"select {quoted} delete from sections where days = 'MW'", {})


def test_a_query_that_fails_writes_or_gives_nothing_changes_nothing(server, load):
    server.execute(
        "create function wipe() returns int language sql as 'delete from sections returning 1';"
        # The server hangs up after it has sent some of the rows.
        "create view flaky as select s.*, case when n > 3000 then pg_terminate_backend(pg_backend_pid()) end "
        "from generate_series(1, 9000) n, sections s"
    )
    load()
    before = stored()
    for sql, status, message in [
        ("select * from flaky", 1, "lost its connection"),
        ("select * from sections where false", 2, "gave no rows"),
        ("select wipe()", 2, "read-only transaction"),
        ("delete from sections returning *", 2, "may write"),
        ("select 1; commit; delete from sections", 2, "may write"),
        ("with gone as (delete from sections returning *) select * from gone", 2, "may write"),
        ("select * from nothing", 2, '"nothing" does not exist'),
        ("select :campus", 2, "needs a value for :campus"),
        ("select pg_sleep(5)", 2, "timeout"),
    ]:
        server.select(sql)
        outcome = load()
        assert (outcome.status, message in outcome.err, stored()) == (status, True, before), outcome.err
    assert server.execute("select count(*) from sections").fetchone() == (2,)


@pytest.mark.slow
def test_the_nightly_job_follows_a_query_and_keeps_no_password(server, ttdb, monkeypatch, postgres_location):
    outcomes = [ttdb("nightly")]
    server.execute("update sections set room = 'SCI 9' where room is not null")
    outcomes.append(ttdb("nightly"))
    assert ([each.status for each in outcomes], stored().meetings[BIO].room) == ([0, 0], room_key("SCI/9"))
    monkeypatch.setenv("SIS_PASSWORD", "wr@ng/secret")
    server.select("select 'wr@ng/secret'::int")
    outcomes.append(ttdb("nightly"))
    assert outcomes[-1].status in (1, 2)
    Path("ttdb.toml").unlink()
    written = [file.read_bytes() for file in Path().rglob("*") if file.is_file()]
    everything = b"".join(written) + repr(outcomes).encode()
    for password in filter(None, ("wr@ng/secret", make_url(postgres_location).password)):
        assert password.encode() not in everything


def test_a_sqlite_file_may_be_the_source_and_is_never_created(load):
    configure("sqlite:///sis.db", SELECT)
    assert (load().status, Path("sis.db").exists()) == (1, False)
    with closing(sqlite3.connect("sis.db")) as connection:
        connection.executescript(SECTIONS)
    assert load().status == 0
    assert stored().meetings[BIO].time == at("MW 09:00-09:50")


@pytest.mark.parametrize(
    ("url", "more", "message"),
    [
        ("postgresql://me:hunter2@127.0.0.1/sis", "", "password_env"),
        ("mssql+pyodbc:///?odbc_connect=UID%3Dme%3BPWD%3Dhunter2", "", "password_env"),
        ("postgresql://me@127.0.0.1/sis", 'password_env = "hunter2"', "needs a password"),
        ("postgresql://me@127.0.0.1/sis", 'password = "hunter2"', "password_env"),
        ("hunter2", "", "can't be read"),
        ("nosuch://me@127.0.0.1/sis", "", "doesn't know"),
        ("sqlite:///sis.db", 'sql_file = "a.sql"', "either sql or sql_file"),
    ],
)
def test_a_wrong_setting_is_named_and_no_password_is_shown(load, url, more, message):
    configure(url, SELECT, more)
    outcome = load()
    assert (outcome.status, message in outcome.err, "hunter2" in outcome.err) == (2, True, False), outcome.err


BANNER = """
create table ssbsect (ssbsect_term_code text, ssbsect_crn text, ssbsect_subj_code text,
    ssbsect_crse_numb text,
    ssbsect_seq_numb text, ssbsect_crse_title text, ssbsect_schd_code text, ssbsect_max_enrl numeric,
    ssbsect_enrl numeric, ssbsect_ssts_code text);
insert into ssbsect values ('T', '10001', 'BIO', '101', '01', null, 'LEC', 30, 12, 'A'),
    ('T', '10002', 'BIO', '101', '02', null, 'LEC', 30, 0, 'C'),
    ('T', '10003', 'ART', '400', '01', 'Thesis', 'IND', 5, 1, 'A');
create table scbcrse (scbcrse_subj_code text, scbcrse_crse_numb text, scbcrse_eff_term text,
    scbcrse_title text);
insert into scbcrse values ('BIO', '101', 'A', 'Old'), ('BIO', '101', 'B', 'Cells'), ('BIO', '101',
    'Z', 'Next');
create table ssrmeet (ssrmeet_term_code text, ssrmeet_crn text, ssrmeet_catagory text, ssrmeet_mon_day text,
    ssrmeet_tue_day text, ssrmeet_wed_day text, ssrmeet_thu_day text, ssrmeet_fri_day text,
    ssrmeet_sat_day text,
    ssrmeet_sun_day text, ssrmeet_begin_time text, ssrmeet_end_time text, ssrmeet_bldg_code text,
    ssrmeet_room_code text, ssrmeet_start_date timestamp, ssrmeet_end_date timestamp);
insert into ssrmeet values ('T', '10001', '01', 'M', null, 'W', null, null, null, null, '0900', '0950', 'SCI',
    '027', '2031-08-25', '2031-12-05');
create table ssrxlst (ssrxlst_term_code text, ssrxlst_crn text, ssrxlst_xlst_group text);
create table sirasgn (sirasgn_term_code text, sirasgn_crn text, sirasgn_category text, sirasgn_pidm numeric);
insert into sirasgn values ('T', '10001', '01', 1), ('T', '10001', '01', 2);
create table spriden (spriden_pidm numeric, spriden_id text, spriden_first_name text, spriden_last_name text,
    spriden_change_ind text);
insert into spriden values (1, 'P1', 'Ada', 'Lund', null), (1, 'P0', 'Ada', 'Berg', 'N'),
    (2, 'P2', 'Bo', 'Reyes', null);
"""
KEY = "crse_id text, crse_offer_nbr numeric, strm text, session_code text, class_section text"
PEOPLESOFT = f"""
create table ps_class_tbl ({KEY}, class_nbr numeric, subject text, catalog_nbr text, descr text,
    ssr_component text, acad_org text, enrl_cap numeric, enrl_tot numeric, class_stat text, start_dt date,
    end_dt date);
insert into ps_class_tbl values
    ('1', 1, 'T', '1', '01', 10001, 'BIO', ' 101', 'Cells', 'LEC', 'BIO', 30, 12, 'A',
    '2031-08-25', '2031-12-05'),
    ('1', 1, 'T', '1', '02', 10002, 'BIO', ' 101', 'Cells', 'LEC', 'BIO', 30, 0, 'X', '2031-08-25',
    '2031-12-05'),
    ('2', 1, 'T', '1', '01', 10003, 'ART', ' 400', 'Thesis', 'IND', 'ART', 5, 1, 'A', '2031-08-25',
    '2031-12-05');
create table ps_class_mtg_pat ({KEY}, class_mtg_nbr numeric, facility_id text, meeting_time_start timestamp,
    meeting_time_end timestamp, mon text, tues text, wed text, thurs text, fri text, sat text, sun text,
    start_dt date, end_dt date);
insert into ps_class_mtg_pat values ('1', 1, 'T', '1', '01', 1, 'SCI027', '1900-01-01 09:00',
    '1900-01-01 09:50',
    'Y', 'N', 'Y', 'N', 'N', 'N', 'N', '2031-08-25', '2031-12-05');
create table ps_class_instr ({KEY}, class_mtg_nbr numeric, instr_assign_seq numeric, emplid text,
    instr_role text);
insert into ps_class_instr values ('1', 1, 'T', '1', '01', 1, 1, 'P1', 'PI'),
    ('1', 1, 'T', '1', '01', 1, 2, 'P2', 'SI'), ('1', 1, 'T', '1', '01', 1, 3, 'P3', 'TA');
create table ps_personal_data (emplid text, first_name text, last_name text);
insert into ps_personal_data values ('P1', 'Ada', 'Lund'), ('P2', 'Bo', 'Reyes');
"""


@pytest.mark.parametrize(
    ("system", "tables"), {"banner": BANNER, "peoplesoft": PEOPLESOFT}.items(), ids=["b", "p"]
)
def test_the_example_queries_load_from_tables_with_their_systems_names(server, load, system, tables):
    server.execute(tables)
    settings = Path("ttdb.toml")
    line = f"sql_file = {json.dumps(str(EXAMPLES / f'{system}_sections.sql'))}"
    settings.write_text(re.sub("(?m)^sql = .*", lambda _: line, settings.read_text()))
    outcome = load()
    assert outcome.status == 0, outcome.err
    term = stored()
    meeting, section = term.meetings[BIO], term.sections[BIO.section_key]
    assert set(term.meetings) == {BIO, MeetingKey("ART 400", "01")}
    assert (meeting.time, meeting.room) == (at("MW 09:00-09:50"), room_key("SCI/027"))
    assert [term.professors[code].name for code in meeting.professors] == ["Lund, Ada", "Reyes, Bo"]
    assert (section.class_id, section.limit, section.enrolled) == ("10001", 30, 12)
    assert (term.courses["BIO 101"].title, term.end_date) == ("Cells", date(2031, 12, 5))

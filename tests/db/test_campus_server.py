"""PostgreSQL as a campus runs it: with formats, extensions and schemas of its own."""

from datetime import UTC, datetime

import pytest
from sqlalchemy import make_url

from tests.db.samples import full_term, full_version
from tests.db.test_maintenance import execute
from ttdb.db import open_database
from ttdb.model.errors import InputError

NOON = datetime(2030, 8, 1, 12, tzinfo=UTC)
SETUPS = {
    "dates": [
        "alter database {db} set DateStyle = 'SQL, DMY'",
        "alter database {db} set TimeZone = 'Asia/Kabul'",
    ],
    "other formats": [
        "alter database {db} set DateStyle = 'German'",
        "alter database {db} set IntervalStyle = 'sql_standard'",
        "alter database {db} set extra_float_digits = -14",
        "alter database {db} set standard_conforming_strings = off",
        "alter database {db} set bytea_output = 'escape'",
    ],
    "an extension's views": ["create extension pg_stat_statements"],
    "a schema before a busy public": [
        "create schema timetable",
        "create table public.term (theirs text)",
        "create view public.occurrence_schedule as select 1 as theirs",
        "alter database {db} set search_path = timetable, public",
    ],
}


@pytest.mark.parametrize("setup", SETUPS)
def test_what_is_stored_reads_back(postgres_location, setup):
    for statement in SETUPS[setup]:
        execute(postgres_location, statement.format(db=make_url(postgres_location).database))
    with open_database(postgres_location) as database:
        database.write_term(full_term())
        database.write_version(full_term(), *full_version())
        database.record_publication("T1", 1, "site", NOON)
    with open_database(postgres_location, create=False) as database:
        assert database.read_version("T1").term == full_term()
        assert database.publications("T1") == [(1, NOON, "site")]
        query = "select cast(cast('2030-08-01' as date) as text), cast(0.125 as float8), count(*) > 0"
        assert database.query(f"{query} from occurrence_schedule").rows == [("2030-08-01", 0.125, True)]


def test_tables_in_public_are_still_found_behind_an_empty_schema(postgres_location):
    with open_database(postgres_location) as database:
        database.write_term(full_term())
    execute(postgres_location, "create schema empty")
    with open_database(f"{postgres_location}?options=-csearch_path=empty,public", create=False) as database:
        assert database.term_codes() == ["T1"]


def test_another_programs_tables_in_the_schema_are_refused(postgres_location):
    execute(postgres_location, "create extension pg_stat_statements")
    execute(postgres_location, "create table theirs (a text)")
    with pytest.raises(InputError, match="not a ttdb database"):
        open_database(postgres_location)

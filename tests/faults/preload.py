"""Imported once by the server that forks the tests' processes, so that each of them starts at once."""

from importlib import import_module

from ttdb import engine

for name in (
    "alembic.command",
    "psycopg",
    "tests.faults.test_kills",
    "ttdb.services.exams.solve",
    "ttdb.services.nightly.run",
):
    import_module(name)
engine.compile_kernel()

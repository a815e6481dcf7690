"""Build a university's class timetable, keep it in a database and publish it.

The names in `__all__` are the Python API. Every module within the package is private.
"""

from ttdb.api import Connection, connect
from ttdb.model.errors import BusyError, InputError, TtdbError

__all__ = ["BusyError", "Connection", "InputError", "TtdbError", "connect"]

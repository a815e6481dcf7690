"""Writes the files of a load, and reads them back, in a line or two."""

import textwrap

import pytest

from ttdb.loaders.folder import SourceTables
from ttdb.loaders.mapping import LoadMapping
from ttdb.model.errors import InputError
from ttdb.model.schedule import loaded_schedule
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score


def write(folder, **tables):
    """Each table as a CSV file of its name."""
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(textwrap.dedent(text).strip("\n") + "\n", encoding="utf-8")
    return [folder / f"{name}.csv" for name in tables]


def read(folder, code="2030FA", mapping=None, **tables):
    return SourceTables(write(folder, **tables), LoadMapping(**mapping or {})).read(code)


def errors_of(folder, **tables):
    with pytest.raises(InputError) as caught:
        read(folder, **tables)
    return str(caught.value)


def outline(term):
    """Each meeting's time, room and professors. `-` is a meeting that needs no room."""
    return {
        str(key): " | ".join(
            [
                str(meeting.time or "TBA"),
                str(meeting.room or ("-" if meeting.room_type == "none" else "?")),
                "; ".join(meeting.professors),
            ]
        ).removesuffix(" | ")
        for key, meeting in term.meetings.items()
    }


def broken_rules(term):
    violations = score(Instance(term), loaded_schedule(term)).violations
    return [violation for violation in violations if violation.level == "hard"]

"""Moves and pins exams, and goes back to a version. Each is stored at once.

Each is told which version its sender has `seen`, and is refused if a later one has been stored.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ttdb.db import Database
from ttdb.model.errors import BusyError, InputError
from ttdb.model.exams import ExamRule, ExamVersion
from ttdb.model.plurals import some
from ttdb.services.base_version import collector_paused
from ttdb.services.context import check_term
from ttdb.services.drafts.edit import RefusedError
from ttdb.services.finals import memory
from ttdb.services.finals.board import effect, is_own_pin
from ttdb.services.finals.periods import changing_tables, find_period
from ttdb.services.names import find_room
from ttdb.settings import ExamWeights


@collector_paused()
def move(
    db: Database,
    weights: ExamWeights,
    term: str,
    seen: int,
    exam: str,
    period: str,
    rooms: Sequence[str] = (),
    *,
    force: bool = False,
) -> tuple[int, str]:
    """Gives the new version's number, and what was done. With no rooms, the exam gets the best."""
    with _latest(db, term, seen) as latest:
        opened = memory.opened(db, weights, latest)
        data = opened.finals.term
        choice = opened.evaluate(exam, find_period(data, period), [find_room(data, text) for text in rooms])
        if choice.is_present:
            raise InputError(f"{exam} is already held {choice.place}.")
        if choice.blocked_by and not force:
            raise RefusedError(choice.blocked_by)
        opened.apply(exam, choice.place)
        stored = db.exams.write(opened.timetable())
    return memory.remember(db, stored).info.number, f"{exam} is now held {choice.place}. {effect(choice)}."


@collector_paused()
def go_back(db: Database, term: str, seen: int, number: int) -> tuple[int, str]:
    """Stores a copy of that version as the latest."""
    with _latest(db, term, seen):
        old = memory.timetable(db, term, number)
        stored = db.exams.write(replace(old, info=replace(old.info, origin="restored", parent=number)))
    new = memory.remember(db, stored).info.number
    said = f"Exam version {new} is version {number} again."
    pins = (rule for rule in memory.exam_data(db, term).exam_rules if is_own_pin(rule, rule.exams[0]))
    places = stored.places
    astray = [
        rule.exams[0]
        for rule in pins
        if (place := places.get(rule.exams[0]))
        and not (rule.covers(place.period) and rule.rooms == place.rooms)
    ]
    return new, said + (
        f" These are pinned elsewhere, so unpin them or repair: {some(astray)}." if astray else ""
    )


def pin(db: Database, term: str, seen: int, exam: str, *, pinned: bool) -> str:
    """Holds an exam to its period and rooms, in every search and whatever is loaded."""
    with _latest(db, term, seen) as latest, changing_tables(db, term) as (data, log):
        others = [rule for rule in data.exam_rules if not is_own_pin(rule, exam)]
        if pinned:
            if not (place := latest.places.get(exam)):
                raise InputError(f"{exam} has no place to be pinned to.")
            others.append(ExamRule("pin", (exam,), place.period.day, place.period.start, place.rooms, True))
            log.append(f"Pinned the exam {exam} to {place}")
        elif others == data.exam_rules:
            raise InputError(f"{exam} was not pinned here. A pin in the table exam_rules is removed there.")
        else:
            log.append(f"Unpinned the exam {exam}")
        data.exam_rules = others
    return f"{log[0]}."


@contextmanager
def _latest(db: Database, term: str, seen: int) -> Iterator[ExamVersion]:
    check_term(db, term)
    with db.lock_term(term, "edit the finals"):
        if (info := db.exams.find(term)).number != seen:
            raise BusyError(
                f"{info.author or 'Someone'} has stored exam version {info.number} meanwhile, so your change "
                "was not made. Look at that version, and try again."
            )
        yield memory.timetable(db, term, seen)

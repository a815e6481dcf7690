"""What a load would change in a term, and whether that is more than a whole file could mean."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import NamedTuple

from ttdb.model.errors import InputError
from ttdb.model.identity import match_classes
from ttdb.model.keys import MeetingKey
from ttdb.model.plurals import counted, some
from ttdb.model.term import Term
from ttdb.problem.merge import SourceChanges

# A shorter table may well lose most of its rows on purpose.
_FEW_SECTIONS, _FEW_ROWS = 3, 10


class TableChange(NamedTuple):
    added: int
    changed: int
    retired: int


def count_changes(before: Term | None, after: Term) -> dict[str, TableChange]:
    """The changes to each table that differs. The term's own name and dates are the table `term`."""
    changes = {} if before else {"term": TableChange(1, 0, 0)}
    for name in (field.name for field in fields(Term)):
        new = getattr(after, name)
        if isinstance(new, dict):
            old = getattr(before, name, {})
            is_changed = [new[key] != value for key, value in old.items() if key in new]
            both = len(is_changed)
            changes[name] = TableChange(len(new) - both, sum(is_changed), len(old) - both)
        elif isinstance(new, list):
            now, then = Counter(new), Counter(getattr(before, name, ()))
            changes[name] = TableChange((now - then).total(), 0, (then - now).total())
        elif before and new != getattr(before, name):
            changes["term"] = TableChange(0, 1, 0)
    return {name: change for name, change in changes.items() if any(change)}


def describe_changes(changes: dict[str, TableChange]) -> list[str]:
    """A line for each table, such as `rooms: 2 added, 1 retired`."""
    return [
        f"{table.replace('_', ' ')}: " + ", ".join(f"{n:,} {how}" for how, n in change._asdict().items() if n)
        for table, change in changes.items()
    ]


def describe_source_changes(source: SourceChanges, most: int = 5) -> Iterator[str]:
    """A line for each kind of change to the classes, which names the first few."""
    named: dict[str, Sequence[object]] = {
        "Added": source.added,
        "Cancelled": source.cancelled,
        "Renumbered": [f"{old} is now {new}" for old, new in source.renumbered.items()],
    }
    for what, classes in named.items():
        if classes:
            yield f"{what}: {some(classes, most)}"
    for key, change in list(source.changed.items())[:most]:
        yield f"Changed: {key}: {change}"
    if len(source.changed) > most:
        yield f"Changed: {counted(len(source.changed) - most, 'more meeting')}"


def describe_details(before: Term, after: Term) -> list[str]:
    """A line for each class with another limit or professor. Neither is a change of place."""

    def people(term: Term, key: MeetingKey) -> str:
        codes = sorted(term.meetings[key].professors)
        return "; ".join(term.professors[code].name or code for code in codes) or "nobody"

    matching, lines = match_classes(before, after), []
    for old, new in matching.sections.items():
        if (was := before.sections[old].limit) != (now := after.sections[new].limit):
            was_text, now_text = ("none" if each is None else f"{each:,}" for each in (was, now))
            lines.append(f"Changed: {new}: limit {now_text} (was {was_text})")
    for then, key in matching.meetings.items():
        if (had := people(before, then)) != (has := people(after, key)):
            lines.append(f"Changed: {key}: taught by {has} (was {had})")
    return sorted(lines)


def source_changes_json(source: SourceChanges) -> dict[str, list[str]]:
    return {
        "added": list(map(str, source.added)),
        "cancelled": list(map(str, source.cancelled)),
        "renumbered": [f"{old}: {new}" for old, new in source.renumbered.items()],
        "changed": [f"{key}: {change}" for key, change in source.changed.items()],
    }


def count_rows(term: Term) -> dict[str, int]:
    """The sizes of the tables that a report gives."""
    names = "sections", "meetings", "rooms", "professors", "students", "requests"
    return {name: len(getattr(term, name)) for name in names}


def refuse_large_loss(before: Term, after: Term) -> None:
    if loss := large_loss(before, after):
        raise InputError(
            f"Nothing was loaded, because {before.code} would lose {loss}. A table replaces the "
            "stored one whole: is a file cut off, or of another term? If the loss is meant, add --force. "
            "To keep the other rows, use --add."
        )


def large_loss(before: Term, after: Term) -> str:
    """What a term would lose most of, in words. Empty if nothing."""
    losses = []
    retired = len(before.sections) - len(match_classes(before, after).sections)
    if len(before.sections) >= _FEW_SECTIONS and 2 * retired > len(before.sections):
        losses.append(f"{retired:,} of its {len(before.sections):,} sections")
    old, new = _sizes(before), _sizes(after)
    for name, size in old.items():
        if size and (2 * new[name] < size >= _FEW_ROWS or not new[name]):
            losses.append(f"{size - new[name]:,} of its {size:,} {name}")
    return ", ".join(losses)


def _sizes(term: Term) -> dict[str, int]:
    """Rows in each table, less the inferred and the anonymous, which real data is meant to replace."""
    people = {code for code, student in term.students.items() if not student.anonymous}
    return {
        "meetings": len(term.meetings),
        "rooms": sum(
            room.capacity is not None and not (room.capacity_inferred or room.local)
            for room in term.rooms.values()
        ),
        "students": len(people),
        "requests": sum(key.student in people for key in term.requests),
        "enrollments": len(term.enrollments),
    }

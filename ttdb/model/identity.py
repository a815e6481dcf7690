"""Which sections and meetings of one load are those of another, though their codes may differ."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeVar

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.schedule import Schedule, Version
from ttdb.model.term import Enrollments, Term

K = TypeVar("K", SectionKey, MeetingKey)


class Matching(NamedTuple):
    """The later key of each section and meeting that both loads have, under its earlier one."""

    sections: dict[SectionKey, SectionKey]
    meetings: dict[MeetingKey, MeetingKey]

    @property
    def renumbered(self) -> dict[SectionKey, SectionKey]:
        return {old: new for old, new in sorted(self.sections.items()) if old != new}

    def seats(self, enrollments: Enrollments) -> Enrollments:
        """The enrollments under the later keys, less those in sections that are gone."""
        touched = {old.course for old, new in self.sections.items() if old != new}
        kept = grouped(key for key, new in self.sections.items() if key == new)
        found: Enrollments = {}
        for request, codes in enrollments.items():
            student, course = request
            if course not in touched and request not in found and all(c in kept[course] for c in codes):
                found[request] = codes
                continue
            for new in filter(None, (self.sections.get(SectionKey(course, code)) for code in codes)):
                later = RequestKey(student, new.course)
                found[later] = tuple(sorted({*found.get(later, ()), new.section}))
        return found

    def schedule(self, earlier: Schedule) -> Schedule:
        """The schedule under the later keys, less what is gone."""
        keys = self.meetings
        return replace(
            earlier,
            placements={keys[key]: place for key, place in earlier.placements.items() if key in keys},
            enrollments=self.seats(earlier.enrollments),
            date_changes={
                on._replace(meeting=keys[on.meeting]): change
                for on, change in earlier.date_changes.items()
                if on.meeting in keys
            },
        )


def match_classes(before: Term, after: Term) -> Matching:
    """Sections are matched by `class_id`, and then by code. Their meetings, by place and then by number."""
    old, new = set(before.sections), set(after.sections)

    def class_id(term: Term, key: SectionKey) -> str:
        return term.sections[key].class_id

    # Cross-listed sections may share an id.
    sections = _pair_off(
        before,
        after,
        old,
        new,
        lambda term, key: class_id(term, key) and (class_id(term, key), key),
        lambda term, key: class_id(term, key) and (class_id(term, key), key.course),
        class_id,
        lambda _, key: key,
    )
    earlier, later = (grouped((key.section_key, key) for key in term.meetings) for term in (before, after))
    meetings = {}
    for section, successor in sections.items():
        ones, others = earlier[section], later[successor]
        if len(ones) == len(others) == 1:
            meetings[ones[0]] = others[0]
        else:
            meetings |= _pair_off(
                before, after, set(ones), set(others), _place, _time, lambda _, k: k.meeting
            )
    return Matching(sections, meetings)


def _place(term: Term, key: MeetingKey) -> Hashable:
    meeting = term.meetings[key]
    return meeting.time and (meeting.time, meeting.room, term.span(meeting))


def _time(term: Term, key: MeetingKey) -> Hashable:
    return term.meetings[key].time


def _pair_off(
    before: Term, after: Term, old: set[K], new: set[K], *traits: Callable[[Term, K], Hashable]
) -> dict[K, K]:
    """Pairs the keys that alone share a trait, by each trait in turn. An empty trait pairs none."""
    pairs: dict[K, K] = {}
    for trait in traits:
        ones = grouped((trait(before, key), key) for key in old)
        others = grouped((trait(after, key), key) for key in new)
        for value, keys in ones.items():
            if value and len(keys) == len(others[value]) == 1:
                pairs[keys[0]] = others[value][0]
        old, new = old - pairs.keys(), new - set(pairs.values())
    return pairs


def in_keys_of(version: Version, later: Term) -> Version:
    """The version, with each class under the key that it has in the later data, so that the two compare.

    A class that is gone keeps its key, unless another has taken it.
    """
    term = version.term
    sections, meetings = match_classes(term, later)
    if all(old == new for old, new in meetings.items()) and not any(
        key in later.meetings for key in term.meetings.keys() - meetings.keys()
    ):
        return version
    for key in term.sections.keys() - sections.keys():
        former = f"{key.section} ({term.sections[key].class_id or 'former'})"
        sections[key] = key._replace(section=former) if key in later.sections else key
    taken = {*later.meetings}
    for gone in sorted(term.meetings.keys() - meetings.keys()):
        free = (MeetingKey(*sections[gone.section_key], number) for number in count(gone.meeting))
        meetings[gone] = next(each for each in free if each not in taken)
        taken.add(meetings[gone])
    matching = Matching(sections, meetings)
    renamed = replace(
        term,
        courses=later.courses | term.courses,
        sections={sections[key]: section for key, section in term.sections.items()},
        meetings={meetings[key]: meeting for key, meeting in term.meetings.items()},
        enrollments=matching.seats(term.enrollments),
    )
    return replace(version, term=renamed, schedule=matching.schedule(version.schedule))


def lasting_keys(history: Iterable[Mapping[SectionKey, str]]) -> dict[SectionKey, SectionKey]:
    """For the last load's sections, a key that no renumbering has changed, where it is not their own.

    `history` has the `class_id` of each section at each load. The key is the one that a section first had.
    If a section that is still there has that one, its `class_id` is added.
    """
    lasting: dict[SectionKey, SectionKey] = {}
    before: Mapping[SectionKey, str] = {}
    for ids in history:
        old, new = (grouped((code, key) for key, code in each.items() if code) for each in (before, ids))
        came_from = {keys[0]: old[code][0] for code, keys in new.items() if len(keys) == len(old[code]) == 1}
        left = {origin for key, origin in came_from.items() if origin != key}
        came_from |= {key: key for key in ids if key not in came_from and key in before and key not in left}
        lasting = {key: lasting[origin] for key, origin in came_from.items()}
        taken = set(lasting.values())
        for key in ids.keys() - lasting.keys():
            lasting[key] = key._replace(section=f"{key.section}#{ids[key]}") if key in taken else key
        before = ids
    return {key: first for key, first in lasting.items() if key != first}

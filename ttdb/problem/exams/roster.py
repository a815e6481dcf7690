"""Which exams a term has, and who sits each."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta
from random import Random

from ttdb.model.exams import OTHER_LECTURES, Exam
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.plurals import counted, some
from ttdb.model.schedule import Schedule
from ttdb.model.term import NO_ROOM, Term
from ttdb.model.times import Time
from ttdb.problem.curricula import MOST_ELECTIVES, NOMINAL_SIZE

_LECTURES = ("", "lecture", "lec")
_EARLY_END = timedelta(weeks=3)


@dataclass(slots=True)
class Roster:
    """An exam with its classes and its people."""

    code: str
    row: Exam
    classes: tuple[SectionKey, ...]
    title: str
    professors: tuple[str, ...]
    # The weekly times of its main classes as the term ends, and the room of the largest.
    times: tuple[Time | None, ...]
    own_room: RoomKey | None
    needs_room: bool
    students: set[str] = field(default_factory=set)
    # At least the students who are known.
    size: int = 0


class Rosters:
    """A term's exams. `schedule` says where the classes meet, and seats those who are not registered."""

    def __init__(self, term: Term, schedule: Schedule) -> None:
        self._term, self._schedule = term, schedule
        self._meetings = grouped((key.section_key, key) for key in sorted(term.meetings))
        self._named = grouped((name, key) for key in sorted(term.sections) for name in {key.course, str(key)})
        self.warnings: list[str] = []
        self.exams = [self._roster(*each) for each in self._rows()]
        self._of_class = grouped((key, n) for n, exam in enumerate(self.exams) for key in exam.classes)
        self._of_course = grouped(
            (course, n)
            for n, exam in enumerate(self.exams)
            for course in {key.course for key in exam.classes}
        )
        self.index = {exam.code: number for number, exam in enumerate(self.exams)}
        self._enroll()
        self._cohorts = self._stand_ins()

    def named(self, name: str) -> list[int]:
        """The exam of that code, or else those that the class or course sits."""
        if name in self.index:
            return [self.index[name]]
        return sorted({number for key in self._named.get(name, ()) for number in self._of_class[key]})

    def student_groups(self) -> Counter[tuple[int, ...]]:
        """How many students sit each set of exams, with those who stand in for cohorts."""
        sat = grouped((who, number) for number, exam in enumerate(self.exams) for who in exam.students)
        return Counter(map(tuple, sat.values())) + self._cohorts

    def _rows(self) -> list[tuple[str, Exam, list[SectionKey]]]:
        term, found = self._term, []
        for code, row in term.exams.items():
            if OTHER_LECTURES in row.classes:
                continue
            if gone := [name for name in row.classes if name not in self._named]:
                self.warnings.append(f"The exam {code} names {some(gone)}, with no section in this term.")
            keys = list(dict.fromkeys(key for name in row.classes for key in self._named.get(name, ())))
            found += [(code, row, keys)] if keys else []
        rest = next((row for row in term.exams.values() if OTHER_LECTURES in row.classes), None)
        if rest or not term.exams:
            taken = {key for _, _, keys in found for key in keys}
            for keys in self._lectures(taken):
                code = f"{keys[0]}{' (2)' if str(keys[0]) in term.exams else ''}"
                found.append((code, rest or Exam(()), keys))
        if term.exam_competition:
            # Its exams are numbered, their order counts, and one of no minutes is held all the same.
            return sorted(found, key=lambda each: (len(each[0]), each[0]))
        return sorted((each for each in found if each[1].minutes != 0), key=lambda each: each[0])

    def _lectures(self, taken: set[SectionKey]) -> list[list[SectionKey]]:
        """The lecture sections, with those that are cross-listed together, less those that never meet."""
        term = self._term
        lectures = [key for key in sorted(term.sections) if self._is_lecture(key)]
        meeting = [
            key
            for key in lectures
            if any(self._time(each) or term.meetings[each].pattern for each in self._meetings[key])
        ]
        group = {key: [key] for key in term.sections if key not in taken}
        for event in term.events():
            for key in (keys := [each.section_key for each in event if each.section_key in group])[1:]:
                if group[key] is not (joined := group[keys[0]]):
                    joined += group[key]
                    group |= dict.fromkeys(joined, joined)
        found = {id(group[key]): group[key] for key in meeting or lectures if key in group}
        return [sorted(keys, key=lambda key: (not self._is_lecture(key), key)) for keys in found.values()]

    def _is_lecture(self, key: SectionKey) -> bool:
        return self._term.sections[key].component.casefold() in _LECTURES

    def _main(self, keys: tuple[SectionKey, ...]) -> list[SectionKey]:
        """Of each course's sections, those of one component, so that no student is counted twice."""
        found = []
        for own in grouped((key.course, key) for key in keys).values():
            kind = self._term.sections[next(filter(self._is_lecture, own), own[0])].component
            found += [key for key in own if self._term.sections[key].component == kind]
        return sorted(found, key=lambda key: -self._term.sections[key].size)

    def _time(self, key: MeetingKey) -> Time | None:
        place = self._schedule.placements.get(key)
        return place.time if place else self._term.meetings[key].time

    def _lasts(self, key: MeetingKey) -> bool:
        """Whether it still meets as the term ends. One that has ended may have left its time to another."""
        term = self._term
        return term.span(term.meetings[key]).last >= term.end_date - _EARLY_END

    def _roster(self, code: str, row: Exam, keys: list[SectionKey]) -> Roster:
        term, placements = self._term, self._schedule.placements
        main = [self._meetings[key] for key in self._main(tuple(keys)) if self._meetings[key]]
        meetings = [key for own in main for key in own]
        rooms = (placements[key].room if key in placements else term.meetings[key].room for key in meetings)
        is_roomless = bool(meetings) and all(term.meetings[key].room_type == NO_ROOM for key in meetings)
        return Roster(
            code,
            row,
            tuple(keys),
            term.courses[keys[0].course].title,
            tuple(dict.fromkeys(who for key in meetings for who in term.meetings[key].professors)),
            tuple(next(filter(None, map(self._time, filter(self._lasts, own))), None) for own in main),
            next((room for room in rooms if room in term.rooms), None),
            row.room_type.casefold() != NO_ROOM if row.room_type else not is_roomless,
        )

    def _enroll(self) -> None:
        term = self._term
        seated = {key: own for key, own in self._schedule.enrollments.items() if key in term.requests}
        seated |= term.enrollments
        for (student, course), sections in seated.items():
            for code in sections:
                for number in self._of_class.get(SectionKey(course, code), ()):
                    self.exams[number].students.add(student)
        self._known = {course for _, course in seated}
        # Once a schedule has seated students, a request without a seat is one that was not met.
        waiting = (
            [] if self._schedule.enrollments else [k for k in term.requests if k.course not in self._known]
        )
        unseated: Counter[str] = Counter()
        for student, course in waiting:
            if len(numbers := self._of_course[course]) == 1:
                self.exams[numbers[0]].students.add(student)
                self._known.add(course)
            elif numbers:
                unseated[course] += 1
        if unseated:
            self.warnings.append(
                f"Students' conflicts leave out {counted(unseated.total(), 'request')} for courses with "
                "several exams, since their sections are not known. Load enrollments, or run `ttdb solve`."
            )
        expected = {*unseated, *(course for _, course in term.curricula)} - self._known
        for exam in self.exams:
            heads = 0
            for key in self._main(exam.classes):
                section, is_unknown = term.sections[key], key.course in expected or not self._known
                heads += (section.limit or 0) * is_unknown if section.enrolled is None else section.enrolled
            exam.size = max(len(exam.students), heads)

    def _stand_ins(self) -> Counter[tuple[int, ...]]:
        """Each cohort that has a course with no known students, as members who take its courses by lot."""
        term, groups, heads = self._term, Counter[tuple[int, ...]](), Counter[int]()
        entries = grouped(
            (cohort, (course, entry))
            for (cohort, course), entry in sorted(term.curricula.items())
            if self._of_course.get(course)
        )
        for cohort, own in entries.items():
            if self._known.issuperset(course for course, _ in own):
                continue
            random, size = Random(cohort), term.cohorts[cohort].size or NOMINAL_SIZE
            electives = sum(entry.share for _, entry in own if entry.priority == "preferred")
            scale = {"required": 1.0, "preferred": MOST_ELECTIVES / max(electives, MOST_ELECTIVES)}
            taken: list[set[int]] = [set() for _ in range(size)]
            for course, (priority, share) in own:
                numbers = self._of_course[course]
                for turn, member in enumerate(random.sample(taken, round(size * share * scale[priority]))):
                    member.add(numbers[turn % len(numbers)])
            groups.update(tuple(sorted(member)) for member in taken if member)
            heads.update(number for member in taken for number in member if term.cohorts[cohort].size)
        for number, count in heads.items():
            if not (exam := self.exams[number]).students:
                exam.size = max(exam.size, count)
        return groups

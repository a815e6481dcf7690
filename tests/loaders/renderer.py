"""A generated term, and many made-up ways for an office to export it."""

import csv
import io
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random

from babel.dates import get_day_names

FIRST_DAY = date(2030, 9, 2)
SUBJECTS = ["ANTH", "BIO", "CHEM", "ECON", "GEO", "HIST", "LING", "MATH", "PHIL", "SOC"]
TOPICS = [
    "Tides",
    "Rivers",
    "Markets",
    "Proofs",
    "Cells",
    "Empires",
    "Grammar",
    "Minerals",
    "Ethics",
    "Cities",
    "Waves",
    "Signals",
]
FORMS = ["Introduction to {}", "Advanced {}", "{} and Society", "Topics in {}", "Modern {}", "{} II", "{}"]
BUILDINGS = {"OAK": "Oak Hall", "ELM": "Elm Tower", "QY": "Quay House", "HRB": "Harbour Centre"}
SYLLABLES = ["ba", "ke", "li", "mo", "nu", "ra", "se", "ti", "vo", "za", "dor", "fen", "gil", "han"]
LANGUAGES = ["de", "fr", "es", "pt", "nl", "tr", "it", "pl", "sv", "ja", "zh", "ko"]
PLAIN_HEADINGS = {
    "course": "Course", "subject": "Subject", "number": "Catalog Nbr", "section": "Section", "key": "CRN",
    "title": "Title", "days": "Days", "start": "Start Time", "end": "End Time", "times": "Time",
    "building": "Building", "room": "Room", "professor": "Instructor", "limit": "Limit",
    "enrolled": "Enrolled",
    "credits": "Credits", "waiting": "Waitlist", "exam date": "Exam Date", "exam time": "Exam Time",
}  # fmt: skip


@dataclass
class KnownSection:
    subject: str
    number: int
    title: str
    ordinal: int
    key: int
    kind: str
    professor: tuple[str, str]
    limit: int
    enrolled: int
    credits: int
    # The days as numbers from 0, the start and the end, the building and the room. Empty if it has no time.
    days: tuple[int, ...] = ()
    start: int = 0
    end: int = 0
    room: tuple[str, int] | None = None
    capacity: int = 0


def known_term(courses=45):
    rng, sections, busy = Random(1), [], set()

    def word(length):
        return "".join(rng.choices(SYLLABLES, k=length)).title()

    people = [(word(2), word(3)) for _ in range(courses * 2 // 3)]
    rooms = {
        (code, floor * 100 + rng.randrange(1, 30)): rng.choice([24, 32, 40, 48, 66, 90, 140])
        for code in BUILDINGS
        for floor in (1, 1, 2, 3)
    }
    titles = rng.sample([form.format(topic) for form in FORMS for topic in TOPICS], courses)
    codes = sorted(rng.sample([(subject, n) for subject in SUBJECTS for n in range(101, 480, 7)], courses))
    for (subject, number), title in zip(codes, titles, strict=True):
        credits = rng.choice([1, 3, 3, 3, 4])
        for ordinal in range(1, rng.choice([1, 1, 2, 2, 3, 4]) + 1):
            limit = rng.choice([12, 15, 20, 20, 24, 25, 30, 30, 35, 40, 60, 120])
            enrolled = round(limit * rng.uniform(0.3, 1.04))
            kind, key = rng.choice(["LEC", "LEC", "SEM"]), 10400 + 7 * len(sections) + rng.randrange(7)
            section = KnownSection(
                subject, number, title, ordinal, key, kind, rng.choice(people), limit, enrolled, credits
            )
            sections.append(section)
            while rng.random() < 0.93 or section.days:
                days, length = rng.choice(
                    [((0, 2, 4), 50), ((1, 3), 75), ((0, 2), 75), ((rng.randrange(5),), 80)]
                )
                start = 480 + 90 * rng.randrange(7)
                room = rng.choice([room for room, seats in rooms.items() if seats >= limit])
                held = {(who, day, start) for who in (room, section.professor) for day in days}
                if not held & busy:
                    busy |= held
                    section.days, section.start, section.end = days, start, start + length
                    section.room, section.capacity = room, rooms[room]
                    break
    return sections


def _twelve(minutes, form):
    hour, minute = divmod(minutes, 60)
    return form.format((hour - 1) % 12 + 1, minute, "PM" if hour >= 12 else "AM")


CLOCKS = [
    lambda time: f"{time // 60:02}:{time % 60:02}",
    lambda time: f"{time // 60}:{time % 60:02}:00",
    lambda time: f"{time // 60:02}{time % 60:02}",
    lambda time: f"{time // 60}{time % 60:02}",
    lambda time: f"{time // 60}.{time % 60:02}",
    lambda time: f"{time // 60}h{time % 60:02}",
    lambda time: _twelve(time, "{}:{:02} {}"),
    lambda time: _twelve(time, "{:02}:{:02}{}").lower(),
    lambda time: repr(time / 1440),
]


@dataclass
class Row:
    section: KnownSection
    days: tuple[int, ...]
    on: date | None = None


@dataclass
class Export:
    """One way to write the term. A group is columns that stand together, each named for what it holds."""

    rng: Random
    groups: list[dict] = field(default_factory=list)
    # Whether a row is a section, one of its days, or one of its dates.
    unit: str = "section"

    def add(self, **columns):
        self.groups.append({name.replace("_", " "): cell for name, cell in columns.items()})

    def maybe(self, chance, **columns):
        if self.rng.random() < chance:
            self.add(**columns)


def _name_classes(export):
    rng = export.rng
    gap, label = rng.choice([" ", "", "-"]), rng.choice(["{:02}", "{:03}", "{}", "L{:02}", None])

    def section(row):
        return label.format(row.section.ordinal) if label else "ABCD"[row.section.ordinal - 1]

    def course(row):
        return f"{row.section.subject}{gap}{row.section.number}"

    split = {"subject": lambda row: row.section.subject, "number": lambda row: row.section.number}
    ways = [
        {"course": course, "section": section},
        {**split, "section": section},
        {"course_section": lambda row: f"{row.section.subject}-{row.section.number}-{section(row)}"},
        {"key": lambda row: row.section.key, "course": course},
        {"key": lambda row: row.section.key, **split, "section": section},
        *([{"course": course}] if export.unit == "section" else []),
    ]
    export.add(**rng.choice(ways))
    export.maybe(0.85, title=lambda row: row.section.title)


def _say_when(export):
    rng = export.rng
    clock = rng.choice(CLOCKS)
    language = rng.choice(LANGUAGES) if export.unit != "section" and rng.random() < 0.7 else "en"
    words = get_day_names(rng.choice(["wide", "abbreviated"]), locale=language)
    ways = [lambda row: ", ".join(words[day] for day in row.days)]
    if language == "en":
        ways += [
            lambda row: "".join("MTWRF"[day] for day in row.days),
            lambda row: "".join(("Mo", "Tu", "We", "Th", "Fr")[day] for day in row.days),
        ]
    days = rng.choice(ways)

    def timed(cell, otherwise=""):
        return lambda row: cell(row) if row.days else otherwise

    start, end = timed(lambda row: clock(row.section.start)), timed(lambda row: clock(row.section.end))
    minutes = timed(lambda row: row.section.end - row.section.start)
    span = timed(lambda row: f"{start(row)}-{end(row)}", rng.choice(["", "TBA"]))
    hours = [{"start": start, "end": end}] * 3 + [{"start": start, "minutes": minutes}]
    hours += [{"times": span}] * 2 if clock not in (CLOCKS[1], CLOCKS[-1]) else []
    tick, blank = rng.choice([("Y", "N"), ("X", ""), ("1", "0"), ("TRUE", "FALSE"), (None, "")])
    flags = {
        f"flag_{day}": lambda row, day=day: (tick or "MTWRFSU"[day]) if day in row.days else blank
        for day in range(rng.choice([5, 6, 7]))
    }
    ways = [{"days": days, **rng.choice(hours)}] * 3
    if export.unit == "section":
        ways.append({**flags, **rng.choice(hours)})
    if clock in (CLOCKS[0], CLOCKS[6], CLOCKS[7]):
        ways.append({"schedule": timed(lambda row: f"{days(row)} {span(row)}", "TBA")})
    if clock is CLOCKS[0] and export.unit == "day":
        ways.append({"schedule": timed(lambda row: f"{days(row)} {start(row)}"), "minutes": minutes})
    written = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"])
    if export.unit == "date":
        on = {"date": timed(lambda row: row.on.strftime(written))}
        export.add(**rng.choice([{"days": days, **on}, on]), **rng.choice(hours))
        return
    export.add(**rng.choice(ways))
    last = FIRST_DAY + timedelta(102)
    export.maybe(0.4, first=lambda _: FIRST_DAY.strftime(written), last=lambda _: last.strftime(written))

    def exam(row):
        return (last + timedelta(3 + row.section.number % 9)).strftime(written)

    export.maybe(
        0.2, exam_date=exam, exam_time=lambda row: ("09:00", "13:00", "17:00")[row.section.number % 3]
    )


def _say_where(export):
    rng = export.rng

    def place(form, otherwise=""):
        def cell(row):
            code, number = row.section.room or ("", 0)
            return form.format(code=code, name=BUILDINGS[code], number=number) if code else otherwise

        return cell

    one_cell = ["{code} {number}", "{code}{number}", "{code}-{number}", "{name} {number}", "{number} {code}"]
    columns = rng.choice(
        [
            {"room": place(rng.choice(one_cell), rng.choice(["", "TBA", "ONLINE"]))},
            {"building": place(rng.choice(["{code}", "{name}"])), "room": place("{number}")},
        ]
    )
    if rng.random() < 0.25:
        columns["room_capacity"] = lambda row: row.section.capacity or ""
    export.add(**columns)


def _say_who(export):
    form = export.rng.choice(["{0} {1}", "{1}, {0}", "{0:.1}. {1}", "Dr. {0} {1}", "{1},{0}"])
    case = export.rng.choice([str, str, str.upper])
    columns = {"professor": lambda row: case(form.format(*row.section.professor))}
    extra = {
        "email": lambda row: "{}.{}@example.edu".format(*row.section.professor).lower(),
        "staff_id": lambda row: f"G{Random(str(row.section.professor)).randrange(10**7, 10**8)}",
    }
    export.add(**columns, **{name: cell for name, cell in extra.items() if export.rng.random() < 0.2})


def _say_how_many(export):
    limit, enrolled = {"limit": lambda row: row.section.limit}, {"enrolled": lambda row: row.section.enrolled}
    left = {"left": lambda row: row.section.limit - row.section.enrolled}
    pair = {"pair": lambda row: f"{row.section.enrolled}/{row.section.limit}"}
    columns = export.rng.choice(
        [
            limit,
            enrolled,
            limit | enrolled,
            enrolled | limit,
            limit | enrolled | left,
            enrolled | limit | left,
            pair,
        ]
    )
    if export.rng.random() < 0.3:
        columns = columns | {
            "waiting": lambda row: row.section.key % 7 * (row.section.enrolled >= row.section.limit)
        }
    export.add(**columns)


def _add_the_rest(export):
    export.maybe(0.5, credits=lambda row: row.section.credits)
    export.maybe(0.4, kind=lambda row: row.section.kind)
    export.maybe(0.3, term=lambda _: "203009")
    export.maybe(0.3, campus=lambda _: "Main")
    export.maybe(0.3, state=lambda row: "Closed" if row.section.enrolled >= row.section.limit else "Open")
    export.maybe(
        0.2, school=lambda row: ("Arts and Letters", "Natural Sciences")[len(row.section.subject) % 2]
    )
    export.maybe(0.2, level=lambda row: row.section.number // 100)
    export.maybe(0.2, fee=lambda row: "75.50" if row.section.number % 5 == 0 else "")
    # An id that could be a time.
    export.maybe(0.15, record=lambda row: 800 + row.section.key % 1000)


def _rows(sections, unit):
    for section in sections:
        if unit == "section" or not section.days:
            yield Row(section, section.days)
            continue
        for day in section.days:
            for week in range(3 if unit == "date" else 1):
                yield Row(section, (day,), FIRST_DAY + timedelta(7 * week + day))


def render(sections, seed):
    """The text of a CSV file, and what each of its columns holds."""
    rng = Random(seed)
    export = Export(rng, unit=rng.choice(["section"] * 4 + ["day", "day", "date"]))
    _name_classes(export)
    leading = len(export.groups) if rng.random() < 0.7 else 0
    for say in (_say_when, _say_where, _say_who, _say_how_many, _add_the_rest):
        say(export)
    rest = export.groups[leading:]
    rng.shuffle(rest)
    columns = {name: cell for group in export.groups[:leading] + rest for name, cell in group.items()}
    known = rng.choice([0, 0, 0.3, 0.6])
    letters = rng.choice(["bdgjkqvxz", "бгджзлпфц", "甲乙丙丁戊己庚辛壬癸"])
    headings = [
        PLAIN_HEADINGS[name]
        if name in PLAIN_HEADINGS and rng.random() < known
        else "".join(rng.sample(letters, 6))
        for name in columns
    ]
    rows = list(_rows(sections, export.unit))
    if rng.random() < 0.2:
        rows.sort(
            key=lambda row: (
                row.on if export.unit == "date" and row.on else FIRST_DAY,
                row.days,
                row.section.start,
            )
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter=rng.choice(",,;\t"), lineterminator="\n")
    writer.writerows([["Xqz 2030"], []] if rng.random() < 0.15 else [])
    writer.writerows([headings, *([cell(row) for cell in columns.values()] for row in rows)])
    return text.getvalue(), dict(zip(headings, columns, strict=True))


def mistakes(sections, holds, term):
    """Which of times, sizes, buildings and professors a loaded term has wrong."""
    has = set(holds.values())

    def size(section):
        stated = [section.limit] * bool(has & {"limit", "pair"}) + [section.enrolled] * bool(
            has & {"enrolled", "pair"}
        )
        return max(stated)

    def about(course):
        return "".join(filter(str.isalnum, course))

    want, got = {}, {}
    for each in sections:
        for day in each.days:
            key = (f"{each.subject}{each.number}", day, each.start, each.end)
            surname = each.professor[1].lower()
            want.setdefault(key, set()).add((size(each), (each.room[0], str(each.room[1])), surname))
    codes = {name: code for code, name in BUILDINGS.items()}
    surnames = {each.professor[1].lower() for each in sections}
    for key, meeting in term.meetings.items():
        for day in range(7) if meeting.time else ():
            if meeting.time.days >> day & 1:
                room = meeting.room and (
                    codes.get(meeting.room.building, meeting.room.building),
                    meeting.room.room,
                )
                names = " ".join(term.professors[code].name for code in meeting.professors)
                surname = " ".join(surnames.intersection(names.lower().replace(",", " ").split()))
                found = (term.sections[key.section_key].size, room, surname)
                got.setdefault((about(key.course), day, meeting.time.start, meeting.time.end), set()).add(
                    found
                )
    if want.keys() != got.keys():
        return ["times"]
    wrong = ["sections"] * (len(term.sections) != len(sections))
    return wrong + [
        name
        for place, name in enumerate(("sizes", "buildings", "professors"))
        if any({each[place] for each in want[key]} != {each[place] for each in got[key]} for key in want)
    ]

"""The tables and their fields, with the headings that other systems give them.

A heading is compared as a set of words, after `WORDS` has spelt each one way. For each field, the
headings are listed from the surest to the least sure.
"""

from ttdb.loaders.parsers.days import DAY_NAMES

# The columns of a term folder. Each of these is also a heading of its own field.
COLUMNS = {
    table: tuple(columns.split())
    for table, columns in {
        "term": "term name start_date end_date timezone template inferred week_start",
        "holidays": "date name follows",
        "buildings": "building name latitude longitude campus",
        "distances": "from to minutes",
        "campus_distances": "from to minutes",
        "departments": "department name parent home_building",
        "department_distances": "department building minutes",
        "building_priorities": "department building priority",
        "rooms": "building room capacity type features department inferred part_of setup_minutes",
        "professors": "professor name department max_classes",
        "patterns": "pattern days start end weeks penalty",
        "courses": "course title department min_level majors",
        "classes": "course section meeting component parent configuration limit enrolled professors "
        "cross_list pattern room_type features start_date end_date days start end weeks building room "
        "pin rooms class_id cross_list_limit reserved_for",
        "students": "student name major level groups anonymous",
        "requests": "student course priority",
        "enrollments": "student course section",
        "preferences": "kind who level days start end weeks building room room_type start_date end_date",
        "rules": "rule classes weight",
        "cohorts": "cohort name size",
        "curricula": "cohort course priority share",
        "policies": "policy department days start end max_share",
        "bookings": "booking title start_date end_date days start end weeks building room",
        "exam_periods": "date start end penalty",
        "exam_rooms": "building room capacity penalty",
        "exams": "exam classes minutes room_type seating",
        "exam_rules": "rule exams date start rooms",
        # Not stored: it dates the numbers in an export's column of weeks.
        "weeks": "week start_date",
    }.items()
}

# A table needs one field of each group.
_COURSE = "course number course_section"
REQUIRED = {
    "term": ["term start_date"],
    "holidays": ["date"],
    "buildings": ["building"],
    "distances": ["from", "to", "minutes"],
    "campus_distances": ["from", "to", "minutes"],
    "departments": ["department"],
    "department_distances": ["department", "building", "minutes"],
    "building_priorities": ["department", "building", "priority"],
    "rooms": ["room"],
    "professors": ["professor name"],
    "patterns": ["pattern", "days", "start times", "end times"],
    "courses": [_COURSE],
    "classes": [_COURSE],
    "students": ["student"],
    "requests": ["student", _COURSE],
    "enrollments": ["student", _COURSE, "section course_section"],
    "preferences": ["kind", "level"],
    "rules": ["rule", "classes"],
    "cohorts": ["cohort"],
    "curricula": ["cohort", _COURSE],
    "policies": ["policy", "max_share"],
    "bookings": ["booking", "start_date", "start times", "end times", "room"],
    "exam_periods": ["date", "start times", "end times"],
    "exam_rooms": ["room"],
    "exams": ["exam", "classes"],
    "exam_rules": ["rule", "exams"],
    "weeks": ["week", "start_date"],
}

_STUDENT = {"student": "student id, student number, student, emplid, pidm, id"}
_COURSE_CODE = {
    "course": "course, course id, course number, subject course, subject number, course listing, "
    "course name, subject catalog, module, class, class name, unit, id, code",
    "subject": "subject, mnemonic, prefix, subject area, discipline, rubric",
    "number": "catalog number, catalog, course number, suffix, course, number, course id",
}
_SECTION = {
    "section": "section, section number, section code, sequence number, sequence, section id, group",
    "course_section": "course section, section name, section, class, course, class name, course name, "
    "section id, course id, section title, section name title, name",
    "term": "term, strm, semester, academic period, quarter, term id, term description, term name, year term",
}
_DAY_LETTERS = ("m", "t", "w", "r, h", "f", "s", "u")

HEADINGS: dict[str, dict[str, str]] = {
    "term": {"term": "code, term id", "start_date": "start, first day", "end_date": "end, last day"},
    "holidays": {"name": "holiday, description", "date": "day"},
    "buildings": {"building": "building id, code, abbreviation, id", "name": "building name, description"},
    "distances": {"minutes": "time, walk, walk time"},
    "departments": {"department": "department id, code", "name": "department name, description"},
    "rooms": {
        "building": "building, building id, building abbreviation, hall",
        "building_name": "building name, building description, building",
        "room": "room number, room, room id, facility id, room name, location, facility, number, "
        "name, id, code",
        "capacity": "room capacity, seats, number seats, student seats, number student seats, max capacity, "
        "seats capacity, size, max, max occupancy, occupancy, limit, stations, max size, max seats",
        "type": "room type, facility type, room use, use, category, kind",
        "features": "feature, equipment, attribute, characteristics",
        "department": "owner, owner department",
        "campus": "campus",
    },
    "professors": {"professor": "professor id, id, emplid, netid, code", "name": "professor name"},
    "patterns": {"start": "start time", "end": "end time", "times": "time"},
    "courses": {**_COURSE_CODE, "title": "name, description"},
    "classes": {
        **_COURSE_CODE,
        **_SECTION,
        "class_id": "crn, class number, class id, reference number, call number, comp number, section id, "
        "synonym, sln, index, unique number, registration number, schedule number, unique, id",
        "title": "title, short title, long title, course name, class name, module name, name,  description",
        "department": "department, academic org, academic unit, department name",
        "component": "component, schedule type, professor method, instruction method, instruction format, "
        "instruction type, lec lab, activity, activity type, type, format, schedule, mode, method, kind",
        "delivery": "delivery, delivery mode, delivery method, instruction mode, instruction method, "
        "modality, mode",
        "status": "status, enrolled status, section status, class status",
        "cancelled": "cancelled, cancelled date",
        "link": "link, link id, associated, associated number",
        "cross_list": "cross list, cross list id, cross list group, cross list with, combined, combined id, "
        "combined with, meets with, also list as",
        "cross_list_limit": "cross list capacity, cross list limit, cross list max, cross list max enrolled, "
        "combined capacity, combined limit, combined max, combined enrolled capacity",
        "session": "session, part term, subterm, term part, block",
        "limit": "limit, enrolled limit, max enrolled, enrolled capacity, capacity, max, max capacity, "
        "max size, max seats, seats, max student, size, quota, places",
        "enrolled": "enrolled, current enrolled, actual enrolled, enrolled count, number enrolled, actual, "
        "enrolled student, student, number student, student count, seats taken, seats filled, "
        "head count, number enrolled student",
        "seats_taken": "enrolled capacity, enrolled limit, enrolled max, enrolled, seats, capacity",
        "professors": "professor, professor name, professor list, taught by, staff",
        "professor_id": "professor id, professor netid, professor net id, professor emplid, netid, net id, "
        "emplid, professor number",
        "first_name": "professor first name, first name",
        "last_name": "professor last name, last name, professor last",
        "schedule": "day time, meeting pattern, meeting, schedule, meeting time, time, day, when, "
        "day time location, time location",
        "days": "day, day week, weekday, meeting pattern, pattern, day pattern, standard pattern",
        **{day: f"{day}, {day} day, {letters}" for day, letters in zip(DAY_NAMES, _DAY_LETTERS, strict=True)},
        "start": "start time, start, from time, from, time, start hour",
        "end": "end time, end, to time, to, until, end hour",
        "times": "time, start end time, start end, hour",
        "am_pm": "",
        "minutes": "duration, minutes, duration minutes, length",
        "start_date": "meeting start date, start date, start, from date, from, first day, first date",
        "end_date": "meeting end date, end date, end, to date, to, last day, last date",
        "dates": "date, date range, start end date, start end, date mm dd",
        "building": "building, building id, building name, building description, hall",
        "building_name": "building name, building description",
        "room": "room, room number, building room, facility id, room id, location, facility, room name, "
        "where, place, venue, facility description, room description",
        "room_capacity": "room capacity, room size, room seats, room max, facility capacity",
        "campus": "campus",
        "professor_email": "email, professor email",
        "period": "period, start period",
        "periods": "number period",
        "seats_left": "left, seats left, available, seats available, available capacity",
        "room_locked": "room locked",
        "time_locked": "time locked",
        "whole_class": "whole class",
    },
    "students": {
        **_STUDENT,
        "name": "student name",
        "major": "program, plan",
        "level": "year, class, standing",
    },
    "requests": {**_STUDENT, **_COURSE_CODE, "term": _SECTION["term"], "status": "status"},
    "enrollments": {**_STUDENT, **_COURSE_CODE, **_SECTION, "status": "status, enrolled status"},
    "weeks": {"week": "week number", "start_date": "date, start"},
    "preferences": {"start": "start time", "end": "end time", "times": "time"},
    "curricula": _COURSE_CODE,
    "policies": {"start": "start time", "end": "end time", "times": "time"},
    "exam_periods": {"date": "day", "start": "start time", "end": "end time", "times": "time"},
    "exams": {"minutes": "duration, length"},
    "bookings": {"start_date": "date", "start": "start time", "end": "end time", "times": "time"},
}

# The fields that can say when in the day a meeting starts.
CLOCK_FIELDS = ("schedule", "times", "start", "period")
# The fields that a row may have once for each of its meetings, as `Days1` and `Days2`.
NUMBERED = {
    *(
        "professors",
        "professor_id",
        "first_name",
        "last_name",
        "schedule",
        "days",
        *DAY_NAMES,
        "start",
        "end",
    ),
    *("times", "minutes", "start_date", "end_date", "dates", "building", "room", "component", "status"),
    *("professor_email", "period", "periods", "am_pm"),
}

# Words that may be in a heading without changing what it is about.
FILLERS = {
    *("section", "class", "course", "meeting", "code", "info", "primary", "total", "of", "the", "in", "and"),
    *("s", "ind", "flag", "ssr", "assigned", "full", "display", "scheduled", "all", "academic", "is", "room"),
    "module",
}

# A heading may have other words too, if none shows that it is about something else, and no plainer
# heading names the field. These words alone say too little for that.
VAGUE = {
    *("id", "code", "name", "number", "type", "kind", "max", "size", "to", "from", "start", "end", "time"),
    *("date", "day", "hour", "class", "unit", "group", "mode", "method", "format", "schedule", "meeting"),
    *("description", "actual", "use", "category", "link", "status", "block", "index", "staff", "length"),
}
ABOUT_SOMETHING_ELSE = (
    *("wait", "wl", "avail", "remain", "open", "left", "min", "exam", "final", "cred", "fee", "charge"),
    *("email", "phone", "office", "reserv", "prev", "prior", "project", "plan", "percent", "pct", "chg"),
    *("change", "updat", "creat", "drop", "add", "census", "audit", "consent", "permi", "req", "pref"),
    *("note", "comment", "rank", "role", "load", "work", "contact", "url", "over", "restrict", "campus"),
    *("pass", "grade", "bill", "floor", "old"),
)
# With one of these, values alone never give a column a field.
NOT_THE_CLASS = ("wait", "wl", "exam", "final", "cred", "ects", "ofice", "prereq", "chair", "advis", "chg")

# Each word with its other spellings.
WORDS = {
    "academic": "acad",
    "actual": "act",
    "associated": "assoc",
    "attribute": "attributes",
    "available": "avail avl",
    "building": "bldg bld buildings",
    "cancelled": "canceled cancel",
    "capacity": "cap",
    "catalog": "cat catalogue",
    "class": "cls",
    "code": "cd cde",
    "combined": "comb shared joint global",
    "course": "crs crse",
    "cross list": "xl xlist xlst xlisting xlistings xlisted",
    "current": "cur curr",
    "date": "dates dt dte",
    "day": "days",
    "department": "dept depts",
    "description": "descr desc",
    "end": "ends ending stop finish",
    "enrolled": "enrl enr enrol enroll enrollment enrolment registered reg",
    "facility": "facil",
    "friday": "fri fr",
    "hour": "hours hrs",
    "id": "uid ids ident identifier",
    "info": "information",
    "instruction": "instructional insm",
    "latitude": "lat",
    "left": "remaining remain rem",
    "limit": "lim",
    "list": "listed listings",
    "location": "loc locations",
    "locked": "lock",
    "longitude": "lon long lng",
    "max": "maximum",
    "meeting": "meetings mtg meet csm ssrmeet",
    "minutes": "mins",
    "monday": "mon mo",
    "number": "no num nbr numb nr",
    "org": "organization",
    "part term": "ptrm pot",
    "pattern": "patterns pat",
    "professor": "professors prof instructor instructors instr inst faculty teacher teachers lecturer",
    "room": "rm rooms classroom space",
    "saturday": "sat sa",
    "schedule": "sched schd",
    "seats": "seat seating",
    "section": "sec sect sctn sections ssbsect",
    "sequence": "seq",
    "standard": "stnd std",
    "start": "starts starting begin begins beg",
    "status": "stat ssts sts",
    "student": "students stu",
    "subject": "subj sub",
    "sunday": "sun su",
    "thursday": "thu thur thurs th",
    "time": "times tm tim",
    "total": "tot",
    "tuesday": "tue tues tu",
    "wednesday": "wed we",
}


def fields_of(table: str) -> list[str]:
    extra = ["feature"] if table == "rooms" else []
    return list(dict.fromkeys([*COLUMNS[table], *HEADINGS.get(table, ()), *extra]))


def may_repeat(table: str, field: str) -> bool:
    """Whether a row may have the field in several columns."""
    # Only classes read a second of these, but `--dry-run` has written one wherever a heading was repeated.
    return field in NUMBERED or (table, field) in (("rooms", "feature"), ("requests", "course"))

"""The generated term in the styles of student systems and of offices' own sheets. None is a real export."""

from datetime import timedelta

from tests.loaders.renderer import BUILDINGS, FIRST_DAY

STYLES = {}
_ENGLISH = "Monday Tuesday Wednesday Thursday Friday"


def style(sizes="limit enrolled", separator=",", above=()):
    """Registers a function from a section to its rows, each a dict from heading to cell."""

    def add(rows_of):
        STYLES[rows_of.__name__] = (rows_of, sizes.split(), separator, above)
        return rows_of

    return add


def _at(minutes, form="{H:02}:{m:02}"):
    hour, minute = divmod(minutes, 60)
    half = "pm" if hour >= 12 else "am"
    return form.format(H=hour, h=(hour - 1) % 12 + 1, m=minute, p=half, P=half.upper())


def _start(s, form="{H:02}:{m:02}", none=""):
    return _at(s.start, form) if s.days else none


def _end(s, form="{H:02}:{m:02}", none=""):
    return _at(s.end, form) if s.days else none


def _span(s, form="{H:02}:{m:02}", dash="-", none=""):
    return f"{_start(s, form)}{dash}{_end(s, form)}" if s.days else none


def _days(s, names="M T W R F", between="", none=""):
    return between.join(names.split()[day] for day in s.days) or none


def _place(s, form="{b} {r}", none=""):
    return form.format(b=s.room[0], B=BUILDINGS[s.room[0]], r=s.room[1]) if s.room else none


def _who(s, form="{l}, {f}"):
    return form.format(f=s.professor[0], l=s.professor[1], i=s.professor[0][0])


def _staff_number(s):
    return 10_000_000 + int.from_bytes(_who(s).encode()) % 899_999


def _dates(day, weeks=4):
    return [FIRST_DAY + timedelta(7 * week + day) for week in range(weeks)]


def _row(headings, *cells):
    return list(zip(headings.split("|"), cells, strict=True))


@style()
def banner_tables(s):
    yield _row(
        "SSBSECT_TERM_CODE|SSBSECT_CRN|SSBSECT_PTRM_CODE|SSBSECT_SUBJ_CODE|SSBSECT_CRSE_NUMB|SSBSECT_SEQ_NUMB"
        "|SSBSECT_SSTS_CODE|SSBSECT_SCHD_CODE|SSBSECT_CAMP_CODE|SCBCRSE_TITLE"
        "|SSBSECT_PRIOR_ENRL|SSBSECT_MAX_ENRL"
        "|SSBSECT_ENRL|SSBSECT_SEATS_AVAIL|SSRMEET_BEGIN_TIME|SSRMEET_END_TIME|SSRMEET_BLDG_CODE"
        "|SSRMEET_ROOM_CODE|SSRMEET_START_DATE|SSRMEET_END_DATE|SSRMEET_SUN_DAY"
        "|SSRMEET_MON_DAY|SSRMEET_TUE_DAY"
        "|SSRMEET_WED_DAY|SSRMEET_THU_DAY|SSRMEET_FRI_DAY|SSRMEET_SAT_DAY|SSRMEET_HRS_WEEK|SPRIDEN_ID"
        "|SPRIDEN_LAST_NAME|SPRIDEN_FIRST_NAME",
        *(203110, s.key, 1, s.subject, s.number, f"{s.ordinal:03}", "A", s.kind[0], "M", s.title, s.key % 31),
        *(s.limit, s.enrolled, s.limit - s.enrolled, _start(s, "{H}{m:02}"), _end(s, "{H}{m:02}")),
        *(_place(s, "{b}"), _place(s, "{r}"), "02-SEP-30", "13-DEC-30", ""),
        *("MTWRF"[day] * (day in s.days) for day in range(5)),
        *("", 2.5, f"B{_staff_number(s)}", s.professor[1], s.professor[0]),
    )


@style(above=["Sections Found"])
def banner_look_up(s):
    yield _row(
        "Select|CRN|Subj|Crse|Sec|Cmp|Cred|Title|Days|Time|Cap|Act|Rem|WL Cap|WL Act|WL Rem"
        "|XL Cap|XL Act|XL Rem"
        "|Instructor|Date (MM/DD)|Location|Attribute",
        *("NR" if s.enrolled < s.limit else "C", s.key, s.subject, s.number, f"{s.ordinal:02}", "M"),
        *(f"{s.credits}.000", s.title, _days(s, none="TBA"), _span(s, "{h:02}:{m:02} {p}", none="TBA")),
        *(s.limit, s.enrolled, s.limit - s.enrolled, 10, s.key % 3, 10 - s.key % 3, 0, 0, 0),
        *(_who(s, "{f}   {l} (P)"), "09/02-12/13", _place(s, none="TBA"), "Humanities and Writing"),
    )


@style()
def banner_flattened_json(s):
    meeting = "meetingsFaculty.0.meetingTime."
    week = "|".join(meeting + day for day in sorted(_ENGLISH.lower().split()))
    yield _row(
        "id|term|termDesc|courseReferenceNumber|partOfTerm|courseNumber|subject"
        "|subjectDescription|sequenceNumber"
        "|campusDescription|scheduleTypeDescription|courseTitle|maximumEnrollment|enrollment|seatsAvailable"
        "|waitCapacity|openSection|subjectCourse|faculty.0.displayName|faculty.0.emailAddress"
        f"|{meeting}beginTime|{meeting}building|{meeting}buildingDescription|{meeting}endDate"
        f"|{meeting}endTime"
        f"|{meeting}room|{meeting}startDate|{week}",
        *(s.key * 31, 203110, "Fall 2030", s.key, 1, s.number, s.subject, s.subject.title() + "ology"),
        *(f"{s.ordinal:02}", "Main", "Lecture", s.title, s.limit, s.enrolled, s.limit - s.enrolled, 0, True),
        *(f"{s.subject}{s.number}", _who(s), _who(s, "{i}.{l}@example.edu"), _start(s, "{H:02}{m:02}")),
        *(_place(s, "{b}"), _place(s, "{B}"), "12/13/2030", _end(s, "{H:02}{m:02}"), _place(s, "{r}")),
        *("09/02/2030", *(day in s.days for day in (4, 0, 3, 1, 2))),
    )


@style()
def banner_report(s):
    headings = "Term|CRN|Course ID|Title|Meeting Type|M|T|W|R|F|Begin|End|From|To|Bldg|Room|Proj Enrl|Max"
    headings += "|Actual|Faculty"
    name = ("203110", s.key, f"{s.subject} {s.number} {s.ordinal:02}", s.title)
    rest = (_place(s, "{b}"), _place(s, "{r}"), 0, s.limit, s.enrolled, _who(s, "{l}"))
    marks = ("X" * (day in s.days) for day in range(5))
    yield _row(
        headings,
        *name,
        "CLAS",
        *marks,
        _start(s, "{H}{m:02}"),
        _end(s, "{H}{m:02}"),
        "9/2/2030",
        "12/6/2030",
        *rest,
    )


@style()
def colleague_self_service(s):
    kind = "Lecture" if s.kind == "LEC" else "Seminar"
    when = f"{_days(s, _ENGLISH, ', ')} {_span(s, '{h:02}:{m:02}{P}', ' - ')}, {_place(s, '{B}, Room {r}')}"
    yield _row(
        "Term|Status|Section Name and Title|Location|Meeting Information|Faculty|Available/ Capacity|Credits"
        "|Academic Level",
        *("Fall 2030", "Open", f"{s.subject}-{s.number}-{s.ordinal:02} ({s.key}) {s.title}", "Main Campus"),
        f"09/02/2030-12/13/2030 {kind} {when if s.days else 'Days to be Announced, Times to be Announced'}",
        *(_who(s, "{i}. {l}"), f"{s.limit - s.enrolled} / {s.limit}", f"{s.credits}.00", "Undergraduate"),
    )


@style()
def colleague_informer(s):
    yield _row(
        "Sec Term|Sec Name|Sec Synonym|Sec Short Title|Sec Min Cred|Sec Faculty Info"
        "|Csm Instr Method|Csm Bldg"
        "|Csm Room|Csm Days|Csm Start Time|Csm End Time|Sec Start Date|Sec End Date|Sec Capacity"
        "|Active Student Count|Xlist Capacity",
        *("30/FA", f"{s.subject}*{s.number}*{s.ordinal:02}", s.key, s.title, s.credits, _who(s, "{i}. {l}")),
        *(s.kind, _place(s, "{b}"), _place(s, "{r}"), _days(s, "M T W TH F", " ")),
        *(_start(s, "{h:02}:{m:02}{P}"), _end(s, "{h:02}:{m:02}{P}"), "09/02/30", "12/13/30"),
        *(s.limit, s.enrolled, ""),
    )


@style()
def colleague_meeting_info(s):
    info = f"{_place(s)} {s.kind} {_days(s, 'M T W TH F')} {_span(s, '{h:02}:{m:02}{P}', ' ')}"
    yield _row(
        "Section|Title|Cr|Meeting Info|Instructor|Cap|Used|Wait",
        *(f"{s.subject}-{s.number}-{'ABCD'[s.ordinal - 1]}", s.title, s.credits, info if s.days else "TBA"),
        *(_who(s, "{l}, {i}"), s.limit, s.enrolled, 0),
    )


@style(above=["Fall 2030", "Generated 5/5/2030, 2:12:22 PM"])
def courseleaf(s):
    headings = (
        "|CLSS ID|SIS ID|Term|Term Code|Department Code|Subject Code|Catalog Number|Course"
        "|Section #|Course Title"
        "|Section Type|Title/Topic|Meeting Pattern|Meetings|Instructor|Room|Status|Session"
        "|Campus|Inst. Method"
        "|Credit Hrs|Enrollment|Maximum Enrollment|Prior Enrollment|Projected Enrollment"
        "|Wait Cap|Rm Cap Request"
        "|Cross-listings|Cross-list Maximum"
    )
    if s.ordinal == 1:
        yield _row(headings, f"{s.subject} {s.number} - {s.title}", *[""] * headings.count("|"))
    when = f"{_days(s, 'M T W Th F')} {_span(s, '{h}:{m:02}{p}')}".replace(":00", "")
    when = when if s.days else "Does Not Meet"
    yield _row(
        headings,
        *("", s.key % 997, s.key, "Fall 2030", 1308, s.subject, s.subject, s.number),
        *(f"{s.subject} {s.number}", f"{s.ordinal:03}", s.title, "Lecture", "", when, when),
        f"{_who(s)} ({_staff_number(s)}) [Primary, 100%]",
        *(_place(s, "{B} {r}", "No Room Needed"), "Active", "Regular Academic Session", "Main", "In Person"),
        *(s.credits, s.enrolled, s.limit, s.key % 41, 0, 10, s.limit, "", ""),
    )


@style()
def peoplesoft_query(s):
    yield _row(
        "Term|Class Nbr|Subject|Catalog|Section|Descr|Component|Class Stat|Cap Enrl|Tot Enrl"
        "|Wait Cap|Req Rm Cap"
        "|Facil ID|Capacity|Mtg Start|Mtg End|Mon|Tues|Wed|Thurs|Fri|Sat|Sun|ID|Name",
        *(
            2308,
            s.key,
            s.subject,
            f" {s.number}",
            f"{s.ordinal:03}",
            s.title,
            s.kind,
            "A",
            s.limit,
            s.enrolled,
        ),
        *(0, s.limit, _place(s, "{b}0{r}"), s.capacity or "", _start(s, "{h}:{m:02}:00.000000{P}")),
        *(_end(s, "{h}:{m:02}:00.000000{P}"), *("NY"[day in s.days] for day in range(7))),
        *(_staff_number(s), _who(s, "{l},{f}")),
    )


@style(sizes="enrolled")
def british_activities(s):
    for day in s.days:
        yield _row(
            "Activity|Description|Type|Day|Start|Duration|Teaching Week Pattern|Location(s)|Staff"
            "|Planned Size",
            *(
                f"{s.subject}{s.number}/{s.kind}/{s.ordinal:02}",
                s.title,
                s.kind.title(),
                _ENGLISH.split()[day],
            ),
            *(_start(s, "{H}:{m:02}"), _at(s.end - s.start), "1-5, 7-11", _place(s, "{b}.{r}")),
            *(_who(s, "{l}, Dr {i}"), s.enrolled),
        )


@style(sizes="enrolled")
def australian_activities(s):
    for day in s.days:
        yield _row(
            "Subject Code|Description|Group|Activity|Day|Time|Campus|Location|Staff|Duration|Dates|Size",
            *(
                f"{s.subject}{s.number}_S2_ON",
                s.title,
                s.kind.title(),
                f"{s.ordinal:02}",
                _ENGLISH.split()[day][:3],
            ),
            *(_start(s), "CITY", _place(s, "{b}_{r}"), _who(s, "{f} {l}"), f"{s.end - s.start} mins"),
            *(f"{2 + day}/9-{23 + day}/9, {7 + day}/10-{21 + day}/10", s.enrolled),
        )


@style(sizes="limit", separator=";")
def german(s):
    for day in s.days:
        yield _row(
            "Veranst.-Nr.|Titel|Art|SWS|Parallelgruppe|Tag|von|bis|Rhythmus|Raum|Lehrperson|max. Teiln.",
            *(f"{s.subject}-{s.number}", s.title, "Vorlesung", 2, f"{s.ordinal}. Gruppe"),
            *(["Mo.", "Di.", "Mi.", "Do.", "Fr."][day], _start(s), _end(s), "wöch.", _place(s, "{b} - {r}")),
            *(_who(s, "Prof. Dr. {f} {l}"), s.limit),
        )


@style(separator=";")
def spanish_grid(s):
    yield _row(
        "NRC|Clave|Materia|Secc|Créditos|Cupo|Inscritos|Lunes|Martes|Miércoles|Jueves|Viernes"
        "|Sábado|Aula|Profesor",
        *(s.key, f"{s.subject}{s.number}", s.title, f"D{s.ordinal:02}", s.credits * 2, s.limit, s.enrolled),
        *(_span(s) * (day in s.days) for day in range(6)),
        *(_place(s, "{b}-{r}"), _who(s).upper()),
    )


@style()
def mexican_banner(s):
    yield _row(
        "NRC|Clave|Materia|Sec|CR|CUP|DIS|Hora|Días|Edif|Aula|Periodo|Profesor",
        *(s.key, f"{s.subject}{s.number}", s.title.upper(), f"D{s.ordinal:02}", s.credits * 2, s.limit),
        *(s.limit - s.enrolled, _span(s, "{H:02}{m:02}")),
        " ".join("LMIJVS"[day] if day in s.days else "." for day in range(6)),
        *(_place(s, "{b}"), _place(s, "{r}"), "02/09/30 - 13/12/30", _who(s).upper()),
    )


@style(separator=";")
def brazilian(s):
    names = ["segunda", "terça", "quarta", "quinta", "sexta"]
    when = "; ".join(
        f"{names[day]} das {_span(s, dash=' às ')}, sala {_place(s, '{b}-{r}')}" for day in s.days
    )
    yield _row(
        "Código|Disciplina|Turma|Horário|Turno|Vagas|Matriculados|Docente",
        *(f"{s.subject}{s.number}", s.title, "ABCD"[s.ordinal - 1], when, "diurno", s.limit, s.enrolled),
        _who(s, "{f} {l}").upper(),
    )


@style(sizes="enrolled", separator=";")
def french_dates(s):
    for date in sorted(each for day in s.days for each in _dates(day)):
        yield _row(
            "Date|Heure|Durée|Code|Activité|Groupe|Enseignant|Salle|Effectif",
            *(f"{date:%d/%m/%Y}", _start(s, "{H:02}h{m:02}"), _at(s.end - s.start, "{H}h{m:02}")),
            *(
                f"{s.subject}{s.number}",
                s.title,
                f"TD{s.ordinal}",
                f"{s.professor[1].upper()} {s.professor[0]}",
            ),
            *(_place(s), s.enrolled),
        )


@style(sizes="")
def nordic_bookings(s):
    for date in sorted(each for day in s.days for each in _dates(day)):
        yield _row(
            "Startdatum|Starttid|Slutdatum|Sluttid|Kurskod|Kursnamn|Grupp|Lokal|Lärare",
            *(date, _start(s), date, _end(s), f"{s.subject}{s.number}", s.title, f"Grupp {s.ordinal}"),
            *(_place(s, "{b}:{r}"), _who(s, "{f} {l}")),
        )


@style(sizes="")
def timestamps(s):
    for date in sorted(each for day in s.days for each in _dates(day)):
        yield _row(
            "event_id|unit|grp|starts_at|ends_at|venue|who",
            *(f"{s.key}{date:%j}", f"{s.subject}{s.number}", s.ordinal, f"{date}T{_start(s)}:00+02:00"),
            *(f"{date}T{_end(s)}:00+02:00", _place(s), _who(s, "{f} {l}")),
        )


@style()
def korean(s):
    when = "/".join(f"{'월화수목금'[day]}({_span(s, dash='~')})" for day in s.days)
    yield _row(
        "교과목번호|강좌번호|교과목명|학점|수업교시|강의실|주담당교수|정원|수강신청인원",
        *(f"{s.subject}{s.number}", f"{s.ordinal:03}", s.title, s.credits, when, _place(s, "{b}-{r}")),
        *(_who(s, "{f} {l}"), s.limit, s.enrolled),
    )


@style(sizes="limit")
def numbered_slots(s):
    slots = [
        cell
        for day in (*s.days, None, None, None)[:3]
        for cell in (
            ("",) * 4
            if day is None
            else (["Pazartesi", "Salı", "Çarşamba", "Perşembe", "Cuma"][day], _start(s), _end(s), _place(s))
        )
    ]
    yield _row(
        "Ders Kodu|Şube|Ders Adı|Öğretim Üyesi|Kontenjan|"
        + "|".join(f"Gün{n}|Başlangıç{n}|Bitiş{n}|Derslik{n}" for n in (1, 2, 3)),
        *(f"{s.subject} {s.number}", s.ordinal, s.title, _who(s, "{f} {l}"), s.limit, *slots),
    )


@style(sizes="limit", above=["Fall 2030 teaching schedule", "DRAFT - do not circulate"])
def typed_by_hand(s):
    forms = ("{h}:{m:02}", "{h}:{m:02}{p}", "{h}:{m:02} {P}")
    days = _days(s, *[("M T W Th F", ""), ("M T W TH F", "/"), ("Mon Tues Wed Thurs Fri", " & ")][s.key % 3])
    yield _row(
        "Class|Name|Prof|When|Where|# of students|Notes",
        *(f"{s.subject} {s.number}.{s.ordinal}", s.title, _who(s, "{l}")),
        f"{days} {_span(s, forms[s.key % 3], ' – ' if s.key % 2 else '-')}" if s.days else "tbd",
        *(_place(s, none="?"), s.limit, "needs projector" * (s.key % 9 == 0)),
    )


@style(sizes="enrolled", separator=";")
def portuguese_dates(s):
    names = ["Seg", "Ter", "Qua", "Qui", "Sex"]
    for date in [each for day in s.days for each in _dates(day)] or [None]:
        yield _row(
            "Curso|Unidade de execução|Turno|Turma|Inscritos no turno|Lotação superada"
            "|Dia da Semana|Início|Fim|Dia"
            "|Características da sala pedida|Sala da aula|Lotação|Docente",
            *(
                f"L{s.subject[:2]}, M{s.subject[1:]}",
                s.title,
                f"0{s.number}{ord(s.subject[0])}TP0{s.ordinal}",
            ),
            *(f"L{s.subject[:2]}A{s.ordinal}", s.enrolled, "FALSO", names[date.weekday()] if date else ""),
            *(_start(s, "{H:02}:{m:02}:00"), _end(s, "{H:02}:{m:02}:00"), f"{date:%d/%m/%Y}" if date else ""),
            *("Sala de Aulas normal", _place(s, "{b}{r}"), s.capacity or "", _who(s, "{f} {l}")),
        )


@style(sizes="limit")
def names_without_codes(s):
    for day in s.days:
        yield _row(
            "Day|From|To|Subject|Group|Lecturer|Venue|Pax",
            *(_ENGLISH.split()[day].upper(), _start(s, "{h}.{m:02}{p}"), _end(s, "{h}.{m:02}{p}"), s.title),
            *(f"G{s.ordinal}", _who(s, "Dr. {f} {l}"), _place(s), s.limit),
        )


@style()
def lists_in_cells(s):
    yield _row(
        "code|sec|name|days|start|finish|loc|teachers|enr|max",
        *(f"{s.subject}-{s.number}", s.ordinal, s.title, [_ENGLISH.split()[day] for day in s.days]),
        *(_start(s), _end(s), _place(s), _who(s, "{f} {l}"), s.enrolled, s.limit),
    )


@style(sizes="limit")
def times_for_each_day(s):
    yield _row(
        "Course|Sect|Title|Teacher|Room|Max|"
        + "|".join(f"{day[:3]} Start|{day[:3]} End" for day in _ENGLISH.split()),
        *(f"{s.subject} {s.number}", s.ordinal, s.title, _who(s), _place(s), s.limit),
        *(time * (day in s.days) for day in range(5) for time in (_start(s), _end(s))),
    )


@style(separator="\t")
def italian(s):
    names = ["lunedì", "martedì", "mercoledì", "giovedì", "venerdì"]
    for date in [each for day in s.days for each in _dates(day)]:
        yield _row(
            "Giorno|Ora|Insegnamento|Canale|CFU|Docenti|Aula|Posti|Iscritti",
            *(
                f"{names[date.weekday()]} {date:%d-%m-%Y}",
                _span(s, dash=" - "),
                s.title,
                "ABCD"[s.ordinal - 1],
            ),
            *(3 * s.credits, _who(s, "{l} {f}").upper(), _place(s, "Aula {r} [{B}]"), s.limit, s.enrolled),
        )


@style()
def workday(s):
    when = f"{_days(s, 'Mon Tue Wed Thu Fri', '/')} | {_span(s, '{h}:{m:02} {P}', ' - ')}"
    when += f" | {_place(s, '{B} {r}')}"
    yield _row(
        "Course Section|Section Status|Instructional Format|Delivery Mode|Meeting Patterns|Instructors"
        "|Enrolled/Capacity|Waitlist/Waitlist Capacity",
        *(f"{s.subject} {s.number}-{s.ordinal:02} - {s.title}", "Open", "Lecture", "In-Person"),
        *(when if s.days else "", _who(s, "{f} {l}"), f"{s.enrolled}/{s.limit}", "0/10"),
    )


@style()
def chinese(s):
    when = ";".join(f"星期{'一二三四五'[day]} {_span(s)}" for day in s.days)
    yield _row(
        "序号|课程代码|课程名称|教学班|学分|总学时|教师|上课时间|起止周|上课地点|容量|已选",
        *(s.key - 10000, f"{s.subject}{s.number}", s.title, f"{s.ordinal:02}", s.credits, 16 * s.credits),
        *(_who(s, "{l} {f}"), when, "1-16周", _place(s, "{b}{r}"), s.limit, s.enrolled),
    )


@style()
def day_and_hours_run_together(s):
    yield _row(
        "CRN|COURSE|TITLE|HRS|MEETS|BLDG/RM|INSTRUCTOR|LMT|REG|AVL",
        *(s.key, f"{s.subject}{s.number} {s.ordinal:03}", s.title.upper(), f"{s.credits}.0"),
        f"{_span(s, '{h:02}{m:02}')}{_end(s, '{P}')} {_days(s)}" if s.days else "ARR",
        *(_place(s, "{b}/{r}"), _who(s, "{l} {i}").upper(), s.limit, s.enrolled, s.limit - s.enrolled),
    )

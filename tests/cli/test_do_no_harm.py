"""What a solve moves in a term that was loaded with its places, and what it tolerates."""

from pathlib import Path

import pytest

from ttdb.engine.runtime.budget import Budget

HEADINGS = "Course,Section,Instructor,Days,Start Time,End Time,Room,Limit,Enrolled"
NINE = "MW,09:00,09:50"


@pytest.fixture
def office(ttdb):
    return Office(ttdb)


class Office:
    def __init__(self, ttdb):
        self._ttdb = ttdb
        self.set()

    def __call__(self, *words):
        return self._ttdb(*words, "--term", "T")

    def set(self, text=""):
        Path("ttdb.toml").write_text(f"[solve]\nmoves = 4000\nworkers = 1\n{text}")

    def load(self, classes, rooms, headings=HEADINGS):
        Path("classes.csv").write_text("\n".join([headings, *classes]))
        Path("rooms.csv").write_text("\n".join(["building,room,capacity,features", *rooms]))
        assert self("load", "classes.csv", "rooms.csv", "--force").status == 0

    def table(self, name, *lines):
        Path(f"{name}.csv").write_text("\n".join(lines))
        assert self("load", f"{name}.csv").status == 0

    def rows(self, query):
        return [tuple(row.values()) for row in self._ttdb("sql", query, "--json").json["rows"]]

    def places(self):
        rows = self.rows(
            "select course, days, start_time, building, room from meeting_schedule "
            "where is_latest and term = 'T'"
        )
        found = {}
        for course, days, start, building, room in sorted(rows):
            found.setdefault(course, []).append(f"{days} {start} {building}/{room}")
        return {course: " and ".join(own) for course, own in found.items()}

    def solve(self, *words):
        """The status, and how many conflicts are hard, tolerated and accepted."""
        outcome = self("solve", *words, "--json")
        assert outcome.json["unplaced"] == []
        return outcome.status, *(outcome.json[name] for name in ("hard", "tolerated", "accepted"))

    def latest(self):
        return self("show", "--json").json["version"]


TOO_LARGE = f"ENG 1,A,Ada Lund,{NINE},MAIN 1,50,6"


def test_empty_seats_move_nothing_until_a_fresh_solve_is_asked_for(office):
    office.load([f"ECON 1,A,Ada Lund,{NINE},HALL 1,20,"], ["HALL,1,400,", "HALL,2,20,"])
    assert office.solve() == (0, 0, 0, 0)
    assert office.places() == {"ECON 1": "MW 09:00 HALL/1"}
    office.solve("--fresh")
    assert office.places() == {"ECON 1": "MW 09:00 HALL/2"}


def test_crowded_periods_move_nothing_however_heavy(office):
    office.set("[weights]\ncrowded_periods = 1000000")
    times = [NINE] * 7 + ["MW,11:00,11:50"] * 3
    office.load(
        [f"S{n} 1,A,,{time},H {n},9," for n, time in enumerate(times)], [f"H,{n},9," for n in range(10)]
    )
    loaded = office.places()
    office.solve()
    assert office.places() == loaded


def test_a_room_that_is_not_on_the_list_is_not_handed_out(office):
    office.load(
        [f"ECON 1,A,Ada Lund,{NINE},BUS 1,70,", "ART 1,A,Bo Gray,F,09:00,09:50,ARTS 46,70,"], ["BUS,1,60,"]
    )
    assert office.solve() == (3, 0, 1, 0)
    assert office("suggest", "ECON 1", "--json").json["suggestions"] == []
    assert office("move", "ECON 1", "--room", "ARTS/46").status == 0


def test_a_double_booking_is_mended_by_the_nearest_like_room(office):
    rooms = ["LIB,1,32,", "LIB,2,50,", "SCI,1,25,"]
    office.load([f"ART 1,A,Ada Lund,{NINE},LIB 1,25,", f"MATH 1,A,Bo Gray,{NINE},LIB 1,24,"], rooms)
    assert office.solve() == (0, 0, 0, 0)
    assert sorted(office.places().values()) == ["MW 09:00 LIB/1", "MW 09:00 LIB/2"]


def test_a_conflict_that_no_move_mends_is_listed_everywhere_and_its_students_are_seated(office):
    office.load([TOO_LARGE], ["MAIN,1,47,"])
    office.table("requests", "student,course", "s1,ENG 1")
    assert office("check", "--json").json["tolerated"] == 1
    assert office.solve() == (3, 0, 1, 0)
    assert office.rows("select student from student_schedule where is_latest") == [("s1",)]
    query = "select level, rule from violations where is_latest and cost = 0"
    assert office.rows(query) == [("tolerated", "room_size")]
    assert office("publish", "--out", "site").status == 0
    shown = [office(*words).out for words in (["show"], ["check"], ["explain", "ENG 1"])]
    for text in (*shown, Path("site/office/T/index.html").read_text("utf-8")):
        assert "tolerated" in text.lower() and "seats 47, and it needs 50" in text


def test_a_third_class_gets_no_part_in_a_tolerated_double_booking(office):
    classes = [f"{course} 1,A,,{NINE},H 1,9,," for course in ("ART", "BIO")] + ["NEW 1,A,,,,,,9,,p"]
    Path("patterns.csv").write_text(f"pattern,days,start,end,penalty\np,{NINE},0\np,MW,10:00,10:50,9")
    assert office("load", "patterns.csv").status == 0
    office.load(classes, ["H,1,9,"], f"{HEADINGS},pattern")
    office.table("requests", "student,course", "s1,ART 1", "s2,BIO 1", "s3,ART 1", "s3,BIO 1")
    assert office.solve() == (3, 0, 1, 0)
    assert office.places() == {"ART 1": "MW 09:00 H/1", "BIO 1": "MW 09:00 H/1", "NEW 1": "MW 10:00 H/1"}
    assert sorted(office.rows("select student from student_schedule where is_latest")) == [
        ("s1",),
        ("s2",),
        ("s3",),
    ]


@pytest.mark.parametrize("verb", ["move", "pin"])
@pytest.mark.slow
def test_an_acceptance_outlasts_reloads_and_repairs(office, verb):
    office.load([TOO_LARGE], ["MAIN,1,47,"])
    office.solve()
    assert office(verb, "ENG 1", "--room", "MAIN/1").status == 2
    assert office(verb, "ENG 1", "--room", "MAIN/1", "--force").status == 0
    assert office("check").status == 0
    accepted = office.latest()
    office.load([TOO_LARGE, f"ART 1,A,Bo Gray,{NINE},MAIN 2,9,"], ["MAIN,1,47,", "MAIN,2,9,", "MAIN,3,60,"])
    assert office.solve("--from", accepted) == office.solve() == (0, 0, 1, 1)
    assert office.places()["ENG 1"] == "MW 09:00 MAIN/1"


def test_an_acceptance_lapses_when_the_class_moves_or_the_source_moves_it(office):
    office.load([TOO_LARGE], ["MAIN,1,47,", "MAIN,2,40,"])
    office("move", "ENG 1", "--force")
    office("move", "ENG 1", "--room", "MAIN/2", "--force")
    assert office("move", "ENG 1", "--room", "MAIN/1").status == 2
    assert office.solve() == (3, 0, 1, 0)
    office("move", "ENG 1", "--force")
    office.load([TOO_LARGE.replace(NINE, "TR,09:00,09:50")], ["MAIN,1,47,", "MAIN,2,40,"])
    office.load([TOO_LARGE], ["MAIN,1,47,", "MAIN,2,40,"])
    assert office.solve() == (3, 0, 1, 0)


def test_a_forced_double_booking_is_kept_by_a_repair_but_no_pin_is_overruled(office):
    office.load([f"ART 1,A,Ada Lund,{NINE},H 1,9,", f"BIO 1,A,Bo Gray,{NINE},H 2,9,"], ["H,1,9,", "H,2,9,"])
    forced = office("move", "BIO 1", "--room", "H/1", "--force", "--json").json
    assert (forced["hard"], forced["tolerated"], len(forced["newly_accepted"])) == (0, 1, 1)
    assert office.solve("--from", forced["version"]) == (0, 0, 1, 1)
    assert set(office.places().values()) == {"MW 09:00 H/1"}
    assert office("pin", "ART 1").status == 0
    assert office("move", "ART 1", "--room", "H/2", "--force").status == 2


def test_a_room_may_be_asked_to_hold_only_the_enrollment(office):
    office.load([TOO_LARGE], ["MAIN,1,47,"])
    office.set('room_must_hold = "enrollment"')
    assert office.solve() == (0, 0, 0, 0)


def test_a_piano_class_is_not_parted_from_its_piano_for_a_limit_that_nobody_filled(office):
    rooms = ["MUSIC,1,20,piano", "CHEM,1,24,", "MAIN,1,47,"]
    office.load([f"MUS 1,A,Ada Lund,{NINE},MUSIC 1,21,8"], rooms)
    assert office.solve() == (3, 0, 1, 0)
    office.load([f"MUS 1,A,Ada Lund,{NINE},MUSIC 1,21,21"], rooms)
    assert office.solve() == (0, 0, 0, 0)


def test_a_piano_that_two_subjects_share_is_kept_too(office):
    classes = [f"MUS 1,A,Ada Lund,{NINE},ARTS 1,50,", "THT 1,A,Bo Gray,F,09:00,09:50,ARTS 1,9,"]
    office.load(classes, ["ARTS,1,10,piano", "MAIN,1,60,", "MAIN,2,60,"])
    assert office.solve() == (3, 0, 1, 0)


def test_a_class_that_must_move_keeps_out_of_another_subjects_room(office):
    chemistry = [f"CHEM {n},A,Bo Gray,F,1{n}:00,1{n}:50,CHEM 1,20," for n in range(3)]
    office.load(
        [f"MUS 1,A,Ada Lund,{NINE},MUSIC 1,21,21", *chemistry], ["MUSIC,1,20,", "CHEM,1,24,", "MAIN,1,47,"]
    )
    office.solve()
    assert office.places()["MUS 1"] == "MW 09:00 MAIN/1"


@pytest.mark.slow
def test_a_solve_is_stored_though_it_took_exactly_as_long_as_the_last(office, monkeypatch):
    monkeypatch.setattr(Budget, "elapsed", 0.0)
    office.load([f"MATH 1,A,Ida Brook,{NINE},OH 1,9,"], ["OH,1,30,", "OH,2,30,"])
    assert [office("solve", "--json").json["version"] for _ in range(2)] == [2, 3]
    office.table("preferences", "kind,who,level,days", "room,OH/1,never,MW")
    office.solve()
    assert (office.latest(), office.places()) == (4, {"MATH 1": "MW 09:00 OH/2"})


def test_classes_that_are_taught_together_leave_a_closed_room_together(office):
    classes = [f"MATH 1,A,Ida Brook,{NINE},OH 1,9,", "MATH 2,A,Ida Brook,MW,09:00,10:15,OH 1,9,"]
    office.load(classes, ["OH,1,30,", "OH,2,30,", "OH,3,30,"])
    assert office.solve() == (0, 0, 0, 0)
    assert set(office.places().values()) == {"MW 09:00 OH/1"}
    office.table("preferences", "kind,who,level,days", "room,OH/1,never,MW")
    assert office.solve() == (0, 0, 0, 0)
    assert set(office.places().values()) == {"MW 09:00 OH/2"}
    assert office("move", "MATH 1", "--room", "OH/3").status == 0
    assert set(office.places().values()) == {"MW 09:00 OH/3"}


@pytest.mark.parametrize(
    ("first", "second", "rooms"),
    [
        ("ART 1,A,Ada Lund,{},9,,Special Topics", "BIO 2,A,Bo Gray,{},9,,Special Topics", 2),
        ("ART 1,A,Ada Lund,{},9,,Drawing Plants", "BIO 2,A,Bo Gray,{},9,,Drawing Plants", 1),
        ("ENG 1,A,Ada Lund,{},19,19,Writing", "ENG 1,B,Bo Gray,{},19,17,Writing", 2),
        ("ENG 1,A,Ada Lund,{},19,8,Writing", "ENG 1,B,Bo Gray,{},19,7,Writing", 1),
        ("ENG 1,A,Ada Lund,{},19,19,Writing", "ENG 1,B,Ada Lund,{},19,17,Writing", 1),
    ],
)
def test_a_likeness_does_not_hide_a_double_booking(office, first, second, rooms):
    classes = [row.format(f"{NINE},H 1") for row in (first, second)]
    office.load(classes, ["H,1,20,", "H,2,40,"], f"{HEADINGS},Title")
    assert office.solve() == (0, 0, 0, 0)
    assert len(office.rows("select distinct room from meeting_schedule where is_latest")) == rooms


def test_a_professors_courses_that_await_a_room_get_one_but_parallel_sections_get_one_each(office):
    classes = [f"{name},Ida Brook,{NINE},TBA,9," for name in ("MATH 1,A", "STAT 2,A")]
    classes += [f"CHEM 1,{section},Bo Gray,F,09:00,09:50,TBA,9," for section in "AB"]
    office.load(classes, ["H,1,20,", "H,2,9,"])
    assert office.solve("--rooms-only") == (0, 0, 0, 0)
    assert office.places() == {
        "MATH 1": "MW 09:00 H/1",
        "STAT 2": "MW 09:00 H/1",
        "CHEM 1": "F 09:00 H/1 and F 09:00 H/2",
    }


@pytest.mark.parametrize("rooms", [["OH,1,30,", "OH,2,30,"], ["OH,2,30,", "OH,3,30,"]])
def test_classes_that_were_taught_together_last_year_share_a_room_again(office, ttdb, rooms):
    classes = [f"MATH 1,A,Ida Brook,{NINE},OH 1,9,", "MATH 2,A,Ida Brook,MW,09:00,10:15,OH 1,9,"]
    Path("last.csv").write_text("\n".join([HEADINGS, *classes]))
    ttdb("load", "last.csv", "--term", "OLD")
    office.load([row.replace("OH 1", "TBA") for row in classes], rooms)
    assert office.solve("--template", "OLD", "--rooms-only") == (0, 0, 0, 0)
    assert len(set(office.places().values())) == 1
    assert office("solve", "--template", "OLD", "--start", "random").status in (0, 3)


def test_a_sections_rows_keep_one_time_and_each_room_holds_its_part(office):
    office.load(
        [f"DAT 1,A,Ada Fenn,{NINE},ELM 1; ELM 2,50,,2x50"], ["ELM,1,30,", "ELM,2,30,"], f"{HEADINGS},pattern"
    )
    office.table("preferences", "kind,who,level,days", "professor,Ada Fenn,never,M")
    assert office.solve() == (0, 0, 0, 0)
    assert office.places() == {"DAT 1": "TR 09:00 ELM/1 and TR 09:00 ELM/2"}
    assert office("move", "DAT 1/A meeting 1", "--time", "TR 11:00").status == 0
    assert office.places() == {"DAT 1": "TR 11:00 ELM/1 and TR 11:00 ELM/2"}


def test_a_section_in_two_rooms_has_both_again_next_year(office, ttdb):
    office.load([f"DAT 1,A,Ada Fenn,{NINE},ELM 1; ELM 2,50,"], ["ELM,1,30,", "ELM,2,30,"])
    ttdb("rollover", "T", "NEXT")
    solved = ttdb("solve", "--term", "NEXT", "--json")
    assert (solved.status, solved.json["template"]["kept_time_and_room"]) == (0, 2)


def test_when_its_pattern_is_ruled_out_a_class_is_offered_another_of_the_same_minutes(office):
    others = [f"S{n} 1,A,,TR,09:30,10:45,H {n},9," for n in range(3)] + ["ODD 1,A,,T,19:00,21:30,H 0,9,"]
    office.load(["BIO 1,A,Ada Lund,MWF,09:00,09:50,H 0,9,", *others], [f"H,{n},9," for n in range(4)])
    office.table("preferences", "kind,who,level,days", "professor,Ada Lund,never,F")
    assert office.solve() == (3, 0, 1, 0)
    offered = [each["moved"][0]["after"] for each in office("suggest", "BIO 1", "--json").json["suggestions"]]
    assert {(place["days"], place["end"]) for place in offered} == {("TR", "10:45")}
    assert office("move", "BIO 1", "--time", "TR 9:30").status == 0
    assert office.solve("--from", office.latest()) == (0, 0, 0, 0)
    assert office.places()["BIO 1"] == "TR 09:30 H/3"


def test_classes_that_overlap_at_a_site_with_no_room_number_are_left_there(office):
    others = [f"S{n} 1,A,,TR,09:00,09:50,H {n},9," for n in range(3)]
    classes = [f"NUR 1,A,Ada Lund,{NINE},City Hospital,8,", f"MED 1,A,Bo Gray,{NINE},City Hospital,8,"]
    office.load([*classes, *others], [f"H,{n},9," for n in range(3)])
    loaded = office.places()
    assert office.solve() == (3, 0, 1, 0)
    assert office.places() == loaded


@pytest.mark.parametrize(
    ("first", "second", "is_meant"),
    [
        ("LAW 7,1,Ada Lund,{},9,,Defense,2031-09-08", "POL 7,A,Bo Gray,{},9,,Defense,2031-09-01", True),
        ("LAW 7,1,Ada Lund,{},9,,Defense,2031-09-08", "POL 7,A,Bo Gray,{},9,,Voting,2031-09-01", False),
        ("MBA 1,B,Ada Lund,{},70,69,Sales,2031-09-08", "MBA 2,B,Bo Gray,{},70,69,Debt,2031-09-01", True),
        ("MBA 1,B,Ada Lund,{},70,69,Sales,2031-09-08", "MBA 2,B,Bo Gray,{},70,68,Debt,2031-09-01", False),
    ],
)
def test_an_overlap_that_looks_meant_is_tolerated(office, first, second, is_meant):
    classes = [row.format(f"{NINE},H 1") + ",2031-12-05" for row in (first, second)]
    office.load(classes, ["H,1,80,", "H,2,80,"], f"{HEADINGS},Title,Start Date,End Date")
    assert office.solve() == ((3, 0, 1, 0) if is_meant else (0, 0, 0, 0))


def test_a_cohorts_courses_take_turns_in_its_room(office):
    classes = [f"MBA {n},S{n},Prof {'ABCD'[n]},MW,09:00,1{n}:00,H 1,75,7{n}" for n in range(4)]
    office.load(classes, [f"H,{n},80," for n in range(4)])
    assert office.solve() == (3, 0, 6, 0)


def test_last_years_buildings_are_learnt_shown_and_loaded_back(office, ttdb):
    last = [
        f"{code} {n},A,,F,1{n}:00,1{n}:50,{room},20,"
        for code, room in (("MUS", "HALL 1"), ("BIO", "SCI 1"))
        for n in range(3)
    ]
    Path("last.csv").write_text("\n".join([HEADINGS, *last]))
    ttdb("load", "last.csv", "--term", "OLD")
    Path("this.csv").write_text(
        "\n".join([HEADINGS, f"MUS 7,A,,{NINE},TBA,20,", "BIO 7,A,,T,09:00,09:50,TBA,20,"])
    )
    office("load", "this.csv")
    assert "ttdb export --term OLD" in office("solve", "--template", "OLD").err
    assert "HALL" in office("infer", "--template", "OLD", "--out", "learnt").out
    expected = {"MUS 7": "MW 09:00 HALL/1", "BIO 7": "T 09:00 SCI/1"}

    office.load(Path("this.csv").read_text().splitlines()[1:], ["HALL,1,40,", "SCI,1,20,"])
    office.solve("--template", "OLD", "--rooms-only")
    assert office.places() == expected
    office("move", "MUS 7", "--room", "SCI/1")
    assert {"unusual_building", "unusual_room"} <= set(
        office("explain", "MUS 7", "--json").json["meetings"][0]["breakdown"]
    )

    assert office("load", "learnt", "--force").status == 0
    assert office("infer", "--template", "OLD", "--json").json["buildings"] == []
    office.solve("--rooms-only")
    assert office.places() == expected

import gzip

import pytest

from tests.builders import at, room_key
from tests.readers import read_problem, read_solution
from ttdb.db import open_database
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.term import Competition, Section
from ttdb.services.load import load

PROBLEM = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE problem SYSTEM "format.dtd">
<problem name="tiny" nrDays="7" slotsPerDay="288" nrWeeks="3">
  <optimization time="2" room="1" distribution="10" student="5"/>
  <rooms>
    <room id="1" capacity="20"><travel room="2" value="3"/></room>
    <room id="2" capacity="9"><unavailable days="0000100" start="96" length="24" weeks="011"/></room>
  </rooms>
  <courses><course id="7"><config id="4">
    <subpart id="5"><class id="1" limit="20">
      <room id="1" penalty="0"/><room id="2" penalty="4"/>
      <time days="1010000" start="108" length="10" weeks="110" penalty="3"/>
      <time days="1010000" start="108" length="20" weeks="110" penalty="0"/>
    </class></subpart>
    <subpart id="6"><class id="2" limit="5" parent="1" room="false">
      <time days="1000000" start="120" length="12" weeks="111" penalty="0"/>
    </class></subpart>
  </config></course></courses>
  <distributions>
    <distribution type="MinGap(6)" penalty="2"><class id="1"/><class id="2"/></distribution>
    <distribution type="MaxBreaks(1,4)" required="true"><class id="2"/><class id="1"/></distribution>
  </distributions>
  <students><student id="3"><course id="7"/></student></students>
</problem>"""
SOLUTION = """<solution name="tiny">
  <class id="1" days="1010000" start="108" weeks="110" room="2"><student id="3"/></class>
  <class id="2" days="1000000" start="120" weeks="111"><student id="3"/></class>
</solution>"""
FIRST, SECOND = SectionKey("7", "1"), SectionKey("7", "2")


@pytest.fixture
def save(tmp_path):
    def save(text, name="problem.xml"):
        (tmp_path / name).write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
        return tmp_path / name

    return save


def test_a_problem_is_a_term_in_minutes(save):
    term = read_problem(save(PROBLEM, "problem.xml.gz"))

    assert (term.code, term.competition) == ("tiny", Competition(2, 1, 10, 5))
    assert (term.start_date.weekday(), (term.end_date - term.start_date).days) == (0, 20)
    assert term.distances == {("1", "2"): 15}
    assert term.preferences == [Preference("room", "2/2", "never", at("F 08:00-10:00")._replace(weeks=0b110))]
    assert term.sections[SECOND] == Section("6", "1", "4", 5)
    assert term.meetings[MeetingKey(*FIRST)].room_options == ((room_key("1/1"), 0), (room_key("2/2"), 4))
    assert term.meetings[MeetingKey(*SECOND)].room_type == "none"
    assert term.rules == [
        Rule("MinGap", (FIRST, SECOND), (30,), 2),
        Rule("MaxBreaks", (SECOND, FIRST), (1, 20)),
    ]
    assert term.requests == {("3", "7"): "required"}


def test_a_solution_means_the_first_time_that_matches(save):
    schedule = read_solution(save(SOLUTION, "solution.xml"), read_problem(save(PROBLEM)))

    assert schedule.placements[MeetingKey(*FIRST)] == (at("MW 09:00-09:50")._replace(weeks=0b011), ("2", "2"))
    assert schedule.placements[MeetingKey(*SECOND)].room is None
    assert schedule.enrollments == {("3", "7"): ("1", "2")}


def test_a_solution_loads_with_its_problem_or_later_but_only_once(save, tmp_path):
    problem, solution = save(PROBLEM), save(SOLUTION, "solution.xml")
    with open_database(tmp_path / "ttdb.sqlite") as db:
        with pytest.raises(InputError, match="tiny"):
            load(db, [solution])
        versions = [load(db, paths).version for paths in ([problem], [solution], [solution, problem])]

        assert versions == [None, 1, None]
        assert db.read_version("tiny").info.cost == 2 * 3 + 1 * 4 + 10 * 2


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('SYSTEM "format.dtd"', '[<!ENTITY word "many words">]', "declares XML entities"),
        ("</problem>", "", "not well-formed"),
        ('limit="5"', 'limit="five"', "needs a whole number"),
        ('parent="1"', 'parent="9"', "has the parent '9'"),
        ('<class id="2" limit', '<class id="1" limit', "listed twice"),
        ("MinGap(6)", "MinGaps(6)", "Did you mean 'MinGap'"),
        ('weeks="011"', 'weeks="0111"', "at most 3 0s and 1s"),
    ],
)
def test_a_faulty_problem_is_refused(save, old, new, expected):
    with pytest.raises(InputError, match=expected):
        read_problem(save(PROBLEM.replace(old, new)))


def test_a_solution_of_another_problem_is_refused(save):
    with pytest.raises(InputError, match="doesn't offer"):
        read_solution(save(SOLUTION.replace("108", "109"), "solution.xml"), read_problem(save(PROBLEM)))


@pytest.mark.parametrize("name", ["wbg-fal10", "tg-fal17", "lums-spr18", "yach-fal17"])
def test_known_solutions_score_the_cost_in_their_names(shared, tmp_path, name):
    folder = shared / "data" / "itc2019"
    solutions = sorted((folder / "solutions").glob(f"{name}.*"))
    with open_database(tmp_path / "ttdb.sqlite") as db:
        report = load(db, [folder / f"{name}.xml.gz", *solutions])

    assert solutions
    assert [(info.hard, info.cost) for info in report.imported] == [
        (0, int(path.name.split(".")[1])) for path in solutions
    ]

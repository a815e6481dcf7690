import csv
from collections import defaultdict

from tests.builders import placement
from tests.readers import read_term_folder
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import Schedule
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score


def rows(path):
    return csv.DictReader(path.read_text(encoding="utf-8").splitlines())


def test_a_real_schedule_breaks_no_hard_rule_and_meets_every_request(shared):
    folder = shared / "data" / "virginia"
    placements = {
        MeetingKey(row["course"], row["section"], int(row["meeting"])): placement(
            "{days} {start}-{end}".format(**row), "{building}/{room}".format(**row)
        )
        for row in rows(folder / "as-taught" / "placements.csv")
    }
    seats = defaultdict(list)
    for row in rows(folder / "as-taught" / "enrollments.csv"):
        seats[RequestKey(row["student"], row["course"])].append(row["section"])
    schedule = Schedule(placements, {request: tuple(sorted(codes)) for request, codes in seats.items()})

    result = score(Instance(read_term_folder(folder / "fall2019")), schedule)

    assert (result.meetings, result.placed, result.requests) == (4196, 4196, 93_808)
    assert [violation for violation in result.violations if violation.level != "soft"] == []
    assert (result.hard, result.unmet) == (0, {})

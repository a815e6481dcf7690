"""The scheduler's dashboard."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.term import Professor, Student
from ttdb.site import usage
from ttdb.site.charts import annealing_curve
from ttdb.site.edition import Edition, Link, natural
from ttdb.site.listings import Listing
from ttdb.site.pages import Pages

_FILL_BANDS = ("Under 20%", "20–39%", "40–59%", "60–79%", "80–100%", "Over 100%")


class SeatFill(NamedTuple):
    taken: int
    offered: int
    classes_by_band: list[tuple[str, int]]


class Shortfall(NamedTuple):
    course: Link
    unmet: int
    required: int
    commonest_reason: str


def dashboard(pages: Pages) -> bytes:
    edition, listings = pages.edition, pages.listings
    version, term = edition.version, edition.term
    score, placed = version.score, listings.of(version.schedule.placements)
    earlier = edition.previous.term if edition.previous else term
    earlier_costs = edition.previous.score.breakdown if edition.previous else {}
    return pages.render(
        "office.html",
        info=version.info,
        score=score,
        to_be_arranged=len(term.meetings.keys() - version.schedule.placements.keys() - score.unplaced.keys()),
        unplaced=[(listings[key], reason) for key, reason in sorted(score.unplaced.items())],
        broken=[violation for violation in score.violations if violation.level == "hard"],
        shortfalls=_shortfalls(edition),
        costs=[
            (name, cost, cost - earlier_costs.get(name, 0))
            for name, cost in sorted(score.breakdown.items(), key=lambda item: (-item[1], item[0]))
        ],
        rooms=len(term.rooms),
        heat=usage.rooms_by_hour(placed, edition.term.week_start),
        fill=_seat_fill(edition, placed),
        curve=annealing_curve(version.trace),
        changes=edition.changes,
        describe=edition.describe,
        professors=_named(edition.changes.professors, earlier.professors | term.professors),
        students=_named(edition.changes.students, earlier.students | term.students),
        links=sum(not student.anonymous for student in term.students.values()),
    )


def _shortfalls(edition: Edition) -> list[Shortfall]:
    """The courses with unmet requests, worst first."""
    by_course = grouped((key.course, (key, why)) for key, why in sorted(edition.version.score.unmet.items()))
    shortfalls = [
        Shortfall(
            edition.course(course),
            unmet=len(reasons),
            required=sum(
                edition.term.requests.get(request, "required") == "required" for request, _ in reasons
            ),
            commonest_reason=Counter(why for _, why in reasons).most_common(1)[0][0],
        )
        for course, reasons in by_course.items()
    ]
    return sorted(shortfalls, key=lambda each: (-each.unmet, each.course))


def _seat_fill(edition: Edition, placed: list[Listing]) -> SeatFill:
    """Class sizes against the seats of their rooms, where both are known."""
    term, placements = edition.term, edition.version.schedule.placements
    taken = offered = 0
    bands: Counter[int] = Counter()
    for listing in placed:
        room = placements[listing.key].room
        seats = term.rooms[room].capacity if room else None
        size = sum(term.sections[key.section_key].size for key in listing.together)
        if seats and size:
            taken, offered = taken + size, offered + seats
            bands[5 if size > seats else min(4, 5 * size // seats)] += 1
    return SeatFill(taken, offered, [(name, bands[band]) for band, name in enumerate(_FILL_BANDS)])


def _named(codes: Iterable[str], known: Mapping[str, Professor | Student]) -> list[Link]:
    people = (Link(known[code].name or code, detail=code if known[code].name else "") for code in codes)
    return sorted(people, key=lambda person: (natural(person.text), person.detail))

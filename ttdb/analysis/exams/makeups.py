"""The students who need a make-up exam."""

from ttdb.model.exams import ExamVersion, Makeup
from ttdb.model.grouping import grouped


def find_makeups(version: ExamVersion) -> list[Makeup]:
    """The fewest make-ups that leave each student one exam at a time and two a day.

    Of exams at once the smallest is kept, since a larger one's make-up serves more students. Of a day's, the
    first and the last are kept.
    """
    exams, found = version.exams, []
    sittings = grouped(
        ((student, place.period.day), (place.period, code))
        for code, place in version.places.items()
        for student in exams[code].students
    )
    for (student, _), own in sorted(item for item in sittings.items() if len(item[1]) > 1):
        kept = []
        for _, codes in sorted(grouped(own).items()):
            first, *others = sorted(codes, key=lambda code: (exams[code].size, code))
            found += [Makeup(student, code, "two at once", (first,)) for code in others]
            kept.append(first)
        found += [Makeup(student, code, "three in a day", (kept[0], kept[-1])) for code in kept[1:-1]]
    return found

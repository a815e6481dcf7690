"""How the columns of the codes and titles of classes bear on each other and on the rest."""

from collections import Counter
from itertools import pairwise

from ttdb.loaders.columns.likeness import LIKENESS, NEVER
from ttdb.loaders.columns.profile import joined
from ttdb.loaders.columns.relations.common import (
    COURSE,
    Fields,
    between,
    courses_of,
    determines,
    follows,
    naming_column,
    relation,
)
from ttdb.loaders.parsers.values import fold


@relation("", COURSE)
def _a_class_needs_a_course(fields: Fields) -> float:
    # Tables begin with what a row is about.
    naming = naming_column(fields)
    return 4 - 0.1 * min(naming.index, 15) if naming else 0


@relation("subject number")
def _a_number_follows_its_subject(fields: Fields) -> float:
    subject, number = fields["subject"], fields["number"]
    courses = [course for course in joined(subject, number) if course]
    repeats = len(courses) - len(set(courses))
    neighbours = sum(one == other for one, other in pairwise(courses))
    in_order = between(neighbours / repeats, (0.4, -0.3), (0.9, 1.2)) if repeats > 1 else 0
    if abs(number.index - subject.index) > 2 and LIKENESS["subject"](subject) == NEVER:
        return -8  # the subject is the course's name
    return follows(subject, number, 3) - 1.5 + in_order - 3 * (number.variety > 0.95 and number.length > 4)


@relation("subject course", "number")
def _a_course_begins_with_its_subject(fields: Fields) -> float:
    pairs = list(zip(fields["subject"].cells, fields["course"].cells, strict=True))
    is_prefix = sum(course.startswith(subject) for subject, course in pairs) > 0.9 * len(pairs)
    return 0 if is_prefix or "number" in fields else NEVER


@relation("course course_section")
def _a_section_repeats_its_course(fields: Fields) -> float:
    pairs = list(zip(fields["course"].cells, fields["course_section"].cells, strict=True))
    shared = sum(fold(one)[:4] == fold(other)[:4] for one, other in pairs)
    return -2 if shared > 0.8 * len(pairs) else NEVER


@relation("title", COURSE)
def _a_course_has_one_title(fields: Fields) -> float:
    courses, title = courses_of(fields), fields["title"]
    one_title = determines(courses, title.cells, (0.5, -4), (0.9, 2.5))
    its_own = determines(title.cells, courses, (0.3, -3), (0.75, 1))
    return one_title + its_own + follows(naming_column(fields), title, 1)


@relation("class_id", f"{COURSE} title")
def _a_key_is_of_one_course(fields: Fields) -> float:
    key, courses = fields["class_id"], courses_of(fields)
    if not courses:
        return NEVER
    of_one_course = determines(key.cells, courses, (0.8, -8), (0.95, 0.5))
    # A course's own key is the same for all its sections.
    of_one_section = determines(courses, key.cells, (0.7, 1), (1, -3.5))
    return of_one_course + of_one_section - 6 * (key.distinct < 0.9 * len(set(courses)))


@relation("section", f"{COURSE} class_id")
def _sections_are_counted_within_a_course(fields: Fields) -> float:
    section, courses = fields["section"], courses_of(fields)
    if not courses or "course_section" in fields:
        return -3
    keys = list(zip(courses, section.cells, strict=True))
    firsts = Counter(dict(reversed(keys)).values())
    starts_alike = sum(count for _, count in firsts.most_common(1 + len(firsts) // 8)) / firsts.total()
    score = between(starts_alike, (0.15, -1), (0.6, 1)) + follows(naming_column(fields), section, 1.5)
    score += between(len(set(keys)) / len(keys), (0.3, -1), (0.9, 0.5))
    score += determines(courses, section.cells, (0.6, 0.5), (1, -1.5))
    if key := fields.get("class_id"):
        both = min(len(set(keys)), key.distinct) / len(set(zip(keys, key.cells, strict=True)))
        score += (
            between(both, (0.8, -5), (0.98, 1)) * max(0, 1 - len(set(courses)) / (key.distinct + 1)) ** 0.3
        )
    return score


@relation("term", COURSE)
def _a_term_is_no_part_of_a_course(fields: Fields) -> float:
    term = fields["term"]
    return -4 if term.distinct > 1 and term.variety > 0.3 else 0

"""What an export's kinds of class mean: which sections are alternatives, and which go together."""

import re
from collections import Counter, defaultdict
from functools import lru_cache

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.parsers.values import fold, is_missing, parse_mark
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey

LECTURE, LAB, STUDIO = "lecture", "lab", "studio"

# Kinds that a student takes beside a course's main class, rather than in its place.
_COMPANIONS = {
    LAB: r"(lab|lb)(oratory)?\d?|la|b|(computer|science)lab",
    "discussion": r"d|di|dis|disc|dsc|discussion(section)?",
    "recitation": r"r|rec|rct|recit(ation)?",
    "tutorial": r"tu|tut(orial)?",
    "clinical": r"cln|cli|clin\d?|clinic(al)?",
    "practicum": r"pra|prac|practicum|practical",
    STUDIO: r"st|std|sto|stu|studio",
    "workshop": r"wks|wksp|workshop",
    "drill": r"drl|drill",
    "quiz": r"qz|quiz",
}
_MAIN = {
    LECTURE: r"c|l|le|lec|lect|lecture|onl|online|web|hyb\w*|remote?|cyber",
    "seminar": r"se|sem|seminar",
    "independent study": r"is|in|ind|indp|independentstudy",
}


@lru_cache(maxsize=1024)
def kind_of(text: str) -> str:
    """A kind of class's standard name, so that `LEC` and `Lecture` are the same in every year's export."""
    for kind, spellings in (_COMPANIONS | _MAIN).items():
        if re.fullmatch(spellings, fold(text)):
            return kind
    return "" if is_missing(text) else text.lower()


def name_kinds(records: list[MeetingRecord]) -> None:
    counts = Counter(fold(record.kind) for record in records)
    # `L` is a lecture, unless lectures have another name.
    l_is_lab = counts["l"] and any(kind_of(text) == LECTURE for text in counts if text in ("c", "le", "lec"))
    for record in records:
        record.kind = LAB if l_is_lab and fold(record.kind) == "l" else kind_of(record.kind)


def find_components(sections: dict[SectionKey, list[MeetingRecord]]) -> dict[SectionKey, tuple[str, str]]:
    """The component and parent of each section. Main kinds, such as seminar and lecture, are one."""
    by_course: dict[str, dict[SectionKey, str]] = defaultdict(dict)
    for key, records in sections.items():
        kinds = [record.kind for record in records]
        by_course[key.course][key] = next((kind for kind in kinds if kind not in _COMPANIONS), kinds[0])
    found: dict[SectionKey, tuple[str, str]] = {}
    for kinds_of in by_course.values():
        if sections[next(iter(kinds_of))][0].row.table.has("whole_class"):
            found |= {key: (_stated_component(sections[key][0]), "") for key in kinds_of}
            continue
        main = Counter(sorted(kind for kind in kinds_of.values() if kind not in _COMPANIONS))
        links = {key: sections[key][0].row.text("link") for key in kinds_of}
        linked = grouped((links[key], key.section) for key, kind in kinds_of.items() if kind in main)
        for key, kind in kinds_of.items():
            parents = [] if is_missing(links[key]) else linked[links[key]]
            if kind in main:
                found[key] = main.most_common(1)[0][0], ""
            else:
                found[key] = kind, parents[0] if len(parents) == 1 else ""
    return found


def _stated_component(record: MeetingRecord) -> str:
    """What the whole class attends has no alternative. The groups of one kind are each other's."""
    is_for_all = record.row.get("whole_class", parse_mark)
    return f"{record.kind} {record.section}".strip() if is_for_all else record.kind

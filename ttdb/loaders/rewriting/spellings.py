"""How a column spells days, times and rooms: as its other rows do, or in the style that fits them best."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Generic, TypeVar

from ttdb.loaders.parsers.days import DAY_NAMES
from ttdb.model.keys import RoomKey
from ttdb.model.term import Building
from ttdb.model.times import MINUTES_PER_DAY, bits

V = TypeVar("V", bound=Hashable)

_DAY_WORDS = [
    list("MTWRFSU"),
    list("MTWHFSU"),
    *(f"M {tuesday} W Th F {saturday} Su".split() for tuesday in ("T", "Tu") for saturday in ("Sa", "S")),
    *([name.title()[:length] for name in DAY_NAMES] for length in (2, 3, 9)),
    *(f"Mon Tues Wed {thursday} Fri Sat Sun".split() for thursday in ("Thur", "Thurs")),
]
_CASES: tuple[Callable[[str], str], ...] = (str, str.upper, str.lower)


class Spellings(Generic[V]):
    """The spellings that one column has for each value. A value that it lacks is written in its style."""

    def __init__(
        self, styles: Callable[[Mapping[V, str]], Sequence[Callable[[V], str]]] = lambda _: ()
    ) -> None:
        self._styles = styles
        self._seen: dict[V, Counter[str]] = defaultdict(Counter)
        self._style: Callable[[V], str] | None = None

    def add(self, value: V, text: str) -> None:
        self._seen[value][text] += 1

    def known(self) -> dict[V, str]:
        return {value: texts.most_common(1)[0][0] for value, texts in self._seen.items()}

    def spell(self, value: V) -> str:
        if value in self._seen:
            return self._seen[value].most_common(1)[0][0]
        self._style = self._style or max(self._styles(self.known()), key=self._fit)
        return self._style(value)

    def _fit(self, style: Callable[[V], str]) -> int:
        return sum(style(value) in texts for value, texts in self._seen.items())


def day_styles(known: Mapping[int, str]) -> list[Callable[[int], str]]:
    """Ways to write days, in English or in the column's own words. The most usual come first."""

    def listed(words: list[str], separator: str, week: Sequence[int], days: int) -> str:
        return separator.join(words[day] for day in week if days >> day & 1)

    def in_places(words: list[str], filler: str, week: Sequence[int], days: int) -> str:
        return "".join(words[day] if days >> day & 1 else filler for day in week)

    spelt = [*(list(map(case, words)) for case in _CASES for words in _DAY_WORDS), _own_words(known)]
    weeks, separators = (range(7), (6, *range(6))), ("", " ", ", ", ",", "/", "-", "; ", ";", " / ", " & ")
    # A column that only ever has one day doesn't show its separator, and words need one.
    lists = [(w, s) for w in spelt for s in (separators if len(w[0]) < 3 else (", ", *separators))]
    marks = [[letter + gap for letter in "MTWRFSU"] for gap in ("", " ")] + [["1"] * 7, ["Y"] * 7]
    return [
        *(partial(listed, words, separator, week) for week in weeks for words, separator in lists),
        *(partial(in_places, *each) for each in product(marks, " -_.*0N", (*weeks, range(5), range(6)))),
    ]


def _own_words(known: Mapping[int, str]) -> list[str]:
    """The column's word for each day, whatever its language. A day that it never has gets a mark of doubt."""
    words = ["?"] * 7
    for days, text in sorted(known.items(), key=lambda each: -each[0].bit_count()):
        for form in (r"\w+\.?", r"\w[a-zà-ÿ]*"):
            if len(found := re.findall(form, text)) == days.bit_count():
                for day, word in zip(bits(days), found, strict=True):
                    words[day] = word
                break
    return words


def clock_styles(_known: Mapping[int, str]) -> list[Callable[[int], str]]:
    def written(halves: tuple[str, str] | None, width: int, mark: str, tail: str | None, minutes: int) -> str:
        hour, minute = divmod(minutes if minutes <= MINUTES_PER_DAY else minutes - MINUTES_PER_DAY, 60)
        past = "" if tail is None and not minute else f"{mark}{minute:02}{tail or ''}"
        if halves is None:
            return f"{hour:0{width}}{past}"
        return f"{hour % 12 or 12:0{width}}{past}{halves[hour // 12 % 2]}"

    def as_fraction(minutes: int) -> str:
        return repr(minutes / MINUTES_PER_DAY)

    suffixes = [
        (case(f"{space}a{ending}"), case(f"{space}p{ending}"))
        for ending, space, case in product(("m", "", ".m."), ("", " "), _CASES[:2])
    ]
    # A tail of None leaves out the minutes of a whole hour.
    tails = ("", ":00", "00", ".0", ":00.000", ".00.000000", None)
    forms = product((None, *suffixes, ("", "")), (2, 1), (":", "", ".", "h"), tails)
    return [*(partial(written, *form) for form in forms), as_fraction]


def half_styles(_known: Mapping[int, str]) -> list[Callable[[int], str]]:
    """Ways to mark the morning (0), a class over noon (1) and the afternoon (2)."""
    marks = product(("{}m", "{}", "{}.m."), _CASES[1:])
    return [[case(form.format(half)) for half in "app"].__getitem__ for form, case in marks]


def length_styles(_known: Mapping[int, str]) -> list[Callable[[int], str]]:
    forms = (
        "{all}",
        "{all} min",
        "{hours}:{past:02}",
        "{hours:02}:{past:02}",
        "{hours}h{past:02}",
        "{share:g}",
    )

    def written(form: str, minutes: int) -> str:
        return form.format(all=minutes, hours=minutes // 60, past=minutes % 60, share=minutes / 60)

    return [partial(written, form) for form in forms]


def spell_room(
    room: RoomKey, known: Mapping[RoomKey, str], buildings: Mapping[str, Building], bare: str
) -> str:
    """A room as a column would have it, from the rooms that it has. `bare` serves if it shows no pattern."""
    if room in known:
        return known[room]
    # A room of the same building shows how that building is written.
    neighbours = {key: text for key, text in known.items() if key.building == room.building}
    forms: Counter[str] = Counter()
    for key, text in (neighbours or known).items():
        before, number, after = text.rpartition(key.room)
        rest = f"{before}\0{after}" if number else text
        if not neighbours:
            names = [buildings.get(each.building, Building()).name for each in (key, room)]
            if names[0] and names[0] in rest:
                rest = rest.replace(names[0], names[1] or room.building, 1)
            elif key.building in rest:
                rest = rest.replace(key.building, room.building, 1)
            elif rest != "\0":
                continue
        forms[rest.replace("\0", room.room)] += 1
    return (
        room.room
        if room.is_named_place and not neighbours
        else max(forms, key=forms.__getitem__, default=bare)
    )

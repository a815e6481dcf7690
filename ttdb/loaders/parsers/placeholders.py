"""The words that stand in a cell for nobody, nowhere and no time."""

import re
from functools import lru_cache

from ttdb.loaders.parsers.values import fold, is_missing

_UNDECIDED = r"tb[adc]|tobe(announced|determined|assigned|confirmed|decided|named|hired)|unassigned|unknown"
_UNDECIDED += r"|(por|a|sin)(definir|asignar|determin[ae]r|confirm[ae]r|designar)"
_ARRANGED = r"arr|arrg|arrngd?|(tobe|by|as|hours|time)?arrange(d|ment)|byapp(t|ointment)|varies|various"
_ARRANGED += r"|nv|nachvereinbarung"
_REMOTE = r"online|onln|remote(ly)?|virtual|webbased|zoom|internet|asynch?(ronous)?|offcampus|offsite"
_REMOTE += (
    r"|enlinea|enligne|adistancia|adistance|distanciel|remoto|virtuell?e?|uzaktan|msteams|microsoftteams"
)

_NO_TIME = re.compile(rf"(days?|times?)?({_UNDECIDED}|{_ARRANGED}|{_REMOTE}|web|doesnotmeet|nomeetings?)+")
_NOBODY = re.compile(
    rf"(the|department|dept)?(staff|faculty|instructor|adjunct|{_UNDECIDED}|{_ARRANGED}|vacant|pending|nn)+"
    r"\d*|noinstructor(assigned)?|not(yet)?assigned"
)
_NO_ROOM_YET = re.compile(
    rf"(room|location|building)?({_UNDECIDED}|pending)+0*|(noroom|not|notyet)assigned|needs?room|roomneeded"
)
_NO_ROOM = re.compile(
    rf"({_ARRANGED}|{_REMOTE}|web|www|onl|distance(learning|education|ed)?|off(ice)?|(off|on)(cmps?|camp(us)?)"
    r"|(faculty|instructors?|dept)office|noroom(needed|required)?|(study)?abroad|(at)?home"
    r"|(contact|see|consult)(the)?(department|dept|instructor|notes?|syllabus|advisor))+"
)
_ROOM_WORDS = re.compile(r"room|hall|lab|studio|theat|audit|gym|pool|court|field|chapel|library|lounge", re.I)
_PREMISES = re.compile(r"\b(lab|laboratory|studio|hall|building|bldg|cent(er|re)|suite|theat(er|re))\b", re.I)
_CANCELLED = re.compile(
    r"\W*(class |section )?(cancell?ed|canc|cncl|cxl)( section| class)?\s*([^\w\s].*)?", re.I
)


@lru_cache(maxsize=2**14)
def is_no_time(text: str) -> bool:
    return is_missing(text) or _is_all(_NO_TIME, text)


@lru_cache(maxsize=2**14)
def is_nobody(text: str) -> bool:
    return is_missing(text) or not fold(text) or _is_all(_NOBODY, re.sub(r"\W[A-Z]\.?$", "", text))


@lru_cache(maxsize=2**14)
def is_room_undecided(text: str) -> bool:
    return is_missing(text) or _is_all(_NO_ROOM_YET, text)


@lru_cache(maxsize=2**14)
def is_remote(text: str) -> bool:
    """Whether one of the words says so, as in `Web-Based Course`."""
    words = [fold(word) for word in re.split(r"\W+", text)]
    pairs = map(str.__add__, words, words[1:])
    return any(re.fullmatch(_REMOTE, word) for word in (*words, *pairs))


@lru_cache(maxsize=2**14)
def is_nowhere(text: str) -> bool:
    """Whether the place is no room of the campus. `Remote Sensing Lab 12` is one, and `ONLINE 1` is not."""
    if any(map(str.isdigit, text)):
        return bool(re.fullmatch(rf"({_REMOTE}|arr)\d+", fold(text)))
    return _is_all(_NO_ROOM, text) or is_remote(text)


def has_room_word(text: str) -> bool:
    return bool(_ROOM_WORDS.search(text))


@lru_cache(maxsize=2**14)
def may_be_premises(text: str) -> bool:
    """Whether a place that sounds remote may be real, as `Virtual Reality Lab` may."""
    return (
        bool(_PREMISES.search(text))
        and len(re.findall(r"[^\W\d]{2,}", text)) > 2
        and not re.search(r"[(/]| - ", text)
    )


@lru_cache(maxsize=2**14)
def is_cancelled(text: str) -> bool:
    return bool(_CANCELLED.fullmatch(text))


def _is_all(pattern: re.Pattern[str], text: str) -> bool:
    return len(text) < 60 and bool(pattern.fullmatch(fold(text)))

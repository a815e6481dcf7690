"""What a solve came to, in plain words."""

from collections import Counter

from ttdb.model.changes import Changes
from ttdb.model.plurals import counted, some
from ttdb.model.schedule import Score
from ttdb.services.browsing.kinds import kind_name
from ttdb.services.differences import lasting_costs


def verdict(before: Score, after: Score, changes: Changes, *, is_repair: bool, is_fresh: bool) -> str:
    """Why nothing moved, or why the cost rose. Empty if the figures speak for themselves."""
    rises = Counter(lasting_costs(after.breakdown))
    rises.subtract(lasting_costs(before.breakdown))
    if not changes.meetings and not changes.dates:
        said = _why_nothing_moved(after, is_repair, is_fresh), _seats(changes) or _repriced(rises)
        return " ".join(filter(None, said))
    gains = (
        (_conflicts(before) - _conflicts(after), "mends", "conflict"),
        (len(before.unplaced) - len(after.unplaced), "places", "more meeting"),
    )
    won = [f"{verb} {counted(count, noun)}" for count, verb, noun in gains if count > 0]
    if rises.total() <= 0 or not won:
        return ""
    most = [f"“{kind_name(kind)}”" for kind, _ in (+rises).most_common(2)]
    return (
        f"It {' and '.join(won)}. That comes before the cost, which rose mostly under {' and '.join(most)}."
    )


def _why_nothing_moved(score: Score, is_repair: bool, is_fresh: bool) -> str:
    left = ((_conflicts(score), "conflict"), (len(score.unplaced), "unplaced meeting"))
    if stuck := [counted(count, noun) for count, noun in left if count]:
        return (
            f"No class moved, because no move was found that would mend the {' and '.join(stuck)}. "
            "The page “Check” says if the data is at fault."
        )
    if is_repair:
        return "No class moved, because a repair moves only what it must, and there was nothing to mend."
    if is_fresh:
        return "No class moved, because nothing better was found. A longer search may find something."
    return (
        "No class moved, because no move would gain enough to be worth the change. "
        "With “Plan anew”, a class moves for any gain."
    )


def _repriced(rises: Counter[str]) -> str:
    """Why one schedule has two costs. A room of guessed size, say, costs a class only when it moves in."""
    if not rises.total():
        return ""
    kinds = some([f"“{kind_name(kind)}”" for kind, rise in rises.items() if rise])
    return (
        f"The schedule is the same. Its cost differs under {kinds} only because it was priced again, "
        "by today's data and from where this solve began."
    )


def _seats(changes: Changes) -> str:
    return f"Sections changed for {counted(len(changes.students), 'student')}." if changes.students else ""


def _conflicts(score: Score) -> int:
    return score.hard + len(score.tolerated)

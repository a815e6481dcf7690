"""How two schedules differ, as figures and as a list. Neither names a student."""

from collections.abc import Mapping
from dataclasses import replace

from ttdb.model.changes import Changes
from ttdb.model.departures import Causes, departs, overrides
from ttdb.model.lists import DataList, ListValue
from ttdb.model.schedule import Score
from ttdb.model.term import Term

_CHANGES = {
    "time": "New time",
    "room": "New room",
    "dates": "New dates",
    "added": "Placed",
    "dropped": "Removed",
}
# These measure from where a search started, so they say nothing about which schedule is better.
_OF_LEAVING = ("changed_", "moved_", "time_shift")


def difference_list(changes: Changes, title: str) -> DataList:
    rows = [
        _row(key, _CHANGES[kind], old or "", new or "") for key, (kind, old, new) in changes.meetings.items()
    ]
    rows += [
        _row(key, f"Only on {day}", old or "cancelled", new or "cancelled")
        for (key, day), (old, new) in changes.dates.items()
    ]
    return DataList(title, ["class", "change", "was", "now"], rows, if_empty="No class has moved.")


def with_reasons(differences: DataList, changes: Changes, term: Term, causes: Causes) -> DataList:
    """The list, with why each class moved. A cause explains only a move from the source's place."""
    reasons = {}
    for key, (_, old, new) in changes.meetings.items():
        if old and new and (meeting := term.meetings.get(key)):
            if not departs(meeting, new):
                reasons[str(key)] = "the student system has it there"
            elif key in causes and not overrides(meeting, *old):
                reasons[str(key)] = causes[key].reason
    if not reasons:
        return differences
    rows = [row | {"why": reasons.pop(str(row["class"]), "")} for row in differences.rows]
    return replace(differences, columns=[*differences.columns, "why"], rows=rows)


def compared_figures(
    before: Score | None, after: Score, changes: Changes
) -> dict[str, tuple[int | None, int]]:
    old = _figures(before) if before else {}
    figures = {name: (old.get(name), value) for name, value in _figures(after).items()}
    if before:
        figures["New times"] = None, len(changes.of_kind("time"))
        figures["New rooms only"] = None, len(changes.of_kind("room"))
        figures["Professors affected"] = None, len(changes.professors)
        if after.requests:
            figures["Students affected"] = None, len(changes.students)
    return figures


def lasting_costs(breakdown: Mapping[str, int]) -> dict[str, int]:
    """The parts of a cost that can be compared between any two schedules."""
    return {name: cost for name, cost in breakdown.items() if not name.startswith(("unplaced", *_OF_LEAVING))}


def cost_less_changes(breakdown: Mapping[str, int]) -> int:
    return sum(lasting_costs(breakdown).values())


def _figures(score: Score) -> dict[str, int]:
    figures = {"Unplaced": len(score.unplaced), "Conflicts": score.hard + len(score.tolerated)}
    if score.requests:
        figures["Requests not met"] = len(score.unmet)
    return figures | {"Cost less changes": cost_less_changes(score.breakdown)}


def _row(*values: object) -> dict[str, ListValue]:
    return dict(zip(("class", "change", "was", "now"), map(str, values), strict=True))

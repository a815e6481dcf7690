"""`ttdb explain`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import (
    DbOption,
    JsonOption,
    TermOption,
    VersionOption,
    connect,
    print_json,
    print_table,
    say,
    warn,
)
from ttdb.cli.edit.wording import command, names, pin_text, students_text
from ttdb.cli.report import print_commands
from ttdb.model.plurals import counted
from ttdb.model.schedule import place_json

if TYPE_CHECKING:
    from ttdb.model.explanations import Alternative, MeetingExplanation
    from ttdb.model.schedule import Placement
    from ttdb.services.explain import StudentExplanation


def explain(
    name: Annotated[
        str, typer.Argument(metavar="CLASS|STUDENT", help="A class as COURSE/SECTION, or a student's code.")
    ],
    term: TermOption,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say why a class is where it is, or why a student's request is not met.

    \b
    Examples:
      ttdb explain "CHEM 101/01" --term 2031FA
      ttdb explain S0042 --term 2031FA
    """
    from ttdb.services import explain as service

    with connect(db) as (database, config):
        report = service.explain(database, term, name, config, version=version)
    warn(*report.warnings)
    about = {"term": term, "version": report.version, "warnings": report.warnings}
    if isinstance(report, service.StudentExplanation):
        if as_json:
            print_json(about | _student_json(report))
        else:
            _print_student(report, term)
    elif as_json:
        print_json(about | {"meetings": [_meeting_json(meeting) for meeting in report.meetings]})
    else:
        for meeting in report.meetings:
            _print_meeting(meeting, f"{term} version {report.version}")
            say()
        chosen = ["--version", version] if version else []
        steps = [
            (command(db, term, "suggest", meeting.name, *chosen), "its best other places")
            for meeting in report.meetings
            if meeting.alternatives
        ]
        if steps:
            say("Next:")
            print_commands(steps)


def _print_meeting(meeting: "MeetingExplanation", where: str) -> None:
    say(f"{meeting.name}{f', {meeting.title}' if meeting.title else ''} ({where})")
    size = f"{meeting.students:,} enrolled"
    if meeting.seats_needed:
        size += f". It needs {counted(meeting.seats_needed, 'seat')}"
    if meeting.seats_needed and meeting.room_capacity:
        size += f", and the room has {meeting.room_capacity:,}"
    facts = [
        ("Meets", str(meeting.placement or "")),
        ("Not placed", meeting.reason),
        *(("Breaks a rule", reason) for reason in meeting.broken_rules),
        *(("Accepted" if each.accepted else "Tolerated", each.reason) for each in meeting.tolerated),
        ("Held with", names(meeting.held_with)),
        ("Taught by", "; ".join(meeting.professors)),
        ("Students", size),
        ("Pinned", pin_text(meeting.pin.made) and f"to {pin_text(meeting.pin.made)}, with `ttdb pin`"),
        (
            "Pinned",
            pin_text(meeting.pin.from_files) and f"to {pin_text(meeting.pin.from_files)}, in the files",
        ),
        ("History", _history(meeting)),
    ]
    for label, text in facts:
        if text:
            say(f"  {label:<15}{text}")
    if meeting.placement:
        costs = ", ".join(f"{name} {cost:,}" for name, cost in meeting.costs.items())
        say(f"  {'Costs here':<15}{f'{sum(meeting.costs.values()):,}: {costs}' if costs else 'nothing'}")
        say(f"  {'Why here':<15}{_verdict(meeting)}")
    blocks = {tuple(each.blocked_by) for each in meeting.alternatives}
    if len(meeting.alternatives) > 1 and len(blocks) == 1 and all(blocks):
        say(f"\nAt each of its {len(meeting.alternatives):,} times, {'; '.join(*blocks)}.")
    elif meeting.alternatives:
        say("\nAt each of its times, with every other class left where it is:")
        rows = [_alternative_row(meeting, each) for each in meeting.alternatives]
        print_table(["Time", "Cost", ""], rows, right=["Cost"], indent=2)


def _history(meeting: "MeetingExplanation") -> str:
    if not meeting.origin:
        return ""
    now, (time, room) = meeting.placement, meeting.origin_place
    if now and time in (None, now.time) and room in (None, now.room):
        kept = "time and room" if time and room else "time" if time else "room"
        return f"it kept the {kept} that it had {meeting.origin}"
    why = f". It cannot go back: {'; '.join(meeting.origin_blocked_by)}" if meeting.origin_blocked_by else ""
    return f"it had {pin_text(meeting.origin_place)} {meeting.origin}{why}"


def _verdict(meeting: "MeetingExplanation") -> str:
    costs = [each.evaluation.cost for each in meeting.alternatives if each.evaluation]
    if not costs:
        is_pinned = any(meeting.pin.made) or any(meeting.pin.from_files)
        return "it is pinned" if is_pinned else "no other place is free"
    if min(costs) < 0:
        return f"it need not be: a free place below would lower the schedule's cost by {-min(costs):,}"
    if min(costs) == 0:
        return "no free place below is better"
    return f"any free place below would raise the schedule's cost, by {min(costs):,} or more"


def _alternative_row(meeting: "MeetingExplanation", each: "Alternative") -> tuple[str, str, str]:
    is_now = meeting.placement is not None and meeting.placement.time == each.time
    time = each.time_name + (" (now, in another room)" if is_now else "")
    if not each.placement:
        more = f" (and {len(each.blocked_by) - 1} more)" if each.blocked_by[1:] else ""
        return time, "blocked", each.blocked_by[0] + more
    free = f"{each.placement.room} is free" if each.placement.room else "free"
    if not each.evaluation:
        return time, "", f"{free}; it looks worse than those that were priced"
    return time, f"{each.evaluation.cost:+,}", f"{free}; students: {students_text(each.evaluation)}"


def _meeting_json(meeting: "MeetingExplanation") -> dict[str, object]:
    from ttdb.services.versions import tolerated_json

    return meeting.key._asdict() | {
        "placement": meeting.placement and place_json(*meeting.placement),
        "reason": meeting.reason or None,
        "breakdown": meeting.costs,
        "broken_rules": meeting.broken_rules,
        "tolerated_conflicts": tolerated_json(meeting.tolerated),
        "times": [
            place_json(each.time, each.placement.room if each.placement else None)
            | {
                "blocked_by": each.blocked_by,
                "cost_change": each.evaluation.cost if each.evaluation else None,
            }
            for each in meeting.alternatives
        ],
    }


def _print_student(report: "StudentExplanation", term: str) -> None:
    met = [request for request in report.requests if not request.reason]
    who = f"{report.student}, {report.name}" if report.name else report.student
    share = f"{len(met)} of {counted(len(report.requests), 'request')} met"
    say(f"{who} ({term} version {report.version}): {share}")
    rows: list[tuple[str, ...]] = [
        (f"{request.course}/{each.section}", each.component, request.priority, _when(each.placements))
        for request in met
        for each in request.sections
    ]
    if rows:
        say()
        print_table(["Class", "Part", "Request", "Meets"], rows, indent=2)
    for request in report.requests:
        if request.reason:
            say(f"\n{request.course} ({request.priority}) is not met: {request.reason}.")
            rows = [
                (each.section, each.component, _when(each.placements), each.blocked_by or "open")
                for each in request.sections
            ]
            if rows:
                print_table(["Section", "Part", "Meets", "For this student it is"], rows, indent=2)


def _when(placements: "list[Placement]") -> str:
    return "; ".join(map(str, placements)) or "no time"


def _student_json(report: "StudentExplanation") -> dict[str, object]:
    requests = [
        {
            "course": request.course,
            "priority": request.priority,
            "sections": [] if request.reason else [each.section for each in request.sections],
            "reason": request.reason or None,
            "blocked_by": {each.section: each.blocked_by for each in request.sections if each.blocked_by},
        }
        for request in report.requests
    ]
    return {"student": report.student, "requests": requests}

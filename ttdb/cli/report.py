"""A version in a registrar's words. `solve`, `show` and `demo` print it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ttdb.cli.common import db_option, print_list, print_table, say
from ttdb.model import shell
from ttdb.model.conflicts import Conflict
from ttdb.model.plurals import counted, percent

if TYPE_CHECKING:
    from ttdb.services.versions import VersionReport

_LISTED = 10
_COURSES_LISTED = 5


def print_version(report: "VersionReport", *, in_full: bool = False) -> None:
    info, made = report.info, report.info.provenance
    how = f"solved in {made.seconds:,.1f} s" if made.origin == "solved" else made.origin
    say(f"{info.term} version {info.number}: {how}{', published' if info.is_published else ''}")
    facts = {"Meetings placed": share(info.placed, info.meetings)}
    if report.to_be_arranged:
        facts["To be arranged"] = f"{report.to_be_arranged:,} more, with no time or pattern to go by"
    if info.requests:
        facts["Requests met"] = share(info.requests_met, info.requests)
    if (clashes := report.cohort_clashes) is not None:
        cohorts = counted(len({each.cohort for each in clashes}), "cohort")
        required = f"{sum(each.is_required for each in clashes):,} between required courses"
        facts["Cohorts' clashes"] = f"{len(clashes):,} in {cohorts}, {required}" if clashes else "none"
    if (over := report.broken_policies) is not None:
        facts["Policies broken"] = f"{len(over):,}" if over else "none"
    facts["Hard rules broken"] = f"{info.hard:,}" if info.hard else "none"
    if info.tolerated:
        facts["Conflicts tolerated"] = f"{info.tolerated:,}, of which {info.accepted or 'none'} accepted"
    _print_facts(facts | {"Cost": f"{info.cost:,} (lower is better)"})

    if report.moved:
        say(f"\nSince version {made.parent}:" if made.parent else "\nSince it was loaded:")
        new_time, new_room = (counted(count, "meeting") for count in report.moved)
        _print_facts({"New time": new_time, "New room only": new_room})
    if template := report.template:
        say(f"\nFrom {made.template}:")
        facts = {
            "Meetings matched": share(template.matched, info.meetings),
            "May keep their time": f"{template.may_keep_time:,} of those",
            "Kept their time": share(template.kept_time, template.may_keep_time),
            "Kept time and room": share(template.kept_time_and_room, template.may_keep_time),
        }
        _print_facts(facts)
        _print_reasons("Why last year's time or room was given up:", template.given_up)
        lost = f"{template.placed - template.matched:,} of last year's {counted(template.placed, 'meeting')}"
        _print_reasons(f"Why {lost} could not be carried over:", template.unmatched)

    print_list("Hard rules broken:", report.broken_rules, None if in_full else _LISTED)
    print_tolerated(report.tolerated, None if in_full else _LISTED)
    unplaced = [f"{key}: {reason}" for key, reason in report.unplaced.items()]
    print_list("Left unplaced:", unplaced, None if in_full else _LISTED)
    clashing = [f"{each.cohort}: {each.what}" for each in clashes or ()]
    print_list("Cohorts' clashes:", clashing, None if in_full else _LISTED)
    print_list("Policies broken:", over or [], None if in_full else _LISTED)
    unmet = [
        f"{course}: {counted(reasons.total(), 'student')}{', most often' if len(reasons) > 1 else ''} "
        f"because {reasons.most_common(1)[0][0]}"
        for course, reasons in report.unmet.items()
    ]
    print_list("Requests not met, by course:", unmet, _LISTED if in_full else _COURSES_LISTED)
    if in_full and unmet:
        say("  An export with --format xlsx has every one, with the student and the reason.")
    if in_full and info.cost:
        say()
        costs = sorted(info.breakdown.items(), key=lambda item: -item[1])
        print_table(
            ["Cost of", "Amount"], [(name, f"{cost:,}") for name, cost in costs if cost], right=["Amount"]
        )


def print_tolerated(conflicts: Sequence[Conflict], limit: int | None) -> None:
    waiting, accepted = (
        [each.detail for each in conflicts if each.accepted is flag] for flag in (False, True)
    )
    print_list("Tolerated, since the source has them and no sensible move mends them:", waiting, limit)
    print_list("Tolerated, since they were accepted with --force:", accepted, limit)


def print_next_steps(report: "VersionReport", db: str | None) -> None:
    info = report.info
    program = shell.join(["ttdb", *db_option(db)])
    term = f"--term {shell.quote(info.term)}"
    steps = []
    if len(report.unplaced) > _LISTED:
        steps.append((f"show {term}", "list everything that is unplaced, and why"))
    if report.unplaced or report.unmet:
        steps.append((f"check {term}", "find what in the data no solver can mend"))
    if report.unplaced:
        first = shell.quote(str(next(iter(report.unplaced))))
        steps.append((f"explain {first} {term}", "see what is in its way at each time"))
        steps.append((f"solve {term} --from {info.number}", "once the data is mended and loaded again"))
    if waiting := [each.meetings[0] for each in report.tolerated if each.meetings and not each.accepted]:
        first = shell.quote(f"{waiting[0].section_key} meeting {waiting[0].meeting}")
        steps.append((f"suggest {first} {term}", "look for another place for it"))
        steps.append((f"move {first} --force {term}", "accept its conflicts where it is"))
    if report.moved and info.provenance.parent:
        steps.append((f"diff {info.provenance.parent} {info.number} {term}", "see what moved, and for whom"))
    if not report.unplaced:
        steps.append((f"export {term} --format xlsx --out schedule.xlsx", "read it in a spreadsheet"))
        steps.append((f"publish {term} --out site", "write the timetables as web pages"))
    say("\nNext:")
    print_commands([(f"{program} {command}", purpose) for command, purpose in steps])


def print_commands(steps: Sequence[tuple[str, str]]) -> None:
    """Prints commands with their purposes, each so that it can be pasted into a shell."""
    width = max(len(command) for command, _ in steps)
    for command, purpose in steps:
        say(f"  {command:<{width}}  {shell.comment(purpose)}")


def counts_text(counts: Mapping[str, int]) -> str:
    return ", ".join(counted(count, table.removesuffix("s")) for table, count in counts.items())


def share(part: int, whole: int) -> str:
    if not whole:
        return "0"
    return f"all {whole:,}" if part == whole else f"{part:,} of {whole:,} ({percent(part, whole)})"


def _print_facts(facts: Mapping[str, str]) -> None:
    for name, value in facts.items():
        say(f"  {name:<21}{value}")


def _print_reasons(heading: str, counts: Mapping[str, int]) -> None:
    if counts:
        say(f"  {heading}")
    for reason, count in counts.items():
        say(f"  {count:>7,}  {reason}")

"""What a night's version leaves for a person to settle. It is told every night, changed or not."""

from ttdb.analysis.cures import Cure, propose_cures
from ttdb.db import Database
from ttdb.model import shell
from ttdb.model.departures import overrides
from ttdb.model.plurals import counted
from ttdb.model.schedule import Version, VersionInfo
from ttdb.problem.merge import disagreement
from ttdb.scoring.cost import score
from ttdb.services.change_list import accepted_changes, departures_of, disagreements
from ttdb.services.context import MIRRORED, context_of
from ttdb.services.nightly.report import Summary, TermReport


def review(db: Database, info: VersionInfo, report: TermReport, summary: Summary) -> None:
    version = db.read_version(info.term, info.number)
    departures = departures_of(db, version)
    causes = {each.key: each.cause for each in departures}
    is_mirror = MIRRORED in info.provenance.settings
    if is_mirror:
        meetings, pins = version.term.meetings, version.term.pins
        causes = {
            key: disagreement(meetings[key], pin)
            for key, pin in pins.items()
            if key in meetings and overrides(meetings[key], *pin)
        }
    proposed = accepted_changes(db, info.term)
    departures += proposed
    report.unplaced, report.departures = len(version.score.unplaced), len(departures)
    report.tolerated, report.disagreements = info.tolerated, disagreements(causes)

    summary.enumerate("Left unplaced:", [f"{key}: {why}" for key, why in version.score.unplaced.items()])
    if proposed or any(each.source_time for each in departures):
        summary.say(
            f"The source has yet to take in {counted(len(departures), 'change')}. To list them: ttdb export "
            f"--term {shell.quote(info.term)} --version {info.number} --format changes --out changes.xlsx"
        )
    for line in report.disagreements:
        summary.say(line)
    cures = _cures(db, version) if is_mirror and info.unaccepted else []
    cures = cures or [Cure(each, None) for each in version.score.tolerated if not each.accepted]
    report.conflicts = [
        {"kind": each.conflict.kind, "detail": each.conflict.detail, "cure": each.advice} for each in cures
    ]
    no_cure = " No one move mends it." if is_mirror else ""
    summary.enumerate(
        f"The source has {counted(len(cures), 'conflict')} that nobody has accepted:",
        [
            f"{each.conflict.detail}.{f' Proposed: {each.advice}.' if each.move else no_cure}"
            for each in cures
        ],
    )


def _cures(db: Database, version: Version) -> list[Cure]:
    instance = context_of(db, version).instance
    conflicts = [each for each in score(instance, version.schedule).broken_rules if not each.accepted]
    # Classes that are in each other's way have the first choice of the free rooms.
    conflicts.sort(key=lambda each: (not each.others, each.kind == "room_missing"))
    return propose_cures(instance, version.schedule, conflicts)

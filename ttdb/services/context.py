"""Gathers from the database what a schedule is judged against, and records it so that it can be had again."""

from collections.abc import Sequence
from dataclasses import dataclass

from ttdb.analysis.departures import DepartureFinder
from ttdb.db import Database
from ttdb.model import shell
from ttdb.model.errors import InputError
from ttdb.model.schedule import Origin, Provenance, Schedule, Version, VersionInfo
from ttdb.model.term import Term
from ttdb.problem.instance import Instance
from ttdb.problem.merge import Merge, merge
from ttdb.problem.template import match_template
from ttdb.services.config import checked
from ttdb.services.surroundings import read_fixed_uses, standing_version
from ttdb.settings import SolverSettings

_TEMPLATE_VERSION = "template.version"
# Marks a version that began from a merge of its parent with the source. The first release made none.
MERGED = "repair.merged"
# Marks a version that the nightly job made to show the source as it is.
MIRRORED = "source.leads"
# An address may hold credentials, and has no bearing on the schedule.
_NEVER_STORED = {"solve.cluster"}
_LONGEST_CODE = 60


@dataclass(frozen=True, slots=True)
class VersionContext:
    """An instance, and the versions that it was made from."""

    instance: Instance
    template: VersionInfo | None = None
    parent: int | None = None
    # The parent, merged with today's source. Its schedule is the instance's `previous`.
    merge: Merge | None = None

    def provenance(self, origin: Origin) -> Provenance:
        """The record from which `context_of` rebuilds this context."""
        settings = settings_as_text(self.instance.settings)
        if self.template:
            settings[_TEMPLATE_VERSION] = str(self.template.number)
        if self.merge:
            settings[MERGED] = "true"
        return Provenance(origin, self.parent, self.template.term if self.template else "", settings=settings)


def new_context(
    db: Database,
    term: Term,
    settings: SolverSettings,
    *,
    template: str | None = None,
    parent: int | None = None,
) -> VersionContext:
    """The context for a new version. With no template named, it has the parent's, or else the term's."""
    inherited = find_version(db, term.code, parent).provenance if parent is not None else None
    if template == term.code:
        raise InputError(
            f"{template} cannot be its own template. To start from one of its versions, use --from."
        )
    if template:
        chosen = template_version(db, template)
        if chosen is None:
            check_term(db, template)
            raise InputError(
                f"{template} has no schedule to serve as a template. "
                "Load it with its classes' times and rooms, or solve it first."
            )
    elif inherited and inherited.template:
        chosen = template_version(db, inherited.template, inherited.settings.get(_TEMPLATE_VERSION))
    else:
        chosen = template_version(db, term.template)
    return _assemble(db, term, settings, chosen, parent, standing_version(db, term.code))


def context_of(db: Database, version: Version, settings: SolverSettings | None = None) -> VersionContext:
    """What the version was judged against: its data, template, parent and settings as they were then.

    `settings` serve for a version that recorded none. If the template's version has since been pruned, its
    present one stands in. A parent that has been pruned is done without.
    """
    made = version.info.provenance
    template = template_version(db, made.template, made.settings.get(_TEMPLATE_VERSION))
    has_parent = any(info.number == made.parent for info in db.versions(version.info.term))
    settings = _from_text(made.settings) if made.settings else settings or SolverSettings()
    parent = made.parent if has_parent else None
    return _assemble(
        db, version.term, settings, template, parent, version.info.number, is_merged=MERGED in made.settings
    )


def find_version(db: Database, code: str, number: int | None = None) -> VersionInfo:
    """The summary of a version: the latest, if no number is given."""
    check_term(db, code)
    versions = db.versions(code)
    if not versions:
        raise InputError(f"{code} has no schedule yet. Make one with `ttdb solve`.")
    for info in reversed(versions):
        if number in (None, info.number):
            return info
    raise InputError(f"{code} has no version {number}. `ttdb versions` lists those that it has.")


def read_version(db: Database, code: str, number: int | None = None) -> Version:
    return db.read_version(code, find_version(db, code, number).number)


def starting_version(versions: Sequence[VersionInfo]) -> VersionInfo | None:
    """What a repair starts from: the published one, else the latest that was solved or edited."""
    usable = [info for info in versions if info.is_published or info.provenance.origin != "imported"]
    return max(usable, key=lambda info: (info.is_published, info.number), default=None)


def repair_command(code: str, number: int) -> str:
    """The command that repairs a version, quoted so that it can be pasted into a shell."""
    return f"`ttdb solve --term {shell.quote(code)} --from {number}`"


def check_term(db: Database, code: str) -> None:
    if code not in db.term_codes():
        db.read_term(code)  # for its error, which suggests a code


def check_code(code: str) -> None:
    """Refuses what cannot be the code of a new term."""
    if not code or code != code.strip() or not code.isprintable() or len(code) > _LONGEST_CODE:
        raise InputError(f"{code[:_LONGEST_CODE]!r} cannot be a term's code. Give one such as 2031FA.")


def versions_in_use(db: Database, template: str) -> set[int]:
    """The versions of a term that other terms' versions record as their template."""
    made = (info.provenance for code in db.term_codes() if code != template for info in db.versions(code))
    recorded = (each.settings.get(_TEMPLATE_VERSION) for each in made if each.template == template)
    return {int(number) for number in recorded if number}


def template_version(db: Database, code: str, recorded: str | None = None) -> VersionInfo | None:
    """The recorded version, else the published one, else the latest."""
    versions = db.versions(code) if code in db.term_codes() else []
    return max(
        versions,
        key=lambda info: (str(info.number) == recorded, info.is_published, info.number),
        default=None,
    )


def _assemble(
    db: Database,
    term: Term,
    settings: SolverSettings,
    template: VersionInfo | None,
    parent: int | None,
    dated: int | None,
    *,
    is_merged: bool = True,
) -> VersionContext:
    """`dated` is the version whose changes to single dates hold."""
    matched = None
    if template:
        earlier = db.read_version(template.term, template.number)
        matched = match_template(term, earlier.term, earlier.schedule)
    fixed_uses = read_fixed_uses(db, term, template.term if template else "", dated)

    def instance(previous: Schedule | None) -> Instance:
        return Instance(term, settings, matched, previous, fixed_uses)

    if parent is None or not is_merged:
        return VersionContext(
            instance(None if parent is None else _unmerged(db, term, parent)), template, parent
        )
    merged = merge_version(db, term, parent)
    made = instance(merged.schedule)
    if merged.added or merged.changed or any(cause.kind == "conflict" for cause in merged.causes.values()):
        settled = DepartureFinder(made, merged.schedule).settled(merged)
        if settled.schedule.placements != merged.schedule.placements:
            merged, made = settled, instance(settled.schedule)
    return VersionContext(made, template, parent, merged)


def merge_version(db: Database, term: Term, number: int) -> Merge:
    """The version, merged with the term's data."""
    code = term.code
    return merge(
        db.read_classes(code, number), db.read_schedule(code, number), db.read_causes(code, number), term
    )


def _unmerged(db: Database, term: Term, parent: int) -> Schedule:
    """What the first release repaired: the parent's schedule, with registrations that were made since."""
    schedule = db.read_schedule(term.code, parent)
    then = db.read_registrations(term.code, parent) if term.enrollments else {}
    schedule.enrollments |= {key: now for key, now in term.enrollments.items() if now != then.get(key)}
    return schedule


def settings_as_text(settings: SolverSettings) -> dict[str, str]:
    tables = settings.model_dump(include=set(SolverSettings.model_fields), exclude_none=True)
    return {
        f"{table}.{name}": str(value).lower() if isinstance(value, bool) else str(value)
        for table, values in tables.items()
        for name, value in values.items()
        if f"{table}.{name}" not in _NEVER_STORED
    }


def _from_text(stored: dict[str, str]) -> SolverSettings:
    """The settings that a version recorded, less any that this release doesn't know."""
    tables = {
        table: {name: stored[f"{table}.{name}"] for name in defaults if f"{table}.{name}" in stored}
        for table, defaults in SolverSettings().model_dump().items()
    }
    return checked(SolverSettings, tables, "The version's stored settings: ")

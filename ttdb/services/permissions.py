"""Who may do what. Every check of a permission is made here."""

from ttdb.model.access import Actor, Permission, Role
from ttdb.model.errors import ForbiddenError
from ttdb.model.rules import Preference
from ttdb.model.term import Term
from ttdb.settings import RoleSettings

ANYONE = "*"

# A scheduler may do everything.
_GRANTS: dict[Permission, set[Role]] = {
    "view": {"department", "professor", "viewer"},
    "propose": {"department"},
    "state_wishes": {"professor"},
    "see_students": set(),
    "manage": set(),
}


def actor_named(name: str, settings: RoleSettings) -> Actor:
    """The person with the roles that the settings give them, which may be none. Letter case is ignored."""

    def is_among(names: list[str]) -> bool:
        return name.casefold() in map(str.casefold, names)

    departments = frozenset(code for code, names in settings.departments.items() if is_among(names))
    professor = next((code for who, code in settings.professors.items() if is_among([who])), "")
    held: dict[Role, object] = {
        "scheduler": is_among(settings.schedulers),
        "department": departments,
        "professor": professor,
        "viewer": is_among(settings.viewers) or ANYONE in settings.viewers,
    }
    return Actor(name, frozenset(role for role, has in held.items() if has), departments, professor)


def may(actor: Actor, permission: Permission) -> bool:
    return "scheduler" in actor.roles or bool(actor.roles & _GRANTS[permission])


def require(actor: Actor, permission: Permission) -> None:
    if not actor.roles:
        raise ForbiddenError(f"{actor.name} has no role here. Ask the scheduling office for one.")
    if not may(actor, permission):
        raise ForbiddenError(f"{actor.name} is not permitted to do that. Ask the scheduling office.")


def speaks_for(actor: Actor, term: Term, department: str) -> bool:
    """Whether the department is theirs, or is included in one of theirs."""
    return may(actor, "manage") or not actor.departments.isdisjoint([department, *term.lineage(department)])


def require_department(actor: Actor, term: Term, department: str) -> None:
    if not speaks_for(actor, term, department):
        raise ForbiddenError(f"{actor.name} may not propose changes for {department or 'that class'}.")


def require_row(actor: Actor, row: object) -> None:
    """Refuses someone who may not edit the row. All but a professor's own wishes are the office's."""
    if isinstance(row, Preference) and row.kind == "professor":
        require_professor(actor, row.who)
    else:
        require(actor, "manage")


def require_professor(actor: Actor, professor: str) -> None:
    if not may(actor, "manage") and not (actor.professor and actor.professor == professor):
        raise ForbiddenError(f"{actor.name} may state only their own availability and wishes.")

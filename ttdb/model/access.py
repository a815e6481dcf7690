"""Who is asking, and what one may be permitted to do."""

from typing import Literal, NamedTuple

Role = Literal["scheduler", "department", "professor", "viewer"]
Permission = Literal["view", "propose", "state_wishes", "see_students", "manage"]


class Actor(NamedTuple):
    """A person who has signed in. A chair may be a professor too, so there can be several roles."""

    name: str
    roles: frozenset[Role]
    # The codes of the departments that they speak for, and their own as a professor.
    departments: frozenset[str] = frozenset()
    professor: str = ""

"""Opens a term's latest version before anyone asks for it."""

from contextlib import suppress

from ttdb.model.errors import TtdbError
from ttdb.services.board.state import Board, BoardSubject
from ttdb.services.browsing.view import view_of
from ttdb.services.drafts.open_versions import OpenVersions


def warm(versions: OpenVersions, term: str) -> None:
    """Opens the term for the lists and then the board. A request meanwhile waits for the same work."""
    # Whoever next asks for the term is told what is wrong, such as that it has no schedule.
    with suppress(TtdbError):
        view_of(versions.db, term)
        Board(versions, BoardSubject(term))

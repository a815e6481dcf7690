"""How the board's draft stands: what it holds, and whether the term has moved on without it."""

from dataclasses import dataclass
from datetime import datetime

from ttdb.services.board.state import Board
from ttdb.services.drafts.save import why_behind

_EDITS_LISTED = 8


@dataclass(frozen=True, slots=True)
class RecentEdit:
    text: str
    author: str
    made_at: datetime


@dataclass(frozen=True, slots=True)
class BoardStatus:
    version: int
    draft: str
    # What the next change must expect.
    number: int
    edit_count: int
    # Newest first. The first is what undo would take back.
    recent: list[RecentEdit]
    redo: str
    # Why it must be carried over, and what no longer applied when it last was.
    behind: str
    lost: list[str]


def board_status(board: Board) -> BoardStatus:
    base, draft = board.version.base, board.draft
    edits, undone = (draft.edits, draft.undone) if draft else ([], [])
    return BoardStatus(
        base.number,
        draft.name if draft else "",
        draft.number if draft else 0,
        len(edits),
        [RecentEdit(each.text, each.author, each.made_at) for each in edits[::-1][:_EDITS_LISTED]],
        undone[-1].text if undone else "",
        why_behind(board.db, base),
        [each.text for each in draft.lost] if draft else [],
    )

"""Makes changes in the files of a term's classes, and keeps those that the real reader reads back."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain

from ttdb.exporters.patching import CellAddress
from ttdb.exporters.patching.text import TextFile
from ttdb.exporters.patching.workbook import WorkbookFile
from ttdb.loaders.files.workbooks import is_workbook
from ttdb.loaders.folder import LoadResult, SourceTables
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.rewriting.editor import CellEdit, LayoutError, TableEditor
from ttdb.loaders.tables import InputTable
from ttdb.model.errors import InputError
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement
from ttdb.model.sources import SourceFile
from ttdb.model.term import Term
from ttdb.services.source_files import open_cells

# A change that upsets other rows is found by halving, and each half is one more reading of the file.
_MOST_READINGS = 40
_MISREAD = "the file would not read back as that"

# A table's source, and a row's number.
_Row = tuple[str, int]
_EventKeys = tuple[MeetingKey, ...]


class SourceRewriter:
    """The files of a term's classes, and which changes to them read back as they were meant."""

    def __init__(self, files: list[SourceFile], mapping: LoadMapping, term: Term) -> None:
        self.files, self._mapping, self._term = files, mapping, term
        self.reading = self._read(files)
        self.wanted: dict[MeetingKey, Placement] = {}
        self.refused: dict[MeetingKey, str] = {}
        self._tables = {
            row.table.source: row.table for rows in self.reading.origins.values() for row, _ in rows
        }
        self.names_with_classes = {str(table.file) for table in self._tables.values()}
        self._edits: dict[_EventKeys, list[tuple[str, CellEdit]]] = {}
        self._opened: dict[str, TextFile | WorkbookFile] = {}
        self._editors: dict[str, TableEditor] = {}
        self._readings_left = _MOST_READINGS

    def rewrite(
        self, wanted: dict[MeetingKey, Placement], refused: dict[MeetingKey, str]
    ) -> list[_EventKeys]:
        """The events whose changes can be written. Meetings that are held together change together."""
        self.wanted, self.refused = wanted, refused
        self._opened = {file.name: open_cells(file, self._mapping.encoding) for file in self.files if wanted}
        self._editors = {
            name: TableEditor(
                table,
                self._opened[str(table.file)].sheets[self._sheet(table)],
                self.reading,
                self._mapping,
            )
            for name, table in self._tables.items()
            if wanted
        }
        for event in self.reading.term.events():
            try:
                if any(key in wanted for key in event):
                    self._edits[event] = self._edits_of(event)
            except LayoutError as error:
                self._refuse([event], str(error))
        return self._verified([], list(self._edits))

    def files_with(self, events: Iterable[_EventKeys]) -> list[SourceFile]:
        cells = self._cells(edit for event in events for edit in self._edits[event])
        return [
            SourceFile(name, self._opened[name].with_cells(cells[name]) if name in cells else content)
            for name, content in self.files
        ]

    def echoes(self, events: list[_EventKeys]) -> list[str]:
        meetings = self.reading.term.meetings
        retimed = [
            k
            for event in events
            for k in event
            if k in self.wanted and self.wanted[k].time != meetings[k].time
        ]
        return [
            f"The column '{heading}' seems to repeat the times. ttdb doesn't read it, so it has the old ones."
            for editor in self._editors.values()
            for heading in editor.echoes(retimed)
        ]

    def _edits_of(self, event: _EventKeys) -> list[tuple[str, CellEdit]]:
        edits = [
            (name, edit)
            for key in event
            for name, editor in self._editors.items()
            for edit in (editor.edits(key, self.wanted[key]) if key in self.wanted else ())
        ]
        for name, cells in self._cells(edits).items():
            for address, text in cells.items():
                if objection := self._opened[name].objection(address, text):
                    raise LayoutError(objection)
        return edits

    def _verified(self, good: list[_EventKeys], trial: list[_EventKeys]) -> list[_EventKeys]:
        """The good events, and those of the trial that read back beside them."""
        while trial and self._readings_left:
            self._readings_left -= 1
            is_right, lost, wrong_rows = self._read_back(good + trial)
            if is_right:
                return good + trial
            blamed = {event for event in trial if lost.intersection(event)}
            # A change that is itself right may have upset another meeting of its row.
            blamed = blamed or {event for event in trial if self._rows(event) & wrong_rows}
            if blamed:
                self._refuse(blamed, _MISREAD)
                trial = [event for event in trial if event not in blamed]
            elif len(trial) > 1:
                half = len(trial) // 2
                return self._verified(self._verified(good, trial[:half]), trial[half:])
            else:
                self._refuse([trial.pop()], "writing it would change what other rows mean")
        self._refuse(trial, "too many other changes failed for this one to be checked")
        return good

    def _read_back(self, events: list[_EventKeys]) -> tuple[bool, set[MeetingKey], set[_Row]]:
        """Whether the files read as meant with these changes, the moves that are lost, and the wrong rows."""
        try:
            again = self._read(self.files_with(events))
        except InputError:
            return False, set(), set()
        moved = {key: self.wanted[key] for event in events for key in event if key in self.wanted}
        meant = _places(self.reading, moved)
        expected, found = (Counter(chain(*each.values())) for each in (meant, _places(again, {})))
        missing = expected - found
        rows = {row for row, _ in missing + (found - expected)}
        # A cell that can't be read keeps its last good value, which may hide it.
        before, after = ({(c.source, c.row) for c in each.unreadable} for each in (self.reading, again))
        rows |= after - before
        return not rows, {key for key in moved if any(map(missing.get, meant[key]))}, rows

    def _read(self, files: list[SourceFile]) -> LoadResult:
        return SourceTables(files, self._mapping).read(self._term.code, self._term)

    def _rows(self, event: _EventKeys) -> set[_Row]:
        return {(row.table.source, row.number) for key in event for row, _ in self.reading.origins[key]}

    def _cells(self, edits: Iterable[tuple[str, CellEdit]]) -> dict[str, dict[CellAddress, str]]:
        """The new text of cells, under the name of their file."""
        found: dict[str, dict[CellAddress, str]] = {}
        for name, own in grouped(edits).items():
            table = self._tables[name]
            cells = {(self._sheet(table), *at): text for at, text in self._editors[name].cells(own).items()}
            found.setdefault(str(table.file), {}).update(cells)
        return found

    def _sheet(self, table: InputTable) -> str:
        return table.names[-1] if table.file and is_workbook(table.file.content) else ""

    def _refuse(self, events: Iterable[_EventKeys], reason: str) -> None:
        self.refused |= {key: reason for event in events for key in event if key in self.wanted}


def _places(
    reading: LoadResult, moved: Mapping[MeetingKey, Placement]
) -> dict[MeetingKey, list[tuple[_Row, object]]]:
    """What each of a meeting's rows says after the moves. Rows are compared, since a move may change keys."""
    found: dict[MeetingKey, list[tuple[_Row, object]]] = {}
    for key, origins in reading.origins.items():
        meeting = reading.term.meetings[key]
        about = *moved.get(key, (meeting.time, meeting.room)), reading.term.span(meeting)
        found[key] = [((row.table.source, row.number), about) for row, _ in origins]
    return found

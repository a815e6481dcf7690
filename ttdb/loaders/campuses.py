"""Ties buildings to their campuses, and parts two campuses' buildings that have one code."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.placeholders import is_nowhere, is_room_undecided
from ttdb.loaders.parsers.values import fold
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import some
from ttdb.model.term import Building

# Student systems put these in the column of campuses too.
_WAYS_OF_TEACHING = re.compile(r"hybrid|blended|hyflex|continuing|evening|weekend|extension|distance|dual")


class Campuses:
    """The campuses of one table. Each keeps the spelling that the term first had for it."""

    def __init__(self, load: LoadContext) -> None:
        self._load, term = load, load.term
        known = [
            *(name for pair in term.campus_distances for name in pair),
            *(b.campus for b in term.buildings.values()),
        ]
        self._names = {fold(name): name for name in known}
        self._codes: dict[tuple[str, str], str] = {}

    def name(self, text: str) -> str:
        """The campus that a cell names, if it names one."""
        if is_room_undecided(text) or is_nowhere(text) or _WAYS_OF_TEACHING.search(text.lower()):
            return ""
        return self._names.setdefault(fold(text), text)

    def settle(self, uses: Iterable[tuple[str, str]], whole: Iterable[str] = ()) -> None:
        """Decides each building's code. `uses`: a building and a campus. `whole`: those known to be one."""
        buildings, whole, parted = self._load.term.buildings, set(whole), []
        for code, campuses in sorted(grouped(use for use in uses if use[1]).items()):
            counts, stored = Counter(campuses), buildings.get(code)
            # A few rows of another campus are guests.
            own = [name for name, count in counts.items() if 10 * count >= counts.total()]
            home = stored.campus if stored and stored.campus else max(sorted(counts), key=counts.__getitem__)
            for campus in counts:
                is_apart = campus in own and code not in whole
                is_apart &= campus != stored.campus if stored else len(own) > 1
                if is_apart or f"{campus} {code}" in buildings:
                    self._codes[code, campus] = f"{campus} {code}"
                    self._give(f"{campus} {code}", campus)
                    parted.append(f"{campus} {code}")
                else:
                    self._give(code, home)
        if parted:
            self._load.findings.infer(f"Buildings that share a code with another campus's: {some(parted)}.")

    def room(self, key: RoomKey, campus: str) -> RoomKey:
        return key._replace(building=self._codes.get((key.building, campus), key.building))

    def _give(self, code: str, campus: str) -> None:
        buildings = self._load.term.buildings
        buildings[code] = replace(buildings.get(code, Building()), campus=campus)

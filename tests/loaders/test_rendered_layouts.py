"""One known term, in many made-up layouts under meaningless headings, read back with no mapping."""

from dataclasses import replace

import pytest

from tests.loaders.renderer import known_term, mistakes, render
from ttdb.loaders.folder import SourceTables

SECTIONS = known_term()


def read_back(folder, seed):
    text, holds = render(SECTIONS, seed)
    (folder / "export.csv").write_text(text, encoding="utf-8")
    return holds, SourceTables([folder / "export.csv"]).read("2030FA").term


@pytest.mark.parametrize(
    "seed", [*range(24), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(24, 300))]
)
def test_times_sizes_buildings_and_professors_are_read_back(tmp_path, seed):
    holds, term = read_back(tmp_path, seed)
    assert mistakes(SECTIONS, holds, term) == [], list(holds.values())


def test_the_comparison_sees_a_column_that_was_missed(tmp_path):
    holds, term = read_back(tmp_path, 0)
    others = [replace(each, limit=1, enrolled=1, room=("X", 1), professor=("A", "B")) for each in SECTIONS]
    assert mistakes(others, holds, term) == ["sizes", "buildings", "professors"]
    assert mistakes([replace(each, end=each.end + 5) for each in SECTIONS], holds, term) == ["times"]

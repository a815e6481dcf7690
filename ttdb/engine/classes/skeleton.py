"""The skeleton of a term: the classes whose students have no other section to go to.

Their clashes can be mended only by times, and they hold about a sixth of the links. So they are annealed
first and alone, with no student to move, and the sections that have siblings are then fitted round them.
"""

from dataclasses import replace

import numpy as np

from ttdb.engine.classes.problem import Problem
from ttdb.engine.runtime.arrays import offsets


def skeleton_of(problem: Problem) -> Problem:
    """The problem in which students attend only the skeleton. A solution of either is one of the other."""
    sections = len(problem.section_limit)
    section_of = np.repeat(np.arange(sections), np.diff(problem.section_event_offsets))
    is_alone = problem.event_siblings == 1
    kept = is_alone[problem.section_event]
    movable = np.flatnonzero(is_alone & (np.diff(problem.time_value_offsets) > 1))
    drawn = np.intersect1d(movable, problem.placeable).astype(np.int32)
    return replace(
        problem,
        section_event=problem.section_event[kept],
        section_event_offsets=offsets(np.bincount(section_of[kept], minlength=sections)),
        drawn=drawn,
        drawn_count=len(drawn),
        is_skeleton=1,
        # The shape of a student's week means nothing while half of it is missing.
        day_set_count=0,
        gap_cost=0,
    )

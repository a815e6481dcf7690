"""How large a generated campus is."""

from dataclasses import dataclass

from ttdb.model.errors import InputError
from ttdb.sample.week import PERIODS


@dataclass(frozen=True, slots=True)
class CampusSize:
    """The rows of the paper's Table 1, and the sparseness of its Table 2.

    Sparseness is the share of room periods left spare, 1 - classes / (rooms x periods). As in the paper, a
    class counts as one lesson whatever its length. Here a class is one meeting, and a period is one weekly
    time of three hours, such as MWF 9:00 or TR 9:30. The week gets the number of periods that comes nearest
    to the sparseness asked for. The paper doesn't give its own number; its tables imply 15 in each semester.
    """

    rooms: int
    classes: int
    professors: int
    students: int
    buildings: int
    schools: int
    departments: int
    majors: int
    sparseness: float

    def __post_init__(self) -> None:
        needs = {
            "a room for each building": 0 < self.buildings <= self.rooms,
            "a department for each school": 0 < self.schools <= self.departments,
            "a professor for each department": self.departments <= self.professors,
            "a class for each professor": self.professors <= self.classes,
            "a major": self.majors > 0,
            "a sparseness between 0 and 1": 0 < self.sparseness < 1,
        }
        for need, is_met in needs.items():
            if not is_met:
                raise InputError(f"A generated campus needs {need}.")
        if self.periods not in PERIODS:
            raise InputError(
                f"These rooms, classes and sparseness make a week of {self.periods} periods. "
                f"It must have {PERIODS[0]} to {PERIODS[-1]}."
            )

    @property
    def periods(self) -> int:
        return round(self.classes / (self.rooms * (1 - self.sparseness)))


# Rooms, classes, professors, students, buildings, schools, departments, majors, sparseness.
COLLEGE = CampusSize(28, 210, 72, 800, 6, 3, 12, 12, 0.5)
UNIVERSITY = CampusSize(4400, 40_000, 16_000, 200_000, 400, 60, 1200, 1800, 0.5)
PAPER_SEMESTERS = {
    "first": CampusSize(509, 3839, 1190, 13_653, 43, 20, 143, 200, 0.50),
    "second": CampusSize(509, 3590, 1200, 13_653, 43, 21, 141, 200, 0.53),
    "third": CampusSize(120, 687, 334, 2600, 11, 17, 108, 200, 0.62),
}

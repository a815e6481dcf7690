"""What becomes of a place or a registration that changes in an office's files after a solve."""

import pytest

from tests.services.nightly.office import command

HEADING = "course,section,limit,pattern,days,start,end,building,room,pin"


def hold(office, hour, pin=""):
    rows = [f"C{n},1,25,P,MW,{10 + n % 3}:00,{10 + n % 3}:50,H,{1 + n // 3}," for n in range(1, 6)]
    office.file("preferences").unlink(missing_ok=True)
    office.write("classes", [HEADING, f"C0,1,25,P,MW,{hour}:00,{hour}:50,H,1,{pin}", *rows])


@pytest.fixture
def changed(office):
    hold(office, 10)
    assert office.night()["version"] == 2
    hold(office, 13)
    return office


def test_a_load_points_to_the_repair_and_an_edit_after_it_needs_no_warning(changed):
    assert "`ttdb solve --term T1 --from 2`" in changed.by_hand("load", changed.folder / "T1").out
    assert changed.by_hand("move", "C0/1", "--room", "H/3")[::2] == (0, "")


def test_a_first_solve_says_how_much_it_moved(office):
    hold(office, 11)
    office.by_hand("load", office.folder / "T1")
    lines = office.by_hand("solve", "--moves", 2000).out.partition("Since it was loaded:\n")[2].splitlines()
    assert sum(int(line.split()[-2]) for line in lines[:2]) == 1


def test_a_student_who_registers_for_another_section_gets_it_and_that_is_no_disruption(office):
    office.add("classes", "LATE,1,25,PL,P", "LATE,2,25,PL,P")
    office.add("requests", "N1,LATE", "N2,LATE")

    def night(**registered):
        rows = [f"{student},LATE,{section}" for student, section in registered.items()]
        office.write("enrollments", ["student,course,section", *rows])
        changes = office.night()["changes"]
        with office.database() as db:
            seats = db.read_schedule("T1").enrollments
        return changes, {student: section for student in ("N1", "N2") for section in seats[student, "LATE"]}

    _, first = night(N1="1")
    swapped = {"N1": "2", "N2": "1" if first["N2"] == "2" else "2"}
    assert first["N1"] == "1"
    assert night(**swapped) == (0, swapped)


@pytest.mark.parametrize(("code", "is_warned"), [("t-1", True), ("T1", False), ("T2", False)])
def test_a_new_code_that_is_nearly_an_old_one_is_pointed_out(office, code, is_warned):
    office.by_hand("load", office.folder / "T1")
    err = command("load", office.folder / "T1", "--term", code, "--db", office.location).err
    assert (f"{code} is a new term, and not the same as T1" in err) == is_warned

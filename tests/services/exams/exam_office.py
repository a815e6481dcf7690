"""A small term with exam periods, worked on through the commands."""

import csv
from pathlib import Path

from tests.services.dates.office import Office

MON, TUE = "2031-10-13", "2031-10-14"
TABLES = {
    "term": "term,start_date,end_date\nT,2031-09-01,2031-10-10",
    "buildings": "building\nA\nB",
    "distances": "from,to,minutes\nA,B,20",
    "rooms": "building,room,capacity,type\nA,1,6,\nA,2,6,\nA,3,4,\nB,1,6,\nB,LAB,20,lab",
    "classes": """\
course,section,component,days,start,end,building,room,professors,limit,cross_list
ART,1,lecture,TR,09:00,10:00,A,1,Ada,6,
BIO,1,lecture,MWF,09:00,10:00,A,2,Bo,3,x
BIO,L,lab,F,14:00,16:00,B,LAB,Bo,6,
ECO,1,lecture,MWF,09:00,10:00,A,2,Bo,3,x
LAW,1,lecture,MW,11:00,12:00,A,1,Cy,6,
LAW,2,lecture,TR,11:00,12:00,B,1,Di,6,
THESIS,1,lecture,,,,,,Ada,6,""",
    "enrollments": "student,course,section\n"
    + "\n".join(
        f"{student},{name.replace('/', ',')}"
        for name, students in {
            "ART/1": "S1 S2 S3",
            "BIO/1": "S1 S4",
            "BIO/L": "S1 S4",
            "ECO/1": "S2",
            "LAW/1": "S1 S5 S6 S7",
            "LAW/2": "S2 S4 S8 S9",
        }.items()
        for student in students.split()
    ),
    "exam_periods": "date,start,end,penalty\n"
    + "\n".join(f"{day},{hours}," for day in (MON, TUE) for hours in ("09:00,12:00", "14:00,16:00")),
}
BUDGET = "--moves", 20_000, "--workers", 1


class ExamOffice(Office):
    def start(self, **tables):
        Path("T").mkdir(exist_ok=True)
        for name, text in (TABLES | tables).items():
            if text:
                Path("T", f"{name}.csv").write_text(text + "\n", "utf-8")
        return self("load", "T")

    def add(self, *flags, status=0, **tables):
        for name, text in tables.items():
            Path(f"{name}.csv").write_text(text + "\n", "utf-8")
        return self("load", *(f"{name}.csv" for name in tables), *flags, status=status)

    def solve(self, *arguments, status=0):
        return self("exams", "solve", *BUDGET, *arguments, "--json", status=status).json

    def exported(self, name):
        self("exams", "export", "--format", "csv", "--out", "out")
        return list(csv.DictReader(Path("out", f"{name}.csv").read_text("utf-8-sig").splitlines()))

    def periods(self):
        return {row["exam"]: f"{row['date']} {row['start']}" for row in self.exported("exams")}

    def rooms(self):
        found = {}
        for row in self.exported("exams"):
            found.setdefault(row["exam"], {})[f"{row['building']}/{row['room']}"] = int(row["seats"] or 0)
        return found

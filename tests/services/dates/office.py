"""A small term that is loaded from files, and what the view says of it."""

from pathlib import Path

from ttdb.db import open_database

HEADER = "course,section,days,start,end,building,room,professor,limit\n"
# The term starts on Monday 1 September.
CLASSES = """\
ART,1,TR,09:00,10:00,A,1,Ada,20
BIO,1,TR,09:00,10:00,A,2,Bo,20
LAW,1,TR,11:00,12:00,A,1,Ada,20
"""
ROOMS = "building,room,capacity,features\nA,1,30,\nA,2,30,\nA,3,40,piano\nB,1,10,\n"
TUE, WED, THU = "2031-09-09", "2031-09-10", "2031-09-11"


class Office:
    def __init__(self, command, term="T"):
        self.command, self.term = command, term

    def __call__(self, *arguments, status=0):
        outcome = self.command(*arguments, "--term", self.term)
        assert outcome.status == status, outcome.out + outcome.err
        return outcome

    def refused(self, *arguments):
        return self(*arguments, status=2).err

    def load(self, classes=CLASSES, dates="2031-09-01,2031-10-10", **tables):
        term = f"term,start_date,end_date\n{self.term},{dates}\n"
        tables = {"term": term, "rooms": ROOMS, "classes": HEADER + classes} | tables
        Path(self.term).mkdir(exist_ok=True)
        for name, text in tables.items():
            if text:
                Path(self.term, f"{name}.csv").write_text(text)
        return self("load", self.term, "--force")

    def repair(self, status=0):
        latest = self("versions", "--json").json["versions"][-1]["version"]
        return self("solve", "--from", latest, "--moves", 2000, "--workers", 1, status=status)

    def publish(self, *arguments):
        return self("publish", "--out", "site", *arguments)

    def on(self, day, which="is_latest"):
        """What is held, as `ART 09:00-10:00 A/1`."""
        return self._column(
            "select coalesce(course, title) || ' ' || start_time || '-' || end_time || ' ' || "
            "building || '/' || room from occurrence_schedule "
            f"where term = :term and {which} and date = '{day}' order by 1"
        )

    def weekly(self):
        return self._column(
            "select course || ' ' || days || ' ' || start_time || ' ' || building || '/' || room "
            "from meeting_schedule where term = :term and is_latest order by 1"
        )

    def findings(self, kind):
        report = self.command("check", "--term", self.term, "--json").json
        return [each["message"] for each in report["problems"] + report["notes"] if each["kind"] == kind]

    def _column(self, query):
        with open_database("ttdb.sqlite") as db:
            return [text for (text,) in db.query(query, {"term": self.term}).rows]

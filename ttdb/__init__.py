"""Build a university's class timetable, keep it in a database and publish it."""

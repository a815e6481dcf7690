"""The search for a class timetable: times and rooms for events, and sections for students."""

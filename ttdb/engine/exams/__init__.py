"""The search for an examination timetable: annealing over Kempe chains of periods."""

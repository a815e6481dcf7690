"""Exam timetables: what is wrong with one, what a move would do, and who needs a make-up. No I/O."""

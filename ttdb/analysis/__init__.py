"""Answers about a schedule: check, explain, suggest, and what a move would do. No I/O."""

"""A term for a person to look through: its figures, its lists, and its classes, rooms and people."""

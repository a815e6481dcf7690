"""Counts in words."""


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 room`, `1,204 rooms`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"

"""Counts, shares and lists in words."""

from collections.abc import Iterable


def counted(number: int, noun: str, plural: str = "") -> str:
    """A count with its noun: `1 room`, `1,204 rooms`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(items: Iterable[object], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def percent(part: float, whole: float) -> str:
    """A share as a percentage. Only all is 100%, and only none is 0%."""
    if not whole:
        return "–"
    if part in (0, whole) or part > whole:
        return f"{part / whole:.0%}"
    return f"{min(max(part / whole, 0.001), 0.999):.1%}"

"""What a load has to say: its errors, which are reported together, its warnings and what it inferred."""

from collections.abc import Collection
from dataclasses import dataclass, field

from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.plurals import some

MOST_ERRORS = 200


def quoted(text: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:80])
    return f"'{shown}...'" if len(text) > 80 else f"'{shown}'"


@dataclass
class Findings:
    inferred: list[str] = field(default_factory=list)
    # Rows by source, column and complaint, so that a mistake made on many rows takes one line.
    _errors: dict[tuple[str, str, str], dict[int, None]] = field(default_factory=dict)
    _warnings: dict[str, dict[str, None]] = field(default_factory=dict)
    _suggestions: dict[tuple[str, str, int], str] = field(default_factory=dict)

    def error(self, source: str, complaint: str, row: int | None = None, column: str = "") -> None:
        rows = self._errors.setdefault((source, column, complaint), {})
        if row is not None:
            rows[row] = None

    def warn(self, message: str, example: object = None) -> None:
        """Adds a warning. Those with the same message are given once, followed by their examples."""
        examples = self._warnings.setdefault(message, {})
        if example is not None:
            examples[str(example)] = None

    def infer(self, message: str) -> None:
        self.inferred.append(message)

    def suggest(self, word: str, choices: Collection[object]) -> str:
        """A "did you mean". The search is slow, so it is made only for as many words as can be shown."""
        key = word, str(next(iter(choices), "")), len(choices)
        if key not in self._suggestions and len(self._suggestions) < MOST_ERRORS:
            self._suggestions[key] = did_you_mean(word, map(str, choices))
        return self._suggestions.get(key, "")

    @property
    def warnings(self) -> list[str]:
        return [
            f"{message}: {some(found)}" if found else message for message, found in self._warnings.items()
        ]

    @property
    def complaints(self) -> list[tuple[str, str]]:
        """Each error's column, and what is wrong there."""
        return [(column, complaint) for _, column, complaint in self._errors]

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    @property
    def has_lost_a_table(self) -> bool:
        """Whether some error is about a whole file, and not about rows."""
        return not all(self._errors.values())

    def raise_errors(self) -> None:
        if not self._errors:
            return
        lines = []
        in_order = sorted(self._errors.items(), key=lambda error: (error[0][0], min(error[1], default=0)))
        for (source, column, complaint), rows in in_order[:MOST_ERRORS]:
            where = f", {'rows' if len(rows) > 1 else 'row'} {some(rows)}" if rows else ""
            where += f", column {quoted(column)}" if column else ""
            lines.append(f"{source}{where}: {complaint}" if source else complaint)
        if len(in_order) > MOST_ERRORS:
            lines.append(f"... and {len(in_order) - MOST_ERRORS:,} more.")
        count = f"{len(in_order):,} errors" if len(in_order) > 1 else "1 error"
        raise InputError("\n  ".join([f"Nothing was loaded, because of {count}:", *lines]))

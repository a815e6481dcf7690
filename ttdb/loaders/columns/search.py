"""Chooses the reading that fits a whole table best, by a beam search over the ways to give each fact.

A reading's score is the sum of what each column's heading and values say for its field, and of the relations.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from ttdb.loaders.columns.likeness import LIKENESS, NEVER
from ttdb.loaders.columns.priors import HeadingPriors
from ttdb.loaders.columns.profile import Column
from ttdb.loaders.columns.relations import RELATIONS, Relation

_COURSE = "course | course_section | subject number | subject course | course course_section"
_PLACE = "room | building room"
# The facts of each table, in the order in which they are decided, and the ways to give each.
_FACTS = {
    "classes": (
        "schedule | schedule minutes | times | start end | start minutes | period | period periods",
        "days",
        "am_pm",
        "dates | start_date end_date",
        "weeks",
        _COURSE,
        "title",
        "class_id",
        "section",
        _PLACE,
        "room_capacity",
        "professors | last_name first_name",
        "professor_id",
        "professor_email",
        "limit | enrolled | limit enrolled | limit seats_left | enrolled seats_left"
        " | limit enrolled seats_left | seats_taken | seats_left",
        *("term", "component", "delivery", "status"),
    ),
    "rooms": (_PLACE, "capacity"),
    "requests": ("student", "course | subject number"),
    "enrollments": ("student", _COURSE, "section"),
    "weeks": ("start_date",),
}
# Fields that give what these do, so that values alone can't add one beside them.
_NEEDLESS_BESIDE = {"days": {"schedule", "monday"}, "dates": {"schedule"}, "start_date": {"schedule"}}
_BEAM, _BEAM_DEPTH = 40, 8.0
_CANDIDATES, _CANDIDATE_DEPTH, _LEAST_SCORE, _CHOICES = 12, 5.0, -4.0, 14
# Of several columns of these, the fullest is the first meeting's.
_OF_EACH_MEETING = {"schedule", "days", "times", "start", "end", "dates", "room", "professors"}
# Of two columns that fit equally, the first is the class's own more often than the second.
_COST_OF_POSITION = 0.02
_CLOSE_CALL = 0.7


class Outcome(NamedTuple):
    fields: dict[str, Column]
    # For a field, another column that fits nearly as well, or None if leaving it out does.
    rivals: dict[str, Column | None]


class _Partial(NamedTuple):
    score: float
    fields: dict[str, Column]


def searched_fields(table: str) -> set[str]:
    return {field for fact in _FACTS.get(table, ()) for field in fact.replace("|", " ").split()}


class ReadingSearch:
    """`fixed`: fields that are not open to doubt. `free`: the columns that the others may have."""

    def __init__(
        self, table: str, free: list[Column], fixed: Mapping[str, Column], priors: HeadingPriors
    ) -> None:
        self._free, self._fixed, self._priors = free, dict(fixed), priors
        self._facts = [[way.split() for way in fact.split("|")] for fact in _FACTS.get(table, ())]
        step = {field: at for at, ways in enumerate(self._facts) for way in ways for field in way}
        # The relations among the fields of one fact, and those that can be scored once it is decided.
        self._within: dict[int, list[Relation]] = {}
        self._due: dict[int, list[Relation]] = {}
        for relation in RELATIONS.get(table, ()):
            steps = {step.get(field, 0) for field in (*relation.about, *relation.given)}
            (self._due if len(steps) > 1 else self._within).setdefault(max(steps), []).append(relation)
        self._scores: dict[tuple[object, ...], float] = {}
        self._candidates = {field: self._rank(field) for field in step}

    def run(self) -> Outcome:
        beam = [_Partial(0, self._fixed)]
        for step, ways in enumerate(self._facts):
            choices, relations = self._best_choices(ways, self._within.get(step, [])), self._due.get(step, [])
            grown = [each for partial in beam for each in self._grow(partial, choices, relations)]
            grown.sort(key=lambda partial: -partial.score)
            beam = [partial for partial in grown[:_BEAM] if partial.score >= grown[0].score - _BEAM_DEPTH]
        best, rivals = beam[0], dict[str, Column | None]()
        for other in (partial for partial in beam[1:] if partial.score > best.score - _CLOSE_CALL):
            for field, column in best.fields.items():
                if other.fields.get(field) is not column:
                    rivals.setdefault(field, other.fields.get(field))
        return Outcome(best.fields, rivals)

    def _rank(self, field: str) -> dict[Column, float]:
        """The likeliest columns for a field, with what heading and values say for each."""
        if field in self._fixed:
            return {self._fixed[field]: 0}
        scores = {}
        for column in self._free:
            if self._priors.has_chosen(field, column):
                # Values that don't suit a plain heading are mistakes to report.
                likeness = max(0, LIKENESS[field](column)) if column.counts else 0
                scores[column] = self._priors.score(field, column) + likeness
            elif (prior := self._priors.score(field, column)) > NEVER and column.counts:
                scores[column] = prior + LIKENESS[field](column) - _COST_OF_POSITION * column.index
        if field in _OF_EACH_MEETING:
            best = max(scores.values(), default=0)
            fullest = max((each.filled for each, score in scores.items() if score >= best - 2), default=0)
            for column in (each for each in scores if not self._priors.has_chosen(field, each)):
                lack = max(0, 1 - column.filled / (fullest or 1))
                scores[column] -= 7 * lack ** (1 if field in ("schedule", "times", "days") else 3)
        least = max(_LEAST_SCORE, max(scores.values(), default=0) - _CANDIDATE_DEPTH)
        ranked = sorted(scores.items(), key=lambda item: -item[1])
        # Many columns look like a count or a code, and only their relations tell them apart.
        return {
            column: score
            for place, (column, score) in enumerate(ranked)
            if (score >= least and place < _CANDIDATES) or self._priors.has_chosen(field, column)
        }

    def _best_choices(self, ways: list[list[str]], relations: list[Relation]) -> list[_Partial]:
        scored = [
            _Partial(score + sum(self._score(relation, fields) for relation in relations), fields)
            for score, fields in self._choices(ways)
        ]
        scored.sort(key=lambda choice: -choice.score)
        # The best columns may all be taken by then, so the choice of none is always there.
        return [
            each
            for at, each in enumerate(scored)
            if at < _CHOICES or each.fields.keys() <= self._fixed.keys()
        ]

    def _choices(self, ways: list[list[str]]) -> Iterator[_Partial]:
        """Each way to give one fact, with each set of columns for it."""
        names = dict.fromkeys(field for way in ways for field in way)
        fixed = [field for field in names if field in self._fixed]
        headed = [field for field in names if field in fixed or self._priors.has_column_for(field)]
        for way in dict.fromkeys(
            frozenset(each) for each in (headed, fixed, *ways) if set(fixed) <= set(each)
        ):
            fields = sorted(way)
            for chosen in product(*(self._candidates[field].items() for field in fields)):
                columns = [column for column, _ in chosen]
                if len(set(columns)) == len(columns):
                    yield _Partial(sum(score for _, score in chosen), dict(zip(fields, columns, strict=True)))

    def _grow(
        self, partial: _Partial, choices: list[_Partial], relations: list[Relation]
    ) -> Iterator[_Partial]:
        used = set(partial.fields.values())
        for score, chosen in choices:
            new = {field: column for field, column in chosen.items() if field not in self._fixed}
            is_needless = any(
                not _NEEDLESS_BESIDE.get(field, set()).isdisjoint(partial.fields)
                and not self._priors.has_chosen(field, column)
                and (field == "days" or partial.fields["schedule"].matching(r".*\d[-/]\d+[-/]\d.*") > 0.5)
                for field, column in new.items()
            )
            if used.isdisjoint(new.values()) and not is_needless:
                fields = partial.fields | new
                related = sum(self._score(relation, fields) for relation in relations)
                yield _Partial(partial.score + score + related, fields)

    def _score(self, relation: Relation, fields: dict[str, Column]) -> float:
        if not all(field in fields for field in relation.about):
            return 0
        key = (relation, *(fields.get(field) for field in (*relation.about, *relation.given)))
        if key not in self._scores:
            score = relation.score(fields)
            # A heading loses its column only to a better one. Odd values alone are mistakes to report.
            if relation.about and all(self._is_headed(field, fields[field]) for field in relation.about):
                score = max(score, -min(self._priors.tolerance(field) for field in relation.about))
            self._scores[key] = score
        return self._scores[key]

    def _is_headed(self, field: str, column: Column) -> bool:
        return field in self._fixed or self._priors.has_chosen(field, column)

"""The `[nightly]` table of ttdb.toml."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from ttdb.model.settings import Table

# How long finished work waits for a database that is away.
WAIT_SECONDS = 600.0


class NightlyTerm(Table):
    term: str = Field(min_length=1, coerce_numbers_to_str=True)
    sources: list[Path] = Field(min_length=1)
    map: Path | None = None
    template: str | None = Field(default=None, coerce_numbers_to_str=True)
    publish: Literal["never", "when-complete"] = "never"
    max_changes: int | None = Field(default=None, ge=0)
    out: Path | None = None

    @field_validator("sources", mode="before")
    @classmethod
    def _one_is_a_list(cls, sources: object) -> object:
        return [sources] if isinstance(sources, str) else sources

    @model_validator(mode="after")
    def _can_publish(self) -> Self:
        if self.publish != "never" and self.out is None:
            raise ValueError(f'to publish {self.term}, name a folder, such as out = "site"')
        if self.publish != "never" and self.max_changes is None:
            raise ValueError(f"to publish {self.term}, say how much may change, such as max_changes = 20")
        return self


class NightlySettings(Table):
    log: Path = Path("nightly.log")
    wait: float = Field(default=WAIT_SECONDS, ge=0)
    terms: list[NightlyTerm] = Field(default_factory=list)

    @field_validator("terms", mode="before")
    @classmethod
    def _are_listed(cls, terms: object) -> object:
        if not isinstance(terms, list) or not all(isinstance(each, dict | NightlyTerm) for each in terms):
            raise ValueError("begin each term with the line [[nightly.terms]], in double brackets")
        return terms

    @field_validator("terms")
    @classmethod
    def _differ(cls, terms: list[NightlyTerm]) -> list[NightlyTerm]:
        codes = [each.term for each in terms]
        for code in codes:
            if codes.count(code) > 1:
                raise ValueError(f"{code} is listed twice. List it once, with all of its sources")
        return terms

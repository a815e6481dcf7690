"""Every setting of ttdb.toml. The manual's page is made from the docstrings and comments here."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, IPvAnyNetwork, field_validator, model_validator

Weight = Annotated[int, Field(ge=0, le=10**9)]
Method = Literal["anneal", "rules", "mean-field"]
Cooling = Literal["geometric", "adaptive", "reheat"]
Start = Literal["rules", "random"]
SwapBias = Literal["none", "levels", "within-departments", "across-departments"]


class SettingsTable(BaseModel):
    """One table of ttdb.toml. A name that it doesn't know is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Weights(SettingsTable):
    """What one unit of each term of the cost is worth. docs/reference/costs.md gives the units."""

    unplaced: Weight = 100_000_000
    required_request: Weight = 2000
    preferred_request: Weight = 1000

    time_penalty: Weight = 20
    room_penalty: Weight = 20
    professor_preference: Weight = 200
    class_preference: Weight = 100
    group_preference: Weight = 10
    breaks: Weight = 100
    home_distance: Weight = 20
    building_priority: Weight = 20
    empty_seats: Weight = 3
    unusual_building: Weight = 50
    unusual_room: Weight = 50
    time_shift: Weight = 50
    day_balance: Weight = 1
    week_spread: Weight = 1
    crowded_periods: Weight = 5
    even_sections: Weight = 5
    max_classes: Weight = 200
    rules: Weight = 100
    policies: Weight = 20_000
    student_gaps: Weight = 0
    excused_overlap: Weight = 50

    changed_time: Weight = 3000
    changed_room: Weight = 400
    changed_section: Weight = 100

    moved_time: Weight = 1_000_000
    moved_room: Weight = 100_000
    moved_student: Weight = 10_000


class ExamWeights(SettingsTable):
    """The table `[exams]`: what one unit of each cost is worth, and the limits that they count by."""

    unplaced: Weight = 100_000_000
    student_clash: Weight = 2000
    three_in_a_day: Weight = 600
    two_in_a_row: Weight = 10
    two_in_a_day: Weight = 4
    # For each two of a student's exams that are at most `spread_periods` apart.
    spread: Weight = 1
    spread_periods: Weight = 4
    # For each of the `large_exams` largest that is in the last `late_periods`.
    large_exam_late: Weight = 200
    large_exams: Weight = 30
    late_periods: Weight = 4
    period_penalty: Weight = 20
    exam_preference: Weight = 100
    room_penalty: Weight = 20
    other_room: Weight = 20
    room_distance: Weight = 5
    # For each room beyond the first. No two of an exam's rooms are more than `split_minutes` apart on foot.
    split_exam: Weight = 50
    split_minutes: Weight = 5
    mixed_lengths: Weight = 20
    moved_period: Weight = 20_000
    moved_room: Weight = 2000


class SolveSettings(SettingsTable):
    """The search. An option of `ttdb solve` overrides the setting of its name."""

    # Seconds for the search. Reading, storing and the first run's compiling come on top.
    time: float = Field(default=60, gt=0)
    # Moves for each worker, in place of `time`. The same moves, seed and workers give the same schedule.
    moves: int | None = Field(default=None, gt=0)
    # Another seed gives another schedule.
    seed: int = Field(default=0, ge=0, lt=2**63)
    # Searches side by side. If left out: one for each core.
    workers: int | None = Field(default=None, gt=0, le=1024)
    # The address of a Dask scheduler. A version records every setting that made it but this.
    cluster: str = ""
    # How to search.
    method: Method = "anneal"
    # How annealing cools.
    cooling: Cooling = "geometric"
    # `random` ignores the template, the `--from` version and the loaded places. Not at night.
    start: Start = "rules"
    # A meeting that has a time keeps it.
    rooms_only: bool = False
    # Disregard the loaded times and rooms, other than pins.
    fresh: bool = False
    # With `enrollment`, a room need not seat a limit that nobody fills.
    room_must_hold: Literal["limit", "enrollment"] = "limit"
    # Repair with the `changed_` weights in place of the `moved_` ones, which trades changes for quality.
    planning: bool = False
    # Take as meant the clashes of professors and courses that the loaded schedule or the template has.
    exempt_existing_clashes: bool = True


class AnnealSettings(SettingsTable):
    """Nobody has to set these. What is left out is fitted to the term and the budget."""

    # In units of cost: a move that adds this much is taken about one time in three.
    start_temperature: float | None = Field(default=None, gt=0)
    # The same, at the end.
    end_temperature: float | None = Field(default=None, gt=0)
    # Moves at each temperature.
    chain_length: int | None = Field(default=None, gt=0)
    # Geometric cooling multiplies the temperature by this after each chain. Between 0 and 1.
    alpha: float | None = Field(default=None, gt=0, lt=1)
    # How fast adaptive cooling goes.
    adaptive_rate: float | None = Field(default=None, gt=0)
    # How much hotter a reheat is for each unit of the best cost.
    reheat_factor: float | None = Field(default=None, ge=0)
    # Which classes to swap.
    swap_bias: SwapBias = "none"
    # Move only lectures at first.
    lectures_first: bool = False


class SolverSettings(SettingsTable):
    weights: Weights = Weights()
    solve: SolveSettings = SolveSettings()
    anneal: AnnealSettings = AnnealSettings()


class SiteSettings(SettingsTable):
    """The published pages."""

    # The name at the top of each page.
    institution: str = ""
    # The top bar's, in hex. Links take its hue, at a lightness that stays readable.
    color: str = "#1f3a5f"
    # The hours of the clock.
    clock: Literal[12, 24] = 12
    # `false` leaves out professors' pages, calendars and search results. Classes still name them.
    professor_pages: bool = True
    # A folder whose files take the place of the built-in templates of the same name.
    templates: Path | None = None
    # The address under which `public` and `students` are served. It completes the students' links.
    url: str = ""

    @field_validator("color")
    @classmethod
    def _is_hex(cls, color: str) -> str:
        if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", color):
            raise ValueError('write the color in hex, such as "#1f3a5f"')
        return color if len(color) == 7 else "#" + "".join(digit * 2 for digit in color[1:])

    @field_validator("url")
    @classmethod
    def _is_web_address(cls, url: str) -> str:
        if url and not re.fullmatch(r"https?://[^\s?#/][^\s?#]*", url):
            raise ValueError('write a whole address, such as "https://example.edu/timetables"')
        return url.rstrip("/")


# How long finished work waits for a database that is away.
WAIT_SECONDS = 600.0


class QuerySource(SettingsTable):
    """A SELECT on another system's database, which a load reads as the file `query:NAME`."""

    # A SQLAlchemy URL, with no password in it.
    url: str
    # The environment variable that holds the password. ttdb never prints, logs or stores it.
    password_env: str = ""
    # One SELECT.
    sql: str = ""
    # A file that holds it instead.
    sql_file: Path | None = None
    # Text for each `:name` in the query. `:term` is the term's code, unless it is given here.
    parameters: dict[str, Annotated[str, Field(coerce_numbers_to_str=True)]] = {}
    # Seconds after which PostgreSQL gives up. On other databases, set a limit on the account.
    timeout: int = Field(default=600, gt=0, le=86_400)

    @model_validator(mode="before")
    @classmethod
    def _has_no_password(cls, values: object) -> object:
        given = values if isinstance(values, dict) else {}
        in_url = re.search(
            r"://[^/]*:.*@|(password|passwd|pwd)\s*(=|%3D)", str(given.get("url")), re.IGNORECASE
        )
        if in_url or "password" in given:
            raise ValueError(
                'keep the password in an environment variable, named as in password_env = "SIS_KEY"'
            )
        return values

    @model_validator(mode="after")
    def _has_one_query(self) -> Self:
        if bool(self.sql.strip()) == bool(self.sql_file):
            raise ValueError("give either sql or sql_file")
        return self


class NightlyTerm(SettingsTable):
    """One for each term that `ttdb nightly` keeps up to date."""

    # The term's code.
    term: str = Field(min_length=1, coerce_numbers_to_str=True)
    # The files, folders and queries to load, as for `ttdb load`.
    sources: list[Path] = Field(min_length=1)
    # A mapping file.
    map: Path | None = None
    # The term to start from, if not the term's own. Load it once, by hand. A repair keeps its version's.
    template: str | None = Field(default=None, coerce_numbers_to_str=True)
    # Whose places the site shows where the two differ.
    lead: Literal["ttdb", "source"] = "ttdb"
    # When a night's schedule goes on the site.
    publish: Literal["never", "when-complete", "always"] = "never"
    # Needed for `when-complete`: the most changes that go out with nobody looking.
    max_changes: int | None = Field(default=None, ge=0)
    # Needed to publish: the site's folder.
    out: Path | None = None

    @field_validator("sources", mode="before")
    @classmethod
    def _one_is_a_list(cls, sources: object) -> object:
        return [sources] if isinstance(sources, str) else sources

    @model_validator(mode="after")
    def _can_publish(self) -> Self:
        if self.publish != "never" and self.out is None:
            raise ValueError(f'to publish {self.term}, name a folder, such as out = "site"')
        if self.publish == "when-complete" and self.max_changes is None:
            raise ValueError(f"to publish {self.term}, say how much may change, such as max_changes = 20")
        return self


class NightlySettings(SettingsTable):
    """The unattended run."""

    # The file that each run adds to. It may be rotated at any time.
    log: Path = Path("nightly.log")
    # Seconds for which a finished search waits for a database that is down, locked or full.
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


class OidcSettings(SettingsTable):
    """Sign-in by OpenID Connect."""

    # The provider's address.
    issuer: str = Field(pattern=r"^(https://|http://(localhost|127\.0\.0\.1)([:/]|$))")
    # The name under which ttdb is registered there.
    client_id: str = Field(min_length=1)
    # The environment variable that holds the client's secret.
    client_secret_env: str = "TTDB_OIDC_SECRET"
    # What ttdb asks the provider for.
    scope: str = "openid email profile"
    # The claim that holds the name by which roles are given.
    claim: str = "email"


class ProxySettings(SettingsTable):
    """A reverse proxy signs people in, and names them in a header."""

    # The header's name.
    header: str = Field(min_length=1)
    # The header is believed only from these addresses or networks.
    addresses: list[IPvAnyNetwork] = Field(min_length=1)


class RoleSettings(SettingsTable):
    """Who has each role, by the names that the sign-in gives."""

    # Those who may do everything.
    schedulers: list[str] = Field(default_factory=list)
    # Who speaks for each department.
    departments: dict[str, list[str]] = Field(default_factory=dict)
    # Each person's code as a professor.
    professors: dict[str, str] = Field(default_factory=dict)
    # Those who may only look. `"*"` is anyone who signs in.
    viewers: list[str] = Field(default_factory=list)


class ServeSettings(SettingsTable):
    """The browser application."""

    # The address that people open, with no path. Requests under any other name but loopback's are refused.
    url: str = ""
    # The most that one upload may hold. Any other request may hold 1 MB.
    max_upload_mb: int = Field(default=50, gt=0)
    oidc: OidcSettings | None = None
    proxy: ProxySettings | None = None
    roles: RoleSettings = RoleSettings()

    @field_validator("url")
    @classmethod
    def _is_an_origin(cls, url: str) -> str:
        if url and not re.fullmatch(r"https?://[^\s?#/@]+/?", url):
            raise ValueError('write an address with no path, such as "https://scheduling.example.edu"')
        return url.rstrip("/")

    @model_validator(mode="after")
    def _has_one_sign_in(self) -> Self:
        if self.oidc and self.proxy:
            raise ValueError("keep one of [serve.oidc] and [serve.proxy]")
        if bool(self.oidc or self.proxy) != bool(self.url):
            raise ValueError("give both `url` and a sign-in, [serve.oidc] or [serve.proxy], or neither")
        return self


class Config(SolverSettings):
    """All of ttdb.toml. Once read, its paths no longer depend on where the file is."""

    # A SQLite file or a PostgreSQL URL.
    db: str = "ttdb.sqlite"
    exams: ExamWeights = ExamWeights()
    site: SiteSettings = SiteSettings()
    serve: ServeSettings = ServeSettings()
    nightly: NightlySettings = NightlySettings()
    queries: dict[str, QuerySource] = {}

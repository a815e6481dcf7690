"""The settings of ttdb.toml that say what a schedule costs and how it is searched for."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Weight = Annotated[int, Field(ge=0, le=10**9)]
Method = Literal["anneal", "rules", "mean-field"]
Cooling = Literal["geometric", "adaptive", "reheat"]
Start = Literal["rules", "random"]
SwapBias = Literal["none", "levels", "within-departments", "across-departments"]


class Table(BaseModel):
    """One table of ttdb.toml. A name that it doesn't know is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Weights(Table):
    """What one unit of each term of the cost is worth. docs/costs.md gives the units."""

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
    day_balance: Weight = 1
    week_spread: Weight = 1
    crowded_periods: Weight = 5
    even_sections: Weight = 5
    max_classes: Weight = 200
    rules: Weight = 100

    changed_time: Weight = 3000
    changed_room: Weight = 400
    changed_section: Weight = 100

    moved_time: Weight = 1_000_000
    moved_room: Weight = 100_000
    moved_student: Weight = 10_000


class SolveSettings(Table):
    time: float = Field(default=60, gt=0)
    # If given, the budget is this many moves for each worker, and `time` is ignored.
    moves: int | None = Field(default=None, gt=0)
    seed: int = Field(default=0, ge=0, lt=2**63)
    # None: one for each core that the process may use.
    workers: int | None = Field(default=None, gt=0, le=1024)
    cluster: str = ""
    method: Method = "anneal"
    cooling: Cooling = "geometric"
    start: Start = "rules"
    rooms_only: bool = False
    # Repair with the `changed_` weights in place of the `moved_` ones, which trades changes for quality.
    planning: bool = False
    # Take as meant the clashes of professors and courses that the loaded schedule or the template has.
    exempt_existing_clashes: bool = True


class AnnealSettings(Table):
    """Whatever is None is fitted to the term and the budget."""

    start_temperature: float | None = Field(default=None, gt=0)
    end_temperature: float | None = Field(default=None, gt=0)
    chain_length: int | None = Field(default=None, gt=0)
    alpha: float | None = Field(default=None, gt=0, lt=1)
    adaptive_rate: float | None = Field(default=None, gt=0)
    reheat_factor: float | None = Field(default=None, ge=0)
    swap_bias: SwapBias = "none"
    lectures_first: bool = False


class SolverSettings(Table):
    weights: Weights = Weights()
    solve: SolveSettings = SolveSettings()
    anneal: AnnealSettings = AnnealSettings()

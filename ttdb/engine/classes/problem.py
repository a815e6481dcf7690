"""A term as flat arrays: all that the search knows. It holds no names.

Lists of lists are stored end to end: those of item `i` run from `x_offsets[i]` up to `x_offsets[i + 1]`.
Tables are stored row after row. Index 0 of times, rooms, buildings and sections stands for none, and
there is one event more than `event_count`, never placed, which fills the seats that are not in use.
"""

from dataclasses import dataclass
from enum import IntEnum

from ttdb.engine.runtime.arrays import Bytes, Costs, Ints

NO_TIME = 0
NO_ROOM = 0
NO_SECTION = 0
NO_POOL = 0
NOTHING = -1

# A hard constraint is a cost that no bound admits.
FORBIDDEN = 1 << 46
NO_BOUND = 1 << 45

# Values of a gap between two times. Between them it is the minutes from one time to the other, plus one.
OVERLAP = 0
FAR_APART = 254
NO_COMMON_DATE = 255

# How two sets of dates relate, as bits: the first has a date of the second, the day before one, or after.
SAME_DATE = 1
DAY_BEFORE = 2
DAY_AFTER = 4

# Times are also sets of bits, in words of so many.
WORD = 64

HOURS = 24
WEEKDAYS = 7


class ConstraintKind(IntEnum):
    """The constraints that the kernel tells apart. Those that only keep two events apart are links."""

    Overlap = 0
    MinGap = 1
    SameStart = 2
    SameTime = 3
    DifferentTime = 4
    SameDays = 5
    DifferentDays = 6
    SameWeeks = 7
    DifferentWeeks = 8
    Precedence = 9
    WorkDay = 10
    BackToBack = 11
    SameRoom = 12
    DifferentRoom = 13
    MaxDays = 14
    MaxDayLoad = 15
    MaxBreaks = 16
    MaxBlock = 17
    MaxShare = 18


@dataclass
class TimeArrays:
    """The distinct times. Two events at the same hour but on other dates have different ones."""

    time_count: int
    time_days: Ints
    time_start: Ints
    time_end: Ints
    time_first_day: Ints
    # The distinct sets of weekdays, and what a student pays for one class, and for a pair, on them.
    day_set_count: int
    time_day_set: Ints
    day_single_cost: Costs
    day_pair_cost: Costs
    week_set_count: int
    time_week_set: Ints
    weeks_nested: Bytes
    weeks_disjoint: Bytes
    # Set of dates by date.
    date_count: int
    time_date_set: Ints
    falls_on: Bytes
    # What the next event adds to a period that holds so many.
    period_step_cost: Costs


@dataclass
class GapArrays:
    """The gaps between times. Two events clash where theirs is at most the walk between their buildings.

    A time is its hours on its set of dates, so a gap can be looked up in two small tables. Unless there
    are too many times, each is also looked up beforehand.
    """

    hours_count: int
    time_hours: Ints
    # Set of dates by set of dates.
    date_set_count: int
    date_relation: Bytes
    # Relation by hours by hours.
    hour_gap: Bytes
    word_count: int

    gaps_are_tabled: int
    # If so: time by time, and word by time which of that word's times overlap this one.
    gap: Bytes
    overlap_bits: Costs
    # If not: for each bit of a relation that matters, word by hours and word by set of dates.
    relation_count: int
    hour_bits: Costs
    date_bits: Costs


@dataclass
class EventArrays:
    event_count: int
    # A time value is a time that an event may take.
    time_value_offsets: Ints
    value_time: Ints
    time_value_base_cost: Costs
    # A room value is a room that an event may take, cheapest first.
    room_value_offsets: Ints
    value_room: Ints
    room_value_cost: Costs
    initial_time_value: Ints
    initial_room_value: Ints
    unplaced_cost: Costs
    event_meetings: Ints
    # The events that have a time value and a room value, in the order of construction.
    placeable_count: int
    placeable: Ints
    # The events that a chain draws its moves from. In a skeleton, every move begins with a change of time.
    drawn_count: int
    drawn: Ints
    is_skeleton: int
    event_department: Ints
    event_level: Ints
    event_is_lecture: Bytes

    room_building: Ints
    # Room for every event that could be in the room.
    occupant_offsets: Ints
    # By room: the rooms whose use takes it, itself first, and the minutes kept free between two uses.
    overlap_offsets: Ints
    overlap_room: Ints
    overlap_setup: Ints
    longest_setup: int
    # Each room value has a row of costs by time. Row 0 is free.
    room_value_row: Ints
    room_time_cost: Costs
    building_count: int
    walk: Bytes
    longest_walk: int


@dataclass
class ConstraintArrays:
    """The constraints. Each on a pair is listed under both its events, required ones first."""

    fixed_link_offsets: Ints
    fixed_link_other: Ints
    fixed_link_cost: Costs
    fixed_link_walks: Bytes
    pair_offsets: Ints
    # An event's constraints about time come before this index, and those about rooms from it on.
    first_room_pair: Ints
    pair_other: Ints
    pair_kind: Ints
    pair_minutes: Ints
    pair_is_first: Bytes
    pair_cost: Costs

    event_group_offsets: Ints
    event_group: Ints
    member_offsets: Ints
    member: Ints
    group_kind: Ints
    group_limit: Ints
    group_gap: Ints
    # A group costs `scale * (weight * excess // divisor)`, or is required if its weight is NOTHING.
    group_scale: Costs
    group_weight: Costs
    group_divisor: Ints
    # Where a group's row of `in_window` starts: by time, whether it is in a policy's window. Row 0 is empty.
    group_window: Ints
    in_window: Bytes
    # One date stands for all on which the group's events would meet alike.
    sample_offsets: Ints
    sample_date: Ints
    sample_repeats: Ints


@dataclass
class StudentArrays:
    """The courses, and the requests that could be met. A student's requests and seats lie side by side."""

    configuration_offsets: Ints  # by course
    component_offsets: Ints  # by configuration, parents first
    section_offsets: Ints  # by component
    section_depth: Ints  # its component's place in the configuration
    section_parent: Ints
    section_limit: Ints
    section_share: Ints
    # Cross-listed sections that share a limit are a pool, which lists the requests for its courses.
    section_pool: Ints
    pool_limit: Ints
    pool_request_offsets: Ints
    pool_request: Ints
    # At `request_row[request] + section`: whether the section is reserved for others.
    request_row: Ints
    section_closed: Bytes
    section_event_offsets: Ints
    section_event: Ints
    # By event: how many sections its students could choose among, its own included.
    event_siblings: Ints
    # By event: the courses whose students may attend it.
    event_course_offsets: Ints
    event_course: Ints
    # Whether a student of the course has more than one way to take it.
    course_is_flexible: Bytes
    course_request_offsets: Ints
    course_request: Ints

    student_count: int
    request_offsets: Ints
    # Students with the same groups share a row by time: whether it is barred, and what else it costs.
    student_row: Ints
    student_time_barred: Bytes
    student_time_cost: Costs

    request_count: int
    request_student: Ints
    request_course: Ints
    request_stake: Costs
    request_perturbation: Costs
    # The order in which requests are first given their sections.
    request_order: Ints
    # A request has a variable (its section) for each component, and a seat for each event that it may attend.
    variable_offsets: Ints
    initial_section_values: Ints
    seat_offsets: Ints
    student_seat_offsets: Ints
    seat_request: Ints
    # What a clash costs is the lesser of this for its two seats.
    seat_clash_cost: Costs
    excused_offsets: Ints
    excused: Ints
    # What a student pays for attending both all the same.
    excused_cost: Costs
    gap_cost: int
    uneven_cost: int
    # 0 in ITC 2019, where clashes are counted and stay.
    drops_clashes: int
    # What no move can change: requests that cannot be met, and professors' loads.
    constant_cost: int


@dataclass
class TemperatureBounds:
    # The range in which the first temperature is looked for.
    coldest_start: float
    hottest_start: float
    # The temperature at which the classes that soft rules bind most tightly come apart.
    melting_point: float
    # Whether the term has students, and few times to keep.
    is_fresh: int
    hottest_end: float
    hottest_for_students: float


@dataclass
class Problem(TimeArrays, GapArrays, EventArrays, ConstraintArrays, StudentArrays, TemperatureBounds):
    """A compiled instance."""

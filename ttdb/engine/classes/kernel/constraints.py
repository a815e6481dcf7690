"""What constraints on pairs and on groups mean: the twin of `ttdb.problem.relations`."""

from ttdb.engine.classes.kernel.clashes import date_relation, gap_between
from ttdb.engine.classes.problem import (
    FAR_APART,
    FORBIDDEN,
    NO_TIME,
    NOTHING,
    OVERLAP,
    SAME_DATE,
    ConstraintKind,
)
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel
from ttdb.problem.relations import BACK_TO_BACK_MINUTES, LOAD_STEP_MINUTES

# A start and an end packed into one number sort by start, then by end.
_SPAN = 4096


@kernel
def _times_agree(s: State, kind: int, minutes: int, a: int, b: int) -> bool:
    a_days, a_start, a_end = int(s.time_days[a]), int(s.time_start[a]), int(s.time_end[a])
    b_days, b_start, b_end = int(s.time_days[b]), int(s.time_start[b]), int(s.time_end[b])
    days_nested = a_days | b_days == a_days or a_days | b_days == b_days
    if kind == ConstraintKind.SameDays:
        return days_nested
    if kind == ConstraintKind.DifferentDays:
        return a_days & b_days == 0
    if kind == ConstraintKind.SameStart:
        return a_start == b_start
    if kind == ConstraintKind.SameTime:
        return (a_start <= b_start and b_end <= a_end) or (b_start <= a_start and a_end <= b_end)
    if kind == ConstraintKind.DifferentTime:
        return a_end <= b_start or b_end <= a_start
    if kind == ConstraintKind.BackToBack:
        return days_nested and 0 <= b_start - a_end <= BACK_TO_BACK_MINUTES
    if kind == ConstraintKind.Precedence:
        lead = int(s.time_first_day[b] - s.time_first_day[a])
        return lead > 0 or (lead == 0 and a_end <= b_start)
    if kind == ConstraintKind.WorkDay:
        return not date_relation(s, a, b) & SAME_DATE or max(a_end, b_end) - min(a_start, b_start) <= minutes
    gap = gap_between(s, a, b)
    if kind == ConstraintKind.MinGap:
        if gap == FAR_APART:
            return a_end + minutes <= b_start or b_end + minutes <= a_start
        return gap > min(minutes, FAR_APART)
    if kind == ConstraintKind.Overlap:
        return gap == OVERLAP
    relation = s.weeks_nested if kind == ConstraintKind.SameWeeks else s.weeks_disjoint
    return bool(relation[s.time_week_set[a] * s.week_set_count + s.time_week_set[b]])


@kernel
def violates_time(s: State, pair: int, time: int) -> bool:
    """Whether an event at this time would break one of its constraints about time."""
    other = s.time[s.pair_other[pair]]
    if other == NO_TIME:
        return False
    first, second = (time, other) if s.pair_is_first[pair] else (other, time)
    return not _times_agree(s, s.pair_kind[pair], s.pair_minutes[pair], first, second)


@kernel
def violates_room(s: State, pair: int, room: int) -> bool:
    other, must_share = s.pair_other[pair], s.pair_kind[pair] == ConstraintKind.SameRoom
    return bool(s.time[other] != NO_TIME and (s.room[other] == room) != must_share)


@kernel
def _excess_days(s: State, group: int) -> int:
    days = used = 0
    for index in range(s.member_offsets[group], s.member_offsets[group + 1]):
        days |= s.time_days[s.time[s.member[index]]]
    while days:
        used, days = used + (days & 1), days >> 1
    return max(0, used - int(s.group_limit[group]))


@kernel
def _gather_day(s: State, group: int, date: int) -> int:
    """Puts the group's meetings on that date into `day_spans`, in order, and counts them."""
    count = 0
    for index in range(s.member_offsets[group], s.member_offsets[group + 1]):
        time = s.time[s.member[index]]
        if s.falls_on[s.time_date_set[time] * s.date_count + date]:
            span = s.time_start[time] * _SPAN + s.time_end[time]
            at = count
            while at > 0 and s.day_spans[at - 1] > span:
                s.day_spans[at] = s.day_spans[at - 1]
                at -= 1
            s.day_spans[at] = span
            count += 1
    return count


@kernel
def _daily_excess(s: State, group: int, count: int) -> int:
    kind, limit = s.group_kind[group], int(s.group_limit[group])
    if kind == ConstraintKind.MaxDayLoad:
        load = 0
        for index in range(count):
            load += s.day_spans[index] % _SPAN - s.day_spans[index] // _SPAN
        return max(0, (load - limit + LOAD_STEP_MINUTES - 1) // LOAD_STEP_MINUTES)
    blocks = too_long = index = 0
    while index < count:
        first = s.day_spans[index]
        end, joined = first % _SPAN, False
        while index < count and s.day_spans[index] // _SPAN <= end + s.group_gap[group]:
            end = max(end, s.day_spans[index] % _SPAN)
            joined = joined or s.day_spans[index] != first
            index += 1
        blocks += 1
        too_long += joined and end - first // _SPAN > limit
    return max(0, blocks - 1 - limit) if kind == ConstraintKind.MaxBreaks else too_long


@kernel
def count_in_window(s: State, group: int, time: int, step: int) -> None:
    """Notes that a member has come to this time, or with a step of -1 has left it."""
    s.window_load[group] += step * int(s.in_window[s.group_window[group] + time])


@kernel
def group_penalty(s: State, group: int, time: int, is_lasting: bool) -> int:
    """The group's cost, now that a member has come to this time or left it. No other dates are looked at."""
    excess = s.group_excess[group]
    if s.group_kind[group] == ConstraintKind.MaxDays:
        excess = _excess_days(s, group)
    elif s.group_kind[group] == ConstraintKind.MaxShare:
        excess = max(0, int(s.window_load[group] - s.group_limit[group]))
    else:
        for sample in range(s.sample_offsets[group], s.sample_offsets[group + 1]):
            if s.falls_on[s.time_date_set[time] * s.date_count + s.sample_date[sample]]:
                daily = _daily_excess(s, group, _gather_day(s, group, s.sample_date[sample]))
                excess += s.sample_repeats[sample] * (daily - s.sample_excess[sample])
                if is_lasting:
                    s.sample_excess[sample], s.group_excess[group] = daily, excess
    if s.group_weight[group] == NOTHING:
        return FORBIDDEN if excess else 0
    return int(s.group_scale[group] * (s.group_weight[group] * excess // s.group_divisor[group]))

"""The tuning values of the examinations' search. The kernel compiles them in."""

from typing import NamedTuple


class ExamParameters(NamedTuple):
    """Every tuning value. A share is of the budget."""

    # The budget
    rounds: int = 60  # Rounds in a search. Between them, every worker goes on from the best
    min_chain: int = 2000  # The fewest moves in a Markov chain
    complete_by: float = 0.6  # The share after which an incomplete timetable is annealed as it is

    # Rooms
    nearest_rooms: int = 24  # An exam may take so many of the rooms nearest to its own
    other_rooms: int = 40  # And so many of the others
    splits: int = 24  # With fewer rooms than that, it may be split in so many ways

    # Construction
    tabu_tenure: int = 10  # The most moves for which an ejected exam keeps out of its period

    # Moves in a thousand. The rest are Kempe chains from one exam.
    room_moves: int = 100  # Another room in the same period
    period_swaps: int = 1  # Two periods trade all their exams
    shifts: int = 100  # One exam alone takes another period, whatever clashes it may have
    soft_shifts: int = 700  # The same where a clash is only a cost, and a large exam's chain is too long
    double_chains: int = 300  # Kempe chains from an exam in each period
    short_chain: int = 8  # A Kempe chain is given up beyond so many exams
    long_chain_percent: int = 10  # But for this part of them

    # Cooling
    trial_moves: int = 20_000  # The random walk that the first temperature is fitted to
    boiling: float = 1e12  # Its temperature
    start_temperature: float = 0.3  # Of the mean increase in cost on that walk
    soft_start_temperature: float = 1.0  # The same where a clash is only a cost: large exams freeze early
    repair_temperature: float = 0.1  # At most this, of the cost of moving an exam
    end_temperature: float = 0.3  # In units of cost
    soft_end_temperature: float = 1.0


EXAM_PARAMS = ExamParameters()

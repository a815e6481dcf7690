"""The search's tuning values. The kernel compiles them in, so a change here compiles it again."""

from typing import NamedTuple


class SearchParameters(NamedTuple):
    """Every tuning value. A share is of the budget, and a size counts the events that one move may shift."""

    # The budget
    construction_share: float = 0.04  # The most that improving the first schedule may take
    final_share: float = 0.01  # Kept for resolving the students' clashes
    final_passes: int = 30  # Passes over the unmet requests after that
    full_final_passes: int = 2  # Of those, how many try the met requests too
    rounds: int = 60  # Rounds in a search. Workers exchange replicas between them
    min_round_seconds: float = 0.2  # The shortest timed round
    max_round_seconds: float = 10.0  # The longest timed round
    min_round_chains: int = 6  # The fewest chains in a round, since each round loads its schedule anew
    round_seats_a_second: int = 130_000  # A timed round lasts a second for so many seats, for the same reason
    final_seats_a_second: int = 400_000  # A second for so many is kept for the last passes, if that is more
    max_final_share: float = 0.1  # The most that is kept so
    min_chain: int = 200  # The fewest moves in a Markov chain
    chain_per_event: int = 4  # Moves in a chain for each event
    seats_per_move: int = 3  # A chain has a move for so many seats, so that relinking is a small part
    campus_seats_per_move: int = 8  # The same on a campus, whose students need their turn more often

    # The opening
    skeleton_share: float = 0.4  # Given to the skeleton of a term that starts afresh
    skeleton_cooling: int = 15  # The start over the skeleton's last temperature
    after_skeleton: int = 10  # The start over the first temperature afterwards. Hotter, the skeleton melts
    skeleton_free_percent: int = 70  # Its changes of time that look only for a free place
    melting_share: float = 0.5  # Given to cooling from the melting point, if that is far above the start
    bonds_over_melting: float = 1.5  # The most that soft rules charge a class for leaving, over that point
    melting_over_start: int = 4  # How far above the start it must be

    # The population
    moves_per_second: int = 300_000  # Only to reckon what a budget of seconds is worth
    breadth: int = 4  # A worker's replicas are this times sqrt(moves) over the chain's length
    max_replicas: int = 32  # The most for one worker
    cull_from: float = 0.25  # The share at which culling starts. Earlier, costs are mostly noise
    cull_until: float = 0.65  # The share at which only the best is left
    complete_by: float = 0.1  # If none has placed everything by this share, each round halves them

    # Temperatures
    frozen: float = 0.1  # Costs are whole numbers, so below this hardly any uphill move is accepted
    trial_moves: int = 2500  # The longest trial chain in fitting the start
    peak_over_start: int = 2  # The temperature of most uphill moves, over the start
    start_over_end: int = 35  # The least ratio of the start to the end
    competition_start: int = 40  # The hottest start, per ITC 2019 weight: those multiply a penalty or a count
    fresh_start: int = 3  # The coldest start, per request's weight: large lectures must pass each other
    warm_start: int = 1  # The same where events have times to keep, so as not to shake them loose
    warm_share: float = 0.3  # The fraction of events with a time to keep that makes a start warm
    max_end: float = 0.15  # The hottest end, per request's weight: no clash is then accepted by luck
    quench_from: float = 0.93  # The share from which any cooling is taken down to `frozen`
    fresh_quench_from: float = 0.82  # The same on a campus that starts afresh: its rooms settle only then

    # Cooling
    omega: float = 0.95  # The weight of the past in equation 13
    warm_up: float = 0.03  # Until this share the cost's deviation is mostly drift, and is not remembered
    max_stretch: float = 3.0  # A fitted adaptive step is within this factor of geometric; less later on
    stuck_chains: int = 10  # A search is stuck after so many chains with nothing better,
    stuck_share: float = 0.05  # if they also took this share
    frozen_heat: float = 0.25  # The fraction of its greatest specific heat at which a search is frozen
    overshoot: float = 0.5  # How far above the phase transition a fitted first reheating goes
    last_reheat: float = 0.25  # With less than this share left, a reheated search could not cool again

    # Domains and construction
    cheapest_rooms: int = 96  # An event keeps so many cheapest rooms, so memory grows with events alone
    other_rooms: int = 64  # It keeps a spread of so many others
    shortlist_from: int = 800  # Where more rooms than this could hold an event, only a shortlist is priced:
    shortlist_nearest: int = 320  # so many of the nearest,
    shortlist_spread: int = 96  # a spread of so many that fit closely, and as many that are larger
    random_tries: int = 20  # Tries at a legal place in a random start
    construction_size: int = 3  # The size of the rule-based system's ejections

    # The mix of moves
    compound_percent: int = 8  # Compound moves, of those of an event that has pair constraints
    swap_percent: int = 5  # Swaps, of all other moves
    room_percent: int = 24  # Changes of room
    exchange_percent: int = 4  # Exchanges of two rooms. The rest change an event's time
    lectures_until: float = 0.25  # With `lectures_first`, the share during which only lectures move

    # Within a move
    free_time_percent: int = 20  # Changes of time, and insertions, that look only for a free place
    free_room_percent: int = 80  # Ejections that prefer a free room
    cheapest_room_percent: int = 25  # Changes of room that aim at the cheapest
    any_room_percent: int = 20  # Of the others, those that aim at any room, however dear
    one_kind_percent: int = 70  # Compound moves that follow only one kind of constraint
    companions_percent: int = 50  # Compound moves in which an ejected event takes its own group along
    kept_bonds_percent: int = 50  # Compound moves that follow only the constraints that are kept
    rigid_percent: int = 50  # Compound moves of a series in which all take the leader's hour
    series_size: int = 4  # The fewest events of a series
    same_time_percent: int = 50  # Compound changes of room that keep the time
    time_move_size: int = 6  # The largest change of time
    room_move_size: int = 4  # The largest change of room
    exchange_size: int = 24  # The largest exchange of rooms
    compound_ejections: int = 5  # Other events that a compound move may eject
    exchange_ejections: int = 2  # Other events that an exchange of rooms may eject
    time_tries: int = 8  # Times that a change of time tries
    compound_tries: int = 8  # Places that a compound move tries
    partner_draws: int = 12  # Draws for a swap's partner

    # Unplaced events
    insert_percent: int = 10  # Moves given to each unplaced event while penalties escalate
    max_insert_percent: int = 50  # The most given to them all
    late_insert_percent: int = 2  # What they all get afterwards
    insertion_size: int = 9  # The largest usual insertion
    any_size_percent: int = 10  # Insertions that may be of any size
    escalate_until: float = 0.7  # The share after which they no longer eject others at any cost
    escalation_steps: int = 8  # Recounts in which a penalty grows by its first value
    recount_moves: int = 256  # The fewest moves between two recounts

    # Students
    student_moves: float = 0.5  # Their most moves between two chains, as a fraction of a chain's
    campus_student_moves: float = 1.5  # The same on a campus
    student_temperature: float = 0.25  # Their temperature, as a fraction of the events'
    max_student_temperature: float = 0.3  # Its limit, per request's weight
    explore_percent: int = 5  # Clash-free requests tried too. None in ITC 2019: it scatters like students
    second_request_percent: int = 40  # Moves that also drop another of the student's requests
    max_overfills: int = 2  # Students in a row who may take a seat in a full section from the next
    section_steps: int = 400  # Sections that the search of one configuration looks at
    max_section_steps: int = 100_000  # The same, if it must find a seat at all
    discount_until: float = 0.8  # The share at which the conflict discount has gone
    discount_fade: float = 0.35  # The share over which it fades
    max_siblings: int = 64  # The most sibling sections that count: more would discount a clash to nothing

    # Joint moves
    joint_from: float = 0.3  # The share from which they are made
    campus_joint_from: float = 0.75  # The same on a campus, where the discount leaves thousands of clashes
    joint_moves: float = 1.0  # The most between two chains, as a fraction of a chain's
    joint_moves_per_request: int = 500  # And for each request that is in trouble
    joint_discount: float = 2.0  # The conflict discount at which they are proposed
    other_course_percent: int = 20  # Those that move any class of the student
    own_section_percent: int = 50  # Of the others, those that move the request's own section
    mending_passes: int = 2  # Tries at other sections for each student who clashes

    # Mean-field annealing. Energies and temperatures are in units of one student's usual clash.
    field_alpha: float = 0.9  # The paper's cooling factor
    saturated: float = 0.99  # The saturation at which the network is rounded
    room_energy: float = 0.5  # The energy of two events in one room
    hard_energy: float = 20.0  # The energy of any other broken hard constraint
    self_coupling: float = 0.03  # A neuron's pull towards its own state
    noise: float = 0.001  # The disturbance of a hot start
    tilt: float = 0.05  # The most that a state's field is tilted, as a fraction of the self-coupling
    probe: float = 0.5  # How far from the fixed point the fields' slope is measured, as a fraction
    lanczos_steps: int = 6  # The most steps in finding the critical temperature
    lanczos_share: float = 0.15  # The most that they may take
    relink_from: float = 10.0  # The temperature below which students are sectioned again
    relink_to: float = 0.03  # The temperature at which that ends
    relink_factor: float = 3.0  # The fall in temperature between two sectionings
    rounding_passes: int = 2  # Passes over the students after each rounding
    least_exponent: float = -10.0  # A state this much less likely than the likeliest gets no weight
    least_drift: float = 0.02  # Booking rooms anew is dear, so it waits until the neurons move this far,
    drift_by_temperature: float = 2.0  # and far enough to change a field by this multiple of the temperature
    times_to_a_move: int = 4  # Times that a sweep evaluates with about the work of one move
    least_sweep_moves: int = 200  # The fewest moves that a sweep counts as
    cooled_by: float = 0.92  # The share by which cooling must have ended


PARAMS = SearchParameters()

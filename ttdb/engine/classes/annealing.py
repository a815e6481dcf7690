"""One worker's simulated annealing, a round at a time."""

import threading
from copy import deepcopy
from dataclasses import replace
from statistics import fmean

from ttdb.engine.classes import construction
from ttdb.engine.classes.kernel.moves import PartnerBias
from ttdb.engine.classes.problem import Problem
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.skeleton import skeleton_of
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.budget import Budget
from ttdb.engine.runtime.cooling import ChainStatistics, specific_heat
from ttdb.engine.runtime.population import Opening, Replica, Round, ScoredSolution
from ttdb.model.schedule import TracePoint
from ttdb.settings import AnnealSettings, Start


def usual_chain_length(problem: Problem) -> int:
    """The moves in a Markov chain: in step with the neighbourhood, and enough to outweigh relinking."""
    seats_per_move = PARAMS.campus_seats_per_move if problem.drops_clashes else PARAMS.seats_per_move
    by_seats = 0 if problem.is_skeleton else len(problem.seat_request) // seats_per_move
    return max(PARAMS.min_chain, PARAMS.chain_per_event * problem.drawn_count, by_seats)


def first_search(problem: Problem, start: Start, seed: int) -> Search:
    if start == "rules":
        return construction.first_schedule(problem, None, seed)
    search = Search(problem, seed)
    search.place_randomly()
    search.fill_sections()
    return search


def run_round(problem: Problem, replica: Replica, plan: Round, stop: threading.Event) -> Replica:
    budget = Budget(plan.seconds, plan.moves, stop)
    if plan.opening and plan.opening.is_partial:
        return _run_skeleton_round(problem, replica, plan, plan.opening, budget)
    if replica.fresh_start:
        search = first_search(problem, replica.fresh_start, plan.seed)
    else:
        search = Search(problem, plan.seed)
        search.load(replica.current.solution)
    replica = replace(
        replica, cooling=deepcopy(replica.cooling), fresh_start=None, completed_after=None, trace=[]
    )
    if plan.first < PARAMS.escalate_until:
        search.state.unassigned_penalty[:] = replica.unassigned_penalty
    length = plan.settings.chain_length or usual_chain_length(problem)
    position, used, totals = plan.first, 0.0, []
    while used < 1:
        temperature = _quenched(problem, replica.cooling.temperature, position)
        if plan.opening:
            temperature = plan.opening.temperature(position)
        moves = length if plan.moves is None else min(length, plan.moves - search.scalars.moves)
        deviation = _run_chain(search, moves, temperature, position, plan.settings)
        objective = search.objective()
        totals.append(objective.total)
        if improved := objective < replica.best.objective:
            replica.best = ScoredSolution(objective, search.solution())
        if replica.completed_after is None and not objective.unplaced:
            replica.completed_after = budget.elapsed
        used = budget.used(search.scalars.moves)
        before, position = position, plan.first + used * (plan.last - plan.first)
        best_cost = replica.best.objective.cost
        chain = ChainStatistics(deviation, best_cost, improved, position - before, 1 - position)
        if not plan.opening:
            replica.cooling.advance(chain)
        point = TracePoint(
            seconds=budget.elapsed,
            moves=search.scalars.moves,
            temperature=temperature,
            cost=objective.cost,
            best_cost=best_cost,
            unplaced=objective.unplaced,
            specific_heat=specific_heat(deviation, temperature),
        )
        replica.trace.append(point)
    replica.current = ScoredSolution(search.objective(), search.solution())
    replica.mean_total = fmean(totals[len(totals) // 3 :])
    replica.unassigned_penalty, replica.moves = search.state.unassigned_penalty.copy(), search.scalars.moves
    return replica


def _run_skeleton_round(
    problem: Problem, replica: Replica, plan: Round, opening: Opening, budget: Budget
) -> Replica:
    """A round on the skeleton. Its costs rank the replicas, but leave no trace and are nobody's best."""
    search = Search(skeleton_of(problem), plan.seed)
    search.load(replica.current.solution)
    search.state.unassigned_penalty[:] = replica.unassigned_penalty
    length, used, totals = usual_chain_length(search.problem), 0.0, []
    while used < 1:
        position = plan.first + used * (plan.last - plan.first)
        search.move_events(
            length if plan.moves is None else min(length, plan.moves - search.scalars.moves),
            opening.temperature(position),
            escalate_penalties=True,
            lectures_only=plan.settings.lectures_first and position < PARAMS.lectures_until,
        )
        totals.append(search.objective().total)
        used = budget.used(search.scalars.moves)
    current, best = ScoredSolution(search.objective(), search.solution()), replica.best
    if current.objective.unplaced < best.objective.unplaced:
        whole = Search(problem, plan.seed)
        whole.load(current.solution)
        best = min(best, ScoredSolution(whole.objective(), whole.solution()), key=lambda each: each.objective)
    return replace(
        replica,
        current=current,
        best=best,
        unassigned_penalty=search.state.unassigned_penalty.copy(),
        mean_total=fmean(totals[len(totals) // 3 :]),
        moves=search.scalars.moves,
        completed_after=None if best.objective.unplaced else budget.elapsed,
        trace=[],
    )


def _run_chain(
    search: Search, moves: int, temperature: float, position: float, settings: AnnealSettings
) -> float:
    """Moves the students, then both together, then the events. Gives the deviation of the cost."""
    problem = search.problem
    student_temperature = min(temperature * PARAMS.student_temperature, problem.hottest_for_students)
    explore_percent = PARAMS.explore_percent * problem.drops_clashes
    student_moves = PARAMS.campus_student_moves if problem.drops_clashes else PARAMS.student_moves
    search.move_students(int(moves * student_moves), student_temperature, explore_percent)
    if position >= (PARAMS.campus_joint_from if problem.drops_clashes else PARAMS.joint_from):
        search.move_jointly(int(moves * PARAMS.joint_moves), temperature)
    return search.move_events(
        moves,
        temperature,
        conflict_discount=min(1.0, max(0.0, (PARAMS.discount_until - position) / PARAMS.discount_fade)),
        escalate_penalties=position < PARAMS.escalate_until,
        bias=PartnerBias[settings.swap_bias.upper().replace("-", "_")],
        lectures_only=settings.lectures_first and position < PARAMS.lectures_until,
    )


def _quenched(problem: Problem, temperature: float, position: float) -> float:
    """The temperature after the final quench, which freezes the smallest costs whatever the cooling."""
    begins = PARAMS.fresh_quench_from if problem.is_fresh else PARAMS.quench_from
    depth = max(0.0, (position - begins) / (1 - begins))
    return float(temperature * (min(PARAMS.frozen, temperature) / temperature) ** depth)

"""Those that kill a process come last, so that few have to be started."""

import signal
import socket
import sys
import threading

import pytest

from tests.builders import add_class, add_room, add_student, new_term
from tests.engine.exams.random_exams import random_exams
from tests.engine.runtime.loopback import HOST, LoopbackCluster, Tap, wait_until
from ttdb import engine
from ttdb.engine.classes.annealing import run_round
from ttdb.engine.classes.compiler import Compiled
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime import cluster as cluster_module
from ttdb.engine.runtime import workers as workers_module
from ttdb.model.errors import InputError, TtdbError
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.settings import SolverSettings, SolveSettings

pytest.importorskip("distributed")
pytestmark = pytest.mark.slow

SECRET = "Zebulon"
MOVES = 3000


def campus(**solve):
    """Every code and name in it holds SECRET."""
    term = new_term(f"{SECRET} term")
    for number in range(3):
        add_room(term, f"{SECRET} Hall/{number}", 20 + 7 * number)
    courses = [f"{SECRET} {number}" for number in range(14)]
    for number, course in enumerate(courses):
        add_class(
            term, f"{course}/1", pattern="2x75", limit=8 + number, professors=(f"{SECRET}{number % 5}",)
        )
    for number in range(40):
        asked = [courses[(number + step * (1 + number % 3)) % 14] for step in range(4)]
        add_student(term, f"{SECRET}-{number}", asked, name=f"Ann {SECRET}")
    return Instance(term, SolverSettings(solve=solve))


def is_complete(result):
    scored = score(campus(), result.schedule)
    return scored.hard == 0 and scored.placed == scored.meetings


@pytest.fixture(scope="module")
def processes(tmp_path_factory):
    engine.compile_kernel()
    started = LoopbackCluster(tmp_path_factory.mktemp("dask"))
    yield started
    started.close()


@pytest.fixture
def dask(processes):
    processes.keep(2)
    return processes


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(cluster_module, "_TIMEOUT_SECONDS", 1.0)


@pytest.fixture
def run_locally(monkeypatch):
    """The replicas that began a round in this process."""
    began, run = [], workers_module.Threads.run

    def noting(self, replicas, plans):
        began.extend(replicas)
        return run(self, replicas, plans)

    monkeypatch.setattr(workers_module.Threads, "run", noting)
    return began


@pytest.fixture
def rounds(monkeypatch):
    """Has a script watch a search: it is sent the replicas of each round, and the search stops when it ends.

    A round lasts 0.05 s, unless the script yields another number of seconds for the next.
    """
    # Replicas keep their schedules apart, so with them one round's would say nothing of the next.
    monkeypatch.setattr("ttdb.engine.runtime.budget.PARAMS", PARAMS._replace(max_replicas=1))

    def solve(address, script):
        stop, run, seconds = threading.Event(), cluster_module.Cluster.run, next(script)

        def watched(self, replicas, plans):
            nonlocal seconds
            back = run(self, replicas, [plan._replace(seconds=seconds or 0.05) for plan in plans])
            try:
                seconds = script.send(back)
            except StopIteration:
                stop.set()
            return back

        monkeypatch.setattr(cluster_module.Cluster, "run", watched)
        result = engine.solve(campus(cluster=address, time=120), stop=stop)
        assert stop.is_set(), "the script never came to its end"
        return result

    return solve


def test_exams_are_searched_on_the_cluster_as_on_threads(dask, run_locally):
    instance, settings = random_exams(3), SolveSettings(moves=MOVES, workers=2)
    away = engine.solve_exams(instance, settings.model_copy(update={"cluster": dask.address}))
    assert away.solution and not run_locally
    assert away.solution == engine.solve_exams(instance, settings).solution


def once_rounds_run(dask, action):
    """In the background, as soon as both workers are in the midst of a round."""

    def both_run():
        running = dask.client.run(lambda dask_worker: [str(task.key) for task in dask_worker.state.executing])
        return all(any("run_round" in key for key in keys) for keys in running.values())

    threading.Thread(target=lambda: wait_until(both_run) and action(), daemon=True).start()


def test_nothing_listens_beyond_loopback(dask):
    import psutil

    for process in (dask.scheduler, *dask.workers):
        sockets = psutil.Process(process.pid).net_connections()
        assert {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN} == {HOST}


def test_workers_have_compiled_before_the_budget_starts(dask):
    def has_compiled():
        from ttdb.engine.classes.kernel import entries

        return bool(entries.move_events.signatures)

    instance = campus(cluster=dask.address)
    with workers_module.start_workers(
        run_round, Compiled(instance).problem, instance.settings.solve, threading.Event()
    ):
        assert list(dask.client.run(has_compiled).values()) == [True, True]


@pytest.mark.parametrize(("asked", "count"), [(None, 2), (1, 1), (3, 3)])
def test_the_same_moves_seed_and_workers_give_the_same_schedule_as_threads(dask, run_locally, asked, count):
    away = engine.solve(campus(cluster=dask.address, moves=MOVES, seed=5, workers=asked))
    assert not run_locally

    here = engine.solve(campus(moves=MOVES, seed=5, workers=count))
    assert (away.schedule, away.moves) == (here.schedule, here.moves)
    assert away.schedule != engine.solve(campus(moves=MOVES, seed=6, workers=count)).schedule


def test_the_problem_is_sent_once_and_no_name_or_credential_ever(dask, run_locally, monkeypatch):
    monkeypatch.setenv("TTDB_DB", f"postgresql://me:{SECRET}@{HOST}/timetable")
    tap = Tap(dask.address)
    instance = campus(cluster=tap.address, moves=MOVES)
    engine.solve(instance)
    sent = tap.close()

    assert not run_locally
    assert sent.count(b"_run_round") > 10
    assert sent.count(Compiled(instance).problem.gap.tobytes()) == 1
    assert SECRET.encode() not in sent


def test_a_search_leaves_nothing_on_the_workers(dask):
    engine.solve(campus(cluster=dask.address, moves=500))

    assert wait_until(lambda: not any(dask.client.has_what().values()))


def test_stopping_ends_the_workers_rounds_and_keeps_what_they_found(dask, run_locally):
    stop = threading.Event()
    once_rounds_run(dask, stop.set)
    result = engine.solve(campus(cluster=dask.address, moves=10**14), stop=stop)

    assert is_complete(result)
    assert not run_locally
    assert result.moves > engine.solve(campus(moves=10**14), stop=stop).moves


def test_a_worker_that_hangs_is_passed_over_until_it_answers_again(dask, rounds, impatient):
    def script():
        yield
        dask.workers[0].send_signal(signal.SIGSTOP)
        try:
            assert [len((yield)), len((yield))] == [1, 1]
        finally:
            dask.workers[0].send_signal(signal.SIGCONT)
        while len((yield)) < 2:
            pass

    assert is_complete(rounds(dask.address, script()))


def test_a_worker_killed_mid_round_costs_only_that_round_and_a_new_one_may_join(dask, rounds, run_locally):
    def script():
        before = yield
        assert len(before) == 2
        once_rounds_run(dask, dask.kill_worker)
        [survivor] = yield 1.5
        assert survivor.best.objective <= min(replica.best.objective for replica in before)
        assert len((yield)) == 1
        dask.add_worker()
        while len((yield)) < 2:
            pass

    assert is_complete(rounds(dask.address, script()))
    assert not run_locally


def test_a_worker_of_another_version_is_an_error(dask, tmp_path):
    (metadata := tmp_path / "ttdb-99.1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: ttdb\nVersion: 99.1\n")
    dask.add_worker(PYTHONPATH=str(tmp_path))
    dask.wait_for_workers()

    with pytest.raises(TtdbError, match=r"worker tcp://127\S+ has ttdb 99\.1 .* install the same"):
        engine.solve(campus(cluster=dask.address, moves=MOVES))


def test_a_number_of_moves_gives_its_schedule_even_if_the_workers_die(dask, run_locally, caplog):
    def kill_one(progress):
        if progress.fraction > (0.3 if len(dask.workers) == 2 else 0.6) and dask.workers:
            dask.kill_worker()

    away = engine.solve(campus(cluster=dask.address, moves=MOVES), on_progress=kill_one)

    assert run_locally
    assert caplog.text.count("goes on, on this machine") == 1
    assert away.schedule == engine.solve(campus(moves=MOVES, workers=2)).schedule


def test_a_scheduler_with_no_workers_is_an_error(processes, impatient):
    processes.keep(0)

    with pytest.raises(TtdbError, match=r"no workers .* `dask worker ADDRESS`"):
        engine.solve(campus(cluster=processes.address))


def test_the_search_goes_on_here_if_the_whole_cluster_goes_away(
    processes, rounds, run_locally, caplog, monkeypatch
):
    def script():
        [before] = yield
        assert not run_locally
        monkeypatch.setattr(cluster_module, "_TIMEOUT_SECONDS", 1.0)
        processes.close()
        [after] = yield
        [taken_over] = run_locally
        assert taken_over.current is before.current
        assert not taken_over.fresh_start
        assert after.best.objective <= before.best.objective

    processes.keep(1)
    assert is_complete(rounds(processes.address, script()))
    assert "goes on, on this machine" in caplog.text


@pytest.mark.parametrize(
    ("scheme", "status", "message"),
    [("tcp", 1, "No Dask scheduler answers"), ("gopher", 2, "not an address"), ("tls", 2, "certificates")],
)
def test_an_address_with_no_scheduler_is_an_error(impatient, monkeypatch, scheme, status, message):
    clients, start = [], cluster_module._start_client
    monkeypatch.setattr(
        cluster_module, "_start_client", lambda *given: clients.append(given[0]) or start(*given)
    )
    with socket.socket() as closed:
        closed.bind((HOST, 0))
        with pytest.raises(TtdbError, match=message) as raised:
            engine.solve(campus(cluster=f"{scheme}://{HOST}:{closed.getsockname()[1]}"))

    assert raised.value.exit_status == status
    assert HOST not in str(raised.value)
    assert [client.status for client in clients] == ["closed"]


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)

    with pytest.raises(InputError, match=r"its cluster extra"):
        engine.solve(campus(cluster=f"tcp://{HOST}:0"))

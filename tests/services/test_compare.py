import json
import re
import signal
from pathlib import Path

import pytest

from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from ttdb.cli import run
from ttdb.db import open_database
from ttdb.model.schedule import TracePoint
from ttdb.problem.instance import Instance
from ttdb.services.compare import CONTENDERS, Experiment, compare
from ttdb.settings import SiteSettings, SolverSettings, SolveSettings
from ttdb.site.comparison import Comparison, MethodResult, Trial, render_comparison

TIMES = [f"MW {hour}:00-{hour}:50" for hour in range(9, 15)]
QUICK = SolverSettings(solve=SolveSettings(moves=20_000))


def small_term():
    """Each class is loaded at a time of its own."""
    term = new_term()
    add_room(term, "A/1")
    for number, time in enumerate(TIMES[:4]):
        add_class(term, f"C{number}/1", TIMES, time=at(time), room=room_key("A/1"))
    add_student(term, "S", ["C0", "C1"])
    return term


@pytest.fixture
def db(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TTDB_DB", raising=False)
    with open_database("ttdb.sqlite") as database:
        term = small_term()
        add_room(term, "A/2", 40)
        add_class(term, "NEW/1", TIMES)
        database.write_term(term)
        yield database


@pytest.mark.slow
def test_eight_methods_run_over_the_seeds_and_no_version_is_stored(db, capsys):
    assert run(["compare", "--term", "T1", "--moves", "5000", "--seeds", "2", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    seeds = {
        (m["method"], m["cooling"], m["start"]): [r["seed"] for r in m["runs"]] for m in printed["methods"]
    }
    assert seeds.pop(("rules", None, None)) == [0]
    assert list(seeds.values()) == [[0, 1]] * 7
    assert all(method["placed"]["lowest"] == printed["meetings"] == 5 for method in printed["methods"])
    assert db.versions("T1") == []
    page = Path(printed["report"]).read_text("utf-8")
    assert (page.count("<table"), page.count('role="img"')) == (2, 3)
    assert not re.search(r'(src|href)="(?!#|data:)', page)


def test_every_method_lowers_the_same_cost_so_a_random_start_finds_the_loaded_times_too():
    experiment = Experiment(Instance(small_term(), QUICK))
    costs = {experiment.run(contender, 0).cost for contender in CONTENDERS}
    assert len(costs) == 1
    assert costs.pop() < QUICK.weights.changed_time


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--seeds", "0"], "--seeds"),
        (["--time", "0"], "--time"),
        (["--time", "1", "--moves", "5"], "not both"),
        (["--out", "ttdb.sqlite"], "not an earlier comparison"),
        (["--out", "."], "not an earlier comparison"),
        (["--out", "nowhere/report.html"], "no folder"),
        (["--template", "T0"], "T0"),
    ],
)
def test_bad_options_are_refused_before_any_run(db, capsys, options, message):
    assert run(["compare", "--term", "T1", *options]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert "Run 1" not in error


def test_ctrl_c_reports_the_runs_that_had_finished(db):
    def interrupt_the_third(note):
        if note.startswith("Run 3 "):
            signal.raise_signal(signal.SIGINT)

    report = compare(db, "T1", QUICK, Path("r.html"), seeds=2, on_note=interrupt_the_third)
    assert report.interrupted
    assert [outcome.contender for outcome in report.comparison.outcomes] == CONTENDERS[:2]
    assert "Adaptive cooling, random start" in Path("r.html").read_text("utf-8")


def page_of(runs, term="T1"):
    comparison = Comparison(term, None, 200, 50, 1.0, None, [MethodResult(CONTENDERS[0], runs)])
    return render_comparison(comparison, SiteSettings())


def test_a_row_has_the_average_highest_and_lowest():
    page = page_of([Trial(0, 200, 50, 1000, 1, 0.25), Trial(1, 100, 40, 4000, 1, None)])
    cells = re.findall(r'<td class="number">(.*?)</td>', page)
    assert cells == ["75.0%", "100%", "50.0%", "90.0%", "2,500", "4,000", "1,000", "0.25 s (1 of 2 runs)"]


@pytest.mark.parametrize("values", [(0, 0), (1, 1), (10, 10), (0, 5, 7), (10**12, 3)])
def test_plots_stay_within_their_frames(values):
    trace = [TracePoint(step / 7, step, 10.0, value, value, 0, value) for step, value in enumerate(values)]
    page = page_of([Trial(0, 200, 50, 0, 1, 0, trace)])
    numbers = [float(n) for line in re.findall(r'points="(.*?)"', page) for n in re.split("[ ,]", line)]
    assert 0 <= min(numbers) <= max(numbers) <= 100


def test_an_earlier_report_is_replaced(db):
    Path("r.html").write_text(page_of([Trial(0, 200, 50, 0, 1, 0)], "EARLIER"))
    compare(db, "T1", SolverSettings(solve=SolveSettings(moves=100)), Path("r.html"), seeds=1)
    assert "<h1>T1</h1>" in Path("r.html").read_text("utf-8")


def test_a_terms_code_stays_text():
    page = page_of([Trial(0, 200, 50, 0, 1, 0)], "<script>")
    assert "<h1>&lt;script&gt;</h1>" in page

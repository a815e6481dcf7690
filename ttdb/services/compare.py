"""The paper's experiment: every method on one term, over several seeds, with equal budgets."""

import threading
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from ttdb import engine
from ttdb.db import Database
from ttdb.exporters.files import first_bytes, write_files
from ttdb.model.errors import InputError, TtdbError
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.services.config import with_options
from ttdb.services.context import new_context
from ttdb.services.solve import ensure_compiled, stop_on_signals
from ttdb.settings import Cooling, SiteSettings, SolverSettings
from ttdb.site.comparison import MARK, Comparison, Contender, MethodResult, Trial, render_comparison

# In the order of the paper's Tables 3 and 4.
CONTENDERS = [
    *(Contender("anneal", cooling, "random") for cooling in get_args(Cooling)),
    Contender("rules"),
    Contender("mean-field"),
    *(Contender("anneal", cooling, "rules") for cooling in get_args(Cooling)),
]


@dataclass(frozen=True, slots=True)
class CompareReport:
    comparison: Comparison
    page: Path
    # It was told to stop, and holds only the runs that had finished.
    interrupted: bool


def plan(seeds: int) -> list[tuple[Contender, int]]:
    """The runs, seed by seed so that a comparison cut short is fair. Construction needs only one."""
    return [
        (each, seed) for seed in range(seeds) for each in CONTENDERS if each.method != "rules" or not seed
    ]


class Experiment:
    """One instance, compiled, on which any method can be run. Its settings give the budget."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._compiled = instance, engine.Compiled(instance)

    def run(self, contender: Contender, seed: int, stop: threading.Event | None = None) -> Trial:
        # The copy keeps the instance's cost function. A new Instance with a random start would drop the
        # cost of leaving the template, and so would search by another measure than the others.
        instance = copy(self.instance)
        # One worker, since two of the methods can use no more.
        options = {**contender._asdict(), "seed": seed, "workers": 1, "cluster": ""}
        instance.settings = with_options(instance.settings, options)
        result = engine.solve(instance, stop=stop, compiled=self._compiled)
        scored = score(self.instance, result.schedule)
        if scored.hard:
            raise TtdbError(
                f"{contender} broke a hard rule with seed {seed}. This is a fault in ttdb itself."
            )
        met = scored.requests - len(scored.unmet)
        return Trial(
            seed, scored.placed, met, scored.cost, result.seconds, result.first_valid_seconds, result.trace
        )

    def comparison(self, runs: dict[Contender, list[Trial]]) -> Comparison:
        instance, solve = self.instance, self.instance.settings.solve
        return Comparison(
            term=instance.term.code,
            template=instance.template.term.code if instance.template else None,
            meetings=len(instance.event_of),
            requests=len(instance.demand.requests),
            seconds=None if solve.moves else solve.time,
            moves=solve.moves,
            outcomes=[MethodResult(each, runs[each]) for each in CONTENDERS if each in runs],
        )


def compare(
    db: Database,
    term: str,
    settings: SolverSettings,
    out: Path,
    *,
    seeds: int,
    template: str | None = None,
    site: SiteSettings | None = None,
    on_note: Callable[[str], None] = lambda _: None,
) -> CompareReport:
    """Runs each method on the term and writes a report. It stores no version."""
    if seeds < 1:
        raise InputError("--seeds should be 1 or more.")
    _check_destination(out)
    context = new_context(
        db, db.read_term(term), with_options(settings, {"start": "rules"}), template=template
    )
    if not context.instance.events:
        raise InputError(f"{term} has no meeting that needs a time, so there is nothing to compare.")
    ensure_compiled(on_note)
    experiment, planned = Experiment(context.instance), plan(seeds)
    runs: dict[Contender, list[Trial]] = {}
    with stop_on_signals() as stop:
        for number, (contender, seed) in enumerate(planned, 1):
            on_note(f"Run {number} of {len(planned)}: {contender}")
            run = experiment.run(contender, seed, stop)
            if stop.is_set():
                break
            runs.setdefault(contender, []).append(run)
    if not runs:
        raise KeyboardInterrupt
    comparison = experiment.comparison(runs)
    page = render_comparison(comparison, site or SiteSettings())
    _check_destination(out)
    write_files({out: page.encode()}, replace=True)
    return CompareReport(comparison, out, stop.is_set())


def _check_destination(path: Path) -> None:
    """Refuses a file that the report cannot or must not replace. It is asked before the runs too."""
    if path.exists() and MARK not in first_bytes(path, 1000):
        raise InputError(f"{path} exists, and is not an earlier comparison. Name another file with --out.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Make it, or name another file with --out.")


def compare_json(report: CompareReport) -> dict[str, object]:
    comparison = report.comparison
    return {
        "term": comparison.term,
        "template": comparison.template,
        "meetings": comparison.meetings,
        "requests": comparison.requests,
        "report": str(report.page),
        "methods": [
            {
                **result.contender._asdict(),
                "placed": result.placed._asdict(),
                "requests_met": result.requests_met._asdict(),
                "cost": result.cost._asdict(),
                "runs": [{k: v for k, v in run._asdict().items() if k != "trace"} for run in result.runs],
            }
            for result in comparison.outcomes
        ],
    }

"""The cost function in plain Python: a schedule in, named violations out. It is the specification."""

from ttdb.scoring.cost import COST_LEVELS, score
from ttdb.scoring.scenario import Scenario
from ttdb.scoring.template import TemplateReport, template_report

__all__ = ["COST_LEVELS", "Scenario", "TemplateReport", "score", "template_report"]

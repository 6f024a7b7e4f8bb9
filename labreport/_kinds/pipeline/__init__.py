"""Bernoulli's equation with losses along elements in series, for one unknown."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import say

from .charts import charts
from .example import EXAMPLE
from .form import FORM
from .marking import POINTS, exercises
from .model_solution import model_solution
from .protocol import PipelineView
from .result import Pipeline
from .result_tables import tables

KIND = Kind(
    FORM,
    EXAMPLE,
    say("Losses, pumps and any one unknown of a line"),
    evaluate=Pipeline,
    tables=tables,
    charts=charts,
    solution=model_solution,
    view=PipelineView,
    exercises=exercises,
    points=POINTS,
    rank=3,
)

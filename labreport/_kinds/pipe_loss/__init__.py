"""Losses in a straight pipe and a bend, from multimanometer heads."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import say

from .charts import charts
from .example import EXAMPLE
from .form import FORM
from .marking import POINTS, doubts, exercises
from .protocol import PipeLossView
from .result import PipeLoss
from .result_tables import tables

KIND = Kind(
    FORM,
    EXAMPLE,
    say("Pipe friction and bend loss with a multimanometer"),
    evaluate=PipeLoss,
    tables=tables,
    charts=charts,
    view=PipeLossView,
    exercises=exercises,
    doubts=doubts,
    points=POINTS,
    rank=1,
)

"""Losses in a straight pipe and a bend, from multimanometer heads."""

from labreport._kinds._rig.result_tables import rig_tables
from labreport._kinds._shared.kind import Kind
from labreport._language.text import say

from .charts import charts
from .example import EXAMPLE
from .form import FORM
from .marking import POINTS, doubts, exercises
from .protocol import PipeLossView
from .result import PipeLoss

KIND = Kind(
    FORM,
    EXAMPLE,
    say("Pipe friction and bend loss with a multimanometer"),
    evaluate=PipeLoss,
    tables=rig_tables,
    charts=charts,
    view=PipeLossView,
    exercises=exercises,
    doubts=doubts,
    points=POINTS,
    in_every_row=lambda result: (("Re", "f"), "other_rows"),
    rank=1,
)

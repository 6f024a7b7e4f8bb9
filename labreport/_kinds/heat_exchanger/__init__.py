"""Reynolds numbers, heat balance and friction of a double-pipe heat exchanger."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import say

from .charts import charts
from .example import EXAMPLE
from .form import FORM
from .marking import POINTS, doubts, exercises
from .model_solution import model_solution
from .protocol import HeatExchangerView
from .result import HeatExchanger
from .result_tables import tables

KIND = Kind(
    FORM,
    EXAMPLE,
    say("Reynolds numbers and heat balance of a double-pipe exchanger"),
    evaluate=HeatExchanger,
    tables=tables,
    charts=charts,
    solution=model_solution,
    view=HeatExchangerView,
    exercises=exercises,
    doubts=doubts,
    points=POINTS,
    rank=2,
)

"""The friction factor of a corrugated pipe, against the published correlations."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import say

from .charts import charts
from .example import EXAMPLE
from .form import FORM
from .marking import POINTS, exercises
from .protocol import CorrugatedView
from .result import Corrugated
from .result_tables import tables

KIND = Kind(
    FORM,
    EXAMPLE,
    say("Measured friction against eight published correlations"),
    evaluate=Corrugated,
    tables=tables,
    charts=charts,
    view=CorrugatedView,
    exercises=exercises,
    points=POINTS,
    rank=4,
)

"""The pipe diameter at which the pipe and its pumping together cost least."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import say

from .charts import charts
from .example import EXAMPLE
from .form import FORM
from .model_solution import model_solution
from .protocol import EconomicDiameterView
from .result import EconomicDiameter
from .result_tables import tables

KIND = Kind(
    FORM,
    EXAMPLE,
    say("The cheapest pipe size from a price list and the energy price"),
    evaluate=EconomicDiameter,
    tables=tables,
    charts=charts,
    solution=model_solution,
    view=EconomicDiameterView,
    rank=5,
)

"""The Reynolds number as a quantity, and the names of the flow regimes."""

from labreport._language.text import say
from labreport._model.expressions import Quantity

REYNOLDS = Quantity("Re", "Re", "", say("Reynolds number"), whole=True)
REGIMES = {"laminar": say("laminar"), "transitional": say("transitional"), "turbulent": say("turbulent")}

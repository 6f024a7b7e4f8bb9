"""Bernoulli's equation with losses along elements in series, for one unknown."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import Text

from .form import EXAMPLE, FORM
from .result import Pipeline

KIND = Kind(
    FORM,
    EXAMPLE,
    Pipeline,
    Text(
        "Nyomás, magasság, térfogatáram vagy átmérő számítása", "Solve for a pressure, a height, the flow or a diameter"
    ),
    {"p_inlet": 5, "z_inlet": 5, "q": 5, "v": 5, "d": 5},
    rank=3,
)

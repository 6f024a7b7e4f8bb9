"""Reynolds numbers, heat balance and friction of a double-pipe heat exchanger."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import Text

from .example import EXAMPLE
from .form import FORM
from .marking import POINTS
from .result import HeatExchanger

KIND = Kind(
    FORM,
    EXAMPLE,
    HeatExchanger,
    Text(
        "Reynolds-szám és hőmérleg cső a csőben hőcserélőn",
        "Reynolds numbers and heat balance of a double-pipe exchanger",
    ),
    POINTS,
    rank=2,
)

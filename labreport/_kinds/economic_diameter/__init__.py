"""The pipe diameter at which the pipe and its pumping together cost least."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import Text

from .form import EXAMPLE, FORM
from .result import EconomicDiameter

KIND = Kind(
    FORM,
    EXAMPLE,
    EconomicDiameter,
    Text(
        "A legolcsóbb csőméret árlistából és energiaárból",
        "The cheapest pipe size from a price list and the energy price",
    ),
    rank=5,
)

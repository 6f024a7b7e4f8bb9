"""Losses in a straight pipe and a bend, from multimanometer heads."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import Text

from .form import EXAMPLE, FORM
from .marking import POINTS
from .result import PipeLoss

KIND = Kind(
    FORM,
    EXAMPLE,
    PipeLoss,
    Text("Csősúrlódás és ívveszteség multimanométerrel", "Pipe friction and bend loss with a multimanometer"),
    POINTS,
    rank=1,
)

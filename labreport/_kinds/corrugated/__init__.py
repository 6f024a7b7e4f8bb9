"""The friction factor of a corrugated pipe, against the published correlations."""

from labreport._kinds._shared.kind import Kind
from labreport._language.text import Text

from .form import EXAMPLE, FORM
from .result import Corrugated

KIND = Kind(
    FORM,
    EXAMPLE,
    Corrugated,
    Text(
        "Mért csősúrlódás és nyolc szakirodalmi összefüggés", "Measured friction against eight published correlations"
    ),
    rank=4,
)

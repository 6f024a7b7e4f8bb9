"""The least-squares line λ = a·Re + b as printed lines, in the form that the course teaches."""

from dataclasses import replace

from labreport._language.text import say
from labreport._model.expressions import Quantity, sqrt

_N = Quantity("n", "n", exact=True)
_X, _Y = Quantity("x", "ΣRe", digits=6), Quantity("y", "Σλ", digits=6)
_XX, _XY = Quantity("xx", "Σ(Re²)", digits=6), Quantity("xy", "Σ(Re·λ)", digits=6)
_RESIDUAL, _TOTAL, _SPREAD = Quantity("residual", "S_e"), Quantity("total", "S_λ"), Quantity("spread", "S_{Re}")
FIT_SUMS = (_N, _X, _Y, _XX, _XY, _SPREAD, _TOTAL, _RESIDUAL)
_X_SQUARED = replace(_X, symbol="(ΣRe)") ** 2
SLOPE = Quantity("a", "a", "", say("Slope"), (_N * _XY - _X * _Y) / (_N * _XX - _X_SQUARED))
INTERCEPT = Quantity("b", "b", "", say("Intercept"), (_Y - SLOPE * _X) / _N)
_SLOPE_ERROR = Quantity(
    "a_error", "s_a", "", say("Standard error of the slope"), sqrt(_RESIDUAL / ((_N - 2) * _SPREAD)), 2
)
FIT_STEPS = (
    SLOPE,
    INTERCEPT,
    Quantity("r2", "R²", "", say("Coefficient of determination"), 1 - _RESIDUAL / _TOTAL),
    _SLOPE_ERROR,
    Quantity("b_error", "s_b", "", say("Standard error of the intercept"), _SLOPE_ERROR * sqrt(_XX / _N), 2),
)

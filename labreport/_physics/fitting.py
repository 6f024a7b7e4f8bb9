"""Least squares."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class LineFit(NamedTuple):
    """y = a·x + b. The standard errors need three points, and R² needs y to vary."""

    a: float
    b: float
    r2: float | None
    a_error: float | None
    b_error: float | None
    residual_sum: float
    total_sum: float
    x_spread: float  # Σ(x − mean)²

    def __call__(self, x: float) -> float:
        return self.a * x + self.b


class PowerFit(NamedTuple):
    """y = c·x^n, fitted to the logarithms; `residual_sum` is in y itself."""

    c: float
    n: float
    residual_sum: float

    def __call__(self, x: float) -> float:
        return float(self.c * x**self.n)


def fit_line(xs: Sequence[float], ys: Sequence[float]) -> LineFit | None:
    """From centred sums, which keep their digits when x is large. None without two different x."""
    count = len(xs)
    if count < 2 or math.isclose(min(xs), max(xs), rel_tol=1e-9):
        return None
    x_mean, y_mean = math.fsum(xs) / count, math.fsum(ys) / count
    centred = [(x - x_mean, y - y_mean) for x, y in zip(xs, ys, strict=True)]
    x_spread, total = math.fsum(x * x for x, _ in centred), math.fsum(y * y for _, y in centred)
    a = math.fsum(x * y for x, y in centred) / x_spread
    residual = math.fsum((y - a * x) ** 2 for x, y in centred) if count > 2 else 0.0
    a_error = math.sqrt(residual / (count - 2) / x_spread) if count > 2 else None
    b_error = None if a_error is None else a_error * math.sqrt(x_spread / count + x_mean**2)
    return LineFit(
        a, y_mean - a * x_mean, 1 - residual / total if total else None, a_error, b_error, residual, total, x_spread
    )


def fit_power(xs: Sequence[float], ys: Sequence[float]) -> PowerFit | None:
    line = fit_line([math.log(x) for x in xs], [math.log(y) for y in ys])
    if line is None or max(abs(line.a), abs(line.b) / 10) > 20:  # points too close in x to give an exponent
        return None
    c = math.exp(line.b)
    return PowerFit(c, line.a, math.fsum((y - c * x**line.a) ** 2 for x, y in zip(xs, ys, strict=True)))


def fit_parabola(xs: Sequence[float], ys: Sequence[float]) -> tuple[float, float, float]:
    """The coefficients of x², x and 1."""
    import numpy

    a, b, c = numpy.polyfit(xs, ys, 2)
    return float(a), float(b), float(c)


def log_steps(low: float, high: float, count: int) -> list[float]:
    """`count` values from `low` to `high`, evenly spaced on a logarithmic axis."""
    return [low * (high / low) ** (step / (count - 1)) for step in range(count - 1)] + [high]


class Polynomial(NamedTuple):
    """`errors` has a row for each coefficient: the effects on it of independent errors, of one standard deviation each.

    It is None where the curve has no point to spare.
    """

    coefficients: list[float]
    r2: float | None
    errors: list[list[float]] | None


def fit_polynomial(xs: Sequence[float], ys: Sequence[float], powers: Sequence[int]) -> Polynomial | None:
    """y = Σ c·x^power. R² is against the mean of y. None without enough different x."""
    import numpy

    if len(xs) < len(powers):
        return None
    y, design = numpy.array(ys), numpy.array([[x**power for power in powers] for x in xs], dtype=float)
    sizes = abs(design).max(axis=0)
    if not sizes.all() or numpy.linalg.matrix_rank(design / sizes, tol=1e-9) < len(powers):
        return None
    q, r = numpy.linalg.qr(design / sizes)
    inverse = numpy.linalg.inv(r) / sizes[:, None]
    coefficients = inverse @ q.T @ y
    residual, total = float(sum((y - design @ coefficients) ** 2)), float(sum((y - y.mean()) ** 2))
    spare = len(xs) - len(powers)
    errors = (inverse * math.sqrt(residual / spare)).tolist() if spare else None
    return Polynomial(coefficients.tolist(), 1 - residual / total if min(ys) < max(ys) else None, errors)

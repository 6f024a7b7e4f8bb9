"""A series as one chain of lines, in which the means and the fits are worked from each row's own lines."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from labreport._language.text import in_each_language, pick, say
from labreport._model.expressions import Call, Quantity, prefixed, total

from .curves import fit_curve
from .lab import Fit, Step
from .series import Run, Series


def prefix_of(run: Run) -> str:
    return f"#{run.number}"


def _in_row(quantity: Quantity, run: Run) -> Quantity:
    return replace(quantity, key=f"{prefix_of(run)}.{quantity.key}", formula=None)


def mean_line(step: Step, runs: Sequence[Run]) -> Quantity:
    """`runs` are those in the mean."""
    term = step.mean_of
    assert term
    outline = Quantity("sum", in_each_language(lambda lang: f"Σ{pick(term.symbol, lang)}")) / Quantity("n", "n")
    return replace(step.quantity, formula=total(_in_row(term, run) for run in runs) / len(runs), outline=outline)


def _coefficient(model: str, letter: str, *numbers: float) -> float:
    curve = fit_curve(model, list(zip(numbers[::2], numbers[1::2], strict=True)))
    value = curve and (curve.r2 if letter == "r2" else curve.coefficients[letter])
    if value is None:
        raise ValueError(numbers)
    return value


def _fit_lines(fit: Fit, runs: Sequence[Run]) -> list[Quantity]:
    first, *further = (_in_row(axis, run) for run in runs for axis in (fit.x, fit.y))
    outline = Call(say("fit"), float, fit.x, (fit.y,))
    return [
        replace(
            one,
            formula=Call(say("fit"), partial(_coefficient, fit.model, letter), first, tuple(further)),
            outline=outline,
        )
        for letter, one in fit.coefficients.items()
    ]


def lines_across_rows(series: Series, runs: Sequence[Run]) -> tuple[list[Quantity], dict[str, float]]:
    """The lines, and their inputs. A row's own are known as `#3.key`."""
    worked, lines = series.worked, list[Quantity]()
    common = {line.key: line for line in worked.common.lines}
    own = {key for run in runs for key in run.worked.values} - worked.common.values.keys()
    by_row = [(run, {line.key: line for line in run.worked.lines}) for run in runs]
    for item in series.lab.order:
        members = [runs[place] for place in worked.members.get(item.key, ())]
        if isinstance(item, Fit):
            lines += _fit_lines(item, members) if item.key in worked.curves else []
        elif members:
            lines.append(mean_line(item, members))
        elif item.key in common:
            lines.append(common[item.key])
        else:
            for run, line in ((run, found[item.key]) for run, found in by_row if item.key in found):
                lines.append(
                    _in_row(line, run).defined_as(line.formula and prefixed(line.formula, prefix_of(run), own))
                )
    inputs = {
        f"{prefix_of(run)}.{key}": value for run in runs for key, value in series.given_rows[run.place].numbers.items()
    }
    return lines, {**series.given.numbers, **inputs}

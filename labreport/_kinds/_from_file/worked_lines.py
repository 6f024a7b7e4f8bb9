"""Which lines a lab's protocol works in full: every formula once, and none that says the same again."""

from collections.abc import Iterable
from itertools import takewhile

from labreport._engine.checks import lines_in_use
from labreport._engine.lab import Scope, Step
from labreport._engine.over_rows import MOST_PRINTED
from labreport._engine.places import Place, Run, Series
from labreport._model.calculation import Calculation, Line
from labreport._model.expressions import Constant, Quantity

from .result import OwnLab

_MOST_WORKED = 12  # rows and series besides the first


def _printed(result: OwnLab, place: Place, keys: Iterable[str]) -> list[Line]:
    """A function over very many rows is printed without their terms."""
    wanted, lines = set(keys) - result.unprinted, list[Line]()
    for line in lines_in_use(result.lab, place):
        if line.key not in wanted or place.get(line.key) is None or result.lab.steps[line.key].bands:
            continue
        if len(place.members.get(line.key, ())) > MOST_PRINTED:
            lines += Calculation([line.defined_as(Constant(place[line.key]))], {}).lines()
        else:
            lines += place.calculation.lines([line.key])
    return lines


def _early_keys(result: OwnLab) -> list[str]:
    return [key for key, step in result.lab.steps.items() if not step.depth]


def early_lines(result: OwnLab, run: Run) -> list[Line]:
    """What needs no function over the rows, and no fit."""
    return _printed(result, run, _early_keys(result))


def other_cases(result: OwnLab) -> list[tuple[Run, list[Line]]]:
    """The first row with each other formula: the lines that differ, and those that follow from them."""
    early, found = set(_early_keys(result)), []
    shown = set(_with_values(result.worked))
    for run in result.rows:
        lines = [line for line in _with_values(run) if line.key in early]
        if keys := {line.key for line in lines if line not in shown}:
            shown.update(lines)
            for line in lines:
                keys |= {line.key} if keys & line.operands.keys() else set()
            found.append((run, _printed(result, run, keys)))
    return [(run, lines) for run, lines in found if lines][:_MOST_WORKED]


def _with_values(place: Place) -> list[Quantity]:
    return [line for line in place.calculation.steps if place.get(line.key) is not None]


def _late_steps(result: OwnLab) -> tuple[list[Step], list[Step]]:
    """Those that go over the rows or follow from that: before the first that goes over the series, and from it on."""
    steps = [step for step in result.lab.steps.values() if step.depth]
    own = list(takewhile(lambda step: result.whole.get(step.key) is None, steps))
    return own, steps[len(own) :]


def _lines_of(result: OwnLab, steps: Iterable[Step], series: Series) -> list[Line]:
    """In the rows, for the worked one."""
    run, lines = result.worked if result.worked.series is series else series.rows[0], list[Line]()
    for step in steps:
        wider = series if result.whole.get(step.key) is None else result.whole
        lines += _printed(result, run if step.scope == Scope.ROW else wider, [step.key])
    return lines


def final_lines(result: OwnLab, series: Series) -> list[Line]:
    return _lines_of(result, _late_steps(result)[0], series)


def worked_series(result: OwnLab) -> list[tuple[Series, list[Line]]]:
    """The worked row's series, and each that has a formula of its own."""
    shown, found = set[Quantity](), list[tuple[Series, list[Line]]]()
    for series in sorted(result.series, key=lambda series: series is not result.worked.series):
        formulas = {line for line in series.plan.lines.values() if line.formula}
        if not found or not shown.issuperset(formulas):
            shown |= formulas
            found.append((series, final_lines(result, series)))
    return [(series, lines) for series, lines in found if lines][:_MOST_WORKED]


def sheet_lines(result: OwnLab) -> list[Line]:
    """What is worked from the results of the series."""
    return _lines_of(result, _late_steps(result)[1], result.worked.series)

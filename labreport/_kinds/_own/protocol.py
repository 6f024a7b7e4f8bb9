"""What the protocol of a lab that a file defines shows."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from labreport._kinds._rig.protocol import mean_lines
from labreport._kinds._shared.kind import Sign, View
from labreport._language.numerals import round_digits
from labreport._language.text import Text, Wording, in_each_language, joined, pick, say
from labreport._model.calculation import Calculation, Line
from labreport._model.expressions import Constant, Expr, Quantity, Sum
from labreport._model.result_table import Item, ResultTable
from labreport._model.units import known_unit

from . import result_tables
from .across_rows import mean_line, prefix_of
from .curves import MODELS, Curve
from .lab import Fit, Scope
from .result import OwnLab, text_of
from .series import SCATTER, Run, Series

_WIDEST, _WIDEST_WITH_SPREAD = 11, 6  # columns of numbers on a page
_MOST_WORKED, _MOST_TERMS, _MOST_BUDGETED = 6, 24, 4


class BudgetLine(NamedTuple):
    label: Wording
    symbol: Wording
    uncertainty: float | None  # standard, in `unit`
    unit: Wording
    shares: list[float]  # of each result's variance, in per cent


class Equation(NamedTuple):
    series: Wording
    x: Quantity
    y: Quantity
    curve: Expr
    low: str  # of x
    high: str


class OwnLabView(View[OwnLab]):
    @property
    def notation(self) -> list[Sign]:
        lab = self.result.lab
        declared = [one.quantity for one in (*lab.values, *lab.readings) if one.field.numeric]
        added = [
            step.quantity for step in lab.steps.values() if step.key in self.result.worked.worked.values or step.field
        ]
        return [
            Sign(
                joined(["$", one.symbol, "$"], ""),
                result_tables.in_a_sentence(one.label),
                pick(one.table_unit, self.result.readings.lang),
            )
            for one in (*declared, *added)
        ]

    def paragraphs(self, text: Text | None) -> list[str]:
        """An empty line parts them, and a line that begins like an item of a list."""
        parts = re.split(r"\n\s*\n|\n(?=\s*(?:\d+[.)]|[-–•])\s)", text(self.result.readings.lang)) if text else []
        return [" ".join(part.split()) for part in parts]

    @property
    def given_values(self) -> list[tuple[Quantity, Wording, str]]:
        """Each with its value as typed, or its default, and the unit of that."""
        readings, found = self.result.readings, list[tuple[Quantity, Wording, str]]()
        for one in self.result.lab.values:
            entry = readings.entry(one.key)
            if not entry.filled and one.default is not None:
                entry = replace(entry, typed=one.default, unit=one.field.unit)
            if entry.typed is None:
                found += [(one.quantity, text_of(one.field, entry), "")] if entry.filled else []
                continue
            if entry.tolerance is None and one.tolerance and (unit := one.field.parse_unit(entry.unit)):
                entry = replace(
                    entry, tolerance=one.tolerance, typed_tolerance=float(f"{one.tolerance / unit.factor:.3g}")
                )
            found.append((one.quantity, entry.as_typed(readings.lang), entry.unit))
        return found

    @property
    def text_columns(self) -> list[int]:
        """The places of those in the tables of rows."""
        columns = result_tables.rows_table(self.result, say("Results"), []).columns
        return list(range(1, len(columns)))

    def _room(self, widest: int) -> int:
        return max(widest - 2 * len(self.text_columns), 2)

    @property
    def row_tables(self) -> list[ResultTable]:
        """One, where that fits the page."""
        result = self.result
        read, computed, room = result_tables.read(result), result_tables.computed(result), self._room(_WIDEST)
        if len(read) + len(computed) <= room:
            return [result_tables.rows_table(result, say("Measured and computed values"), [*read, *computed])]
        groups = ((say("Measured values"), read), (say("Computed values"), computed))
        return [result_tables.rows_table(result, title, part) for title, all_ in groups for part in _parted(all_, room)]

    @property
    def left_out(self) -> list[int]:
        return sorted(self.result.excluded)

    @property
    def worked_lines(self) -> list[Line]:
        """What needs no mean and no fit."""
        result, run = self.result, self.result.worked
        early = run.calculation.lines(key for key, step in result.lab.steps.items() if not step.depth)
        return mean_lines(run.record, result_tables.read(result)) + early

    @property
    def other_cases(self) -> list[tuple[Run, list[Line]]]:
        """The first row in which each other formula of a result is used."""
        shown, found = set(self.result.worked.worked.lines), []
        for run in self.result.rows:
            if new := [
                line for line in run.worked.lines if line not in shown and self.result.lab.steps[line.key].cases
            ]:
                shown.update(new)
                found.append((run, run.calculation.lines(line.key for line in new)))
        return found[: 2 * _MOST_WORKED]

    def final_lines(self, series: Series) -> list[Line]:
        """The means and what follows from them and from the fits; in the rows, for the worked one."""
        result, lines = self.result, list[Line]()
        runs = [run for run in result.rows if run.series is series]
        for step in (step for step in result.lab.steps.values() if step.depth):
            if step.mean_of and (members := [runs[place] for place in series.worked.members[step.key]]):
                terms = {f"{prefix_of(run)}.{step.mean_of.key}": run.get(step.mean_of.key) for run in members}
                line = mean_line(step, members)
                if len(members) > _MOST_TERMS:
                    line = line.defined_as(line.outline)
                    terms = {"sum": sum(filter(None, terms.values())), "n": float(len(members))}
                lines += Calculation([line], terms).lines()
            elif step.scope == Scope.ROW:
                lines += result.worked.calculation.lines([step.key])
            else:
                lines += series.calculation.lines([step.key])
        return lines

    def equations(self, fit: Fit) -> list[Equation]:
        """In the units of the tables, as one would use them; temperatures in °C."""
        x, y = (replace(axis, shown="") if known_unit(axis.shown).offset else axis for axis in (fit.x, fit.y))
        lang, is_one = self.result.readings.lang, len(self.result.series) == 1
        return [
            Equation(
                "" if is_one else series.name,
                x,
                y,
                _with_numbers(x, y, curve),
                *(x.text(end, lang) for end in curve.span),
            )
            for series in self.result.series[:_MOST_WORKED]
            if (curve := series.worked.curves.get(fit.key))
        ]

    @property
    def resolutions(self) -> list[tuple[Quantity, float, str]]:
        """Each in the unit in which its column was typed."""
        columns = {one.key: one for one in self.result.read_columns}
        quantities = {one.key: one for one in result_tables.read(self.result)}
        return [
            (quantities[key], size / (columns[key].parse_unit(unit) or columns[key].default_unit).factor, unit)
            for (key, unit), size in self.result.resolutions.items()
        ]

    @property
    def has_repeats(self) -> bool:
        return any(entry.repeats for record in self.result.records for entry in record.entries.values())

    def _uncertain(self) -> list[Quantity]:
        """All, if they fit one table; else those that are marked or drawn, and the last."""
        result, lab = self.result, self.result.lab
        found = [
            one for one in result_tables.computed(result) if any(run.spread.get(one.key) for run in result.rows[:200])
        ]
        main = {step.key for step in lab.results if step.points} | {plot.y.key for plot in lab.plots}
        fits = len(found) <= self._room(_WIDEST_WITH_SPREAD)
        return [one for one in found if fits or one.key in main or one is found[-1]]

    @property
    def uncertainty_tables(self) -> list[ResultTable]:
        def cell(run: Run, column: Quantity) -> Item:
            return in_each_language(partial(column.with_spread, run.get(column.key), run.spread.get(column.key)))

        title, parts = (
            say("The results with their expanded uncertainty"),
            _parted(self._uncertain(), self._room(_WIDEST_WITH_SPREAD)),
        )
        return [result_tables.rows_table(self.result, title, part, cell) for part in parts]

    @property
    def budgeted_results(self) -> list[Quantity]:
        """Those that are marked, else the last ones, which the others lead to."""
        steps, run = self.result.lab.steps, self.result.worked
        found = [one for one in self._uncertain() if run.spread.get(one.key)]
        return ([one for one in found if steps[one.key].points] or found)[-_MOST_BUDGETED:]

    def budget(self) -> list[BudgetLine]:
        """The largest share of the last result first."""
        result, run = self.result, self.result.worked
        budgets = [run.calculation.budget(one.key, run.standard) for one in self.budgeted_results]
        quantities = {
            one.key: one for one in (*(one.quantity for one in result.lab.values), *result_tables.read(result))
        }
        lines = []
        for key in dict.fromkeys(key for shares in reversed(budgets) for key in shares if key in quantities):
            one, size = quantities[key], {**run.series.tolerances, **run.own_standard}[key]
            shares = [100 * shares.get(key, 0) for shares in budgets]
            lines.append(BudgetLine(one.label, one.symbol, size * one.shown_scale, one.table_unit, shares))
        scatter = [100 * sum(share for key, share in shares.items() if key.startswith(SCATTER)) for shares in budgets]
        return [*lines, BudgetLine(say("Scatter of the rows"), "", None, "", scatter)] if any(scatter) else lines

    def _with_spread(self, series: Series, quantity: Quantity) -> Text:
        return in_each_language(
            partial(quantity.with_spread, series.get(quantity.key), series.spread.get(quantity.key))
        )

    @property
    def series_tables(self) -> list[ResultTable]:
        result = self.result
        own = [step.quantity for step in result.lab.single_results if step.scope == Scope.SERIES]
        title = say("The results with their expanded uncertainty")
        return [
            result_tables.by_series(
                result, title, part, [[self._with_spread(one, q) for q in part] for one in result.series]
            )
            for part in _parted(own if len(result.series) > 1 else [], _WIDEST_WITH_SPREAD - 2)
        ]

    @property
    def single_findings(self) -> list[tuple[Quantity, Text]]:
        series, is_one = self.result.series[0], len(self.result.series) == 1
        steps = [step for step in self.result.lab.single_results if is_one or step.scope == Scope.SHEET]
        used = {key for step in self.result.lab.steps.values() for key in step.operands}
        steps = [step for step in steps if step.depth or step.points or step.key not in used]
        return [
            (step.quantity, self._with_spread(series, step.quantity))
            for step in steps
            if series.get(step.key) is not None
        ]

    @property
    def series_findings(self) -> list[tuple[Wording, list[tuple[Quantity, Text]]]]:
        own = [step.quantity for step in self.result.lab.single_results if step.scope == Scope.SERIES][:4]
        found = (
            (series.name, [(one, self._with_spread(series, one)) for one in own if series.get(one.key) is not None])
            for series in self.result.series[: 2 * _MOST_WORKED]
        )
        return [(name, results) for name, results in found if results and len(self.result.series) > 1]

    @property
    def row_findings(self) -> list[tuple[Quantity, float, float]]:
        """The lowest and the highest value of what the charts show, else of the last result."""
        lab, found = self.result.lab, []
        shown = [axis for plot in lab.plots for axis in (plot.x, plot.y)] or result_tables.computed(self.result)[-1:]
        for one in {one.key: one for one in shown}.values():
            if values := [value for run in self.result.rows if run.counts and (value := run.get(one.key)) is not None]:
                found.append((one, min(values), max(values)))
        return found


def _parted(columns: Sequence[Quantity], most: int) -> list[Sequence[Quantity]]:
    """Into as few parts as will do, of nearly equal size."""
    count = -(-len(columns) // most)
    return [columns[len(columns) * part // count : len(columns) * (part + 1) // count] for part in range(count)]


def _with_numbers(x: Quantity, y: Quantity, curve: Curve) -> Expr:
    def shown(coefficient: float, power: float) -> float:
        return float(round_digits(coefficient * y.shown_scale / math.pow(x.shown_scale, power), 4))

    if curve.model == "power":
        factor, exponent = curve.coefficients.values()
        return shown(factor, exponent) * x ** float(round_digits(exponent, 4))
    terms, factors = [], {2: x**2, 1: x}
    for coefficient, power in zip(curve.coefficients.values(), MODELS[curve.model], strict=True):
        size = Constant(abs(shown(coefficient, power)))
        terms.append((-1 if coefficient < 0 else 1, size * factors[power] if power else size))
    return Sum(tuple(terms))

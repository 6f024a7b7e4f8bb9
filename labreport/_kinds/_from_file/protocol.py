"""What the protocol of a lab that a file defines shows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from labreport._engine import tables as common
from labreport._engine.agreement import Agreement, agreements
from labreport._engine.budget import BudgetLine, budget
from labreport._engine.lab import Fit, Input, Scope
from labreport._engine.places import Place, Run, Series
from labreport._engine.run_values import default_entry
from labreport._engine.series import text_of
from labreport._kinds._shared.kind import Sign, View
from labreport._lab_files.declaration import Declaration
from labreport._language.text import Text, Wording, joined, pick, say
from labreport._model.calculation import Line
from labreport._model.expressions import Quantity
from labreport._model.result_table import ResultTable

from . import result_tables, worked_lines
from .equations import Equation, equations
from .result import OwnLab

_WIDEST, _WIDEST_WITH_SPREAD = 11, 6  # columns of numbers on a page
_MOST_BUDGETED, _MOST_DESCRIBED = 4, 12

GivenValue = tuple[Quantity, Wording, str]  # with its value as typed, or its default, and the unit of that
Item = TypeVar("Item")


class OwnLabView(View[OwnLab]):
    @property
    def lab(self) -> Declaration:
        return self.result.declared

    @property
    def notation(self) -> list[Sign]:
        result = self.result
        used = {key for place in (*result.series, *result.rows[:200]) for key in place.calculation.values}
        used -= result.unused_values | result.unprinted
        given = [given.quantity for given in (*result.lab.values, *result.lab.readings) if given.field.numeric]
        # A sign such as max(h) needs no entry, and its line names it.
        named = (step for step in result.lab.steps.values() if step.field or not step.over)
        worked = [step.quantity for step in named if not step.bands]
        return [
            Sign(joined(["$", item.symbol, "$"], ""), joined([item.label]), pick(item.table_unit, result.readings.lang))
            for item in (*given, *worked)
            if item.key in used
        ]

    def paragraphs(self, text: Text | None) -> list[str]:
        """An empty line parts them, and a line that begins like an item of a list."""
        parts = re.split(r"\n\s*\n|\n(?=\s*(?:\d+[.)]|[-–•])\s)", text(self.result.readings.lang)) if text else []
        return [" ".join(part.split()) for part in parts]

    def _is_constant(self, value: Input) -> bool:
        """It has its default, so nobody measured it."""
        return value.default is not None and self.result.whole.get(value.key) == default_entry(value).number

    @property
    def given_values(self) -> list[GivenValue]:
        result = self.result
        once = [value for value in result.lab.values if value.key not in result.varying | result.unused_values]
        return [self._given(value) for value in once if value.key in result.whole.entries]

    @property
    def given_tables(self) -> list[tuple[Text, list[GivenValue]]]:
        constants = {value.key for value in self.result.lab.values if self._is_constant(value)}
        measured = [given for given in self.given_values if given[0].key not in constants]
        taken = [given for given in self.given_values if given[0].key in constants]
        return [
            (title, rows)
            for title, rows in ((say("Values measured once"), measured), (say("Constants"), taken))
            if rows
        ]

    def _given(self, value: Input) -> GivenValue:
        entry = self.result.whole.entries[value.key]
        if entry.typed is None:
            return value.quantity, text_of(value.field, entry), ""
        if entry.tolerance is None and value.tolerance and (unit := value.field.parse_unit(entry.unit)):
            typed = float(f"{value.tolerance / unit.factor:.3g}")
            entry = replace(entry, tolerance=value.tolerance, typed_tolerance=typed)
        return value.quantity, entry.as_typed(self.result.readings.lang), entry.unit

    @property
    def text_columns(self) -> list[int]:
        """The places of those in the tables of rows."""
        return list(range(1, len(common.text_columns(self.result)) + 1))

    def _room(self, widest: int) -> int:
        return max(widest - 2 * len(self.text_columns), 2)

    def _tables(self, title: Text, columns: Sequence[common.Column], widest: int) -> list[ResultTable]:
        texts, parts = common.text_columns(self.result), _parted(columns, self._room(widest))
        return [common.rows_table(self.result, title, [*texts, *part]) for part in parts]

    @property
    def row_tables(self) -> list[ResultTable]:
        """One, where that fits the page."""
        read = common.read_columns(self.result)
        computed = common.result_columns(self.result, result_tables.computed(self.result))
        if len(read) + len(computed) <= self._room(_WIDEST):
            return self._tables(say("Measured and computed values"), [*read, *computed], _WIDEST) + self._term_tables()
        return (
            self._tables(say("Measured values"), read, _WIDEST)
            + self._tables(say("Computed values"), computed, _WIDEST)
            + self._term_tables()
        )

    def _term_tables(self) -> list[ResultTable]:
        """What a mean or a sum is taken of, where the lab gives it no name. Its title says what each symbol is."""
        steps = self.result.lab.steps.values()
        keys = {term.key for step in steps if step.scope != Scope.ROW for term in step.terms}
        keys -= self.result.unprinted
        unnamed = [step for step in steps if step.key in keys and step.scope == Scope.ROW and not step.field]
        terms = [step.quantity for step in unnamed if result_tables.is_meant(step, self.result.rows)]
        names = joined((joined(["$", term.symbol, "$ – ", term.label], "") for term in terms), "; ")
        title = say("What the means and sums are taken of: {names}", names=names)
        return self._tables(title, common.result_columns(self.result, terms), _WIDEST)

    @property
    def left_out(self) -> list[int]:
        return [run.number for run in self.result.rows if not run.counts]

    @property
    def works_a_row(self) -> bool:
        return self.result.works_a_row

    @property
    def count_symbol(self) -> str:
        return self.result.lab.count_symbol

    @property
    def worked_lines(self) -> list[Line]:
        return common.mean_lines(self.result) + worked_lines.early_lines(self.result, self.result.worked)

    @property
    def other_cases(self) -> list[tuple[Run, list[Line]]]:
        return worked_lines.other_cases(self.result)

    def final_lines(self, series: Series) -> list[Line]:
        return worked_lines.final_lines(self.result, series)

    @property
    def worked_series(self) -> list[tuple[Series, list[Line]]]:
        return worked_lines.worked_series(self.result)

    @property
    def sheet_lines(self) -> list[Line]:
        return worked_lines.sheet_lines(self.result)

    @property
    def fitted(self) -> list[Fit]:
        """Those that have any points on this sheet."""
        places = (self.result.whole, *self.result.series)
        return [fit for fit in self.lab.fits if any(place.members.get(fit.key) for place in places)]

    def equations(self, fit: Fit) -> list[Equation]:
        return equations(self.result, fit)

    @property
    def resolutions(self) -> list[tuple[Quantity, float, str]]:
        """Each in the unit in which its column was typed."""
        found = []
        for (key, unit), size in self.result.resolutions_used.items():
            given = self.result.lab.inputs[key]
            found.append(
                (given.quantity, size / (given.field.parse_unit(unit) or given.field.default_unit).factor, unit)
            )
        return found

    @property
    def takes_scatter(self) -> bool:
        """Whether a mean or a fit takes the rows for repeats."""
        lab = self.result.lab
        steps = (step for step in lab.steps.values() if step.key not in self.result.unprinted)
        return bool(self.fitted) or any(step.over and step.over.takes_rows_for_repeats for step in steps)

    @property
    def has_mean_of_one(self) -> bool:
        lab, places = self.result.lab, (self.result.whole, *self.result.series)
        means = {key for key, step in lab.steps.items() if step.over and step.over.takes_rows_for_repeats}
        return any(len(place.members.get(key, ())) == 1 for key in means - self.result.unprinted for place in places)

    def _uncertain(self) -> list[Quantity]:
        """All, if they fit one table; else those that are marked or drawn, and the last."""
        result, steps = self.result, self.result.lab.steps
        computed = (item for item in result_tables.computed(result) if not steps[item.key].is_reference)
        found = [item for item in computed if any(run.spread.get(item.key) for run in result.rows[:200])]
        if len(found) <= self._room(_WIDEST_WITH_SPREAD):
            return found
        drawn = {y.key for plot in self.lab.plots for y in plot.ys}
        return [item for item in found if steps[item.key].points or item.key in drawn or item is found[-1]]

    @property
    def uncertainty_tables(self) -> list[ResultTable]:
        columns = common.spread_columns(self.result, self._uncertain())
        return self._tables(say("The results with their expanded uncertainty"), columns, _WIDEST_WITH_SPREAD)

    @property
    def budgeted_results(self) -> list[Quantity]:
        """Those that are marked, else the last ones, which the others lead to."""
        steps, run = self.result.lab.steps, self.result.worked
        found = [item for item in self._uncertain() if run.spread.get(item.key)]
        return ([item for item in found if steps[item.key].points] or found)[-_MOST_BUDGETED:]

    def budget(self) -> list[BudgetLine]:
        return budget(self.result, self.budgeted_results, self.budgeted_results[-1])

    def with_spread(self, place: Place, quantity: Quantity) -> Text:
        return common.with_spread(self.result, quantity, place)

    def _of_each_series(self) -> list[Quantity]:
        result = self.result
        steps = result.series_results() if len(result.series) > 1 else []
        return [step.quantity for step in steps if result_tables.is_meant(step, result.series)]

    @property
    def series_tables(self) -> list[ResultTable]:
        result, title = self.result, say("The results with their expanded uncertainty")
        return [
            result_tables.by_series(
                result, title, part, [[self.with_spread(series, item) for item in part] for series in result.series]
            )
            for part in _parted(self._of_each_series(), _WIDEST_WITH_SPREAD - 2)
        ]

    @property
    def single_findings(self) -> list[tuple[Quantity, Text]]:
        """Not what is only a step on the way, nor a theory, which is given where it is compared."""
        lab, place = self.result.lab, self.result.single
        theories = {step.theory for step in lab.results}
        final = (step for step in lab.single_results if step.depth or step.points or step.key not in lab.operands)
        shown = (
            step for step in final if place.get(step.key) is not None and (step.points or step.key not in theories)
        )
        return [(step.quantity, self.with_spread(place, step.quantity)) for step in shown]

    @property
    def series_findings(self) -> list[tuple[Wording, list[tuple[Quantity, Text]]]]:
        steps = self.result.lab.steps
        main = sorted(self._of_each_series(), key=lambda item: not steps[item.key].depth)[:4]
        found = (
            (series.name, [(item, self.with_spread(series, item)) for item in main if series.get(item.key) is not None])
            for series in self.result.series[:_MOST_DESCRIBED]
        )
        return [(name, results) for name, results in found if results]

    @property
    def row_findings(self) -> list[tuple[Quantity, float, float]]:
        """The lowest and the highest value of each drawn result, else of the last; unless it has a theory to meet."""
        result, found = self.result, []
        computed = [item for item in result_tables.computed(result) if not result.lab.steps[item.key].bands]
        drawn = {y.key for plot in self.lab.plots for y in plot.ys}
        compared = {key for step in result.lab.results if step.theory for key in (step.key, step.theory)}
        for item in [item for item in computed if item.key in drawn] or computed[-1:]:
            values = [value for run in result.rows if run.counts and (value := run.get(item.key)) is not None]
            if values and item.key not in compared:
                found.append((item, min(values), max(values)))
        return found

    @property
    def agreements(self) -> list[Agreement]:
        return list(agreements(self.result))[: 2 * _MOST_DESCRIBED]


def _parted(columns: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """Into as few parts as will do, of nearly equal size."""
    count = -(-len(columns) // most)
    return [columns[len(columns) * part // count : len(columns) * (part + 1) // count] for part in range(count)]

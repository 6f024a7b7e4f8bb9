"""What the report of a pipeline shows."""

from labreport._kinds._shared.kind import View
from labreport._language.text import Wording
from labreport._model.calculation import Calculation, Line
from labreport._model.declarations import given
from labreport._model.result_table import ResultTable

from . import presentation, result_tables
from .form import FORM
from .line import Q
from .problem import ELEMENT_UNKNOWNS, END_UNKNOWNS
from .result import Pipeline
from .sketch import Sketch, sketch


class PipelineView(View[Pipeline]):
    given_keys = (
        *("t", "rho", "nu", "mu", "g", "p_ambient", "p_vapour", "rho_m", "manometer"),
        *(
            "q",
            "v",
            "v_outlet",
            "inlet",
            "d_inlet",
            "area_inlet",
            "p_inlet",
            "z_inlet",
            "outlet",
            "p_outlet",
            "z_outlet",
        ),
    )

    def flow_lines(self) -> list[Line]:
        """Where a velocity is given instead of the flow."""
        name, value = self.result.problem.flow
        if name == "q" or self.result.problem.unknown == "q":
            return []
        area = (self.result.chain.start if name == "v" else self.result.chain.placed[-1].stretch).area
        step = Q.defined_as(given(FORM.fields[name]) * area)
        return Calculation([step], {name: value, area.key: self.result.calculation[area.key]}).lines()

    @property
    def _found_last(self) -> list[str]:
        """The lines that need an element's unknown, and so come after it."""
        problem = self.result.problem
        own = [self.result.chain.placed[place] for place in problem.asked if problem.unknown in ELEMENT_UNKNOWNS]
        names = ("loss", "rise", "power", *(("d_k", "f") if problem.unknown == "k" else ()))
        return [placed.key(name) for placed in own for name in names]

    def worked_elements(self) -> list[tuple[int, Wording, list[Line]]]:
        groups = presentation.worked_elements(self.result.chain, self.result.calculation, self._found_last)
        return [group for group in groups if group[2]]

    def sketch(self) -> Sketch | None:
        return sketch(self.result.solved, self.result.chain)

    statement_sketch = sketch

    def pressure_lines(self) -> list[Line]:
        """Where a height was given along the line."""
        ends = self.result.ends
        inside = (
            end for end in ends if self.result.problem.into_tank or end.placed is not self.result.chain.placed[-1]
        )
        return [line for end in inside if end.placed.element.end_height is not None for line in end.line.lines()]

    def iteration_table(self) -> ResultTable:
        return result_tables.iteration_table(self.result)

    @property
    def balance_lines(self) -> list[Line]:
        values, unknown = self.result.whole_calculation, self.result.problem.unknown
        totals = ["exit", "loss", "demand"]
        if unknown not in ELEMENT_UNKNOWNS:
            return values.lines([*totals, *END_UNKNOWNS])
        found = values.lines(step.key for step in self.result.closing_steps)
        if unknown == "head":
            return [*values.lines(totals), *found, *values.lines(self._found_last)]
        return [*values.lines(["exit", "drive"]), *found, *values.lines([*self._found_last, "loss", "demand"])]

    @property
    def lost_head(self) -> float:
        values = self.result.calculation
        return values["loss"] / values["rho"] / values["g"]

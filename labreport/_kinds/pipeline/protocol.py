"""What the report of a pipeline shows."""

from labreport._kinds._shared.kind import View, given
from labreport._language.text import Text
from labreport._model.calculation import Calculation, Line
from labreport._model.result_table import ResultTable

from . import presentation, result_tables
from .form import FORM
from .line import Q
from .result import Pipeline


class PipelineView(View[Pipeline]):
    given_keys = (
        *("t", "rho", "nu", "mu", "g", "rho_m"),
        *("q", "v", "v_outlet", "inlet", "p_inlet", "z_inlet", "outlet", "p_outlet", "z_outlet"),
    )

    def flow_lines(self) -> list[Line]:
        """Where a velocity is given instead of the flow."""
        name, value = self.result.problem.flow
        if name == "q" or self.result.problem.unknown == "q":
            return []
        area = self.result.chain.placed[0 if name == "v" else -1].stretch.area
        step = Q.defined_as(given(FORM.fields[name]) * area)
        return Calculation([step], {name: value, area.key: self.result.calculation[area.key]}).lines()

    def worked_elements(self) -> list[tuple[int, Text, list[Line]]]:
        return presentation.worked_elements(self.result.chain, self.result.calculation)

    def iteration_table(self) -> ResultTable:
        return result_tables.iteration_table(self.result)

    @property
    def balance_lines(self) -> list[Line]:
        return self.result.calculation.lines(["exit", "loss", "demand", "p_inlet", "z_inlet"])

    @property
    def lost_head(self) -> float:
        values = self.result.calculation
        return values["loss"] / values["rho"] / values["g"]

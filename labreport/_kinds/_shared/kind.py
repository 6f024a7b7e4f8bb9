"""What a kind provides, and what the rest of the program may ask of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from labreport._language.text import Text
from labreport._model.chart import Chart, Point
from labreport._model.declarations import Field, Form
from labreport._model.draft import Draft
from labreport._model.exercise import Exercise
from labreport._model.expressions import Quantity
from labreport._model.result_table import ResultTable
from labreport._model.units import si_name
from labreport._reading.readings import Readings


class Outcome(ABC):
    """The evaluation of one sheet. Its template sees it as `r`."""

    is_measured = True  # False where the table is a problem's data, which the whole class may share

    def __init__(self, readings: Readings) -> None:
        self.readings = readings

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """The kind's own keys of the JSON: unrounded SI, None for what cannot be computed."""

    @abstractmethod
    def tables(self) -> dict[str, ResultTable]: ...

    @abstractmethod
    def charts(self, lang: str) -> dict[str, Chart]: ...

    def exercises(self, allowance: Mapping[str, float]) -> list[Exercise]:
        """What to mark, in order. `allowance` holds the rubric's relative tolerances for looked-up values."""
        return []

    def doubts(self) -> list[Text]:
        """Why an instructor should look at this sheet's marks."""
        return []

    def moody_points(self) -> list[Point]:
        """Re and the friction factor, for the class's common chart."""
        return []


@dataclass(frozen=True)
class Kind:
    form: Form
    example: Draft
    evaluate: Callable[[Readings], Outcome]
    summary: Text  # one line for the web page
    points: Mapping[str, float] = field(default_factory=dict)  # the default rubric; empty if nothing is marked
    rank: int = 99  # its place in lists


@cache
def given(described: Field, unit: str | None = None) -> Quantity:
    """The quantity that stands for a field in formulas."""
    return Quantity(
        described.key, described.symbol, si_name(described.unit) if unit is None else unit, described.label, exact=True
    )

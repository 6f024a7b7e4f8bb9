"""What the rest of the program may ask of any evaluated sheet."""

from abc import ABC, abstractmethod
from typing import Any

from labreport._language.text import Wording, say
from labreport._model.chart import Point
from labreport._reading.readings import Readings


class Outcome(ABC):
    def __init__(self, readings: Readings) -> None:
        self.readings = readings

    @property
    def is_measured(self) -> bool:
        return not self.readings.form.is_problem

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """The kind's own keys of the JSON: unrounded SI, None for what cannot be computed."""

    def moody_points(self) -> list[Point]:
        """Re and the friction factor, for the class's common chart."""
        return []

    def is_near_jump(self) -> bool:
        """Whether rounding could lead a student to another law of friction than ours, in a problem or a task."""
        return False

    def settings(self) -> tuple[Wording, list[float]]:
        """What is varied from run to run, and its size in each usable one."""
        return say("Reynolds number"), [reynolds for reynolds, _ in self.moody_points()]

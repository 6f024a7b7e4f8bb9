"""What a kind provides, and what the rest of the program may ask of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from labreport._engine.outcome import Outcome
from labreport._language.text import Text, Wording
from labreport._model.chart import Chart
from labreport._model.declarations import Field, Form
from labreport._model.draft import Draft
from labreport._model.exercise import Exercise
from labreport._model.result_table import ResultTable
from labreport._reading.readings import Readings

from .solution import Solution

R = TypeVar("R", bound=Outcome)


class Sign(NamedTuple):
    """An entry of a protocol's list of notation."""

    symbol: Wording  # markup
    meaning: Text
    unit: str = ""


class View(Generic[R]):
    """What a template sees as `r`: the result's own attributes, and what is decided about its protocol.

    Departments' templates use these names, so none is ever removed.
    """

    def __init__(self, result: R) -> None:
        self.result = result

    def statement_sketch(self) -> object:
        """For the statement of an exercise, where the kind can draw its problem."""
        return None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.result, name)


@dataclass(frozen=True)
class Kind(Generic[R]):
    form: Form
    example: Draft | None
    summary: Text  # one line for the web page
    evaluate: Callable[[Readings], R]
    tables: Callable[[R], dict[str, ResultTable]]
    charts: Callable[[R, str], dict[str, Chart]] = lambda result, lang: {}
    solution: Callable[[R], Solution] = lambda result: Solution()  # for the results workbook
    view: Callable[[R], View[R]] = View
    # What to mark, in order, given the rubric's relative tolerances for looked-up values.
    exercises: Callable[[R, Mapping[str, float]], list[Exercise]] = lambda result, allowance: []
    doubts: Callable[[R], list[Text]] = lambda result: []  # why an instructor should look at the marks
    points: Mapping[str, float] = field(default_factory=dict)  # the default rubric; empty if nothing is marked
    # The answers that a row which was never measured would have needed, and the rubric's name for them all.
    in_every_row: Callable[[R], tuple[Sequence[str], str | None]] = lambda result: ((), None)
    questions: Mapping[str, Field] = field(default_factory=dict)  # answered in words, and marked by the instructor
    picture: Text | None = None  # a lab file's sketch, as a data URL
    caption: Text | None = None  # of the picture
    rank: int = 99  # its place in lists
    name: str = ""  # by default its module's
    template: str = ""  # by default its name

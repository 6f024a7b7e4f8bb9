"""What a kind hands to the grader: a calculation, the student's answers to it, and the mistakes it knows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from labreport._language.text import Text

from .calculation import Calculation
from .entry import Entry
from .expressions import Expr


class Mistake(NamedTuple):
    """A wrong formula for the line `step`, and a sentence that teaches the right one."""

    name: str
    step: str
    formula: Expr
    lesson: Text


@dataclass
class Exercise:
    title: Text
    row: int | None
    calculation: Calculation
    answers: Mapping[str, Entry]
    required: Sequence[str]  # the other answers are marked only where given
    mistakes: Sequence[Mistake] = ()
    routes: Sequence[tuple[str, Expr]] = ()  # other right formulas for a line
    points_key: str | None = None  # the rubric's name for all these answers, if not each one's own key
    stream: str | None = None
    slack: Mapping[str, float] = field(default_factory=dict)  # how far a looked-up value may be off, in SI
    shared: Sequence[str] = ()  # lines that the student works once for all exercises
    unrounded: Sequence[str] = ()  # lines that must be carried in full, like the sums of a fit
    links: Mapping[str, tuple[int, str]] = field(default_factory=dict)  # inputs from lines of earlier exercises

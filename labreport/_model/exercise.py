"""What a kind hands to the grader: a calculation, the student's answers to it, and the mistakes it knows."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from labreport._language.text import Text

from .calculation import Calculation
from .entry import Entry
from .expressions import Expr, Quantity, prefixed


class Mistake(NamedTuple):
    """A wrong formula for the line `step`, and a sentence that teaches the right one."""

    name: str
    step: str
    formula: Expr
    lesson: Text
    title: Text | None = None  # by default, the one that the marking knows the name by
    is_listed: bool = True  # or else found by changing the formula
    variant: object = None  # which of the name's several forms it is, such as a factor
    is_usual: bool = False  # though not listed: a reading left in the table's unit, or a radius for a diameter

    @property
    def form(self) -> tuple[str, object]:
        """The same for the same slip on another line."""
        return self.name, self.variant


@dataclass(eq=False)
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
    is_brief: bool = False  # one of many alike, whose right answers the feedback does not work through
    is_silent: bool = False  # not marked, but later answers may be worked from its own
    slack: Mapping[str, float] = field(default_factory=dict)  # how far a looked-up value may be off, in SI
    shared: Sequence[str] = ()  # lines that the student works once for all exercises
    unrounded: Sequence[str] = ()  # lines that must be carried in full, like the sums of a fit
    links: Mapping[str, tuple[int, str]] = field(default_factory=dict)  # inputs from lines of earlier exercises
    # Other right values of a constant or a looked-up line: the lowest and the highest, in SI.
    usual_constants: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    handbook_values: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # Values that a student may take by mistake: other readings, and under `next.h1` those of the rows beside.
    spare: Mapping[str, float] = field(default_factory=dict)
    spare_quantities: Sequence[Quantity] = ()  # of the other readings
    read_off: Sequence[str] = ()  # answers copied from a program's display, which may show a single digit
    coefficients: Sequence[Sequence[str]] = ()  # the answers that give one curve, each following from those before it
    # Inputs that the student has worked out in a row that may be marked later: their own values, in SI.
    answered_elsewhere: Mapping[str, float] = field(default_factory=dict)
    # Where it holds the lines of rows, as a mean does: the keys that carry each row's prefix.
    copied_lines: Mapping[str, Container[str]] = field(default_factory=dict)
    # Lines that earn nothing in this row, but from which the student may have worked the answers that do.
    unscored: Mapping[str, Entry] = field(default_factory=dict)
    # Where the student adds a row for these answers: the table's key, and the cells that say what the row is about.
    own_row: tuple[str, Mapping[str, Text]] | None = None

    def all_answers(self) -> Iterator[tuple[Quantity, Entry]]:
        """Scored or not, in the order of the calculation."""
        answers = {**self.unscored, **self.answers}
        return ((step, answers[step.key]) for step in self.calculation.steps if step.key in answers)

    def copies_of(self, slip: Mistake) -> Iterator[Mistake]:
        """A slip in a row's line, for each row whose line is here."""
        for prefix, keys in self.copied_lines.items():
            if (line := f"{prefix}.{slip.step}") in self.calculation.values and line not in self.calculation.inputs:
                yield slip._replace(step=line, formula=prefixed(slip.formula, prefix, keys))

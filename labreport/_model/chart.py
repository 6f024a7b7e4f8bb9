"""What a chart shows. It is drawn as SVG for documents and the web page, and by matplotlib for the API and export."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from labreport._language.numerals import brief, fixed, power_of_ten

Point = tuple[float, float]
Marker = Literal["circle", "ring", "square", "triangle", "diamond", "cross"]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0060a0", "#d04a00", "#008060", "#c88a00", "#b0559a", "#3fa0d8"
BLACK, GREY = "#1a1a1a", "#6b7480"
PALETTE = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, "#7a4a1e", GREY)
MARKERS: tuple[Marker, ...] = ("circle", "square", "triangle", "diamond")


class Axis(NamedTuple):
    label: str  # markup
    low: float
    high: float
    log: bool = False
    unit: str = ""  # plain text, perhaps the user's
    whole: bool = False  # of things that are counted

    def fraction(self, value: float) -> float:
        if self.log:
            return math.log(max(value, 1e-300) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def is_minor(self, label: str) -> bool:
        """Whether a tick's label is only a digit between two powers of ten."""
        return self.log and self.high / self.low > 10**3.5 and len(label) == 1

    def ticks(self, lang: str) -> list[tuple[float, str]]:
        """Grid lines, with a label for the main ones."""
        decades = math.log10(self.high / self.low) if self.log else 0
        if decades < 0.75:
            step = _round_step((self.high - self.low) / 8)
            if self.whole:
                counts = range(math.ceil(self.low), math.floor(self.high) + 1)
                return [(n, str(n)) for n in counts if n % max(round(step), 1) == 0]
            places = max(0, -math.floor(math.log10(step) + 1e-9))
            first, last = math.ceil(self.low / step * 2 - 1e-9), math.floor(self.high / step * 2 + 1e-9)
            zero = fixed(0, lang, places) if places <= 3 else "0"  # beyond that, its neighbours have exponents
            return [
                (n * step / 2, "" if n % 2 else fixed(n * step / 2, lang, places) if n else zero)
                for n in range(first, last + 1)
            ]
        lines = _FINE if decades < 1.7 else range(1, 10) if decades < 8 else (1,)
        labelled = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8) if decades < 1.3 else (1, 2, 3, 5) if decades < 2.2 else (1, 2, 5)
        ticks = []
        for exponent in range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1):
            for digit in lines:
                value = digit * 10.0**exponent
                if decades > 3.5:
                    label = power_of_ten(exponent) if digit == 1 else str(digit) if digit in (2, 4, 6) else ""
                else:
                    label = brief(value, lang) if digit in labelled else ""
                if self.low * 0.999 <= value <= self.high * 1.001:
                    ticks.append((value, label))
        return ticks


_FINE = (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)


class Row(NamedTuple):
    """Of the sheet, from which a point comes."""

    table: str
    number: int


@dataclass(frozen=True)
class Trace:
    points: Sequence[Point]
    label: str = ""  # markup for the legend
    colour: str = BLACK
    marker: Marker | None = None  # a line if None
    width: float = 1.3
    dashed: bool = False
    errors: Sequence[Point] = ()
    size: float = 2.8
    rows: Sequence[Row] = ()  # one for each point, if they are rows


class Band(NamedTuple):
    axis: Literal["x", "y"]
    low: float
    high: float
    label: str = ""
    colour: str = "#f3e9cf"


class Note(NamedTuple):
    """Plain text beside a point."""

    point: Point
    text: str
    place: Literal["right", "left", "above", "below"] = "right"
    colour: str = BLACK


@dataclass(frozen=True)
class Chart:
    title: str  # markup
    x: Axis
    y: Axis
    series: Sequence[Trace]
    bands: Sequence[Band] = ()
    notes: Sequence[Note] = ()
    height: float = 0.36  # of the plot, as a share of the chart's width
    right_label: str = ""  # over the notes in the right margin

    def holds(self, point: Point) -> bool:
        """Whether it lies in the plot, or on its frame."""
        return all(-0.001 <= share <= 1.001 for share in (self.x.fraction(point[0]), self.y.fraction(point[1])))


def axis_for(label: str, values: Iterable[float], log: bool = False, unit: str = "", zero: bool = False) -> Axis:
    """An axis that holds the values with some air around them."""
    listed = [value for value in values if value > 0 or not log] or [1.0]
    low, high = min(listed), max(listed)
    if log:
        air = max((high / low) ** 0.07, 1.06)
        return Axis(label, low / air, high * air, log, unit)
    low, high = (min(low, 0), max(high, 0)) if zero else (low, high)
    air = max(0.07 * (high - low), 0.01 * abs(high)) or 1
    return Axis(label, 0 if zero and low == 0 else low - air, high + air, log, unit)


def _round_step(at_least: float) -> float:
    power = 10.0 ** math.floor(math.log10(at_least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= at_least)

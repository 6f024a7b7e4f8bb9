"""What a model's cell may hold in place of one value: a range such as `8.0..12.0`, or a list such as `{20|25|32}`."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, Protocol

from labreport._language.catalogue import decimal_mark
from labreport._language.text import Text, quoted, say
from labreport._spreadsheets.cells import Cell

_NUMBER = r"[-+]?\d{1,15}(?: \d{3})*(?:[.,]\d{1,12})?(?:[eE][-+]?\d{1,2})?"
_RANGE = re.compile(rf"({_NUMBER}) *\.\. *({_NUMBER})(?: *((?:[^\W\d]|[%°±\"])[^.]*(?:\.\d+[^.]*)?))?")
_MEANT_AS_RANGE = re.compile(r"[-+]?\d[\d., ]*(?:[eE][-+]?\d+)? ?[^\s.]{0,6} *(?:\.\.|…)|(?:\.\.+|…) *[-+]?\d")
_MEANT_AS_LIST = re.compile(r"\{.*|[^{]*\|.*\}.*", re.DOTALL)
_LIST = re.compile(r"\{([^{}]*)\} *([^{}|]*)")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_SIGNS = str.maketrans("−\xa0\u202f", "-  ")


class FaultyRange(ValueError):
    def __init__(self, reason: Text) -> None:
        self.reason = reason


class Choices(Protocol):
    """The values that a cell can be given. Each is a text as it would be typed, with a decimal point if it is bare."""

    @property
    def size(self) -> int: ...

    def value(self, index: int) -> str: ...


class _List(NamedTuple):
    values: Sequence[str]

    @property
    def size(self) -> int:
        return len(self.values)

    def value(self, index: int) -> str:
        return self.values[index]


class _Range(NamedTuple):
    low: Decimal
    high: Decimal
    step: Decimal
    suffix: str  # a unit, a tolerance or both
    mark: str

    @property
    def size(self) -> int:
        return int((self.high - self.low) / self.step) + 1

    def value(self, index: int) -> str:
        number = f"{self.low + index * self.step:f}"
        return f"{number.replace('.', self.mark)} {self.suffix}" if self.suffix else number


def choices_in(text: str, lang: str) -> Choices | None:
    """None for ordinary text. What is plainly meant as a range or a list, and is neither, raises `FaultyRange`."""
    text = text.translate(_SIGNS).strip()
    if _MEANT_AS_LIST.fullmatch(text):
        return _list_in(text, lang)
    return _range_in(text, lang) if _MEANT_AS_RANGE.match(text) else None


def _range_in(text: str, lang: str) -> _Range:
    found = _RANGE.fullmatch(text)
    if not found:
        raise FaultyRange(
            say("{found} is not a range. Type two numbers with two dots between them, as in 8..12.", found=quoted(text))
        )
    low, high = (_decimal(end, lang) for end in found.group(1, 2))
    if low > high:
        raise FaultyRange(say("The range {found} runs backwards. Type the smaller number first.", found=quoted(text)))
    step = Decimal(1).scaleb(min(int(end.as_tuple().exponent) for end in (low, high)))
    return _Range(low, high, step, found[3] or "", decimal_mark(lang))


def _list_in(text: str, lang: str) -> _List:
    found = _LIST.fullmatch(text)
    items = [item.strip() for item in found[1].split("|")] if found else []
    if not found or len(items) < 2 or not all(items) or any(".." in item for item in items):
        message = say(
            "{found} is not a list. Type two or more values between braces, with a bar between them: {example}.",
            found=quoted(text),
            example="{20|25|32}",
        )
        raise FaultyRange(message)
    if suffix := found[2].strip():
        return _List([f"{item} {suffix}" for item in items])
    return _List([f"{_decimal(item, lang):f}" if re.fullmatch(_NUMBER, item) else item for item in items])


def _decimal(text: str, lang: str) -> Decimal:
    """Either mark is a decimal one. But with the other language's, 10,000 may as well be ten thousand."""
    grouped = _MAYBE_THOUSANDS.fullmatch(text)
    if grouped and grouped[1] != decimal_mark(lang):
        message = say(
            "{found} can be read in two ways. Type it without grouping, or with “{mark}” as the decimal mark.",
            found=quoted(text),
            mark=decimal_mark(lang),
        )
        raise FaultyRange(message)
    return Decimal(text.replace(" ", "").replace(",", "."))


def cell_of(drawn: str) -> Cell:
    """A bare number is a number in the sheet, shown with the decimals that it was drawn with."""
    if re.fullmatch(r"-?\d+(\.\d+)?", drawn):
        return Cell(float(drawn), len(drawn.partition(".")[2]))
    return Cell(drawn)

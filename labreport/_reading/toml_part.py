"""A user's TOML file checked: a lab file, a rubric or a map.

A `Part` is one section of it, and gives its keys as the types that are wanted. What is wrong is noted and passed over,
so that all faults are found at once. A misspelt name is a fault, never a default: it would change results silently.
"""

import difflib
import math
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from labreport._language.catalogue import LANGS
from labreport._language.letters import printable
from labreport._language.text import Label, Text, in_each_language, joined, quoted, say
from labreport._model.problems import Problem, SheetError, UsageError, refusal
from labreport._spreadsheets.encodings import decode

MOST_BYTES = 100_000
MOST_PARTS = 60  # of one kind, such as results
_MOST_DOTS = 300  # in a line: the TOML parser's time grows with the square of a dotted key's length
_LONGEST_LINE = 1000  # a longer text keeps its line breaks


class Unreadable(SheetError):
    """The text is not TOML."""

    line: int | None = None  # none if the file ends too soon


def content_of(data: bytes) -> dict[str, Any]:
    if len(data) > MOST_BYTES:
        raise refusal("faulty-lab", say("The file is larger than {n} kB.", n=MOST_BYTES // 1000))
    try:
        text = decode(data)
        if any(line.count(".") > _MOST_DOTS for line in text.split("\n")):
            raise RecursionError
        return tomllib.loads(text)
    except RecursionError:
        message = say("The file is nested too deeply, or a line of it has more than {n} dots.", n=_MOST_DOTS)
        raise refusal("faulty-lab", message) from None
    except ValueError as error:
        place = re.search(r"line (\d+), column (\d+)", str(error))
        message = say(
            "The file cannot be read beyond this place: {place}. Put text in straight quotes, write numbers with a "
            "decimal point, and give each key once.",
            place=say("line {line}, character {column}", line=place[1], column=place[2]) if place else say("its end"),
        )
        unreadable = Unreadable([Problem("faulty-lab", None, message)])
        unreadable.line = int(place[1]) if place else None
        raise unreadable from None


def top_of(data: bytes, version: int) -> "Part":
    """The whole file, unless it is of another format than `version`."""
    top = Part(content_of(data), "", [])
    if str(top.content.get("format", version)).removesuffix(".0") != str(version):
        raise refusal("newer-format", say("this version is not known; please upgrade."), "format")
    return top


@contextmanager
def checked_settings(name: str, data: bytes, version: int) -> Iterator["Part"]:
    """The top of a rubric or a map. On leaving, its faults are raised as wrong usage."""
    try:
        top = top_of(data, version)
        yield top
        faults = top.faults
    except SheetError as error:
        faults = error.problems
    if faults:
        raise UsageError(joined((joined([name, in_each_language(fault.line)], ": ") for fault in faults), "\n"))


def unknown_name(name: str, known: Collection[str]) -> Text:
    def likeness(other: str) -> tuple[bool, float]:
        typed, candidate = name[:60].casefold(), other.casefold()
        return sorted(typed) == sorted(candidate), difflib.SequenceMatcher(None, typed, candidate).ratio()

    fault = say("{name} is not a known name.", name=quoted(name))
    if not known:
        return fault
    nearest = max(known, key=likeness)
    if likeness(nearest) >= (False, 0.5):
        return say("{fault} The nearest is {nearest}.", fault=fault, nearest=quoted(nearest))
    return say("{fault} The names are: {names}.", fault=fault, names=", ".join(known))


def unknown_function(name: str, known: Collection[str]) -> Text:
    """With all of them, as the nearest to tg is lg."""
    fault = say("{name} is not a known function.", name=quoted(name))
    if nearest := difflib.get_close_matches(name[:60].casefold(), known, 1, 0.85):
        return say("{fault} The nearest is {nearest}.", fault=fault, nearest=quoted(nearest[0]))
    return say("{fault} The names are: {names}.", fault=fault, names=", ".join(known))


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= 1e15


class Part:
    def __init__(self, content: dict[str, Any], place: str, faults: list[Problem]) -> None:
        self.content, self.place, self.faults = content, place, faults

    def _below(self, key: str) -> str:
        return ".".join(filter(None, (self.place, printable(key[:60]))))

    def fault(self, key: str, message: Text) -> None:
        self.faults.append(Problem("faulty-lab", self._below(key) or None, message))

    def allow(self, *names: str) -> None:
        for key in [key for key in self.content if key not in names][:MOST_PARTS]:
            self.fault(key, unknown_name(key, names))

    def need(self, *names: str) -> None:
        for name in names:
            if name not in self.content:
                self.fault(name, say("this key is required, and is missing."))

    def _string(self, key: str, value: object, most: int) -> str:
        if not isinstance(value, str):
            self.fault(key, say("text in quotes is needed."))
        elif len(value) > most:
            self.fault(key, say("the text is longer than {n} characters.", n=most))
        elif not (text := printable(value).strip()) and not key.endswith("unit"):
            self.fault(key, say("the text is empty."))
        else:
            return text if most > _LONGEST_LINE else " ".join(text.split())
        return ""

    def string(self, key: str, most: int = 60) -> str:
        return self._string(key, self.content[key], most) if key in self.content else ""

    def strings(self, key: str, most: int = 100) -> list[str]:
        """A list, or one alone."""
        found = self.content.get(key, [])
        listed = found[:MOST_PARTS] if isinstance(found, list) else [found]
        return [text for value in listed if (text := self._string(key, value, most))]

    def text(self, key: str, most: int = 100) -> Label | None:
        """In each language. One that is missing takes the other's."""
        if isinstance(self.content.get(key), dict):
            inner = Part(self.content[key], self._below(key), self.faults)
            inner.allow(*LANGS)
            hu, en = inner.string("hu", most), inner.string("en", most)
            if not inner.content:
                self.fault(key, say("the text is empty."))
        else:
            hu = en = self.string(key, most)
        return Label(hu or en, en or hu) if hu or en else None

    def texts(self, key: str) -> list[Label]:
        """A list of them."""
        found = self.content.get(key, [])
        listed = found[:MOST_PARTS] if isinstance(found, list) else [found]
        return [text for value in listed if (text := Part({key: value}, self.place, self.faults).text(key, 60))]

    def option(self, key: str, options: Collection[str]) -> str:
        if (chosen := self.string(key)) and chosen not in options:
            self.fault(key, unknown_name(chosen, options))
            return ""
        return chosen

    def flag(self, key: str) -> bool:
        if not isinstance(value := self.content.get(key, False), bool):
            self.fault(key, say("true or false is needed, without quotes."))
        return value is True

    def number(self, key: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        if (value := self.content.get(key)) is None:
            return None
        if not is_number(value):
            self.fault(key, say("a number is needed, with a decimal point and without quotes."))
        elif value < low and high == math.inf:
            self.fault(key, say("it must not be below {low}.", low=float(low)))
        elif not low <= value <= high:
            self.fault(key, say("it must be from {low} to {high}.", low=float(low), high=float(high)))
        else:
            return float(value)
        return None

    def span(self, key: str) -> tuple[float, float] | None:
        match self.content.get(key):
            case None:
                pass
            case [low, high] if is_number(low) and is_number(high) and low < high:
                return float(low), float(high)
            case _:
                self.fault(key, say("the lowest and the highest value are needed, like [10, 50]."))
        return None

    def section(self, key: str) -> "Part":
        if not isinstance(content := self.content.get(key, {}), dict):
            self.fault(key, say("this must be a [{name}] section.", name=self._below(key)))
            content = {}
        return Part(content, self._below(key), self.faults)

    def numbers(self, key: str, names: Collection[str] | None, most: float) -> dict[str, float]:
        """A section of numbers from 0 up; with no `names`, any key will do."""
        inner = self.section(key)
        if names is not None:
            inner.allow(*names)
        return {name: number for name in inner.content if (number := inner.number(name, 0, most)) is not None}

    def sections(self, key: str) -> Iterator[tuple[str, "Part"]]:
        """Those of the form [key.NAME]."""
        outer = self.section(key)
        if len(outer.content) > MOST_PARTS:
            self.fault(key, say("there are more than {n} of these.", n=MOST_PARTS))
            return
        for name, content in outer.content.items():
            inner = outer.section(name)
            if isinstance(content, dict):
                yield name, inner

    def repeated(self, key: str, most: int) -> list["Part"]:
        """Those of the form [[key]]."""
        found = self.content.get(key, [])
        if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
            self.fault(key, say("each of these must begin with [[{name}]].", name=key))
        elif len(found) > most:
            self.fault(key, say("there are more than {n} of these.", n=most))
        else:
            return [Part(one, f"{self._below(key)}[{number}]", self.faults) for number, one in enumerate(found, 1)]
        return []

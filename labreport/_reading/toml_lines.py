"""Where things stand in the text of a TOML file. The text may be faulty, as it is while someone types it."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from labreport._model.problems import SheetError

from .toml_part import Part, content_of

_STRING = r""""(?:\\.|[^"\\\n])*+"?|'[^'\n]*+'?"""
_LONG_STRING = r'''"""(?:\\[\s\S]|[\s\S])*?(?:"{3,5}|\Z)|\'\'\'[\s\S]*?(?:'{3,5}|\Z)'''
_TOKEN = re.compile(rf"{_LONG_STRING}|{_STRING}|#.*|[][{{}}\n]")
_NAME = re.compile(rf"[\w-]++|{_STRING}")
_START = re.compile(rf"[ \t]*+(\[*+)((?:{_NAME.pattern}|[ \t.])++)")


class Statement(NamedTuple):
    """A section's heading, or a key with its value."""

    place: tuple[str, ...]  # as a fault names it: ("charts[2]", "x")
    line: int
    start: int
    end: int


def statements(text: str) -> Iterator[Statement]:
    section: tuple[str, ...] = ()
    repeats, line = Counter[tuple[str, ...]](), 1
    for start, end in _spans(text):
        if (found := _START.match(text, start, end)) and (keys := _keys(found[2])):
            if found[1] == "[[":
                repeats[keys] += 1
                keys = (*keys[:-1], f"{keys[-1]}[{repeats[keys]}]")
            if found[1]:
                section, keys = keys, ()
            yield Statement((*section, *keys), line, start, end)
        line += text.count("\n", start, end) + 1


def _keys(dotted: str) -> tuple[str, ...]:
    return tuple(name.strip("\"'") for name in _NAME.findall(dotted))


def _spans(text: str) -> Iterator[tuple[int, int]]:
    """The lines, joined where a text or a list goes on."""
    start = depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and depth <= 0:
            yield start, token.start()
            start, depth = token.end(), 0
    yield start, len(text)


def line_of(place: str, text: str) -> int | None:
    """The first line that shares the most of a place such as `results.v.formula`: a missing key leads to its section.

    Failing that, the first key of that name in any section.
    """
    wanted, found = place.split("."), list(statements(text))

    def shared(statement: Statement) -> int:
        pairs = zip(statement.place, wanted, strict=False)
        return len(list(takewhile(lambda pair: pair[1] in (pair[0], pair[0].partition("[")[0]), pairs)))

    if found and shared(nearest := max(found, key=shared)):
        return nearest.line
    return next((statement.line for statement in found if statement.place[-1] == place), None)


def top_key(text: str, key: str) -> Part:
    """The top of the file with this key alone, which can be read whatever is wrong further down."""
    own = "\n".join(text[found.start : found.end] for found in statements(text) if found.place[0] == key)
    try:
        return Part(content_of(own.encode()), "", [])
    except SheetError:
        return Part({}, "", [])


def with_top_key(text: str, key: str, value: str) -> str:
    """The key is set where it stood, or else before the first section. All other lines stay as they were typed."""
    found = list(statements(text))
    is_readable = bool(top_key(text, key).content)  # if not, a bracket left open may run on over other keys
    earlier = [statement for statement in found if statement.place[0] == key and is_readable]
    top = list(takewhile(lambda statement: not text[statement.start : statement.end].lstrip().startswith("["), found))
    position = top[-1].end + 1 if top else 0
    if earlier and earlier[0] in top:
        position = earlier[0].start
    for statement in reversed(earlier):
        text = text[: statement.start] + text[statement.end + 1 :]
    before = text[:position]
    if before and not before.endswith("\n"):
        before += "\n"
    return f"{before}{key} = {json.dumps(value, ensure_ascii=False)}\n{text[position:]}"

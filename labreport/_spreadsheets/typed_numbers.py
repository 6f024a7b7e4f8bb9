"""Numbers typed as text: `15,8 °C`, `1 450`, `1,31·10^-6`, `−3`."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

_SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_SIGNS = str.maketrans({**dict.fromkeys("−–‒‑﹣－", "-"), **dict.fromkeys("\xa0\u202f\u2009\u2007", " "), "’": "'"})
_POWER = r"10 ?(?:(?:\^|\*\*) ?[({]?(?P<%s>[-+]?\d{1,3})[)}]?|(?P<%s>[⁻⁺]?[⁰¹²³⁴-⁹]{1,3}))"
_RECIPROCAL = r"(?<= )1 ?/ ?\(?[^\W\d]"  # how `1/min` begins, and the fraction of `2 1/2` does not
_NUMBER = re.compile(
    r"'?(?P<currency>[$€£] ?)?(?P<sign>[-+]?) ?(?:"
    + _POWER % ("lone", "lone_raised")
    + r"|(?P<digits>[0-9]+(?:[.,][0-9]+|[ '][0-9]{3}(?![0-9]))*[.,]?|[.,][0-9]+)"
    + r"(?:[eE](?P<e>[-+]?\d{1,3})| ?[·⋅∙*x×] ?(?:10(?P<flat>-\d{1,2})|"
    + _POWER % ("power", "raised")
    + rf"))?) ?(?P<unit>(?:[^\W\d]|[%°\"″”$€£℃℉\[(]|{_RECIPROCAL}).*)?"
)
PLUS_MINUS = re.compile(r"\s*(?:±|\+/?[-−])\s*")
_NO_VALUE = re.compile(r"[-–—−‒]+|n/?a|n\.a\.|\.{2,}|…+|_+|nincs|none|ol", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Reading:
    value: float
    decimals: int | None
    mark: str  # the decimal mark that this reading implies, if any


class TypedNumber(NamedTuple):
    """`1,450` has two readings; the one with a decimal mark comes first."""

    readings: tuple[Reading, ...]
    unit: str
    tolerance: "TypedNumber | None" = None  # what follows a ±


def means_no_value(text: str) -> bool:
    return bool(_NO_VALUE.fullmatch(text))


@lru_cache(maxsize=8192)  # every step of reading asks whether a text is a number
def split_number(text: str) -> TypedNumber | None:
    """`20 ± 0,2 mm` and `(20 ± 0,2) mm` give both numbers the unit."""
    value, *spreads = PLUS_MINUS.split(re.sub(r"^\(([^()]*(?:±|\+/?-)[^()]*)\)", r"\1", text))
    number = _plain_number(value)
    if not spreads or number is None:
        return number
    spread = _plain_number(spreads[0]) if len(spreads) == 1 else None
    if spread is None or spread.readings[0].value < 0:
        return None
    return TypedNumber(number.readings, number.unit or ("" if spread.unit == "%" else spread.unit), spread)


def is_bare_number(text: str) -> bool:
    number = split_number(text.strip())
    return number is not None and not number.unit


def _plain_number(text: str) -> TypedNumber | None:
    match = _NUMBER.fullmatch(text.translate(_SIGNS)) if len(text) < 80 else None
    if not match:
        return None
    exponent = next(filter(None, match.group("lone", "lone_raised", "e", "flat", "power", "raised")), "")
    readings = []
    for digits, mark in _readings(match["digits"] or "1"):
        value = float(f"{match['sign']}{digits}e{exponent.translate(_SUPERSCRIPTS) or 0}")
        if math.isfinite(value):
            readings.append(Reading(value, None if exponent else len(digits.partition(".")[2]), mark))
    unit = (match["unit"] or match["currency"] or "").strip()
    if unit[:1] + unit[-1:] in ("[]", "()"):
        unit = unit[1:-1]
    return TypedNumber(tuple(readings[:1] if exponent else readings), unit) if readings else None


def _readings(digits: str) -> list[tuple[str, str]]:
    """Each way to read the digits, in Python's notation, with the decimal mark it implies."""
    if digits.isdigit():
        return [(digits, "")]
    if digits[:-1].isdigit():  # an ordinal such as "3."
        return [(digits[:-1], "")]
    found: dict[str, str] = {}
    for mark, other in (",.", ".,"):
        whole, has_mark, fraction = digits.partition(mark)
        grouped = re.fullmatch(rf"[1-9]\d{{0,2}}([{other} '])\d{{3}}(\1\d{{3}})*", whole)
        if (grouped or whole.isdigit() or not whole) and (fraction.isdigit() or not has_mark):
            number = re.sub(r"\D", "", whole) + ("." + fraction if has_mark else "")
            found[number] = mark if has_mark or other in whole else ""
    return sorted(found.items(), key=lambda item: "." not in item[0])

"""Dates as Hungarians and others write them."""

import re
from datetime import date

from labreport._language.letters import fold

_MONTHS = ("jan", "feb", "mar", "apr", "ma[jy]", "jun", "jul", "aug", "s(ze|e)pt?", "o[ck]t", "nov", "dec")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


def parse_dates(text: str) -> list[date]:
    """Every date the text can mean: two for 03/04/2026, none if it is no date."""
    text = re.sub(r"[t ]\d\d?:\d\d.*", "", fold(text))
    numbers = re.findall(r"\d+", text)
    month = next(filter(None, map(_month, re.findall("[a-z]+", text))), None)
    year = next((int(number) for number in numbers if len(number) == 4), None)
    rest = [int(number) for number in numbers if len(number) <= 2]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        year, orders = int(numbers[0][:4]), [(int(numbers[0][4:6]), int(numbers[0][6:]))]
    elif year and month and len(rest) == 1:
        orders = [(month, rest[0])]
    elif year and len(rest) == 2:
        first, second = rest
        if len(numbers[0]) == 4:
            orders = [(first, second)]
        else:
            orders = [(second, first)] if "." in text else [(second, first), (first, second)]
    else:
        return []
    return sorted({day for order in orders if (day := _date(year, *order))})


def _month(word: str) -> int | None:
    if word in _ROMAN:
        return _ROMAN.index(word) + 1
    return next((number for number, pattern in enumerate(_MONTHS, 1) if re.match(pattern, word)), None)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def looks_like_date(text: str) -> bool:
    """Also what Excel shows, and saves to csv, for a number it mistook for a date: `21.máj`, `May-21`."""
    short = re.fullmatch(r"\d{1,2}[.\- ]+([a-z]{3,})\.?|([a-z]{3,})[.\- ]+\d{1,2}", fold(text))
    if short:
        return bool(_month(short[1] or short[2]))
    return bool(re.match(r"\d{4}[-./] ?\d\d?[-./]|\d\d?[-./] ?\d\d?[-./] ?\d{4}", text) and parse_dates(text))

"""What a cell's number format tells about the number behind it."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from .cells import Cell


class NumberFormat(NamedTuple):
    """What an Excel format code tells about the number behind it."""

    is_date: bool = False
    is_time: bool = False
    decimals: int | None = None
    suffix: str = ""

    def cell(self, number: float, epoch: datetime, formula: str = "") -> Cell:
        if self.is_date and 0 <= number < 2_900_000:
            return Cell((epoch + timedelta(days=number)).date())
        if self.is_time and abs(number) < 2_900_000:
            return Cell(timedelta(days=number))
        if self.suffix == "%":
            number = float(f"{number * 100:.15g}")
        return Cell(number, self.decimals, self.suffix, formula)


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    code = code.split(";")[0]
    literal = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', code)).strip()
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', "", code.lower())
    is_time = "h" in bare or "s" in bare
    digits = re.search(r"0(?:\.(0*))?", bare)
    return NumberFormat(
        is_date="d" in bare or "y" in bare or ("m" in bare and not is_time),
        is_time=is_time,
        decimals=len(digits[1] or "") if digits and "e" not in bare else None,
        suffix="%" if "%" in bare else literal,
    )


def excel_epoch(from_1904: bool) -> datetime:
    return datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

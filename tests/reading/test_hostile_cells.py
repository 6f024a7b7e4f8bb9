"""Whatever is typed into a sheet, it is refused with a reason or evaluated, set and marked without a crash."""

import functools
import json
import random
from datetime import date

import pytest

import labreport
from labreport._marking.rubric import load_rubric
from labreport._marking.verdicts import mark
from tests.helpers import KINDS, SAMPLES, as_csv, rows_of

VALUES = [
    None,
    None,
    0,
    0,
    -1,
    1,
    2,
    0.001,
    1e-14,
    1e14,
    1e300,
    1e-300,
    99.99,
    100,
    3000,
    "?",
    "-",
    "x",
    "1,450",
    "#N/A",
    "=A1",
    "1:05",
    "5 kg",
    "2 m",
    date(2026, 5, 21),
    "h1",
    "d [mm]",
    "cső",
]
TOLERANCE = load_rubric(None).tolerance
SHEETS = [*(SAMPLES / f"{kind}.xlsx" for kind in KINDS), SAMPLES / "class" / "M00004.xlsx"]


@functools.cache
def sample(path):
    return rows_of(path.read_bytes())


def survives(path, seed):
    chance, rows = random.Random(seed), [list(row) for row in sample(path)]
    numbers = [(r, c) for r, row in enumerate(rows) for c, value in enumerate(row) if isinstance(value, int | float)]
    anywhere = [(r, c) for r, row in enumerate(rows) for c in range(len(row))]
    for _ in range(chance.randint(1, 3)):
        r, c = chance.choice(numbers if chance.random() < 0.6 else anywhere)
        rows[r][c] = chance.choice(VALUES)
    try:
        result = labreport.evaluate(
            labreport.load(as_csv(rows[: chance.choice([None, None, chance.randint(1, len(rows))])]))
        )
    except labreport.SheetError as error:
        return bool(str(error))
    json.dumps(result.data(), allow_nan=False)
    json.dumps(
        [(one.accepted, one.expected) for one in mark(result._kind.exercises(result._outcome, TOLERANCE), 0.002)],
        allow_nan=False,
    )
    return b"</html>" in labreport.render(result, format="html").data


@pytest.mark.parametrize("path", SHEETS, ids=lambda path: path.stem)
def test_changed_cells_never_crash(path):
    assert all(survives(path, seed) for seed in range(60))

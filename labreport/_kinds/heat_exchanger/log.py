"""What one row of the log says."""

import math
import re
import statistics
from collections.abc import Collection, Sequence

from labreport._reading.records import Record

TEMPERATURES = ("t1_in", "t1_out", "t2_in", "t2_mid", "t2_out")
INLETS = ("t1_in", "t2_in")
_STANDSTILL, _NEAR_ZERO = 0.01, 0.05  # of a stream's highest usual flow

Reading = tuple[float, ...]  # a value, or a volume and a time


def reading_value(reading: Reading) -> float:
    return reading[0] / reading[1] if reading[1:] else reading[0]


def flow_keys(filled: Collection[str], stream: int) -> tuple[str, ...]:
    """The columns that a stream's flow is taken from."""
    sources = ((f"V{stream}", f"time{stream}"), (f"q{stream}",), (f"mass_flow{stream}",))
    return next((keys for keys in sources if all(key in filled for key in keys)), sources[1])


def flow_reading(record: Record, stream: int, filled: Collection[str]) -> Reading:
    """Empty where the row has none. A row that was not timed may have the flow itself."""
    keys = flow_keys(filled, stream)
    for source in (keys, (f"q{stream}",)) if len(keys) > 1 else (keys,):
        values = tuple(value for key in source if (value := record.value(key)) is not None)
        if len(values) == len(source):
            return values
    return ()


def flow(record: Record, stream: int, filled: Collection[str]) -> float | None:
    """In m³/s, or in kg/s where the log has mass flows."""
    reading = flow_reading(record, stream, filled)
    return reading_value(reading) if reading else None


def running(records: Sequence[Record], filled: Collection[str]) -> list[Record]:
    """Without the rows in which a stream stands still."""
    for stream in (1, 2):
        flows = [flow(record, stream, filled) for record in records]
        known = sorted(value for value in flows if value is not None)
        highest = max(known[-min(len(known) // 10 + 1, 20)], 0) if known else 0
        idling = noise([value for value in flows if value is not None and value < _NEAR_ZERO * highest])
        least = min(max(_STANDSTILL * highest, 5 * idling), _NEAR_ZERO * highest)
        records = [record for record, value in zip(records, flows, strict=True) if value is None or value > least]
    return list(records)


def label_in(record: Record, key: str = "state") -> str:
    """`1`, `1.` and `1,0` are one; a dash is none."""
    return re.sub(r"[.,]0*$", "", record.text(key))


def noise(values: Sequence[float]) -> float:
    """The standard deviation of one value, from second differences, which neither a step nor a trend inflates much."""
    bends = [abs(a - 2 * b + c) for a, b, c in zip(values, values[1:], values[2:], strict=False)]
    return statistics.median(bends) / (0.6745 * math.sqrt(6)) if bends else 0.0

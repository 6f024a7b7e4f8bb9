"""Which readings of the log belong to which steady state."""

import re
import statistics
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from labreport._language.text import Text, say
from labreport._physics.fitting import fit_line
from labreport._reading.readings import Readings
from labreport._reading.records import Record

from .form import LOG

TEMPERATURES = ("t1_in", "t1_out", "t2_in", "t2_mid", "t2_out")
READINGS_PER_STATE = 5
_FLOW_STEP = 0.08  # relative; timing a water meter scatters by about 1 %
_DRIFT, _SCATTER = 0.5, 1.0  # K, over one state


Reading = tuple[float, ...]  # a value, or a volume and a time


class Steady(NamedTuple):
    label: str
    records: list[Record]


def reading_value(reading: Reading) -> float:
    return reading[0] / reading[1] if reading[1:] else reading[0]


def flow_reading(record: Record, stream: int) -> Reading:
    """Empty where the row has no flow."""
    volume, time, direct = (record.value(f"{key}{stream}") for key in ("V", "time", "q"))
    if volume and time:
        return volume, time
    return (direct,) if direct else ()


def flow(record: Record, stream: int) -> float | None:
    reading = flow_reading(record, stream)
    return reading_value(reading) if reading else None


def state_label(record: Record) -> str:
    """`1`, `1.` and `1,0` are one state; a dash is none."""
    return re.sub(r"[.,]0*$", "", record.text("state"))


def steady_states(readings: Readings) -> list[Steady]:
    records = readings.records(LOG.key)
    marked: dict[str, list[Record]] = {}
    for record in records:
        if label := state_label(record):
            marked.setdefault(label, []).append(record)
    if marked:
        states = [Steady(label, rows) for label, rows in marked.items()]
    else:
        states = [Steady(str(number), part[-READINGS_PER_STATE:]) for number, part in enumerate(_parts(records), 1)]
        readings.assume(
            say(
                "The states are not marked: a new one begins where a flow changes by more than 8 %, "
                "and the last five readings of each count."
            )
        )
    for state in states:
        _check(readings, state)
    return states


def _stepped(record: Record, part: Sequence[Record]) -> int | None:
    """The stream whose flow differs from that of the part so far."""
    for stream in (1, 2):
        now, before = flow(record, stream), [q for one in part[-2 * READINGS_PER_STATE :] if (q := flow(one, stream))]
        if now and before and abs(now / statistics.median(before) - 1) > _FLOW_STEP:
            return stream
    return None


def _parts(records: list[Record]) -> list[list[Record]]:
    parts: list[list[Record]] = [[]]
    for record, following in zip(records, [*records[1:], None], strict=True):
        # One stray reading after which the flow is back is a slip of the stopwatch, not a state.
        if _stepped(record, parts[-1]) and (following is None or len(parts[-1]) < 2 or _stepped(following, parts[-1])):
            parts.append([])
        parts[-1].append(record)
    return parts


def warn_of_state(readings: Readings, label: str, code: str, cell: str | None, message: Text) -> None:
    readings.warn(code, cell, say("State {state}: {message}", state=label, message=message))


def _check(readings: Readings, state: Steady) -> None:
    warn = partial(warn_of_state, readings, state.label)
    records = state.records
    if len(records) < READINGS_PER_STATE:
        warn("few-readings", records[-1].cell(), say("there are only {n} readings instead of five.", n=len(records)))
    if stray := next(((record, stream) for record in records if (stream := _stepped(record, records))), None):
        cell = stray[0].cell(f"time{stray[1]}", f"q{stray[1]}")
        warn("flow-varies", cell, say("this flow differs from the others, but is in the mean."))
    drifts = []
    for key in (key for key in TEMPERATURES if key in readings.columns[LOG.key]):
        values = [value for record in records if (value := record.value(key)) is not None]
        trend = fit_line(range(len(values)), values)
        if trend and (abs(trend.a) * (len(values) - 1) > _DRIFT or max(values) - min(values) > _SCATTER):
            drifts.append((max(values) - min(values), key))
    if drifts:
        change, key = max(drifts)
        name = LOG.by_key[key].short_name
        warn(
            "not-steady",
            records[-1].cell(key),
            say("{name} is not yet steady (it changes by {change} °C).", name=name, change=change),
        )
    for stream in (1, 2):
        for keys in ([f"t{stream}_in"], [f"t{stream}_out"], [f"time{stream}", f"q{stream}"]):
            gaps = [r for r in records if (flow(r, stream) if len(keys) > 1 else r.value(keys[0])) is None]
            name = LOG.by_key[keys[-1]].name
            if len(gaps) == len(records):
                readings.refuse(
                    "missing-value",
                    gaps[0].cell(*keys),
                    say("State {state} has no reading of {name}. Type it in.", state=state.label, name=name),
                )
            elif gaps:
                warn(
                    "missing-reading",
                    gaps[0].cell(*keys),
                    say("a reading of {name} is missing; the mean is of the others.", name=name),
                )

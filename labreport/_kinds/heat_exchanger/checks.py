"""Warnings about a steady state's results."""

from labreport._language.text import Text, say
from labreport._reading.readings import Readings

from .form import STREAMS
from .state import State
from .steady import warn_of_state

_LARGE_IMBALANCE = 0.1


def check_state(readings: Readings, state: State) -> None:
    def warn(code: str, key: str, message: Text) -> None:
        cell = state.records[-1].cell(key, key.replace("time", "q"))
        warn_of_state(readings, state.label, code, cell, message)

    values = state.calculation
    faults = (
        (values["hot.heat"] <= 0, "t1_out", say("the hot water does not cool")),
        (values["cold.heat"] <= 0, "t2_out", say("the cold water does not warm up")),
        (values.get("lmtd") is None, "t2_out", say("at one end the cold water is no colder than the hot")),
    )
    for _, key, cause in (fault for fault in faults if fault[0]):
        warn(
            "impossible-temperatures",
            key,
            say("impossible temperatures: {cause}. Are columns swapped?", cause=cause),
        )
    if abs(imbalance := values.get("imbalance") or 0) > _LARGE_IMBALANCE:
        warn(
            "imbalance",
            "t2_out",
            say(
                "the heat given off and the heat taken up differ by {percent} %. Check the readings.",
                percent=round(100 * abs(imbalance)),
            ),
        )
    for lines in state.streams:
        if state.regime(lines.stream) == "transitional":
            warn(
                "transitional",
                f"time{lines.number}",
                say(
                    "on the {stream} side the flow is transitional (Re = {re}), "
                    "where the friction factor is uncertain.",
                    stream=STREAMS[lines.stream],
                    re=round(values[lines.Re.key]),
                ),
            )

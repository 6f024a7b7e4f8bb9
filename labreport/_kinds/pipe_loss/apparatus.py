"""Which rig a sheet describes, from the columns and values that it has."""

import re

from labreport._kinds._shared.common_fields import liquid_temperature, viscosity_source
from labreport._language.text import quoted, say
from labreport._reading.readings import Readings

from .steps import VISCOSITY_TABLE, Rig, interpolation_inputs


def _source(filled: set[str], *alternatives: str) -> str | None:
    return next((keys.split()[0] for keys in alternatives if filled.issuperset(keys.split())), None)


def read_rig(readings: Readings, filled: set[str], constants: dict[str, float | None]) -> Rig:
    """Adds the once-measured values that this rig needs to `constants`."""
    flow, loss = _source(filled, "h6 h7", "dh67", "V time", "q"), _source(filled, "h1 h2", "dh12", "dp12")
    taps = _taps(readings, filled)
    bend = _source(filled, "h{} h{}".format(*taps), "dh23", "dp23")
    rho = constants["rho"] = readings.number_or("rho", 1000)
    if flow in ("h6", "dh67"):
        constants["C"] = readings.need("C")
    if loss != "dp12" or bend not in (None, "dp23"):
        constants["g"] = readings.number_or("g", 9.81)
    rho_m = constants["rho_m"] = readings.number("rho_m")
    other_liquid = 0
    if rho_m is not None and abs(rho_m / rho - 1) >= 0.005:
        other_liquid = 1 if rho_m > rho else -1
        readings.assume(
            say(
                "The manometer is a U-tube with its leads full of the flowing fluid, "
                "so the difference of the densities counts."
            )
        )
    constants["l_bend"] = readings.number("l_bend")
    if bend and not readings.given("l_bend"):
        readings.warn(
            "missing-value",
            readings.entry("l_bend").cell,
            say("The bend length is missing, so the bend's loss coefficient cannot be computed."),
        )
    return Rig(flow or "q", loss or "dp12", bend, taps, _viscosity(readings, constants, rho), other_liquid)


def _taps(readings: Readings, filled: set[str]) -> tuple[int, int]:
    text = readings.text("bend_taps")
    taps = [int(digit) for digit in re.findall("[0-9]", text)] if text else [2, 3]
    if len(taps) == 2 and 1 <= taps[0] < taps[1] <= 7 and (not text or {f"h{tap}" for tap in taps} <= filled):
        return taps[0], taps[1]
    readings.refuse(
        "impossible-value",
        readings.entry("bend_taps").cell,
        say(
            "Taps of the bend: {found} does not name two filled columns. Type them in the order of flow, "
            "for example h4-h5.",
            found=quoted(text),
        ),
    )
    return 2, 3


def _viscosity(readings: Readings, constants: dict[str, float | None], rho: float) -> str:
    if source := viscosity_source(readings, rho):
        constants[source] = readings.number(source)
        return source
    t = constants["t"] = liquid_temperature(readings)
    if not 940 < rho < 1060:
        readings.warn(
            "implausible-value",
            readings.entry("rho").cell,
            say("This is not the density of water, but the viscosity is water's. Check it, or give the viscosity too."),
        )
    if VISCOSITY_TABLE[0][0] <= t <= VISCOSITY_TABLE[-1][0]:
        constants.update(interpolation_inputs(t))
        return "table"
    readings.warn(
        "outside-viscosity-table",
        readings.entry("t").cell,
        say(
            "{t} °C is outside the viscosity table (10–60 °C), so the viscosity comes from the IAPWS formulation.",
            t=t,
        ),
    )
    return "iapws"

"""Simulated students with every honest habit and many slips. Nothing here comes from the program."""

import math
import random
from dataclasses import dataclass

from sample_data.simulation import Student, measure, viscosity

# Water's kinematic viscosity in mm²/s at 10, 15, … 40 °C, as handbooks print it.
HANDBOOK = (1.306, 1.139, 1.003, 0.893, 0.801, 0.724, 0.658)
# Each slip, with the names that are true of it.
SLIPS = {
    "fanning": ["fanning"],
    "missing-half": ["missing-half"],
    "radius-in-area": ["radius-for-diameter"],
    "radius-in-re": ["radius-for-diameter"],
    "radius-in-length-ratio": ["radius-in-length-ratio"],
    "flow-in-litres": ["flow-not-si"],
    "diameter-in-mm": ["diameter-in-mm"],
    "diameter-in-cm": ["d-in-wrong-unit"],
    "length-in-mm": ["l-in-wrong-unit"],
    "head-in-mm": ["head-in-mm"],
    "head-in-cm": ["dh-in-wrong-unit"],
    "not-interpolated": ["viscosity-not-interpolated"],
    "friction-not-subtracted": ["friction-not-subtracted"],
    "friction-added": ["wrong-sign"],
    "arc-length-left-out": ["arc-length-left-out"],
    "no-square-root": ["no-square-root"],
    "v-not-squared": ["v-not-squared"],
    "d-not-squared": ["d-not-squared"],
    "g-left-out": ["g-left-out"],
    "density-left-out": ["density-left-out"],
    "pi-left-out": ["factor-left-out"],
    "quarter-left-out": ["factor-left-out", "radius-for-diameter"],
    "ratio-inverted": ["inverted-ratio"],
    "h3-for-h2": ["h3-for-h2"],
    "h5-for-h6": ["h5-for-h6"],
    "bend-length-for-length": ["l_bend-for-l"],
}


@dataclass
class Ways:
    digits: int
    truncates: bool
    carries_rounded: bool
    notes_parts: bool
    pi: float
    g: float
    rho: float
    uses_handbook: bool


def any_ways(chance):
    flags = [chance.random() < share for share in (0.25, 0.7, 0.4)]
    constants = map(chance.choice, ([math.pi, 3.14], [9.81, 9.81, 9.8], [1000, 1000, 998]))
    return Ways(chance.choice([3, 3, 4, 6]), *flags, *constants, chance.random() < 0.25)


def _handbook(t):
    place, share = divmod((round(t) - 10) / 5, 1)
    return (HANDBOOK[int(place)] * (1 - share) + HANDBOOK[int(place) + 1] * share) * 1e-6


def work(found, heads, ways, slip=None):
    written = {}

    def line(key, value, whole=False):
        places = 0 if whole and abs(value) >= 20 else ways.digits - 1 - math.floor(math.log10(abs(value) or 1))
        cut = math.trunc(value * 10**places * (1 + 1e-12)) / 10**places
        written[key] = float(f"{cut if ways.truncates else round(value, places):.12g}")
        return written[key] if ways.carries_rounded else value

    def part(value):
        return line("part", value) if ways.notes_parts else value

    def by(name, wrong, right=1):
        return wrong if slip == name else right

    h1, h2, h3, _, h5, h6, h7 = heads
    written["dh67"] = by("h5-for-h6", h5, h6) - h7
    q = line("q", found.c * written["dh67"] ** by("no-square-root", 1, 0.5))
    d = found.d / 1000
    area = d ** by("d-not-squared", 1, 2) * by("pi-left-out", 1, ways.pi) / by("quarter-left-out", 1, 4)
    v = line("v", q * by("flow-in-litres", 1e-3, 1e-6) / part(area * by("radius-in-area", 0.25)))
    nu = _handbook(found.t) if ways.uses_handbook else viscosity(found.t)
    nu = line("nu", by("not-interpolated", 1.01e-6 if found.t < 30 else 0.658e-6, nu))
    line("Re", v * d * by("radius-in-re", 0.5) * by("diameter-in-mm", 1000) * by("diameter-in-cm", 100) / nu, True)
    weight = (
        by("density-left-out", 1, ways.rho)
        * by("g-left-out", 1, ways.g)
        * by("head-in-mm", 1000)
        * by("head-in-cm", 100)
    )
    dp12 = line("dp12", (h1 - by("h3-for-h2", h3, h2)) / 1000 * weight, True)
    dp23 = line("dp23", (h2 - h3) / 1000 * weight, True)
    dynamic = part(ways.rho / by("missing-half", 1, 2) * v ** by("v-not-squared", 1, 2))
    bore = d * by("radius-in-length-ratio", 0.5)
    slenderness = by("bend-length-for-length", found.arc, found.length) / by("length-in-mm", 1, 1000) / bore
    f = line("f", dp12 / (slenderness ** by("ratio-inverted", -1) * dynamic) / by("fanning", 4))
    friction = part(f * found.arc / 1000 / bore * dynamic) * by("friction-not-subtracted", 0) * by("friction-added", -1)
    zeta = line("zeta", line("dp_bend", dp23 - friction, True) / dynamic)
    line("le", zeta * d / f if slip == "arc-length-left-out" else dp23 / (f / bore * dynamic))
    return written


def student(chance: random.Random, number, slip=None, found=None):
    found, ways = found or measure(chance), any_ways(chance)
    one = Student(f"Minta {number}", f"M{number:05d}", found, chance.randint(1, 8), shows_steps=chance.random() < 0.3)
    repeats = chance.random() < 0.7
    one.answers = [
        work(found, heads, ways, slip if repeats or row == one.row else None)
        for row, heads in enumerate(found.heads, 1)
    ]
    return one


def guesser(chance, number):
    """Each answer is 5 to 25 % off, by itself."""
    one = student(chance, number)
    for answers in one.answers:
        for key in answers:
            answers[key] = float(f"{answers[key] * (1 + chance.choice([-1, 1]) * chance.uniform(0.05, 0.25)):.4g}")
    return one

"""The line drawn from its elements, straight and not to scale, as paths and labels for a template."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from labreport._language.numerals import brief
from labreport._language.text import Wording, in_each_language, say

from .line import Chain, Placed
from .problem import Problem
from .sizes import TRANSITIONS

AXIS = 62
_LEFT, _RIGHT, _EDGE = 78, 562, 10
_MOST_DRAWN, _MOST_LABELLED = 30, 9
_THINNEST, _THICKEST = 3.5, 13.0  # half the width of a pipe


class Caption(NamedTuple):
    x: float
    y: float
    markup: Wording


@dataclass
class Sketch:
    """Each list holds SVG paths."""

    fluid: list[str] = field(default_factory=list)
    walls: list[str] = field(default_factory=list)
    symbols: list[str] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)


def sketch(problem: Problem, chain: Chain) -> Sketch | None:
    if len(chain.placed) > _MOST_DRAWN:
        return None
    drawn, widest = Sketch(), max(section.area for section in problem.sections)

    def half(area: float) -> float:
        return float(max(_THICKEST * (area / widest) ** 0.4, _THINNEST))

    shares = [2.0 if placed.element.length else 1.0 for placed in chain.placed]
    x, before = float(_LEFT), half(problem.sections[0].area)
    _end(drawn, _LEFT, -1, before, "tank" if problem.from_tank else "pipe")
    for placed, share in zip(chain.placed, shares, strict=True):
        width, here = (_RIGHT - _LEFT) * share / sum(shares), half(placed.section.area)
        _element(drawn, placed, x, x + width, before, here)
        drawn.captions.append(Caption(x + width / 2, AXIS - 25, str(placed.number)))
        if len(shares) <= _MOST_LABELLED:
            lines = enumerate(_data(problem, placed))
            drawn.captions += [Caption(x + width / 2, AXIS + 33 + 13 * line, text) for line, text in lines]
        x, before = x + width, here
    _end(drawn, _RIGHT, 1, before, "tank" if problem.into_tank else "pipe")
    if problem.inlet:
        size = 1000 * problem.inlet.diameter
        drawn.captions.append(
            Caption(_LEFT + 30, AXIS + 33, in_each_language(lambda lang: f"$d_0$ = {brief(size, lang, 4)} mm"))
        )
    if problem.unknown:
        drawn.captions += [Caption(42, 12, say("$p_in$, $z_in$")), Caption(598, 12, say("$p_out$, $z_out$"))]
    return drawn


def _end(drawn: Sketch, x: float, side: int, half: float, kind: str) -> None:
    """`side` is −1 at the inlet."""
    far = x + side * (_LEFT - _EDGE)
    if kind == "tank":
        drawn.fluid.append(f"M{x} 30H{far}V{AXIS + 22}H{x}z")
        drawn.walls.append(f"M{x} 20V{AXIS - half:.1f}M{x} {AXIS + half:.1f}V{AXIS + 22}H{far}V20")
        drawn.symbols.append(f"M{(x + far) / 2} 30l-4 -7h8z")
    else:
        drawn.symbols.append(f"M{x + side * 30 - 18} {AXIS}h26v-3.5l10 3.5l-10 3.5v-3.5")


def _element(drawn: Sketch, placed: Placed, left: float, right: float, before: float, here: float) -> None:
    kind, middle = placed.element.type, (left + right) / 2
    if kind in ("diffuser", "nozzle"):
        outline = [(left, before), (right, here)]
    else:
        step = middle if kind in (*TRANSITIONS, "pump") else left
        outline = [(left, before), (step, before), (step, here), (right, here)]
    upper, lower = ([f"{x:.1f} {AXIS + sign * half:.1f}" for x, half in outline] for sign in (-1, 1))
    drawn.fluid.append("M" + "L".join(upper + lower[::-1]) + "z")
    drawn.walls += ["M" + "L".join(upper), "M" + "L".join(lower)]
    size = min(max(here, before) + 4, (right - left) / 2 - 1)
    if kind == "pump":
        circle = f"a{size:.1f} {size:.1f} 0 1 0"
        drawn.symbols.append(f"M{middle - size:.1f} {AXIS}{circle} {2 * size:.1f} 0{circle} {-2 * size:.1f} 0z")
        back, rise = middle - size / 2, 0.85 * size
        drawn.symbols.append(f"M{back:.1f} {AXIS - rise:.1f}L{middle + size:.1f} {AXIS}L{back:.1f} {AXIS + rise:.1f}")
    elif kind == "fitting":
        drawn.symbols.append(f"M{middle - 6:.1f} {AXIS - here - 3:.1f}h12v{2 * here + 6:.1f}h-12z")


def _data(problem: Problem, placed: Placed) -> Iterator[Wording]:
    """What is given for the element, with a ? for the unknown."""
    element, is_asked = placed.element, placed.number - 1 in problem.asked

    def line(key: str, symbol: str, value: float, unit: str = "") -> Wording:
        if is_asked and problem.unknown == key:
            return f"${symbol}$ = ?"
        return in_each_language(lambda lang: f"${symbol}$ = {brief(value, lang, 4)} {unit}".strip())

    if element.count != 1:
        yield f"{element.count}×"
    if element.length:
        yield line("L", "L", element.length, "m")
    if placed.stretch.number == placed.number:
        yield line(
            "d", "d" if placed.section.shape in ("round", "area") else "d_e", 1000 * placed.section.diameter, "mm"
        )
    for key, symbol, value, unit in (
        ("zeta", "ζ", element.zeta, ""),
        ("le", "l_e", element.equivalent_length, "m"),
        ("head", "H", element.head, "m"),
        ("eta", "η", element.efficiency, ""),
        ("z_end", "z", element.end_height, "m"),
    ):
        if value or (value == 0 and key == "z_end"):
            yield line(key, symbol, value, unit)

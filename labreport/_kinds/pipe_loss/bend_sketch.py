"""The bend between its two taps, drawn at its own angle."""

import math

_CENTRE, _RADIUS, _LEAD = (330.0, 84.0), 52.0, 62.0


def bend_paths(angle: float | None) -> dict[str, str]:
    """SVG paths, and where the second tap's label stands. The flow comes from the left and turns clockwise."""
    turn = math.radians(min(angle or 90, 180))

    def at(radius: float, swept: float, beyond: float = 0) -> str:
        x = _CENTRE[0] + radius * math.sin(swept) + beyond * math.cos(swept)
        return f"{x:.1f} {_CENTRE[1] - radius * math.cos(swept) + beyond * math.sin(swept):.1f}"

    def along(radius: float, lead: float) -> str:
        arc = f"A{radius} {radius} 0 0 1 {at(radius, turn)}"
        return f"M{at(radius, 0, -lead)}L{at(radius, 0)}{arc}L{at(radius, turn, lead)}"

    taps = "".join(
        f"M{at(_RADIUS - 7, swept, side)}L{at(_RADIUS - 22, swept, side)}" for swept, side in ((0, -44), (turn, 44))
    )
    ticks = "".join(
        f"M{at(_RADIUS + 9, swept, side)}L{at(_RADIUS + 22, swept, side)}" for swept, side in ((0, -44), (turn, 44))
    )
    radii = f"M{at(_RADIUS - 7, 0)}L{at(0, 0)}L{at(_RADIUS - 7, turn)}M{at(0, 0)}L{at(_RADIUS, turn / 2)}"
    return {
        "pipe": along(_RADIUS, _LEAD),
        "taps": taps,
        "thin": along(_RADIUS + 17, 44) + ticks + radii,
        "second_tap": at(_RADIUS - 33, turn, 47),
        "radius": at(0.6 * _RADIUS, turn / 4),
        "length": at(_RADIUS + 33, turn / 2),
    }

"""The measured points and the fitted lines, for charts against Re."""

from collections.abc import Iterable

from labreport._language.text import literal, say
from labreport._model.chart import BLUE, GREY, MARKERS, PALETTE, RED, Point, Series

from .result import FrictionRig
from .row import Row

MOST_ERROR_BARS = 60
_MOST_IN_LEGEND = 12


def _colour(rig: FrictionRig, place: int, alone: str) -> str:
    return alone if len(rig.pipes) == 1 else PALETTE[place % len(PALETTE)]


def point_series(rig: FrictionRig, lang: str, key: str, size: float = 2.8) -> list[Series]:
    """The measured points of one result against Re, with error bars where there are few enough to see them."""

    def known(rows: Iterable[Row]) -> list[Row]:
        return [row for row in rows if row.get(key) is not None and row.get("f") is not None]

    def points(rows: Iterable[Row]) -> list[Point]:
        return [(row["Re"], row[key]) for row in known(rows)]

    series = []
    for place, pipe in enumerate(rig.pipes):
        with_bars = known(pipe.usable) if len(known(rig.usable)) <= MOST_ERROR_BARS else []
        name = literal(pipe.label)(lang) if len(rig.pipes) > 1 else say("measured points")(lang)
        series.append(
            Series(
                points(pipe.usable),
                name if place < _MOST_IN_LEGEND else "",
                _colour(rig, place, BLUE),
                MARKERS[place % len(MARKERS)],
                errors=[(row.spread.get("Re", 0), row.spread.get(key, 0)) for row in with_bars],
                size=size,
            )
        )
    series += [
        Series(points(row for row in rig.rows if not row.usable), say("points left out")(lang), GREY, "cross"),
        Series(points([rig.worked]), say("worked row")(lang), RED, "ring", size=size + 2.7),
    ]
    return [one for one in series if one.points]


def fit_series(rig: FrictionRig) -> list[Series]:
    """Each line over its measured range only; in pieces, as it is curved on logarithmic axes."""
    series = []
    for place, pipe in enumerate(rig.pipes):
        if fit := pipe.fit:
            low, high = pipe.reynolds_range
            xs = [low + (high - low) * step / 20 for step in range(21)]
            label = f"${rig.symbol} = a·Re + b$" if len(rig.pipes) == 1 else ""
            series.append(Series([(x, fit(x)) for x in xs if fit(x) > 0], label, _colour(rig, place, RED)))
    return series

"""The measured points and the fitted line, for charts against Re."""

from labreport._language.text import say
from labreport._model.chart import BLUE, GREY, RED, Series

from .result import FrictionRig
from .row import Row

MOST_ERROR_BARS = 60


def point_series(rig: FrictionRig, lang: str, key: str, size: float = 2.8) -> list[Series]:
    """The measured points of one result against Re, with error bars where there are few enough to see them."""
    known = [row for row in rig.rows if row.get(key) is not None and row.get("f") is not None]
    usable, others = [row for row in known if row.usable], [row for row in known if not row.usable]
    errors = (
        [(row.spread.get("Re", 0), row.spread.get(key, 0)) for row in usable] if len(usable) <= MOST_ERROR_BARS else []
    )

    def points(rows: list[Row]) -> list[tuple[float, float]]:
        return [(row["Re"], row[key]) for row in rows]

    series = [
        Series(points(usable), say("measured points")(lang), BLUE, "circle", errors=errors, size=size),
        Series(points(others), say("points left out")(lang), GREY, "cross"),
        Series(
            points([row for row in known if row is rig.worked]), say("worked row")(lang), RED, "ring", size=size + 2.7
        ),
    ]
    return [one for one in series if one.points]


def fit_series(rig: FrictionRig) -> list[Series]:
    """The line over the measured range only; in pieces, as it is curved on logarithmic axes."""
    if rig.fit is None:
        return []
    low, high = min(row["Re"] for row in rig.usable), max(row["Re"] for row in rig.usable)
    xs = [low + (high - low) * step / 20 for step in range(21)]
    return [Series([(x, rig.fit(x)) for x in xs if rig.fit(x) > 0], "$λ = a·Re + b$", RED)]

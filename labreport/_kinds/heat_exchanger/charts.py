"""The charts of a heat-exchanger protocol."""

from itertools import groupby, pairwise

from labreport._language.text import pick, say
from labreport._model.chart import BLUE, GREEN, ORANGE, RED, SKY, Band, Chart, Marker, Note, Row, Trace, axis_for
from labreport._model.moody import moody_chart

from .form import LOG, STREAMS
from .log import TEMPERATURES
from .result import HeatExchanger

_STYLES: tuple[tuple[str, Marker], ...] = (
    (RED, "circle"),
    (ORANGE, "square"),
    (BLUE, "circle"),
    (GREEN, "diamond"),
    (SKY, "square"),
)
_MOST_MARKED = 80  # readings; a longer log is drawn as lines
_STREAM_STYLES: dict[str, tuple[str, Marker]] = {"hot": (RED, "circle"), "cold": (BLUE, "square")}


def charts(result: HeatExchanger, lang: str) -> dict[str, Chart]:
    found = {"log": _log(result, lang)}
    if result.geometry:
        series, notes = list[Trace](), list[Note]()
        for name, (colour, marker) in _STREAM_STYLES.items():
            points = result.operating_points(name)
            series.append(Trace(points, say("{name} side", name=STREAMS[name])(lang), colour, marker, size=3.2))
            labels: dict[int, Note] = {}  # states whose points coincide share a label
            for state, point in zip(result.states[:12], points, strict=False):
                place = next(
                    (key for key, note in labels.items() if abs(note.point[0] / point[0] - 1) < 0.2), len(labels)
                )
                text = f"{labels[place].text}, {state.label}" if place in labels else state.label
                labels[place] = Note(point, text[:20], "below", colour)
            notes += labels.values()
        title = say("The operating points on the Moody chart, with their states")
        found["moody"] = moody_chart(lang, "f", series, notes, title(lang))
    return found


def _log(result: HeatExchanger, lang: str) -> Chart:
    records = result.records
    minutes = [clock / 60 for record in records if (clock := record.value("clock")) is not None]
    is_timed = len(minutes) == len(records) and all(a < b for a, b in pairwise(minutes))
    xs = {
        record.number: minutes[place] - minutes[0] if is_timed else float(place + 1)
        for place, record in enumerate(records)
    }
    series = []
    for key, (colour, marker) in zip(TEMPERATURES, _STYLES, strict=True):
        if points := [(xs[record.number], value) for record in records if (value := record.value(key)) is not None]:
            name = f"${pick(LOG.by_key[key].symbol, lang)}$"
            if len(points) > _MOST_MARKED:
                series.append(Trace(points[:: len(points) // 1500 + 1], name, colour, width=0.9))
            else:
                rows = [Row(LOG.key, record.number) for record in records if record.value(key) is not None]
                series += [
                    Trace(points, "", colour, width=0.8),
                    Trace(points, name, colour, marker, size=2.4, rows=rows),
                ]
    x = axis_for(
        say("Time")(lang) if is_timed else say("Reading number")(lang), xs.values(), unit="min" if is_timed else ""
    )
    values = [y for one in series for _, y in one.points]
    y = axis_for("$T$", [*values, max(values) + 0.06 * (max(values) - min(values))], unit="°C")
    half = min((b - a for a, b in pairwise(xs.values())), default=0.02) / 2
    label, bands, notes = say("readings taken as steady")(lang), [], []
    for state in result.states[:50]:
        places = [xs[record.number] for record in state.records]
        # Neighbouring readings share one band, so a gap shows a reading that was left out.
        for is_steady, stretch in groupby(xs.values(), set(places).__contains__):
            if is_steady:
                covered = list(stretch)
                bands.append(Band("x", covered[0] - 0.8 * half, covered[-1] + 0.8 * half, label))
        notes.append(Note(((places[0] + places[-1]) / 2, y.high), state.label[:12], "below"))
    title = say("The temperatures during the measurement, with the states numbered")
    return Chart(title(lang), x, y, series, bands[:200], notes, height=0.3)

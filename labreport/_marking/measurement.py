"""The measurement itself marked, for courses that let the program calculate."""

from labreport._kinds._shared.kind import Outcome
from labreport._language.text import Text, joined, say

from .items import Item
from .rubric import Rubric

_SUSPECT_READINGS = {
    "far-from-theory",
    "negative-zeta",
    "reversed-taps",
    "missing-reading",
    "stray-reading",
    "repeats-differ",
    "imbalance",
    "impossible-temperatures",
    "not-steady",
    "few-readings",
    "flow-varies",
    "no-value",
    "implausible-result",
}


def measurement_items(outcome: Outcome, rubric: Rubric) -> list[Item]:
    readings, wanted, items = outcome.readings, rubric.measurement, list[Item]()

    def add(key: str, title: Text, share: float, remark: Text) -> None:
        most = wanted[key]
        items.append(
            Item(key, None, title, round(most * min(max(share, 0), 1), 2), most, remark if share < 1 else None)
        )

    varied, settings = outcome.settings()
    sizes = [size for size in settings if size]
    least, span = wanted["least_points"], max(sizes) / min(sizes) if sizes else 1.0
    remark = say("There are {n} usable points; {least} are wanted.", n=len(settings), least=least)
    add("points", say("Usable points"), len(settings) / least if least else 1, remark)
    least = wanted["least_range"]
    remark = say(
        "{name}: the highest is {span} times the lowest; {least} times is wanted.",
        name=varied,
        span=round(span, 2),
        least=least,
    )
    add("range", say("Their range"), (span - 1) / (least - 1) if least > 1 else 1, remark)
    suspect = {
        "".join(filter(str.isdigit, (one.cell or "").rpartition("!")[2]))
        for one in readings.warnings
        if one.code in _SUSPECT_READINGS
    }
    share = 1 - len(suspect) / len(settings) if settings else 0
    add("plausible", say("Plausible readings"), share, say("See the remarks on the readings."))
    cells = {one.cell for one in readings.warnings if one.code in ("missing-value", "implausible-value", "no-geometry")}
    faulty = [
        one.name
        for key, one in readings.form.fields.items()
        if key in readings.fields and readings.entry(key).cell in cells - {None}
    ]
    share = 0 if None in cells else 1 - len(faulty) / 2
    add(
        "once_measured",
        say("Values measured once"),
        share,
        say("Missing or implausible: {names}.", names=joined(faulty or ["–"])),
    )
    equipment = [one for key, one in readings.form.fields.items() if key.endswith(("_type", "_serial"))]
    if equipment:
        empty = [one.name for one in equipment if not readings.given(one.key)]
        add(
            "equipment",
            say("Equipment"),
            1 - len(empty) / len(equipment),
            say("Not given: {names}.", names=joined(empty)),
        )
    least = wanted["least_words"]
    remark = say("A summary of at least {least} words is wanted.", least=least)
    add("summary", say("Summary"), len(readings.text("summary").split()) >= max(least, 1), remark)
    return items

"""The charts of an economic-diameter report."""

from labreport._language.text import Text, say, say_in
from labreport._model.chart import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Band, Chart, Row, Trace, axis_for
from labreport._physics.fitting import log_steps

from .form import HOURS, MODES, PRICES
from .published import PUBLISHED
from .result import EconomicDiameter

_TRADITIONAL = (50, 200)  # Pa/m


def charts(result: EconomicDiameter, lang: str) -> dict[str, Chart]:
    sizes = result.inputs.sizes
    diameters = log_steps(sizes[0].d, sizes[-1].d, 60)
    return {
        "prices": _prices(result, diameters, lang),
        "costs": _costs(result, diameters, lang),
        "gradient": _gradient(result, lang),
    }


def _over_diameter(
    result: EconomicDiameter, title: Text, label: Text, series: list[Trace], top: float, lang: str
) -> Chart:
    x = axis_for("$d$", (size.d * 1000 for size in result.inputs.sizes), unit="mm")
    return Chart(
        title(lang),
        x,
        axis_for(label(lang), [top], unit=f"{result.inputs.currency}/m", zero=True),
        series,
        height=0.28,
    )


def _prices(result: EconomicDiameter, diameters: list[float], lang: str) -> Chart:
    inputs = result.inputs
    records = result.readings.records(PRICES.key)
    numbers = {(record.value("d"), record.value("price")): record.number for record in records}
    rows = [Row(PRICES.key, numbers[size.d, size.price]) for size in inputs.sizes]
    series = [
        Trace([(d * 1000, inputs.fitted_price(d)) for d in diameters], say("quadratic fit")(lang), RED),
        Trace(
            [(size.d * 1000, size.price) for size in inputs.sizes], say("list price")(lang), BLUE, "circle", rows=rows
        ),
    ]
    title = say("The price of the pipe against its inner diameter")
    return _over_diameter(result, title, say("Price"), series, max(size.price for size in inputs.sizes), lang)


def _costs(result: EconomicDiameter, diameters: list[float], lang: str) -> Chart:
    worked = result.worked
    costs = [result.inputs.model.at(worked.q, d) for d in diameters]
    curves = (("pipe", say("pipe"), BLUE), ("pumping", say("pumping"), GREEN), ("cost", say("total"), BLACK))
    series = [
        Trace([(one["d"] * 1000, one[key]) for one in costs], name(lang), colour, dashed=key != "cost")
        for key, name, colour in curves
    ]
    series.append(
        Trace(
            [(worked.best["d"] * 1000, worked.best["cost"])],
            (say("best within the limit") if worked.limit else say("optimum"))(lang),
            RED,
            "circle",
            size=3.4,
        )
    )
    series.append(
        Trace([(worked.listed.d * 1000, worked.listed_cost)], say("best listed size")(lang), ORANGE, "square")
    )
    title = say("The costs against the diameter, at {q} m³/h", q=worked.q * 3600)
    return _over_diameter(result, title, say("Cost"), series, 2.5 * max(worked.best["cost"], worked.listed_cost), lang)


def _gradient(result: EconomicDiameter, lang: str) -> Chart:
    points = [(one.q * 3600, one.best["0.gradient"]) for one in result.optima]
    ends = (min(points)[0] / 1.15, max(points)[0] * 1.15)
    mode = min(MODES, key=lambda one: abs(HOURS[one.key] - result.inputs.hours))
    series = [
        Trace(
            [(q, by_mode[mode.key][0] * q ** by_mode[mode.key][1]) for q in ends],
            name(lang),
            colour,
            width=1,
            dashed=True,
        )
        for (name, by_mode), colour in zip(PUBLISHED.items(), (ORANGE, GREEN, PURPLE, GREY), strict=True)
    ]
    free = [point for point, one in zip(points, result.optima, strict=True) if not one.limit]
    if fit := result.fit:
        series.append(
            Trace([(q, fit(q)) for q in (min(free)[0], max(free)[0])], say("fitted curve")(lang), RED, width=1.6)
        )
    if result.cap:
        series.append(Trace([(q, result.cap) for q in ends], say("cap")(lang), BLACK, width=1))
    held = Trace([point for point in points if point not in free], say("held by a limit")(lang), BLUE, "ring")
    series += [one for one in (Trace(free, say("your optimum")(lang), BLUE, "circle"), held) if one.points]
    y = axis_for("$Δp′$", [*_TRADITIONAL, *(y for one in series for _, y in one.points)], log=True, unit="Pa/m")
    title = say(
        "The optimal pressure gradient; dashed, the curves of table 3 in Gergely (2015) ({mode} operation)",
        mode=mode.label,
    )
    band = Band("y", *_TRADITIONAL, say("traditional 50–200 Pa/m")(lang))
    return Chart(
        title(lang), axis_for(say_in("axis", "Flow")(lang), ends, log=True, unit="m³/h"), y, series, [band], height=0.36
    )

"""The charts of an economic-diameter report."""

from typing import TYPE_CHECKING

from labreport._language.text import Text, say
from labreport._model.chart import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Band, Chart, Series, axis_for
from labreport._physics.fitting import log_steps

from .form import HOURS, MODES

if TYPE_CHECKING:
    from .result import EconomicDiameter

# Table 3 of the article: C and Y of Δp′ = C·V^Y, with V in m³/h.
PUBLISHED = {
    Text("réz", "copper"): {"continuous": (1393.5, -0.408), "intermittent": (2436.6, -0.448)},
    Text("többrétegű, középkategória", "multilayer, mid-range"): {
        "continuous": (635.22, -0.044),
        "intermittent": (1015.8, -0.039),
    },
    Text("többrétegű, felső kategória", "multilayer, premium"): {
        "continuous": (1146.2, -0.158),
        "intermittent": (1958.5, -0.194),
    },
    Text("varrat nélküli acél", "seamless steel"): {"continuous": (338.36, -0.397), "intermittent": (565.28, -0.399)},
}
_TRADITIONAL = (50, 200)  # Pa/m


def charts(outcome: "EconomicDiameter", lang: str) -> dict[str, Chart]:
    sizes = outcome.inputs.sizes
    diameters = log_steps(sizes[0].d, sizes[-1].d, 60)
    return {
        "prices": _prices(outcome, diameters, lang),
        "costs": _costs(outcome, diameters, lang),
        "gradient": _gradient(outcome, lang),
    }


def _over_diameter(
    outcome: "EconomicDiameter", title: Text, label: Text, series: list[Series], top: float, lang: str
) -> Chart:
    x = axis_for("$d$", (size.d * 1000 for size in outcome.inputs.sizes), unit="mm")
    return Chart(
        title(lang),
        x,
        axis_for(label(lang), [top], unit=f"{outcome.inputs.currency}/m", zero=True),
        series,
        height=0.28,
    )


def _prices(outcome: "EconomicDiameter", diameters: list[float], lang: str) -> Chart:
    inputs = outcome.inputs
    series = [
        Series(
            [(d * 1000, inputs.fitted_price(d)) for d in diameters],
            Text("másodfokú illesztés", "quadratic fit")(lang),
            RED,
        ),
        Series(
            [(size.d * 1000, size.price) for size in inputs.sizes], Text("listaár", "list price")(lang), BLUE, "circle"
        ),
    ]
    title = Text("A cső ára a belső átmérő függvényében", "The price of the pipe against its inner diameter")
    return _over_diameter(outcome, title, Text("Ár", "Price"), series, max(size.price for size in inputs.sizes), lang)


def _costs(outcome: "EconomicDiameter", diameters: list[float], lang: str) -> Chart:
    worked = outcome.worked
    costs = [outcome.inputs.model.at(worked.q, d) for d in diameters]
    curves = (
        ("pipe", Text("cső", "pipe"), BLUE),
        ("pumping", Text("szivattyúzás", "pumping"), GREEN),
        ("cost", Text("összesen", "total"), BLACK),
    )
    series = [
        Series([(one["d"] * 1000, one[key]) for one in costs], name(lang), colour, dashed=key != "cost")
        for key, name, colour in curves
    ]
    series.append(Series([(worked.best["d"] * 1000, worked.best["cost"])], "optimum", RED, "circle", size=3.4))
    series.append(
        Series(
            [(worked.listed.d * 1000, worked.listed_cost)],
            Text("a legjobb listás méret", "best listed size")(lang),
            ORANGE,
            "square",
        )
    )
    title = say(
        "A költségek az átmérő függvényében, {q} m³/h esetén",
        "The costs against the diameter, at {q} m³/h",
        q=worked.q * 3600,
    )
    return _over_diameter(
        outcome, title, Text("Költség", "Cost"), series, 2.5 * max(worked.best["cost"], worked.listed_cost), lang
    )


def _gradient(outcome: "EconomicDiameter", lang: str) -> Chart:
    points = [(one.q * 3600, one.best["0.gradient"]) for one in outcome.optima]
    ends = (min(points)[0] / 1.15, max(points)[0] * 1.15)
    mode = min(MODES, key=lambda one: abs(HOURS[one.key] - outcome.inputs.hours))
    series = [
        Series(
            [(q, by_mode[mode.key][0] * q ** by_mode[mode.key][1]) for q in ends],
            name(lang),
            colour,
            width=1,
            dashed=True,
        )
        for (name, by_mode), colour in zip(PUBLISHED.items(), (ORANGE, GREEN, PURPLE, GREY), strict=True)
    ]
    if fit := outcome.fit:
        series.append(
            Series(
                [(q, fit(q)) for q in (min(points)[0], max(points)[0])],
                Text("illesztett görbe", "fitted curve")(lang),
                RED,
                width=1.6,
            )
        )
    if outcome.cap:
        series.append(Series([(q, outcome.cap) for q in ends], Text("felső határ", "cap")(lang), BLACK, width=1))
    series.append(Series(points, Text("saját optimum", "your optimum")(lang), BLUE, "circle"))
    y = axis_for("$Δp′$", [*_TRADITIONAL, *(y for one in series for _, y in one.points)], log=True, unit="Pa/m")
    title = say(
        "Az optimális fajlagos nyomásesés; szaggatottan a cikk 3. táblázatának görbéi ({mode} üzem)",
        "The optimal pressure gradient; dashed, the curves of the article's table 3 ({mode} operation)",
        mode=mode.label,
    )
    band = Band("y", *_TRADITIONAL, Text("hagyományos 50–200 Pa/m", "traditional 50–200 Pa/m")(lang))
    return Chart(
        title(lang),
        axis_for(Text("Térfogatáram", "Flow")(lang), ends, log=True, unit="m³/h"),
        y,
        series,
        [band],
        height=0.36,
    )

"""The charts of a corrugated-pipe report."""

from labreport._engine.traces import rows_of
from labreport._kinds._friction.chart_series import fit_series, point_series
from labreport._language.text import pick, say
from labreport._model.chart import BLACK, GREEN, GREY, ORANGE, PALETTE, SKY, Chart, Trace, axis_for
from labreport._model.moody import moody_chart
from labreport._physics import friction
from labreport._physics.fitting import log_steps

from .correlations import CORRELATIONS
from .plain_pipes import PLAIN_PIPES
from .result import Corrugated


def charts(result: Corrugated, lang: str) -> dict[str, Chart]:
    points = result.moody_points()
    if not points:
        return {}
    low, high = min(points)[0], max(points)[0]
    measured = Trace(points, say("measured points")(lang), BLACK, "circle", rows=rows_of(result, result.usable))
    return {
        "fit": _fits(result, log_steps(low, high, 24), lang),
        "correlations": _correlations(result, log_steps(low / 1.1, high * 1.1, 24), measured, lang),
        "moody": _plain_pipes(result, measured, lang),
    }


def _fits(result: Corrugated, xs: list[float], lang: str) -> Chart:
    series = fit_series(result, lang)
    if power := result.power_fit:
        series.append(Trace([(x, power(x)) for x in xs], "$λ = c·Re^{n}$", GREEN, dashed=True))
    if result.preset:
        name, preset = result.preset
        label = say("published line ({name})", name=name)(lang)
        series.append(Trace([(x, preset.a * x + preset.b) for x in xs], label, GREY, dashed=True, width=1))
    series += point_series(result, lang, "f")
    points = [point for one in series for point in one.points]
    reach = [
        y + sign * min(dy, y / 2)
        for one in series
        for (_, y), (_, dy) in zip(one.points, one.errors, strict=False)
        for sign in (1, -1)
    ]
    title = say("The measured points and the fitted curves")(lang)
    return Chart(
        title,
        axis_for("Re", (x for x, _ in points)),
        axis_for("$λ$", [y for _, y in points] + reach),
        series,
        height=0.3,
    )


def _correlations(result: Corrugated, xs: list[float], measured: Trace, lang: str) -> Chart:
    predictions, holding = [result.predicted(x) for x in xs], {one.key for one in result.ranking if one.holds}
    series = []
    for (key, correlation), colour in zip(CORRELATIONS.items(), PALETTE, strict=True):
        points = [(one["Re"], value) for one in predictions if (value := one.get(key))]
        # Riley's and Whitehurst's curves all but coincide, so the one underneath is wider.
        series.append(
            Trace(
                points,
                pick(correlation.name, lang),
                colour,
                width=3.4 if key == "riley" else 1.3,
                dashed=key not in holding,
            )
        )
    centre = measured.points[0][1]
    ys = [y for one in series for _, y in one.points if centre / 30 < y < centre * 30] + [y for _, y in measured.points]
    title = say("The eight correlations and the measurement; dashed where one does not hold for this pipe or range")
    return Chart(title(lang), axis_for("Re", xs), axis_for("$λ$", ys, log=True), [*series, measured], height=0.42)


def _plain_pipes(result: Corrugated, measured: Trace, lang: str) -> Chart:
    values = [result.plain_pipe(x) for x in log_steps(friction.LAMINAR_BELOW, 1e8, 16)]
    # Three of them all but coincide in so rough a pipe, so each is narrower than the one under it.
    styles = ((SKY, 5.0, False), (GREEN, 1.8, True), (ORANGE, 2.6, False), (BLACK, 1.0, True))
    series = [
        Trace(
            [(one["Re"], one[step.key]) for one in values], pick(step.label, lang), colour, width=width, dashed=dashed
        )
        for step, (colour, width, dashed) in zip(PLAIN_PIPES, styles, strict=True)
    ]
    title = say("The measurement and the formulas for ordinary pipes on the Moody chart")
    return moody_chart(lang, "λ", [*series, measured], title=title(lang), top=1.15 * series[0].points[0][1])

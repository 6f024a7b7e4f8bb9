"""How a template prints numbers, symbols, formulas and charts."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

from markupsafe import Markup

from labreport._language.catalogue import Lang
from labreport._language.numerals import brief, fixed, round_places, significant
from labreport._language.text import Wording, pick, plain, say
from labreport._model.declarations import Form

from .chart_svg import chart_svg
from .conversions import conversions
from .formula import definition, spaced_unit, typeset, unit_text, worked
from .live_chart import live_chart
from .markup import rich, with_exponents, with_symbols

_MONTHS = say("January February March April May June July August September October November December")
_MOST_LISTED = 40


def template_filters(lang: Lang) -> dict[str, Callable[..., Any]]:
    def number_filter(formatter: Callable[..., str]) -> Callable[..., Markup]:
        return lambda value, *digits: with_exponents(formatter(value, lang, *digits))

    def wording(value: Wording) -> Markup:
        return rich(pick(value, lang))

    return {
        "wording": wording,
        "text": lambda value: with_exponents(pick(value, lang)),
        "unit": lambda value: with_exponents(unit_text(pick(value, lang), lang)),
        "spaced_unit": lambda value: with_exponents(spaced_unit(pick(value, lang), lang)),
        "symbol": lambda value: rich(f"${pick(value, lang)}$"),
        "sign": lambda sign: (wording(sign.symbol), wording(sign.meaning), sign.unit),
        "significant": number_filter(significant),
        "fixed": number_filter(fixed),
        "brief": number_filter(brief),
        "signed": number_filter(_signed),
        "term": number_filter(_term),
        "listed": _listed,
        "conversions": partial(conversions, lang=lang),
        "prose": lambda value, form: with_symbols(pick(value, lang), _symbols_of(form, lang)),
        "day": partial(_day, lang=lang),
        "formula": partial(typeset, lang=lang),
        "definition": partial(definition, lang=lang),
        "worked": partial(worked, lang=lang),
        "svg": partial(chart_svg, lang=lang),
        "live_chart": partial(live_chart, lang=lang),
    }


def _symbols_of(form: Form, lang: str) -> dict[str, str]:
    """Those with an index: as a message writes them, and their markup."""
    fields = (*form.fields.values(), *(column for table in form.tables for column in table.columns))
    markups = [markup for field in fields if "_" in (markup := pick(field.symbol, lang))]
    return {plain(markup): markup for markup in markups}


def _signed(value: float, lang: str, places: int) -> str:
    return ("+" if round_places(value, places) > 0 else "") + fixed(value, lang, places)


def _term(value: float, lang: str) -> str:
    """As the second term of a sum."""
    return f"{'+' if value >= 0 else '−'} {significant(abs(value), lang)}"


def _listed(numbers: Sequence[int]) -> str:
    """As the end of a sentence."""
    return ", ".join(map(str, numbers[:_MOST_LISTED])) + ("…" if len(numbers) > _MOST_LISTED else ".")


def _day(value: object, lang: Lang) -> str:
    if not isinstance(value, date):
        return str(value or "")
    month = _MONTHS(lang).split()[value.month - 1]
    return say("{day} {month} {year}", day=value.day, month=month, year=value.year)(lang)

"""Jinja templates to HTML."""

import base64
import mimetypes
import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from labreport._language.numerals import brief, fixed, significant
from labreport._language.text import Lang, Text, Wording, pick, say
from labreport._model.problems import UsageError

from .chart_svg import chart_svg, label_svg
from .fonts import embedded_font_faces
from .formula import definition, typeset, unit_text, worked
from .markup import rich, runs, with_exponents

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout has them beside it.
TEMPLATES = _PACKAGE / "_templates" if (_PACKAGE / "_templates").is_dir() else _PACKAGE.parent / "templates"

_KEEP_BACKGROUNDS = "html{print-color-adjust:exact}"  # for browsers; WeasyPrint does not know it
_STYLE_SLOT = "<!--style-->"
_SLOT = re.compile("\x01(\\w+)\x02")
_UNIT = re.compile(r"(?<=[\d\x02]) ((?:%|°C|k?Pa(?:/m)?|mPa·s|kg/m³|m[²³]/[sh]|mm|m)(?!\w))")
_MONTHS = Text(
    "január február március április május június július augusztus szeptember október november december",
    "January February March April May June July August September October November December",
)


class Page(NamedTuple):
    """The style sheet is kept apart, so that the PDF writer can prepare it once for many pages."""

    html: str
    css: str

    def standalone(self, embed_fonts: bool = True) -> str:
        fonts = embedded_font_faces() if embed_fonts else ""
        return self.html.replace(_STYLE_SLOT, f"<style>{fonts}\n{_KEEP_BACKGROUNDS}\n{self.css}</style>", 1)


def render_page(template: str, lang: Lang, overrides: Path | None = None, /, **context: object) -> Page:
    # A department's templates may be edited between two calls, so only our own are kept.
    environment = _environment(lang, overrides) if overrides else _own_environment(lang)
    try:
        html = environment.get_template(template).render(context)
        css = environment.get_template("style.css").render()
    except (jinja2.TemplateError, TypeError, UnicodeError) as error:
        if overrides is None:
            raise
        place = f"{error.name}:{error.lineno}" if isinstance(error, jinja2.TemplateSyntaxError) else overrides
        raise UsageError(
            say("Hibás sablon ({place}): {error}", "Faulty template ({place}): {error}", place=place, error=error)
        ) from error
    return Page(_with_images(html, overrides) if overrides else html, css)


def _with_images(html: str, folder: Path) -> str:
    """Pictures that lie beside the overriding templates are put into the page itself."""

    def inline(match: re.Match[str]) -> str:
        path = (folder / match[1]).resolve()
        if not (path.is_relative_to(folder.resolve()) and path.is_file()):
            return match[0]
        return f'src="data:{mimetypes.guess_type(path)[0]};base64,{base64.b64encode(path.read_bytes()).decode()}"'

    return re.sub(r'src="([^":]{1,200})"', inline, html)


@lru_cache
def _own_environment(lang: Lang) -> jinja2.Environment:
    return _environment(lang, None)


def _environment(lang: Lang, overrides: Path | None) -> jinja2.Environment:
    loaders = [jinja2.FileSystemLoader(folder, encoding="utf-8-sig") for folder in (overrides, TEMPLATES) if folder]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([*loaders, jinja2.PrefixLoader({"default": loaders[-1]})]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )

    def number_filter(formatter: Callable[..., str]) -> Callable[..., Markup]:
        return lambda value, *digits: with_exponents(formatter(value, lang, *digits))

    def wording(value: Wording) -> Markup:
        return rich(pick(value, lang))

    def label(x: float, y: float, hu: str, en: str = "", align: float = 0.5, size: float = 12) -> Markup:
        return Markup(label_svg(x, y, runs(Text(hu, en or hu)(lang)), align, size))

    helpers: dict[str, Any] = {
        "lang": lang,
        "style": Markup(_STYLE_SLOT),
        "t": partial(_translate, lang),
        "label": label,
    }
    environment.globals.update(helpers)
    environment.filters.update(
        wording=wording,
        text=lambda value: with_exponents(pick(value, lang)),
        unit=lambda value: with_exponents(unit_text(pick(value, lang), lang)),
        symbol=lambda value: rich(f"${pick(value, lang)}$"),
        significant=number_filter(significant),
        fixed=number_filter(fixed),
        brief=number_filter(brief),
        day=partial(_day, lang=lang),
        formula=partial(typeset, lang=lang),
        definition=partial(definition, lang=lang),
        worked=partial(worked, lang=lang),
        svg=partial(chart_svg, lang=lang),
    )
    return environment


def _translate(lang: Lang, hu: str, en: str, /, **values: object) -> Markup:
    """The template's own wording, with formula markup; the values put into it stay text."""
    html = _marked_up(hu if lang == "hu" else en, tuple(values))
    return Markup(_SLOT.sub(lambda match: str(Markup.escape(values[match[1]])), html) if values else html)


@lru_cache(maxsize=2048)
def _marked_up(wording: str, names: tuple[str, ...]) -> str:
    for name in names:
        wording = wording.replace(f"{{{name}}}", f"\x01{name}\x02")
    return _UNIT.sub("\xa0<span class=unit>\\1</span>", str(rich(wording.replace(" = ", "\xa0=\xa0"))))


def _day(value: object, lang: Lang) -> str:
    if not isinstance(value, date):
        return str(value or "")
    month = _MONTHS(lang).split()[value.month - 1]
    return f"{value.year}. {month} {value.day}." if lang == "hu" else f"{value.day} {month} {value.year}"

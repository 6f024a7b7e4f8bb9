"""Jinja templates to HTML."""

import re
import sys
from collections.abc import Callable
from functools import lru_cache
from html import unescape
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from labreport._language.catalogue import Lang
from labreport._language.text import Text, say
from labreport._model.problems import UsageError

from .fonts import embedded_font_faces
from .template_filters import template_filters
from .template_words import template_words

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout has them beside it.
TEMPLATES = _PACKAGE / "_templates" if (_PACKAGE / "_templates").is_dir() else _PACKAGE.parent / "templates"

# A browser may set formulas in a wider font than their widths were reckoned for, so it measures them itself.
_FOR_BROWSERS = "html{print-color-adjust:exact}.frac,.radicand{width:auto!important}.over,.radicand{padding:0 .15em}"
# With boxes of our own in a margin, even empty ones, Chromium prints no date and address there.
_NO_HEADER = '@page{@top-left{content:""}@top-right{content:""}}'
_STYLE_SLOT = "<!--style-->"
_TITLE = re.compile(r"<h1\b[^>]*>(.*?)</h1>", re.DOTALL)
_RUNNING_TITLE = re.compile(r"string\(\s*running-title\s*\)")


class Page(NamedTuple):
    """The style sheet is kept apart, so that the PDF writer can prepare it once for many pages."""

    html: str
    css: str

    def standalone(self, embed_fonts: bool = True) -> str:
        fonts = embedded_font_faces() if embed_fonts else ""
        css = with_title_written_out(self.css, self.html)
        return self.html.replace(_STYLE_SLOT, f"<style>{fonts}\n{_FOR_BROWSERS}{_NO_HEADER}\n{css}</style>", 1)


def with_title_written_out(css: str, html: str) -> str:
    """For the footer, where CSS's string() is not known."""
    heading = _TITLE.search(html)
    title = " ".join(unescape(re.sub("<[^>]*>", "", heading[1])).split()) if heading else ""
    escaped = "".join(f"\\{ord(character):06x}" for character in title)
    return _RUNNING_TITLE.sub(lambda _: f'"{escaped}"', css)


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
        raise UsageError(say("Faulty template ({place}): {error}", place=place, error=error)) from error
    if overrides:
        from .pictures import css_with_pictures, markup_with_pictures

        return Page(markup_with_pictures(html, overrides), css_with_pictures(css, overrides))
    return Page(html, css)


def misplaced_templates(overrides: Path) -> list[Text]:
    """Files that have the name of one of ours, but stand where they replace nothing."""
    ours = [path.relative_to(TEMPLATES) for pattern in ("*.*", "parts/*") for path in TEMPLATES.glob(pattern)]
    places = {path.name: path for path in ours if not (overrides / path).is_file()}
    pattern = say("{path} replaces no template. For that, move it to {place}.")
    found = sorted(path for depth in range(3) for path in overrides.glob("*/" * depth + "*.*"))
    return [
        pattern.filled(path=path, place=overrides / places[name])
        for path in found
        if (name := path.name.lower()) in places
    ]


class _Loader(jinja2.FileSystemLoader):
    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        try:
            return super().get_source(environment, template)
        except UnicodeDecodeError:
            message = say("The template {name} is not saved as UTF-8. Save it again with that encoding.", name=template)
            raise UsageError(message) from None


@lru_cache  # it holds the compiled templates
def _own_environment(lang: Lang) -> jinja2.Environment:
    return _environment(lang, None)


def _environment(lang: Lang, overrides: Path | None) -> jinja2.Environment:
    loaders = [_Loader(folder, encoding="utf-8-sig") for folder in (overrides, TEMPLATES) if folder]
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([*loaders, jinja2.PrefixLoader({"default": loaders[-1]})]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )

    environment.policies["ext.i18n.trimmed"] = True
    environment.extend(newstyle_gettext=True)
    environment.add_extension("jinja2.ext.i18n")
    environment.globals.update(template_words(lang), lang=lang, style=Markup(_STYLE_SLOT))
    environment.globals["is_static"] = sys.platform == "emscripten"  # the static site's Python runs in the browser
    environment.filters.update(template_filters(lang))
    return environment

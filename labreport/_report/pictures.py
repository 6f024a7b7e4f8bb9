"""The pictures and fonts that lie beside a department's templates, built into the page itself."""

import base64
import html
import io
import mimetypes
import os
import re
from pathlib import Path
from urllib.parse import unquote

from PIL import ExifTags, Image, ImageOps

from labreport._system.files import resolved

# Only inside tags and style sheets, where no user's text can be.
_TAG_OR_STYLE = re.compile(r"<style\b.*?</style>|<[a-z][^>]*>", re.DOTALL | re.IGNORECASE)
_LINK = re.compile(r"<a\s")
_ADDRESS = r"""(?:"([^"]*)"|'([^']*)'|([^\s"')>]+))"""
_SOURCE = re.compile(rf"(\ssrc|(?<=[\s:])href)\s*=\s*{_ADDRESS}", re.IGNORECASE)
_CSS_URL = re.compile(rf"(url)\(\s*{_ADDRESS}\s*\)", re.IGNORECASE)


def markup_with_pictures(markup: str, folder: Path, base: Path | None = None) -> str:
    """`base` is the folder of an SVG file, which may link pictures of its own."""

    def source(match: re.Match[str]) -> str:
        data = _data_url(html.unescape(_address(match)), folder, base)
        return f'{match[1]}="{data}"' if data else match[0]

    def tag(match: re.Match[str]) -> str:
        text = match[0] if _LINK.match(match[0]) else _SOURCE.sub(source, match[0])
        return css_with_pictures(text, folder, base)

    return _TAG_OR_STYLE.sub(tag, markup)


def css_with_pictures(css: str, folder: Path, base: Path | None = None) -> str:
    def url(match: re.Match[str]) -> str:
        data = _data_url(_address(match), folder, base)
        return f"url({data})" if data else match[0]

    return _CSS_URL.sub(url, css)


def not_built_in(markup: str) -> list[str]:
    """The addresses that a finished page still asks for."""
    tags = [tag for tag in _TAG_OR_STYLE.findall(markup) if not _LINK.match(tag)]
    found = (html.unescape(_address(one)) for tag in tags for one in (*_SOURCE.finditer(tag), *_CSS_URL.finditer(tag)))
    return [address for address in found if not address.startswith(("data:", "#"))]


def _address(match: re.Match[str]) -> str:
    return match[2] or match[3] or match[4] or ""


def _data_url(address: str, folder: Path, base: Path | None) -> str | None:
    if ":" in address or len(address) > 400:
        return None
    for name in (address, unquote(address)):
        path = resolved((base or folder) / name)
        if path.is_relative_to(resolved(folder)) and os.path.isfile(path):
            kind, data = mimetypes.guess_type(path)[0] or "application/octet-stream", path.read_bytes()
            if kind == "image/svg+xml" and base is None:
                text = markup_with_pictures(data.decode(errors="surrogateescape"), folder, path.parent)
                data = text.encode(errors="surrogateescape")
            elif kind.startswith("image/") and kind != "image/svg+xml":
                try:
                    kind, data = _as_usual_picture(kind, data)
                except (OSError, SyntaxError):
                    return None  # damaged; its address stays, and is reported
            return f"data:{kind};base64,{base64.b64encode(data).decode()}"
    return None


def _as_usual_picture(kind: str, data: bytes) -> tuple[str, bytes]:
    """PlutoPrint drops a CMYK picture or a rare format, and ignores a camera's rotation."""
    with Image.open(io.BytesIO(data)) as picture:
        picture.verify()  # loading would not tell: WeasyPrint has Pillow accept truncated files
    with Image.open(io.BytesIO(data)) as picture:
        is_upright = picture.getexif().get(ExifTags.Base.Orientation, 1) == 1
        if picture.format in ("PNG", "JPEG") and picture.mode != "CMYK" and is_upright:
            return kind, data
        out = io.BytesIO()
        ImageOps.exif_transpose(picture).convert("RGB" if picture.mode == "CMYK" else "RGBA").save(out, "PNG")
        return "image/png", out.getvalue()

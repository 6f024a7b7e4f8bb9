"""A lab's picture as a data URL. It is a stranger's file, so all that could load or run something is kept out."""

import base64
import io
import re
from functools import cache
from xml.etree import ElementTree

from labreport._language.text import Text, say

MOST_BYTES = 3 * 1024 * 1024
_MOST_PIXELS, _MOST_SHAPES, _DEEPEST = 16_000_000, 20_000, 60
_SVG, _XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"
_DROPPED = {_SVG + name for name in ("script", "foreignObject", "a", "metadata", "filter")}
_OUTSIDE = re.compile(r"""url\(\s*(?!["']?\s*#)|@import|image-set|\\""", re.IGNORECASE)
_UNREADABLE = say("the picture is not a readable SVG, PNG or JPEG.")
_TOO_COMPLEX = say(
    "the picture is too large or too complex: the limits are {megabytes} MB, {pixels} million pixels, and {shapes} "
    "shapes nested {depth} deep. Save it as a smaller PNG.",
    megabytes=MOST_BYTES // 2**20,
    pixels=_MOST_PIXELS // 10**6,
    shapes=_MOST_SHAPES,
    depth=_DEEPEST,
)
_LINKS_OUT = say("the SVG refers to another file, or holds one. Save it as a PNG.")

ElementTree.register_namespace("xlink", _XLINK[1:-1])


class PictureError(Exception):
    def __init__(self, message: Text) -> None:
        self.message = message


def picture_url(data: bytes) -> str:
    if len(data) > MOST_BYTES:
        raise PictureError(_TOO_COMPLEX)
    kind, clean = _raster(data) if data.startswith((b"\x89PNG", b"\xff\xd8")) else ("svg+xml", _drawing(data))
    return f"data:image/{kind};base64,{base64.b64encode(clean).decode()}"


def _raster(data: bytes) -> tuple[str, bytes]:
    """Upright, in a plain colour mode, and no finer than a page needs."""
    import warnings

    try:
        from PIL import Image, ImageOps
    except ModuleNotFoundError:  # on the static site, where only a browser draws it, which needs none of this
        return "png" if data.startswith(b"\x89PNG") else "jpeg", data

    out = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                raise PictureError(_TOO_COMPLEX)
            kind = "png" if picture.format == "PNG" else "jpeg"
            plain = ImageOps.exif_transpose(picture).convert("RGBA" if kind == "png" else "RGB")
            plain.thumbnail((2000, 2000))
            plain.save(out, kind, quality=90)
    except Image.DecompressionBombError:
        raise PictureError(_TOO_COMPLEX) from None
    except (OSError, ValueError, SyntaxError):
        raise PictureError(_UNREADABLE) from None
    return kind, out.getvalue()


def _drawing(data: bytes) -> bytes:
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise PictureError(_LINKS_OUT)
    if data.count(b"<") > 4 * _MOST_SHAPES:
        raise PictureError(_TOO_COMPLEX)
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError):
        raise PictureError(_UNREADABLE) from None
    if root.tag != f"{_SVG}svg":
        raise PictureError(_UNREADABLE)
    _clean(root, 0)
    _check_size(root)
    root.set("xmlns", _SVG[1:-1])
    return bytes(ElementTree.tostring(root))


def _clean(element: ElementTree.Element, depth: int) -> None:
    if depth > _DEEPEST:
        raise PictureError(_TOO_COMPLEX)
    element.tag = element.tag.removeprefix(_SVG)
    element.attrib = {
        name: value
        for name, value in element.items()
        if name == f"{_XLINK}href" or not name.startswith(("{", "on", "filter"))
    }
    links = [value for name, value in element.items() if name.endswith("href")]
    styles = [*element.attrib.values(), "".join(element.itertext()) if element.tag == "style" else ""]
    if any(not link.startswith("#") for link in links) or any(map(_OUTSIDE.search, styles)):
        raise PictureError(_LINKS_OUT)
    element[:] = [child for child in element if child.tag.startswith(_SVG) and child.tag not in _DROPPED]
    for child in element:
        _clean(child, depth + 1)


def _check_size(root: ElementTree.Element) -> None:
    """Counted as it is drawn: a part that is used by reference counts each time."""
    by_id = {element.get("id"): element for element in root.iter()}

    @cache  # nested references would take exponential time
    def shapes(element: ElementTree.Element) -> int:
        names = [name for value in element.attrib.values() for name in re.findall(r"#([^\s\"');]+)", value)]
        return 1 + sum(map(shapes, (*element, *(by_id[name] for name in names if name in by_id))))

    try:
        if shapes(root) > _MOST_SHAPES:
            raise PictureError(_TOO_COMPLEX)
    except RecursionError:  # it refers to itself
        raise PictureError(_TOO_COMPLEX) from None

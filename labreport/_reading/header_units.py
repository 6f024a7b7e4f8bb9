"""The unit in a header whose words mean nothing to us: `P_diff_kPa`, `Druck (in. H2O)`, `caudal l/min`."""

import re

from labreport._model.declarations import Field
from labreport._model.units import looks_like_unit, parse_unit

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_SEPARATOR = re.compile(r"[\s_,/:;-]+|(?<=[a-z\d])(?=[A-Z])")


def unit_of_header(field: Field, header: str) -> str | None:
    """Text that looks like a unit is returned even if it is none that fits, so that it is refused by name."""
    if not field.numeric:
        return None
    for square, round_ in sorted(_BRACKETS.findall(header), key=lambda found: not found[0]):
        content: str = (square or round_).strip()
        if square or parse_unit(content) or looks_like_unit(content):
            return content
    bare = _BRACKETS.sub("", header).strip()
    tails = [bare[cut.end() :] for cut in _SEPARATOR.finditer(bare) if cut.start()]
    tails += [tail.replace("_", "/") for tail in tails if "_" in tail]  # flow_l_min
    if len(bare) > 1:
        tails.append(bare)
    # "in" ends the names of inlets, and a lone letter is as often an index.
    tails = [tail for tail in tails if tail.lower() != "in" and not tail.isdigit()]
    fitting = next((tail for tail in tails if tail and field.fits(tail) and (len(tail) > 1 or tail in "msl°CF")), None)
    if fitting is not None:
        return fitting
    return next((tail for tail in reversed(tails) if len(tail) > 1 and tail.isalpha() and looks_like_unit(tail)), None)

"""A count written into an element's name: "3 db könyök", "two elbows", "elbow (2x)"."""

import re

_WORDS = "két|two", "három|three", "négy|four", "öt|five", "hat|six"
_PIECES = r"(?:[x×]|db\.?|darab|pcs\.?)"
_SIZE_OR_ANGLE = r"(?:[cm]?m|col\w*|in(?:ch)?|fok\w*|deg\w*|way|utú)\b"
_PATTERNS = (
    rf"^(\d{{1,4}}|{'|'.join(_WORDS)}) ?{_PIECES}\s+",
    rf"^(1?\d|{'|'.join(_WORDS)})\s+(?!{_SIZE_OR_ANGLE})",
    rf"[\s,]+\(?(\d{{1,4}}) ?{_PIECES}\)?$",
    r"[\s,]+\(?[x×] ?(\d{1,4})\)?$",
    r"\s*\((1?\d)\)$",
)


def split_count(name: str) -> tuple[str, int | None]:
    for pattern in _PATTERNS:
        if found := re.search(pattern, name, re.IGNORECASE):
            words = (count for count, word in enumerate(_WORDS, 2) if re.fullmatch(word, found[1], re.IGNORECASE))
            return name[: found.start()] + name[found.end() :], next(words, None) or int(found[1])
    return name, None

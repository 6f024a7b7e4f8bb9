"""Text from bytes, in whichever encoding they were saved."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "cp1252", "cp852", "mac_latin2", "mac_roman", "cp1253")
_EXPECTED_CHARACTERS = frozenset("áéíóöőúüűÁÉÍÓÖŐÚÜŰ°²³·µ–„”€£\xa0ρνμηζλΔ")


def decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:2000]
    if head.count(0) > len(head) / 3:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return decode_legacy(data)


def decode_legacy(data: bytes, code_pages: tuple[str, ...] = _CODE_PAGES) -> str:
    """The code page that yields Hungarian letters and unit signs; statistics alone fail on text this short."""
    sample = bytes(byte for byte in data[:200_000] if byte > 127)

    def expected(encoding: str) -> int:
        return sum(character in _EXPECTED_CHARACTERS for character in sample.decode(encoding, "replace"))

    encoding = max(code_pages, key=expected)
    if len(sample) > 40 and expected(encoding) < len(sample) / 2:
        from charset_normalizer import from_bytes

        guess = from_bytes(data[:200_000]).best()
        encoding = guess.encoding if guess else encoding
    return data.decode(encoding, "replace")

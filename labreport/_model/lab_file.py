"""A lab file as it travels: to workers, and inside a PDF."""

from typing import NamedTuple


class LabFile(NamedTuple):
    data: bytes
    pictures: tuple[tuple[str, bytes], ...] = ()  # by the names that the file gives them

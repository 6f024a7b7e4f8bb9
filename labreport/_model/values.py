"""The small values that each cell and each answer become."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(cls: type[Class]) -> type[Class]:
    """A dataclass that mypy keeps unchanged. A frozen one is slow to make, and a named tuple slow to read."""
    return dataclass(slots=True, unsafe_hash=True)(cls)

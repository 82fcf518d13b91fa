"""The base of the package's enums."""

from __future__ import annotations

from enum import Enum


class Name(str, Enum):
    """An enum that equals its name in any case, and prints, hashes and serialises as the lower-case one."""

    def __str__(self) -> str:
        return str(self.value)

    def __eq__(self, other: object) -> bool:
        return str.__eq__(self, other.lower()) if isinstance(other, str) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return str.__ne__(self, other.lower()) if isinstance(other, str) else NotImplemented

    __hash__ = str.__hash__

    @classmethod
    def _missing_(cls, value: object) -> Name | None:
        return next((member for member in cls if isinstance(value, str) and member == value), None)

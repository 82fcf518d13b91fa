"""What the client raises in place of a decision."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

_T = TypeVar("_T")

# What Python, NumPy and protobuf raise for a value of the wrong type.
WRONG_TYPE = (AttributeError, OverflowError, TypeError, ValueError)


class HaltlineError(Exception):
    """There is no decision. Treat it as a stop."""


class InvalidInputError(HaltlineError, ValueError):
    """A frame, config, map or setting was refused. The message names the field, and no state has changed."""


class NoAnswerError(HaltlineError, ConnectionError):
    """No server answered within the timeout. The monitor can be used again, and carries on from its last decision."""


class AccessDeniedError(HaltlineError):
    """The token is missing or wrong, or a client certificate is needed."""


def unknown_name(field: str, name: object, known: Iterable[str]) -> InvalidInputError:
    choices = list(known)
    nearest = difflib.get_close_matches(str(name), choices, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"expected one of {', '.join(choices)}"
    return InvalidInputError(f"{field}: unknown name {name!r}; {hint}")


def expect(field: str, value: object, kind: type[_T]) -> _T:
    if isinstance(value, kind):
        return value
    name = f"haltline.{kind.__name__}" if kind.__module__.startswith("haltline._") else kind.__name__
    raise InvalidInputError(f"{field}: must be a {name}, got {type(value).__name__}")


def listed(field: str, values: Iterable[_T]) -> Iterator[_T]:
    if not isinstance(values, str | bytes):
        with suppress(TypeError):
            return iter(values)
    raise InvalidInputError(f"{field}: must be a list, got {type(values).__name__}")


class naming:  # noqa: N801
    """A block in which a value of the wrong type is blamed on `field`."""

    __slots__ = ("_field",)

    def __init__(self, field: str) -> None:
        self._field = field

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, WRONG_TYPE) and not isinstance(error, InvalidInputError):
            raise InvalidInputError(f"{self._field}: {error}") from error

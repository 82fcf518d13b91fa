"""Arrays and lists to the API's columns. Only shapes are checked here: the server judges the values."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InvalidInputError
from .v1 import geometry_pb2

DOUBLE = np.dtype("<f8")


def numbers(field: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(values, dtype=np.float64)
    except (OverflowError, TypeError, ValueError) as error:
        raise InvalidInputError(f"{field}: must be an array of numbers: {error}") from None


def xy_array(field: str, points: ArrayLike) -> NDArray[np.float64]:
    array = numbers(field, points)
    if array.shape == (0,):
        return array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InvalidInputError(f"{field}: must be rows of (x, y), got shape {array.shape}")
    return array


def xy_columns(field: str, points: ArrayLike) -> list[list[float]]:
    columns: list[list[float]] = xy_array(field, points).T.tolist()
    return columns


def column_array(field: str, values: ArrayLike, length: int) -> NDArray[np.float64]:
    """One value for each point. A single number stands for all of them, and an empty column is not given."""
    array = numbers(field, values)
    if array.ndim == 0:
        return np.full(length, array)
    if array.shape not in ((length,), (0,)):
        raise InvalidInputError(f"{field}: must be one number or {length}, got shape {array.shape}")
    return array


def column(field: str, values: ArrayLike | None, length: int) -> list[float] | None:
    return None if values is None else column_array(field, values, length).tolist()


def packed(number: int, values: NDArray[np.float64]) -> bytes:
    """The column as protobuf's field `number`. Parsing this is much faster than adding Python's floats."""
    content = values.astype(DOUBLE, copy=False).tobytes()
    return field_head(number, len(content)) + content


def packed_xy(x_number: int, y_number: int, points: NDArray[np.float64]) -> bytes:
    """As `packed`, for both columns of rows of (x, y)."""
    content = points.astype(DOUBLE, copy=False).tobytes("F")
    half = len(content) // 2
    return b"".join((field_head(x_number, half), content[:half], field_head(y_number, half), content[half:]))


@lru_cache(maxsize=1024)
def field_head(number: int, length: int) -> bytes:
    """What protobuf puts before `length` bytes of the field `number`, which is below 16."""
    head = [number << 3 | 2]
    while length > 0x7F:
        head.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*head, length])


def line(field: str, points: ArrayLike) -> geometry_pb2.Line:
    x, y = xy_columns(field, points)
    return geometry_pb2.Line(x=x, y=y)

"""Arrays and lists to the API's columns. Only shapes are checked here: the server judges the values."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InvalidInputError
from .v1 import geometry_pb2


def numbers(field: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InvalidInputError(f"{field}: must be an array of numbers: {error}") from None


def xy_columns(field: str, points: ArrayLike) -> list[list[float]]:
    array = numbers(field, points)
    if array.shape == (0,):
        return [[], []]
    if array.ndim != 2 or array.shape[1] != 2:
        raise InvalidInputError(f"{field}: must be rows of (x, y), got shape {array.shape}")
    columns: list[list[float]] = array.T.tolist()
    return columns


def column(field: str, values: ArrayLike | None, length: int) -> list[float] | None:
    """One value for each point. A single number stands for all of them, and an empty column is not given."""
    if values is None:
        return None
    array = numbers(field, values)
    if array.ndim == 0:
        return [float(array)] * length
    if array.shape not in ((length,), (0,)):
        raise InvalidInputError(f"{field}: must be one number or {length}, got shape {array.shape}")
    listed: list[float] = array.tolist()
    return listed


def line(field: str, points: ArrayLike) -> geometry_pb2.Line:
    x, y = xy_columns(field, points)
    return geometry_pb2.Line(x=x, y=y)

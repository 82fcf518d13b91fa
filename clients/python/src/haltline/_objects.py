"""A caller's objects, as records or as a table, to the API's messages."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from ._columns import column, line, xy_columns
from ._errors import WRONG_TYPE, InvalidInputError, expect, listed, naming, unknown_name
from ._scene import Object, ObjectKind, Objects, PredictedPath
from .v1 import frame_pb2

_KINDS = {kind.value: getattr(frame_pb2, f"OBJECT_KIND_{kind.name}") for kind in ObjectKind}
_FIELDS = [field.name for field in fields(Object)]
_NUMBERS = ("x", "y", "yaw", "velocity", "length", "width")
_RATES = ("lateral_velocity", "acceleration", "yaw_rate")
_ROW = ("id", *_NUMBERS)


def fill_objects(message: frame_pb2.Objects, objects: Objects) -> None:
    message.SetInParent()
    add = message.items.add
    for index, item in enumerate(_records(objects)):
        field = f"objects.items[{index}]"
        _fill_object(add(), field, item if isinstance(item, Object) else _as_object(field, item))


def object_id(value: object) -> str:
    """Arrays and data frames turn 7 into 7.0, which is still the same object."""
    return str(int(value)) if isinstance(value, float | np.floating) and value.is_integer() else str(value)


def _records(objects: Any) -> Iterable[Any]:
    if isinstance(objects, list):
        return objects
    if isinstance(objects, np.ndarray):
        return _table(objects, objects.dtype.names) if objects.dtype.names else listed("objects", objects.tolist())
    if isinstance(objects, Mapping):
        return _table(objects, objects.keys())
    if hasattr(objects, "columns"):
        return _table(objects, getattr(objects, "column_names", objects.columns))
    return listed("objects", objects)


def _table(table: Any, names: Iterable[Any]) -> list[dict[str, Any]]:
    names = list(names)
    known = [name for name in names if name in _FIELDS]
    # Other columns are welcome once none of them can be a misspelt one: `speed` must not read as standing still.
    if len(known) < len(names) and (absent := [name for name in _ROW if name not in known]):
        other = next(name for name in names if name not in known)
        raise InvalidInputError(f"objects: has the unknown column {other!r}, and lacks {', '.join(absent)}")
    columns = {name: _cells(table[name]) for name in known}
    lengths = {name: len(cells) for name, cells in columns.items() if isinstance(cells, list)}
    if len(set(lengths.values())) > 1:
        raise InvalidInputError(f"objects: the columns must be equally long, got {lengths}")
    count = next(iter(lengths.values()), 1 if columns else 0)
    whole = [cells if isinstance(cells, list) else [cells] * count for cells in columns.values()]
    return [dict(zip(known, row, strict=True)) for row in zip(*whole, strict=True)]


def _cells(values: Any) -> Any:
    """A list, or the one value that stands for a whole column."""
    for method in ("to_pylist", "tolist"):
        if hasattr(values, method):
            return getattr(values, method)()
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str | bytes) else values


def _as_object(field: str, item: Any) -> Object:
    if hasattr(item, "_asdict"):
        item = item._asdict()
    if isinstance(item, Mapping):
        for name in item.keys() - _FIELDS:
            raise unknown_name(field, name, _FIELDS)
        for name in ("id", "x", "y"):
            if _is_blank(item.get(name)):
                raise InvalidInputError(f"{field}.{name}: is required")
        return Object(**{name: value for name, value in item.items() if name in _ROW or not _is_blank(value)})
    if isinstance(item, list | tuple | np.ndarray) and getattr(item, "ndim", 1) == 1 and len(item) == len(_ROW):
        return Object(*item)
    wanted = f"a haltline.Object, a dict, or a row of ({', '.join(_ROW)})"
    raise InvalidInputError(f"{field}: must be {wanted}, got {item!r:.80}")


def _is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _fill_object(message: frame_pb2.Object, field: str, item: Object) -> None:
    kind = _KINDS.get(item.kind.lower()) if isinstance(item.kind, str) else None
    if kind is None:
        raise unknown_name(f"{field}.kind", item.kind, _KINDS)
    message.kind = kind
    try:
        message.id = item.id if type(item.id) is str else object_id(item.id)
        message.x, message.y, message.yaw, message.velocity = item.x, item.y, item.yaw, item.velocity
        message.length, message.width = item.length, item.width
    except WRONG_TYPE as error:
        for name in _NUMBERS:
            with naming(f"{field}.{name}"):
                setattr(message, name, getattr(item, name))
        raise InvalidInputError(f"{field}.id: {error}") from error
    if item.lateral_velocity is not None or item.acceleration is not None or item.yaw_rate is not None:
        for name in _RATES:
            if (rate := getattr(item, name)) is not None:
                with naming(f"{field}.{name}"):
                    setattr(message, name, rate)
    if item.outline is not None:
        message.outline.CopyFrom(line(f"{field}.outline", item.outline))
    if type(item.paths) is not tuple or item.paths:
        for index, path in enumerate(listed(f"{field}.paths", item.paths)):
            _add_path(message, f"{field}.paths[{index}]", path)


def _add_path(message: frame_pb2.Object, field: str, path: PredictedPath) -> None:
    with naming(field):
        path = expect(field, PredictedPath(**path) if isinstance(path, dict) else path, PredictedPath)
        x, y = xy_columns(field, path.points)
        yaw = column(f"{field}.yaw", path.yaw, len(x))
        message.paths.add(confidence=path.confidence, time_step=path.time_step, x=x, y=y, yaw=yaw)

"""A caller's vehicle and settings to the API's `Config`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from ._errors import InvalidInputError, naming, unknown_name
from .v1 import config_pb2


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """The ego's size around the point that its trajectory describes, and its brakes. None keeps the server's value."""

    front: float | None = None
    rear: float | None = None
    width: float | None = None
    comfortable_deceleration: float | None = None
    max_deceleration: float | None = None
    max_jerk: float | None = None
    catch_up_acceleration: float | None = None
    lateral_offset: float | None = None
    max_lateral_acceleration: float | None = None
    min_turning_radius: float | None = None

    @classmethod
    def centered(cls, length: float, width: float, **brakes: float) -> Vehicle:
        """A vehicle whose trajectory describes its centre."""
        with naming("length"):
            half = length / 2
        return cls(front=half, rear=half, width=width, **brakes)


Settings = Mapping[str, Any]


def config_message(config: Settings | None, vehicle: Vehicle | Settings | None) -> config_pb2.Config:
    message = config_pb2.Config()
    _fill(message, "config", {} if config is None else config)
    if vehicle is not None:
        _fill(message.vehicle, "vehicle", asdict(vehicle) if isinstance(vehicle, Vehicle) else vehicle)
    return message


def as_dict(message: Message) -> dict[str, Any]:
    return MessageToDict(message, preserving_proto_field_name=True)


def _fill(message: Any, field: str, settings: Settings) -> None:
    """Unlike protobuf's own parser, this takes NumPy's numbers and suggests the nearest key."""
    keys = message.DESCRIPTOR.fields_by_name
    for key, value in _entries(field, settings):
        known = keys.get(key) or message.DESCRIPTOR.fields_by_camelcase_name.get(key)
        if known is None:
            raise unknown_name(field, key, keys)
        place = f"{field}.{known.name}"
        if known.message_type is None:
            try:
                setattr(message, known.name, value)
            except (OverflowError, TypeError, ValueError):
                raise InvalidInputError(f"{place}: cannot be {value!r}") from None
        elif known.message_type.GetOptions().map_entry:
            for name, entry in _entries(place, value):
                _fill(getattr(message, known.name)[name], f"{place}.{name}", entry)
        else:
            _fill(getattr(message, known.name), place, value)


def _entries(field: str, settings: object) -> list[tuple[str, Any]]:
    if not isinstance(settings, Mapping):
        raise InvalidInputError(f"{field}: must be a dict, got {settings!r}")
    return [(str(key), value) for key, value in settings.items() if value is not None]

"""What happened in a live episode: its frames are spooled, and `haltline check` summarises them."""

from __future__ import annotations

import json
import weakref
from dataclasses import dataclass, fields

from ._errors import HaltlineError
from ._spool import Spool
from .v1 import config_pb2, decision_pb2, frame_pb2, map_pb2


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    """The row that `haltline check --summary` writes. A figure that does not apply is None."""

    frames: int
    duration: float
    contacts: int
    at_fault_contacts: int
    clearance: float | None
    clearance_time: float | None
    clearance_object_id: str | None
    time_to_contact: float | None
    time_to_contact_time: float | None
    time_to_contact_object_id: str | None
    distance: float
    off_road_time: float | None
    red_lights_run: int | None
    stopped_share: float
    slowed_share: float
    warnings: list[str]


class Episode:
    """The frames since the last reset."""

    def __init__(self) -> None:
        self._spool = Spool("episode")
        self._setup = config_pb2.Config(), map_pb2.Map()
        weakref.finalize(self, self._spool.remove)

    def set_up(self, config: config_pb2.Config, world: map_pb2.Map) -> None:
        self._setup = config, world
        self._spool.set_up(config, world)

    def add(self, frame: frame_pb2.Frame, decision: decision_pb2.Decision) -> None:
        if frame.reset and self._spool.frames:
            self._spool.clear()
            self._spool.set_up(*self._setup)
        self._spool.add(frame, decision)

    def summary(self) -> Summary:
        if not self._spool.frames:
            raise HaltlineError("summary: no frame has been checked yet")
        path = self._spool.path.with_suffix(".json")
        try:
            if (cause := self._spool.check(f"--summary={path}")) is not None:
                raise HaltlineError(f"summary: {cause}")
            (row,) = json.loads(path.read_bytes())
        finally:
            path.unlink(missing_ok=True)
        return Summary(**{field.name: row[field.name] for field in fields(Summary)})

from haltline.v1 import config_pb2 as _config_pb2
from haltline.v1 import decision_pb2 as _decision_pb2
from haltline.v1 import fleet_pb2 as _fleet_pb2
from haltline.v1 import frame_pb2 as _frame_pb2
from haltline.v1 import map_pb2 as _map_pb2
from haltline.v1 import rank_pb2 as _rank_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class StreamStart(_message.Message):
    __slots__ = ("config", "map_id", "monitor_id", "resume", "extras")
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    RESUME_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    config: _config_pb2.Config
    map_id: str
    monitor_id: str
    resume: Resume
    extras: _decision_pb2.Extras
    def __init__(self, config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ..., monitor_id: _Optional[str] = ..., resume: _Optional[_Union[Resume, _Mapping]] = ..., extras: _Optional[_Union[_decision_pb2.Extras, _Mapping]] = ...) -> None: ...

class Resume(_message.Message):
    __slots__ = ("snapshot", "trajectory", "objects")
    SNAPSHOT_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    snapshot: bytes
    trajectory: _frame_pb2.Trajectory
    objects: _frame_pb2.Objects
    def __init__(self, snapshot: _Optional[bytes] = ..., trajectory: _Optional[_Union[_frame_pb2.Trajectory, _Mapping]] = ..., objects: _Optional[_Union[_frame_pb2.Objects, _Mapping]] = ...) -> None: ...

class CheckStreamRequest(_message.Message):
    __slots__ = ("start", "frame", "extras")
    START_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    start: StreamStart
    frame: _frame_pb2.Frame
    extras: _decision_pb2.Extras
    def __init__(self, start: _Optional[_Union[StreamStart, _Mapping]] = ..., frame: _Optional[_Union[_frame_pb2.Frame, _Mapping]] = ..., extras: _Optional[_Union[_decision_pb2.Extras, _Mapping]] = ...) -> None: ...

class CheckStreamResponse(_message.Message):
    __slots__ = ("decision",)
    DECISION_FIELD_NUMBER: _ClassVar[int]
    decision: _decision_pb2.Decision
    def __init__(self, decision: _Optional[_Union[_decision_pb2.Decision, _Mapping]] = ...) -> None: ...

class CheckRequest(_message.Message):
    __slots__ = ("frame", "monitor_id", "config", "map_id", "extras")
    FRAME_FIELD_NUMBER: _ClassVar[int]
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    frame: _frame_pb2.Frame
    monitor_id: str
    config: _config_pb2.Config
    map_id: str
    extras: _decision_pb2.Extras
    def __init__(self, frame: _Optional[_Union[_frame_pb2.Frame, _Mapping]] = ..., monitor_id: _Optional[str] = ..., config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ..., extras: _Optional[_Union[_decision_pb2.Extras, _Mapping]] = ...) -> None: ...

class CheckResponse(_message.Message):
    __slots__ = ("decision",)
    DECISION_FIELD_NUMBER: _ClassVar[int]
    decision: _decision_pb2.Decision
    def __init__(self, decision: _Optional[_Union[_decision_pb2.Decision, _Mapping]] = ...) -> None: ...

class CheckCandidatesRequest(_message.Message):
    __slots__ = ("frame", "candidates", "monitor_id", "config", "map_id", "extras")
    FRAME_FIELD_NUMBER: _ClassVar[int]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    frame: _frame_pb2.Frame
    candidates: _containers.RepeatedCompositeFieldContainer[_frame_pb2.Trajectory]
    monitor_id: str
    config: _config_pb2.Config
    map_id: str
    extras: _decision_pb2.Extras
    def __init__(self, frame: _Optional[_Union[_frame_pb2.Frame, _Mapping]] = ..., candidates: _Optional[_Iterable[_Union[_frame_pb2.Trajectory, _Mapping]]] = ..., monitor_id: _Optional[str] = ..., config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ..., extras: _Optional[_Union[_decision_pb2.Extras, _Mapping]] = ...) -> None: ...

class CheckCandidatesResponse(_message.Message):
    __slots__ = ("decisions",)
    DECISIONS_FIELD_NUMBER: _ClassVar[int]
    decisions: _containers.RepeatedCompositeFieldContainer[_decision_pb2.Decision]
    def __init__(self, decisions: _Optional[_Iterable[_Union[_decision_pb2.Decision, _Mapping]]] = ...) -> None: ...

class MonitorInfo(_message.Message):
    __slots__ = ("monitor_id", "config", "map_id")
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    monitor_id: str
    config: _config_pb2.Config
    map_id: str
    def __init__(self, monitor_id: _Optional[str] = ..., config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ...) -> None: ...

class CreateMonitorRequest(_message.Message):
    __slots__ = ("config", "map_id", "resume")
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    RESUME_FIELD_NUMBER: _ClassVar[int]
    config: _config_pb2.Config
    map_id: str
    resume: Resume
    def __init__(self, config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ..., resume: _Optional[_Union[Resume, _Mapping]] = ...) -> None: ...

class CreateMonitorResponse(_message.Message):
    __slots__ = ("monitor",)
    MONITOR_FIELD_NUMBER: _ClassVar[int]
    monitor: MonitorInfo
    def __init__(self, monitor: _Optional[_Union[MonitorInfo, _Mapping]] = ...) -> None: ...

class UpdateMonitorRequest(_message.Message):
    __slots__ = ("monitor_id", "config", "map_id")
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    monitor_id: str
    config: _config_pb2.Config
    map_id: str
    def __init__(self, monitor_id: _Optional[str] = ..., config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ...) -> None: ...

class UpdateMonitorResponse(_message.Message):
    __slots__ = ("monitor",)
    MONITOR_FIELD_NUMBER: _ClassVar[int]
    monitor: MonitorInfo
    def __init__(self, monitor: _Optional[_Union[MonitorInfo, _Mapping]] = ...) -> None: ...

class GetMonitorRequest(_message.Message):
    __slots__ = ("monitor_id",)
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    monitor_id: str
    def __init__(self, monitor_id: _Optional[str] = ...) -> None: ...

class GetMonitorResponse(_message.Message):
    __slots__ = ("monitor",)
    MONITOR_FIELD_NUMBER: _ClassVar[int]
    monitor: MonitorInfo
    def __init__(self, monitor: _Optional[_Union[MonitorInfo, _Mapping]] = ...) -> None: ...

class DeleteMonitorRequest(_message.Message):
    __slots__ = ("monitor_id",)
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    monitor_id: str
    def __init__(self, monitor_id: _Optional[str] = ...) -> None: ...

class DeleteMonitorResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GeoPoint(_message.Message):
    __slots__ = ("latitude", "longitude")
    LATITUDE_FIELD_NUMBER: _ClassVar[int]
    LONGITUDE_FIELD_NUMBER: _ClassVar[int]
    latitude: float
    longitude: float
    def __init__(self, latitude: _Optional[float] = ..., longitude: _Optional[float] = ...) -> None: ...

class MapFile(_message.Message):
    __slots__ = ("name", "content", "origin", "companions")
    class CompanionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: bytes
        def __init__(self, key: _Optional[str] = ..., value: _Optional[bytes] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    COMPANIONS_FIELD_NUMBER: _ClassVar[int]
    name: str
    content: bytes
    origin: GeoPoint
    companions: _containers.ScalarMap[str, bytes]
    def __init__(self, name: _Optional[str] = ..., content: _Optional[bytes] = ..., origin: _Optional[_Union[GeoPoint, _Mapping]] = ..., companions: _Optional[_Mapping[str, bytes]] = ...) -> None: ...

class MapInfo(_message.Message):
    __slots__ = ("map_id", "name", "lanelets", "stop_lines", "tracks", "grid_cells", "memory_bytes", "coordinate_frame", "warnings", "left_out")
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    LANELETS_FIELD_NUMBER: _ClassVar[int]
    STOP_LINES_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    GRID_CELLS_FIELD_NUMBER: _ClassVar[int]
    MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    COORDINATE_FRAME_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    LEFT_OUT_FIELD_NUMBER: _ClassVar[int]
    map_id: str
    name: str
    lanelets: int
    stop_lines: int
    tracks: int
    grid_cells: int
    memory_bytes: int
    coordinate_frame: str
    warnings: _containers.RepeatedScalarFieldContainer[str]
    left_out: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, map_id: _Optional[str] = ..., name: _Optional[str] = ..., lanelets: _Optional[int] = ..., stop_lines: _Optional[int] = ..., tracks: _Optional[int] = ..., grid_cells: _Optional[int] = ..., memory_bytes: _Optional[int] = ..., coordinate_frame: _Optional[str] = ..., warnings: _Optional[_Iterable[str]] = ..., left_out: _Optional[_Iterable[str]] = ...) -> None: ...

class PutMapRequest(_message.Message):
    __slots__ = ("map", "file", "request_sha256")
    MAP_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    REQUEST_SHA256_FIELD_NUMBER: _ClassVar[int]
    map: _map_pb2.Map
    file: MapFile
    request_sha256: str
    def __init__(self, map: _Optional[_Union[_map_pb2.Map, _Mapping]] = ..., file: _Optional[_Union[MapFile, _Mapping]] = ..., request_sha256: _Optional[str] = ...) -> None: ...

class PutMapResponse(_message.Message):
    __slots__ = ("info",)
    INFO_FIELD_NUMBER: _ClassVar[int]
    info: MapInfo
    def __init__(self, info: _Optional[_Union[MapInfo, _Mapping]] = ...) -> None: ...

class GetMapRequest(_message.Message):
    __slots__ = ("map_id", "include_map")
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_MAP_FIELD_NUMBER: _ClassVar[int]
    map_id: str
    include_map: bool
    def __init__(self, map_id: _Optional[str] = ..., include_map: bool = ...) -> None: ...

class GetMapResponse(_message.Message):
    __slots__ = ("info", "map")
    INFO_FIELD_NUMBER: _ClassVar[int]
    MAP_FIELD_NUMBER: _ClassVar[int]
    info: MapInfo
    map: _map_pb2.Map
    def __init__(self, info: _Optional[_Union[MapInfo, _Mapping]] = ..., map: _Optional[_Union[_map_pb2.Map, _Mapping]] = ...) -> None: ...

class ListMapsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListMapsResponse(_message.Message):
    __slots__ = ("maps",)
    MAPS_FIELD_NUMBER: _ClassVar[int]
    maps: _containers.RepeatedCompositeFieldContainer[MapInfo]
    def __init__(self, maps: _Optional[_Iterable[_Union[MapInfo, _Mapping]]] = ...) -> None: ...

class DeleteMapRequest(_message.Message):
    __slots__ = ("map_id",)
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    map_id: str
    def __init__(self, map_id: _Optional[str] = ...) -> None: ...

class DeleteMapResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

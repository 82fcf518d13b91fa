from haltline.v1 import geometry_pb2 as _geometry_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Map(_message.Message):
    __slots__ = ("lanelets", "stop_lines", "tracks", "grid", "areas", "waiting_lines")
    LANELETS_FIELD_NUMBER: _ClassVar[int]
    STOP_LINES_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    GRID_FIELD_NUMBER: _ClassVar[int]
    AREAS_FIELD_NUMBER: _ClassVar[int]
    WAITING_LINES_FIELD_NUMBER: _ClassVar[int]
    lanelets: _containers.RepeatedCompositeFieldContainer[Lanelet]
    stop_lines: _containers.RepeatedCompositeFieldContainer[StopLine]
    tracks: _containers.RepeatedCompositeFieldContainer[Track]
    grid: Grid
    areas: _containers.RepeatedCompositeFieldContainer[DrivableArea]
    waiting_lines: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Line]
    def __init__(self, lanelets: _Optional[_Iterable[_Union[Lanelet, _Mapping]]] = ..., stop_lines: _Optional[_Iterable[_Union[StopLine, _Mapping]]] = ..., tracks: _Optional[_Iterable[_Union[Track, _Mapping]]] = ..., grid: _Optional[_Union[Grid, _Mapping]] = ..., areas: _Optional[_Iterable[_Union[DrivableArea, _Mapping]]] = ..., waiting_lines: _Optional[_Iterable[_Union[_geometry_pb2.Line, _Mapping]]] = ...) -> None: ...

class DrivableArea(_message.Message):
    __slots__ = ("id", "outline", "holes")
    ID_FIELD_NUMBER: _ClassVar[int]
    OUTLINE_FIELD_NUMBER: _ClassVar[int]
    HOLES_FIELD_NUMBER: _ClassVar[int]
    id: str
    outline: _geometry_pb2.Line
    holes: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Line]
    def __init__(self, id: _Optional[str] = ..., outline: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., holes: _Optional[_Iterable[_Union[_geometry_pb2.Line, _Mapping]]] = ...) -> None: ...

class Lanelet(_message.Message):
    __slots__ = ("id", "left", "right", "successors", "two_way", "speed_limit", "yields_to")
    ID_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    SUCCESSORS_FIELD_NUMBER: _ClassVar[int]
    TWO_WAY_FIELD_NUMBER: _ClassVar[int]
    SPEED_LIMIT_FIELD_NUMBER: _ClassVar[int]
    YIELDS_TO_FIELD_NUMBER: _ClassVar[int]
    id: str
    left: _geometry_pb2.Line
    right: _geometry_pb2.Line
    successors: _containers.RepeatedScalarFieldContainer[str]
    two_way: bool
    speed_limit: float
    yields_to: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, id: _Optional[str] = ..., left: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., right: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., successors: _Optional[_Iterable[str]] = ..., two_way: bool = ..., speed_limit: _Optional[float] = ..., yields_to: _Optional[_Iterable[str]] = ...) -> None: ...

class StopLine(_message.Message):
    __slots__ = ("signal_id", "line", "lanelets", "toward")
    SIGNAL_ID_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    LANELETS_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    signal_id: str
    line: _geometry_pb2.Line
    lanelets: _containers.RepeatedScalarFieldContainer[str]
    toward: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, signal_id: _Optional[str] = ..., line: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., lanelets: _Optional[_Iterable[str]] = ..., toward: _Optional[_Iterable[str]] = ...) -> None: ...

class Track(_message.Message):
    __slots__ = ("left", "right", "closed")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    CLOSED_FIELD_NUMBER: _ClassVar[int]
    left: _geometry_pb2.Line
    right: _geometry_pb2.Line
    closed: bool
    def __init__(self, left: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., right: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., closed: bool = ...) -> None: ...

class Grid(_message.Message):
    __slots__ = ("resolution", "origin", "width", "height", "cells", "top_down")
    RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    TOP_DOWN_FIELD_NUMBER: _ClassVar[int]
    resolution: float
    origin: _geometry_pb2.Pose
    width: int
    height: int
    cells: bytes
    top_down: bool
    def __init__(self, resolution: _Optional[float] = ..., origin: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., cells: _Optional[bytes] = ..., top_down: bool = ...) -> None: ...

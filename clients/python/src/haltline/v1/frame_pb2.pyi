from haltline.v1 import geometry_pb2 as _geometry_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ObjectKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OBJECT_KIND_UNSPECIFIED: _ClassVar[ObjectKind]
    OBJECT_KIND_CAR: _ClassVar[ObjectKind]
    OBJECT_KIND_TRUCK: _ClassVar[ObjectKind]
    OBJECT_KIND_BUS: _ClassVar[ObjectKind]
    OBJECT_KIND_TRAILER: _ClassVar[ObjectKind]
    OBJECT_KIND_MOTORCYCLE: _ClassVar[ObjectKind]
    OBJECT_KIND_BICYCLE: _ClassVar[ObjectKind]
    OBJECT_KIND_PEDESTRIAN: _ClassVar[ObjectKind]
    OBJECT_KIND_OTHER: _ClassVar[ObjectKind]
OBJECT_KIND_UNSPECIFIED: ObjectKind
OBJECT_KIND_CAR: ObjectKind
OBJECT_KIND_TRUCK: ObjectKind
OBJECT_KIND_BUS: ObjectKind
OBJECT_KIND_TRAILER: ObjectKind
OBJECT_KIND_MOTORCYCLE: ObjectKind
OBJECT_KIND_BICYCLE: ObjectKind
OBJECT_KIND_PEDESTRIAN: ObjectKind
OBJECT_KIND_OTHER: ObjectKind

class Frame(_message.Message):
    __slots__ = ("time", "ego", "trajectory", "objects", "signals", "rss_profile", "reset")
    TIME_FIELD_NUMBER: _ClassVar[int]
    EGO_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    SIGNALS_FIELD_NUMBER: _ClassVar[int]
    RSS_PROFILE_FIELD_NUMBER: _ClassVar[int]
    RESET_FIELD_NUMBER: _ClassVar[int]
    time: float
    ego: Ego
    trajectory: Trajectory
    objects: Objects
    signals: Signals
    rss_profile: str
    reset: bool
    def __init__(self, time: _Optional[float] = ..., ego: _Optional[_Union[Ego, _Mapping]] = ..., trajectory: _Optional[_Union[Trajectory, _Mapping]] = ..., objects: _Optional[_Union[Objects, _Mapping]] = ..., signals: _Optional[_Union[Signals, _Mapping]] = ..., rss_profile: _Optional[str] = ..., reset: bool = ...) -> None: ...

class Ego(_message.Message):
    __slots__ = ("x", "y", "yaw", "velocity", "acceleration")
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    YAW_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    x: float
    y: float
    yaw: float
    velocity: float
    acceleration: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., yaw: _Optional[float] = ..., velocity: _Optional[float] = ..., acceleration: _Optional[float] = ...) -> None: ...

class Trajectory(_message.Message):
    __slots__ = ("x", "y", "yaw", "velocity", "time_from_start")
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    YAW_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    TIME_FROM_START_FIELD_NUMBER: _ClassVar[int]
    x: _containers.RepeatedScalarFieldContainer[float]
    y: _containers.RepeatedScalarFieldContainer[float]
    yaw: _containers.RepeatedScalarFieldContainer[float]
    velocity: _containers.RepeatedScalarFieldContainer[float]
    time_from_start: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, x: _Optional[_Iterable[float]] = ..., y: _Optional[_Iterable[float]] = ..., yaw: _Optional[_Iterable[float]] = ..., velocity: _Optional[_Iterable[float]] = ..., time_from_start: _Optional[_Iterable[float]] = ...) -> None: ...

class Objects(_message.Message):
    __slots__ = ("items",)
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[Object]
    def __init__(self, items: _Optional[_Iterable[_Union[Object, _Mapping]]] = ...) -> None: ...

class Object(_message.Message):
    __slots__ = ("id", "kind", "x", "y", "yaw", "velocity", "length", "width", "outline", "paths", "lateral_velocity", "acceleration", "yaw_rate")
    ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    YAW_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    LENGTH_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    OUTLINE_FIELD_NUMBER: _ClassVar[int]
    PATHS_FIELD_NUMBER: _ClassVar[int]
    LATERAL_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    YAW_RATE_FIELD_NUMBER: _ClassVar[int]
    id: str
    kind: ObjectKind
    x: float
    y: float
    yaw: float
    velocity: float
    length: float
    width: float
    outline: _geometry_pb2.Line
    paths: _containers.RepeatedCompositeFieldContainer[PredictedPath]
    lateral_velocity: float
    acceleration: float
    yaw_rate: float
    def __init__(self, id: _Optional[str] = ..., kind: _Optional[_Union[ObjectKind, str]] = ..., x: _Optional[float] = ..., y: _Optional[float] = ..., yaw: _Optional[float] = ..., velocity: _Optional[float] = ..., length: _Optional[float] = ..., width: _Optional[float] = ..., outline: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., paths: _Optional[_Iterable[_Union[PredictedPath, _Mapping]]] = ..., lateral_velocity: _Optional[float] = ..., acceleration: _Optional[float] = ..., yaw_rate: _Optional[float] = ...) -> None: ...

class PredictedPath(_message.Message):
    __slots__ = ("confidence", "time_step", "x", "y", "yaw")
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    TIME_STEP_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    YAW_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    time_step: float
    x: _containers.RepeatedScalarFieldContainer[float]
    y: _containers.RepeatedScalarFieldContainer[float]
    yaw: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, confidence: _Optional[float] = ..., time_step: _Optional[float] = ..., x: _Optional[_Iterable[float]] = ..., y: _Optional[_Iterable[float]] = ..., yaw: _Optional[_Iterable[float]] = ...) -> None: ...

class Signals(_message.Message):
    __slots__ = ("red",)
    RED_FIELD_NUMBER: _ClassVar[int]
    red: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, red: _Optional[_Iterable[str]] = ...) -> None: ...

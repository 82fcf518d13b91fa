from haltline.v1 import check_pb2 as _check_pb2
from haltline.v1 import geometry_pb2 as _geometry_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RolloutKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ROLLOUT_KIND_UNSPECIFIED: _ClassVar[RolloutKind]
    ROLLOUT_KIND_GO: _ClassVar[RolloutKind]
    ROLLOUT_KIND_CHECKS: _ClassVar[RolloutKind]
    ROLLOUT_KIND_CHOSEN: _ClassVar[RolloutKind]

class ShapeKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SHAPE_KIND_UNSPECIFIED: _ClassVar[ShapeKind]
    SHAPE_KIND_EGO_FOOTPRINT: _ClassVar[ShapeKind]
    SHAPE_KIND_OBJECT_FOOTPRINT: _ClassVar[ShapeKind]
    SHAPE_KIND_PATH: _ClassVar[ShapeKind]
    SHAPE_KIND_EXTENDED_POLYGON: _ClassVar[ShapeKind]
    SHAPE_KIND_CELL: _ClassVar[ShapeKind]
    SHAPE_KIND_BOUND: _ClassVar[ShapeKind]
    SHAPE_KIND_IMMEDIATE_PATH: _ClassVar[ShapeKind]
    SHAPE_KIND_COLLISION_POINT: _ClassVar[ShapeKind]
    SHAPE_KIND_EGO_LANELET: _ClassVar[ShapeKind]
    SHAPE_KIND_OTHER_LANELET: _ClassVar[ShapeKind]
    SHAPE_KIND_AREA: _ClassVar[ShapeKind]
    SHAPE_KIND_RED_STOP_LINE: _ClassVar[ShapeKind]
    SHAPE_KIND_PREDICTED_PATH: _ClassVar[ShapeKind]
    SHAPE_KIND_UNLIKELY_PATH: _ClassVar[ShapeKind]

class TimerKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TIMER_KIND_UNSPECIFIED: _ClassVar[TimerKind]
    TIMER_KIND_ADD: _ClassVar[TimerKind]
    TIMER_KIND_HOLD: _ClassVar[TimerKind]
ROLLOUT_KIND_UNSPECIFIED: RolloutKind
ROLLOUT_KIND_GO: RolloutKind
ROLLOUT_KIND_CHECKS: RolloutKind
ROLLOUT_KIND_CHOSEN: RolloutKind
SHAPE_KIND_UNSPECIFIED: ShapeKind
SHAPE_KIND_EGO_FOOTPRINT: ShapeKind
SHAPE_KIND_OBJECT_FOOTPRINT: ShapeKind
SHAPE_KIND_PATH: ShapeKind
SHAPE_KIND_EXTENDED_POLYGON: ShapeKind
SHAPE_KIND_CELL: ShapeKind
SHAPE_KIND_BOUND: ShapeKind
SHAPE_KIND_IMMEDIATE_PATH: ShapeKind
SHAPE_KIND_COLLISION_POINT: ShapeKind
SHAPE_KIND_EGO_LANELET: ShapeKind
SHAPE_KIND_OTHER_LANELET: ShapeKind
SHAPE_KIND_AREA: ShapeKind
SHAPE_KIND_RED_STOP_LINE: ShapeKind
SHAPE_KIND_PREDICTED_PATH: ShapeKind
SHAPE_KIND_UNLIKELY_PATH: ShapeKind
TIMER_KIND_UNSPECIFIED: TimerKind
TIMER_KIND_ADD: TimerKind
TIMER_KIND_HOLD: TimerKind

class Evidence(_message.Message):
    __slots__ = ("ego", "ego_speed", "stopping_distance", "shapes", "comparisons", "verdicts", "timers", "diagram")
    EGO_FIELD_NUMBER: _ClassVar[int]
    EGO_SPEED_FIELD_NUMBER: _ClassVar[int]
    STOPPING_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    SHAPES_FIELD_NUMBER: _ClassVar[int]
    COMPARISONS_FIELD_NUMBER: _ClassVar[int]
    VERDICTS_FIELD_NUMBER: _ClassVar[int]
    TIMERS_FIELD_NUMBER: _ClassVar[int]
    DIAGRAM_FIELD_NUMBER: _ClassVar[int]
    ego: _geometry_pb2.Pose
    ego_speed: float
    stopping_distance: float
    shapes: _containers.RepeatedCompositeFieldContainer[Shape]
    comparisons: _containers.RepeatedCompositeFieldContainer[Comparison]
    verdicts: _containers.RepeatedCompositeFieldContainer[Verdict]
    timers: _containers.RepeatedCompositeFieldContainer[Timer]
    diagram: Diagram
    def __init__(self, ego: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., ego_speed: _Optional[float] = ..., stopping_distance: _Optional[float] = ..., shapes: _Optional[_Iterable[_Union[Shape, _Mapping]]] = ..., comparisons: _Optional[_Iterable[_Union[Comparison, _Mapping]]] = ..., verdicts: _Optional[_Iterable[_Union[Verdict, _Mapping]]] = ..., timers: _Optional[_Iterable[_Union[Timer, _Mapping]]] = ..., diagram: _Optional[_Union[Diagram, _Mapping]] = ...) -> None: ...

class Diagram(_message.Message):
    __slots__ = ("occupancies", "rollouts")
    OCCUPANCIES_FIELD_NUMBER: _ClassVar[int]
    ROLLOUTS_FIELD_NUMBER: _ClassVar[int]
    occupancies: _containers.RepeatedCompositeFieldContainer[Occupancy]
    rollouts: _containers.RepeatedCompositeFieldContainer[Rollout]
    def __init__(self, occupancies: _Optional[_Iterable[_Union[Occupancy, _Mapping]]] = ..., rollouts: _Optional[_Iterable[_Union[Rollout, _Mapping]]] = ...) -> None: ...

class Occupancy(_message.Message):
    __slots__ = ("object_id", "unlikely", "with_margins", "from_time", "to_time", "from_distance", "to_distance")
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    UNLIKELY_FIELD_NUMBER: _ClassVar[int]
    WITH_MARGINS_FIELD_NUMBER: _ClassVar[int]
    FROM_TIME_FIELD_NUMBER: _ClassVar[int]
    TO_TIME_FIELD_NUMBER: _ClassVar[int]
    FROM_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    TO_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    object_id: str
    unlikely: bool
    with_margins: bool
    from_time: _containers.RepeatedScalarFieldContainer[float]
    to_time: _containers.RepeatedScalarFieldContainer[float]
    from_distance: _containers.RepeatedScalarFieldContainer[float]
    to_distance: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, object_id: _Optional[str] = ..., unlikely: bool = ..., with_margins: bool = ..., from_time: _Optional[_Iterable[float]] = ..., to_time: _Optional[_Iterable[float]] = ..., from_distance: _Optional[_Iterable[float]] = ..., to_distance: _Optional[_Iterable[float]] = ...) -> None: ...

class Rollout(_message.Message):
    __slots__ = ("kind", "time_step", "distance")
    KIND_FIELD_NUMBER: _ClassVar[int]
    TIME_STEP_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    kind: RolloutKind
    time_step: float
    distance: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, kind: _Optional[_Union[RolloutKind, str]] = ..., time_step: _Optional[float] = ..., distance: _Optional[_Iterable[float]] = ...) -> None: ...

class Shape(_message.Message):
    __slots__ = ("check", "kind", "points", "reason", "object_id", "lanelet_id", "time", "time_to_collision")
    CHECK_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    LANELET_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    TIME_TO_COLLISION_FIELD_NUMBER: _ClassVar[int]
    check: _check_pb2.Check
    kind: ShapeKind
    points: _geometry_pb2.Line
    reason: _check_pb2.Reason
    object_id: str
    lanelet_id: str
    time: float
    time_to_collision: float
    def __init__(self, check: _Optional[_Union[_check_pb2.Check, str]] = ..., kind: _Optional[_Union[ShapeKind, str]] = ..., points: _Optional[_Union[_geometry_pb2.Line, _Mapping]] = ..., reason: _Optional[_Union[_check_pb2.Reason, str]] = ..., object_id: _Optional[str] = ..., lanelet_id: _Optional[str] = ..., time: _Optional[float] = ..., time_to_collision: _Optional[float] = ...) -> None: ...

class Comparison(_message.Message):
    __slots__ = ("check", "reason", "object_id", "name", "value", "threshold", "unit")
    CHECK_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    check: _check_pb2.Check
    reason: _check_pb2.Reason
    object_id: str
    name: str
    value: float
    threshold: float
    unit: str
    def __init__(self, check: _Optional[_Union[_check_pb2.Check, str]] = ..., reason: _Optional[_Union[_check_pb2.Reason, str]] = ..., object_id: _Optional[str] = ..., name: _Optional[str] = ..., value: _Optional[float] = ..., threshold: _Optional[float] = ..., unit: _Optional[str] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ("check", "object_id", "ignored", "explanation")
    CHECK_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    IGNORED_FIELD_NUMBER: _ClassVar[int]
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    check: _check_pb2.Check
    object_id: str
    ignored: bool
    explanation: str
    def __init__(self, check: _Optional[_Union[_check_pb2.Check, str]] = ..., object_id: _Optional[str] = ..., ignored: bool = ..., explanation: _Optional[str] = ...) -> None: ...

class Timer(_message.Message):
    __slots__ = ("check", "kind", "object_id", "elapsed", "duration")
    CHECK_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    ELAPSED_FIELD_NUMBER: _ClassVar[int]
    DURATION_FIELD_NUMBER: _ClassVar[int]
    check: _check_pb2.Check
    kind: TimerKind
    object_id: str
    elapsed: float
    duration: float
    def __init__(self, check: _Optional[_Union[_check_pb2.Check, str]] = ..., kind: _Optional[_Union[TimerKind, str]] = ..., object_id: _Optional[str] = ..., elapsed: _Optional[float] = ..., duration: _Optional[float] = ...) -> None: ...

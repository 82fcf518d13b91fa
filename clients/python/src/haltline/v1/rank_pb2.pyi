from haltline.v1 import config_pb2 as _config_pb2
from haltline.v1 import frame_pb2 as _frame_pb2
from haltline.v1 import score_pb2 as _score_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Candidates(_message.Message):
    __slots__ = ("count", "poses", "points", "yaw", "velocity", "time_from_start")
    COUNT_FIELD_NUMBER: _ClassVar[int]
    POSES_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    YAW_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    TIME_FROM_START_FIELD_NUMBER: _ClassVar[int]
    count: int
    poses: int
    points: bytes
    yaw: bytes
    velocity: bytes
    time_from_start: bytes
    def __init__(self, count: _Optional[int] = ..., poses: _Optional[int] = ..., points: _Optional[bytes] = ..., yaw: _Optional[bytes] = ..., velocity: _Optional[bytes] = ..., time_from_start: _Optional[bytes] = ...) -> None: ...

class RankRequest(_message.Message):
    __slots__ = ("frame", "candidates", "monitor_id", "config", "map_id", "figures", "score_only")
    FRAME_FIELD_NUMBER: _ClassVar[int]
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    FIGURES_FIELD_NUMBER: _ClassVar[int]
    SCORE_ONLY_FIELD_NUMBER: _ClassVar[int]
    frame: _frame_pb2.Frame
    candidates: Candidates
    monitor_id: str
    config: _config_pb2.Config
    map_id: str
    figures: _score_pb2.Figures
    score_only: bool
    def __init__(self, frame: _Optional[_Union[_frame_pb2.Frame, _Mapping]] = ..., candidates: _Optional[_Union[Candidates, _Mapping]] = ..., monitor_id: _Optional[str] = ..., config: _Optional[_Union[_config_pb2.Config, _Mapping]] = ..., map_id: _Optional[str] = ..., figures: _Optional[_Union[_score_pb2.Figures, _Mapping]] = ..., score_only: bool = ...) -> None: ...

class RankResponse(_message.Message):
    __slots__ = ("contact_time", "velocity_limit", "safe", "action", "reason", "object", "object_ids", "errors", "score")
    class ErrorsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: str
        def __init__(self, key: _Optional[int] = ..., value: _Optional[str] = ...) -> None: ...
    class ScoreEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: bytes
        def __init__(self, key: _Optional[str] = ..., value: _Optional[bytes] = ...) -> None: ...
    CONTACT_TIME_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_LIMIT_FIELD_NUMBER: _ClassVar[int]
    SAFE_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    OBJECT_IDS_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    contact_time: bytes
    velocity_limit: bytes
    safe: bytes
    action: bytes
    reason: bytes
    object: bytes
    object_ids: _containers.RepeatedScalarFieldContainer[str]
    errors: _containers.ScalarMap[int, str]
    score: _containers.ScalarMap[str, bytes]
    def __init__(self, contact_time: _Optional[bytes] = ..., velocity_limit: _Optional[bytes] = ..., safe: _Optional[bytes] = ..., action: _Optional[bytes] = ..., reason: _Optional[bytes] = ..., object: _Optional[bytes] = ..., object_ids: _Optional[_Iterable[str]] = ..., errors: _Optional[_Mapping[int, str]] = ..., score: _Optional[_Mapping[str, bytes]] = ...) -> None: ...

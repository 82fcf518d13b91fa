from haltline.v1 import check_pb2 as _check_pb2
from haltline.v1 import evidence_pb2 as _evidence_pb2
from haltline.v1 import frame_pb2 as _frame_pb2
from haltline.v1 import geometry_pb2 as _geometry_pb2
from haltline.v1 import score_pb2 as _score_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WarningKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WARNING_KIND_UNSPECIFIED: _ClassVar[WarningKind]
    WARNING_KIND_ZERO_SIZE: _ClassVar[WarningKind]
    WARNING_KIND_DETACHED_PATH: _ClassVar[WarningKind]
    WARNING_KIND_DEGREES: _ClassVar[WarningKind]
    WARNING_KIND_MIRRORED: _ClassVar[WarningKind]
    WARNING_KIND_KILOMETRES_AN_HOUR: _ClassVar[WarningKind]
    WARNING_KIND_MILLISECONDS: _ClassVar[WarningKind]
    WARNING_KIND_WRONG_FRAME: _ClassVar[WarningKind]
    WARNING_KIND_EGO_AMONG_OBJECTS: _ClassVar[WarningKind]
    WARNING_KIND_FAR_FROM_MAP: _ClassVar[WarningKind]
    WARNING_KIND_UNKNOWN_SIGNAL: _ClassVar[WarningKind]
    WARNING_KIND_UNUSED_PROFILE: _ClassVar[WarningKind]
WARNING_KIND_UNSPECIFIED: WarningKind
WARNING_KIND_ZERO_SIZE: WarningKind
WARNING_KIND_DETACHED_PATH: WarningKind
WARNING_KIND_DEGREES: WarningKind
WARNING_KIND_MIRRORED: WarningKind
WARNING_KIND_KILOMETRES_AN_HOUR: WarningKind
WARNING_KIND_MILLISECONDS: WarningKind
WARNING_KIND_WRONG_FRAME: WarningKind
WARNING_KIND_EGO_AMONG_OBJECTS: WarningKind
WARNING_KIND_FAR_FROM_MAP: WarningKind
WARNING_KIND_UNKNOWN_SIGNAL: WarningKind
WARNING_KIND_UNUSED_PROFILE: WarningKind

class Decision(_message.Message):
    __slots__ = ("time", "action", "safe", "velocity_limit", "findings", "error", "revised_trajectory", "evidence", "snapshot", "warnings", "score")
    TIME_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    SAFE_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_LIMIT_FIELD_NUMBER: _ClassVar[int]
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    REVISED_TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    EVIDENCE_FIELD_NUMBER: _ClassVar[int]
    SNAPSHOT_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    time: float
    action: _check_pb2.Action
    safe: bool
    velocity_limit: float
    findings: _containers.RepeatedCompositeFieldContainer[Finding]
    error: str
    revised_trajectory: _frame_pb2.Trajectory
    evidence: _evidence_pb2.Evidence
    snapshot: bytes
    warnings: _containers.RepeatedCompositeFieldContainer[Warning]
    score: _score_pb2.Score
    def __init__(self, time: _Optional[float] = ..., action: _Optional[_Union[_check_pb2.Action, str]] = ..., safe: bool = ..., velocity_limit: _Optional[float] = ..., findings: _Optional[_Iterable[_Union[Finding, _Mapping]]] = ..., error: _Optional[str] = ..., revised_trajectory: _Optional[_Union[_frame_pb2.Trajectory, _Mapping]] = ..., evidence: _Optional[_Union[_evidence_pb2.Evidence, _Mapping]] = ..., snapshot: _Optional[bytes] = ..., warnings: _Optional[_Iterable[_Union[Warning, _Mapping]]] = ..., score: _Optional[_Union[_score_pb2.Score, _Mapping]] = ...) -> None: ...

class Warning(_message.Message):
    __slots__ = ("kind", "field", "message")
    KIND_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    kind: WarningKind
    field: str
    message: str
    def __init__(self, kind: _Optional[_Union[WarningKind, str]] = ..., field: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

class Finding(_message.Message):
    __slots__ = ("check", "reason", "action", "distance", "pose", "velocity", "object_id", "lanelet_id", "conflict_time", "held", "cannot_stop_in_time", "message", "released")
    CHECK_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    POSE_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    LANELET_ID_FIELD_NUMBER: _ClassVar[int]
    CONFLICT_TIME_FIELD_NUMBER: _ClassVar[int]
    HELD_FIELD_NUMBER: _ClassVar[int]
    CANNOT_STOP_IN_TIME_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    RELEASED_FIELD_NUMBER: _ClassVar[int]
    check: _check_pb2.Check
    reason: _check_pb2.Reason
    action: _check_pb2.Action
    distance: float
    pose: _geometry_pb2.Pose
    velocity: float
    object_id: str
    lanelet_id: str
    conflict_time: float
    held: bool
    cannot_stop_in_time: bool
    message: str
    released: bool
    def __init__(self, check: _Optional[_Union[_check_pb2.Check, str]] = ..., reason: _Optional[_Union[_check_pb2.Reason, str]] = ..., action: _Optional[_Union[_check_pb2.Action, str]] = ..., distance: _Optional[float] = ..., pose: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., velocity: _Optional[float] = ..., object_id: _Optional[str] = ..., lanelet_id: _Optional[str] = ..., conflict_time: _Optional[float] = ..., held: bool = ..., cannot_stop_in_time: bool = ..., message: _Optional[str] = ..., released: bool = ...) -> None: ...

class Extras(_message.Message):
    __slots__ = ("revised_trajectory", "evidence", "snapshot", "score", "figures")
    REVISED_TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    EVIDENCE_FIELD_NUMBER: _ClassVar[int]
    SNAPSHOT_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    FIGURES_FIELD_NUMBER: _ClassVar[int]
    revised_trajectory: bool
    evidence: bool
    snapshot: bool
    score: bool
    figures: _score_pb2.Figures
    def __init__(self, revised_trajectory: bool = ..., evidence: bool = ..., snapshot: bool = ..., score: bool = ..., figures: _Optional[_Union[_score_pb2.Figures, _Mapping]] = ...) -> None: ...

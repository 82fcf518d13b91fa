from haltline.v1 import decision_pb2 as _decision_pb2
from haltline.v1 import frame_pb2 as _frame_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FleetMember(_message.Message):
    __slots__ = ("monitor_id", "trajectory", "ego", "object_id", "rss_profile", "reset")
    MONITOR_ID_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    EGO_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    RSS_PROFILE_FIELD_NUMBER: _ClassVar[int]
    RESET_FIELD_NUMBER: _ClassVar[int]
    monitor_id: str
    trajectory: _frame_pb2.Trajectory
    ego: _frame_pb2.Ego
    object_id: str
    rss_profile: str
    reset: bool
    def __init__(self, monitor_id: _Optional[str] = ..., trajectory: _Optional[_Union[_frame_pb2.Trajectory, _Mapping]] = ..., ego: _Optional[_Union[_frame_pb2.Ego, _Mapping]] = ..., object_id: _Optional[str] = ..., rss_profile: _Optional[str] = ..., reset: bool = ...) -> None: ...

class CheckFleetRequest(_message.Message):
    __slots__ = ("frame", "members", "extras", "call_id")
    FRAME_FIELD_NUMBER: _ClassVar[int]
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    CALL_ID_FIELD_NUMBER: _ClassVar[int]
    frame: _frame_pb2.Frame
    members: _containers.RepeatedCompositeFieldContainer[FleetMember]
    extras: _decision_pb2.Extras
    call_id: int
    def __init__(self, frame: _Optional[_Union[_frame_pb2.Frame, _Mapping]] = ..., members: _Optional[_Iterable[_Union[FleetMember, _Mapping]]] = ..., extras: _Optional[_Union[_decision_pb2.Extras, _Mapping]] = ..., call_id: _Optional[int] = ...) -> None: ...

class CheckFleetResponse(_message.Message):
    __slots__ = ("decisions", "missing_monitors")
    DECISIONS_FIELD_NUMBER: _ClassVar[int]
    MISSING_MONITORS_FIELD_NUMBER: _ClassVar[int]
    decisions: _containers.RepeatedCompositeFieldContainer[_decision_pb2.Decision]
    missing_monitors: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, decisions: _Optional[_Iterable[_Union[_decision_pb2.Decision, _Mapping]]] = ..., missing_monitors: _Optional[_Iterable[int]] = ...) -> None: ...

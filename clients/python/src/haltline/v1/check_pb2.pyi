from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor

class Action(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ACTION_UNSPECIFIED: _ClassVar[Action]
    ACTION_PROCEED: _ClassVar[Action]
    ACTION_SLOWDOWN: _ClassVar[Action]
    ACTION_STOP: _ClassVar[Action]

class Check(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CHECK_UNSPECIFIED: _ClassVar[Check]
    CHECK_INPUT: _ClassVar[Check]
    CHECK_RSS: _ClassVar[Check]
    CHECK_STATIC_COLLISION: _ClassVar[Check]
    CHECK_DYNAMIC_OBSTACLE_STOP: _ClassVar[Check]
    CHECK_OUT_OF_LANE: _ClassVar[Check]
    CHECK_RESPONSE: _ClassVar[Check]
    CHECK_PREDICTION: _ClassVar[Check]
    CHECK_RULES: _ClassVar[Check]

class Reason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    REASON_UNSPECIFIED: _ClassVar[Reason]
    REASON_NO_TRAJECTORY: _ClassVar[Reason]
    REASON_OFF_TRAJECTORY: _ClassVar[Reason]
    REASON_STALE_TRAJECTORY: _ClassVar[Reason]
    REASON_STALE_OBJECTS: _ClassVar[Reason]
    REASON_TOO_CLOSE_AHEAD: _ClassVar[Reason]
    REASON_TOO_CLOSE_BEHIND: _ClassVar[Reason]
    REASON_COLLISION: _ClassVar[Reason]
    REASON_TRACK_BOUND: _ClassVar[Reason]
    REASON_OCCUPIED_CELL: _ClassVar[Reason]
    REASON_OFF_ROAD: _ClassVar[Reason]
    REASON_IMMEDIATE_PATH: _ClassVar[Reason]
    REASON_LANE_OVERLAP: _ClassVar[Reason]
    REASON_GIVE_WAY: _ClassVar[Reason]
    REASON_KEEP_CLEAR: _ClassVar[Reason]
    REASON_CLOSE_PASS: _ClassVar[Reason]
    REASON_BRAKING_DISTANCE: _ClassVar[Reason]
    REASON_UNAVOIDABLE_CONTACT: _ClassVar[Reason]
    REASON_RED_LIGHT: _ClassVar[Reason]
    REASON_WRONG_WAY: _ClassVar[Reason]
    REASON_SPEED_LIMIT: _ClassVar[Reason]
    REASON_TOO_FAST_FOR_BEND: _ClassVar[Reason]
    REASON_TOO_TIGHT: _ClassVar[Reason]
    REASON_NO_SAFE_END: _ClassVar[Reason]
ACTION_UNSPECIFIED: Action
ACTION_PROCEED: Action
ACTION_SLOWDOWN: Action
ACTION_STOP: Action
CHECK_UNSPECIFIED: Check
CHECK_INPUT: Check
CHECK_RSS: Check
CHECK_STATIC_COLLISION: Check
CHECK_DYNAMIC_OBSTACLE_STOP: Check
CHECK_OUT_OF_LANE: Check
CHECK_RESPONSE: Check
CHECK_PREDICTION: Check
CHECK_RULES: Check
REASON_UNSPECIFIED: Reason
REASON_NO_TRAJECTORY: Reason
REASON_OFF_TRAJECTORY: Reason
REASON_STALE_TRAJECTORY: Reason
REASON_STALE_OBJECTS: Reason
REASON_TOO_CLOSE_AHEAD: Reason
REASON_TOO_CLOSE_BEHIND: Reason
REASON_COLLISION: Reason
REASON_TRACK_BOUND: Reason
REASON_OCCUPIED_CELL: Reason
REASON_OFF_ROAD: Reason
REASON_IMMEDIATE_PATH: Reason
REASON_LANE_OVERLAP: Reason
REASON_GIVE_WAY: Reason
REASON_KEEP_CLEAR: Reason
REASON_CLOSE_PASS: Reason
REASON_BRAKING_DISTANCE: Reason
REASON_UNAVOIDABLE_CONTACT: Reason
REASON_RED_LIGHT: Reason
REASON_WRONG_WAY: Reason
REASON_SPEED_LIMIT: Reason
REASON_TOO_FAST_FOR_BEND: Reason
REASON_TOO_TIGHT: Reason
REASON_NO_SAFE_END: Reason

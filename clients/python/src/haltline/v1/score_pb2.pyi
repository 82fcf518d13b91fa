from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class Score(_message.Message):
    __slots__ = ("contact_time", "contact_object_id", "impact_speed", "at_fault", "clearance", "clearance_time", "clearance_object_id", "time_margin", "required_deceleration", "rss_margin", "edge_clearance", "progress", "peak_acceleration", "peak_deceleration", "peak_lateral_acceleration", "peak_jerk", "peak_curvature", "wrong_way_distance", "runs_red_light")
    CONTACT_TIME_FIELD_NUMBER: _ClassVar[int]
    CONTACT_OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    IMPACT_SPEED_FIELD_NUMBER: _ClassVar[int]
    AT_FAULT_FIELD_NUMBER: _ClassVar[int]
    CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    CLEARANCE_TIME_FIELD_NUMBER: _ClassVar[int]
    CLEARANCE_OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_MARGIN_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    RSS_MARGIN_FIELD_NUMBER: _ClassVar[int]
    EDGE_CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    PEAK_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    PEAK_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    PEAK_LATERAL_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    PEAK_JERK_FIELD_NUMBER: _ClassVar[int]
    PEAK_CURVATURE_FIELD_NUMBER: _ClassVar[int]
    WRONG_WAY_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    RUNS_RED_LIGHT_FIELD_NUMBER: _ClassVar[int]
    contact_time: float
    contact_object_id: str
    impact_speed: float
    at_fault: bool
    clearance: float
    clearance_time: float
    clearance_object_id: str
    time_margin: float
    required_deceleration: float
    rss_margin: float
    edge_clearance: float
    progress: float
    peak_acceleration: float
    peak_deceleration: float
    peak_lateral_acceleration: float
    peak_jerk: float
    peak_curvature: float
    wrong_way_distance: float
    runs_red_light: bool
    def __init__(self, contact_time: _Optional[float] = ..., contact_object_id: _Optional[str] = ..., impact_speed: _Optional[float] = ..., at_fault: bool = ..., clearance: _Optional[float] = ..., clearance_time: _Optional[float] = ..., clearance_object_id: _Optional[str] = ..., time_margin: _Optional[float] = ..., required_deceleration: _Optional[float] = ..., rss_margin: _Optional[float] = ..., edge_clearance: _Optional[float] = ..., progress: _Optional[float] = ..., peak_acceleration: _Optional[float] = ..., peak_deceleration: _Optional[float] = ..., peak_lateral_acceleration: _Optional[float] = ..., peak_jerk: _Optional[float] = ..., peak_curvature: _Optional[float] = ..., wrong_way_distance: _Optional[float] = ..., runs_red_light: bool = ...) -> None: ...

class Figures(_message.Message):
    __slots__ = ("contact", "clearance", "time_margin", "required_deceleration", "rss_margin", "edge_clearance", "progress", "peaks", "wrong_way_distance", "runs_red_light")
    CONTACT_FIELD_NUMBER: _ClassVar[int]
    CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    TIME_MARGIN_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    RSS_MARGIN_FIELD_NUMBER: _ClassVar[int]
    EDGE_CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    PEAKS_FIELD_NUMBER: _ClassVar[int]
    WRONG_WAY_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    RUNS_RED_LIGHT_FIELD_NUMBER: _ClassVar[int]
    contact: bool
    clearance: bool
    time_margin: bool
    required_deceleration: bool
    rss_margin: bool
    edge_clearance: bool
    progress: bool
    peaks: bool
    wrong_way_distance: bool
    runs_red_light: bool
    def __init__(self, contact: bool = ..., clearance: bool = ..., time_margin: bool = ..., required_deceleration: bool = ..., rss_margin: bool = ..., edge_clearance: bool = ..., progress: bool = ..., peaks: bool = ..., wrong_way_distance: bool = ..., runs_red_light: bool = ...) -> None: ...

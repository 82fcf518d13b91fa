from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Config(_message.Message):
    __slots__ = ("vehicle", "input", "rss", "static_collision", "dynamic_obstacle_stop", "out_of_lane", "response", "prediction", "rules")
    VEHICLE_FIELD_NUMBER: _ClassVar[int]
    INPUT_FIELD_NUMBER: _ClassVar[int]
    RSS_FIELD_NUMBER: _ClassVar[int]
    STATIC_COLLISION_FIELD_NUMBER: _ClassVar[int]
    DYNAMIC_OBSTACLE_STOP_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_LANE_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    PREDICTION_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    vehicle: VehicleConfig
    input: InputConfig
    rss: RssConfig
    static_collision: StaticCollisionConfig
    dynamic_obstacle_stop: DynamicObstacleStopConfig
    out_of_lane: OutOfLaneConfig
    response: ResponseConfig
    prediction: PredictionConfig
    rules: RulesConfig
    def __init__(self, vehicle: _Optional[_Union[VehicleConfig, _Mapping]] = ..., input: _Optional[_Union[InputConfig, _Mapping]] = ..., rss: _Optional[_Union[RssConfig, _Mapping]] = ..., static_collision: _Optional[_Union[StaticCollisionConfig, _Mapping]] = ..., dynamic_obstacle_stop: _Optional[_Union[DynamicObstacleStopConfig, _Mapping]] = ..., out_of_lane: _Optional[_Union[OutOfLaneConfig, _Mapping]] = ..., response: _Optional[_Union[ResponseConfig, _Mapping]] = ..., prediction: _Optional[_Union[PredictionConfig, _Mapping]] = ..., rules: _Optional[_Union[RulesConfig, _Mapping]] = ...) -> None: ...

class RulesConfig(_message.Message):
    __slots__ = ("red_light", "max_wrong_way_distance", "speed_limits", "safe_end_state")
    RED_LIGHT_FIELD_NUMBER: _ClassVar[int]
    MAX_WRONG_WAY_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    SPEED_LIMITS_FIELD_NUMBER: _ClassVar[int]
    SAFE_END_STATE_FIELD_NUMBER: _ClassVar[int]
    red_light: bool
    max_wrong_way_distance: float
    speed_limits: bool
    safe_end_state: bool
    def __init__(self, red_light: bool = ..., max_wrong_way_distance: _Optional[float] = ..., speed_limits: bool = ..., safe_end_state: bool = ...) -> None: ...

class ResponseConfig(_message.Message):
    __slots__ = ("enabled", "time_horizon", "early_margin", "late_margin", "lateral_margin", "longitudinal_margin", "pedestrian_margin", "passing_velocity", "keep_junctions_clear")
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    TIME_HORIZON_FIELD_NUMBER: _ClassVar[int]
    EARLY_MARGIN_FIELD_NUMBER: _ClassVar[int]
    LATE_MARGIN_FIELD_NUMBER: _ClassVar[int]
    LATERAL_MARGIN_FIELD_NUMBER: _ClassVar[int]
    LONGITUDINAL_MARGIN_FIELD_NUMBER: _ClassVar[int]
    PEDESTRIAN_MARGIN_FIELD_NUMBER: _ClassVar[int]
    PASSING_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    KEEP_JUNCTIONS_CLEAR_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    time_horizon: float
    early_margin: float
    late_margin: float
    lateral_margin: float
    longitudinal_margin: float
    pedestrian_margin: float
    passing_velocity: float
    keep_junctions_clear: bool
    def __init__(self, enabled: bool = ..., time_horizon: _Optional[float] = ..., early_margin: _Optional[float] = ..., late_margin: _Optional[float] = ..., lateral_margin: _Optional[float] = ..., longitudinal_margin: _Optional[float] = ..., pedestrian_margin: _Optional[float] = ..., passing_velocity: _Optional[float] = ..., keep_junctions_clear: bool = ...) -> None: ...

class PredictionConfig(_message.Message):
    __slots__ = ("enabled", "time_horizon", "missing_object_duration")
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    TIME_HORIZON_FIELD_NUMBER: _ClassVar[int]
    MISSING_OBJECT_DURATION_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    time_horizon: float
    missing_object_duration: float
    def __init__(self, enabled: bool = ..., time_horizon: _Optional[float] = ..., missing_object_duration: _Optional[float] = ...) -> None: ...

class VehicleConfig(_message.Message):
    __slots__ = ("front", "rear", "width", "lateral_offset", "comfortable_deceleration", "max_deceleration", "max_jerk", "catch_up_acceleration", "max_lateral_acceleration", "min_turning_radius")
    FRONT_FIELD_NUMBER: _ClassVar[int]
    REAR_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    LATERAL_OFFSET_FIELD_NUMBER: _ClassVar[int]
    COMFORTABLE_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_JERK_FIELD_NUMBER: _ClassVar[int]
    CATCH_UP_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_LATERAL_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    MIN_TURNING_RADIUS_FIELD_NUMBER: _ClassVar[int]
    front: float
    rear: float
    width: float
    lateral_offset: float
    comfortable_deceleration: float
    max_deceleration: float
    max_jerk: float
    catch_up_acceleration: float
    max_lateral_acceleration: float
    min_turning_radius: float
    def __init__(self, front: _Optional[float] = ..., rear: _Optional[float] = ..., width: _Optional[float] = ..., lateral_offset: _Optional[float] = ..., comfortable_deceleration: _Optional[float] = ..., max_deceleration: _Optional[float] = ..., max_jerk: _Optional[float] = ..., catch_up_acceleration: _Optional[float] = ..., max_lateral_acceleration: _Optional[float] = ..., min_turning_radius: _Optional[float] = ...) -> None: ...

class InputConfig(_message.Message):
    __slots__ = ("max_ego_deviation", "max_trajectory_age", "max_objects_age", "derive_path_yaw", "extrapolate")
    MAX_EGO_DEVIATION_FIELD_NUMBER: _ClassVar[int]
    MAX_TRAJECTORY_AGE_FIELD_NUMBER: _ClassVar[int]
    MAX_OBJECTS_AGE_FIELD_NUMBER: _ClassVar[int]
    DERIVE_PATH_YAW_FIELD_NUMBER: _ClassVar[int]
    EXTRAPOLATE_FIELD_NUMBER: _ClassVar[int]
    max_ego_deviation: float
    max_trajectory_age: float
    max_objects_age: float
    derive_path_yaw: bool
    extrapolate: bool
    def __init__(self, max_ego_deviation: _Optional[float] = ..., max_trajectory_age: _Optional[float] = ..., max_objects_age: _Optional[float] = ..., derive_path_yaw: bool = ..., extrapolate: bool = ...) -> None: ...

class RssConfig(_message.Message):
    __slots__ = ("enabled", "time_horizon", "time_resolution", "predicted_path_min_confidence", "yaw_difference_threshold", "hysteresis_factor", "min_duration", "profiles")
    class ProfilesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: RssProfile
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[RssProfile, _Mapping]] = ...) -> None: ...
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    TIME_HORIZON_FIELD_NUMBER: _ClassVar[int]
    TIME_RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_PATH_MIN_CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    YAW_DIFFERENCE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    HYSTERESIS_FACTOR_FIELD_NUMBER: _ClassVar[int]
    MIN_DURATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    time_horizon: float
    time_resolution: float
    predicted_path_min_confidence: float
    yaw_difference_threshold: float
    hysteresis_factor: float
    min_duration: float
    profiles: _containers.MessageMap[str, RssProfile]
    def __init__(self, enabled: bool = ..., time_horizon: _Optional[float] = ..., time_resolution: _Optional[float] = ..., predicted_path_min_confidence: _Optional[float] = ..., yaw_difference_threshold: _Optional[float] = ..., hysteresis_factor: _Optional[float] = ..., min_duration: _Optional[float] = ..., profiles: _Optional[_Mapping[str, RssProfile]] = ...) -> None: ...

class RssProfile(_message.Message):
    __slots__ = ("expected_front_deceleration", "expected_rear_deceleration", "rear_vehicle_reaction_time", "rear_vehicle_safety_time_margin", "lateral_distance_max_threshold", "longitudinal_distance_min_threshold", "longitudinal_velocity_delta_time", "extended_polygon_policy", "yaw_difference_threshold", "hysteresis_factor", "rear_vehicle_response_acceleration")
    EXPECTED_FRONT_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    EXPECTED_REAR_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    REAR_VEHICLE_REACTION_TIME_FIELD_NUMBER: _ClassVar[int]
    REAR_VEHICLE_SAFETY_TIME_MARGIN_FIELD_NUMBER: _ClassVar[int]
    LATERAL_DISTANCE_MAX_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    LONGITUDINAL_DISTANCE_MIN_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    LONGITUDINAL_VELOCITY_DELTA_TIME_FIELD_NUMBER: _ClassVar[int]
    EXTENDED_POLYGON_POLICY_FIELD_NUMBER: _ClassVar[int]
    YAW_DIFFERENCE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    HYSTERESIS_FACTOR_FIELD_NUMBER: _ClassVar[int]
    REAR_VEHICLE_RESPONSE_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    expected_front_deceleration: float
    expected_rear_deceleration: float
    rear_vehicle_reaction_time: float
    rear_vehicle_safety_time_margin: float
    lateral_distance_max_threshold: float
    longitudinal_distance_min_threshold: float
    longitudinal_velocity_delta_time: float
    extended_polygon_policy: str
    yaw_difference_threshold: float
    hysteresis_factor: float
    rear_vehicle_response_acceleration: float
    def __init__(self, expected_front_deceleration: _Optional[float] = ..., expected_rear_deceleration: _Optional[float] = ..., rear_vehicle_reaction_time: _Optional[float] = ..., rear_vehicle_safety_time_margin: _Optional[float] = ..., lateral_distance_max_threshold: _Optional[float] = ..., longitudinal_distance_min_threshold: _Optional[float] = ..., longitudinal_velocity_delta_time: _Optional[float] = ..., extended_polygon_policy: _Optional[str] = ..., yaw_difference_threshold: _Optional[float] = ..., hysteresis_factor: _Optional[float] = ..., rear_vehicle_response_acceleration: _Optional[float] = ...) -> None: ...

class StaticCollisionConfig(_message.Message):
    __slots__ = ("enabled", "margin", "stop_distance_buffer", "unknown_is_occupied", "road_overhang")
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    MARGIN_FIELD_NUMBER: _ClassVar[int]
    STOP_DISTANCE_BUFFER_FIELD_NUMBER: _ClassVar[int]
    UNKNOWN_IS_OCCUPIED_FIELD_NUMBER: _ClassVar[int]
    ROAD_OVERHANG_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    margin: float
    stop_distance_buffer: float
    unknown_is_occupied: bool
    road_overhang: float
    def __init__(self, enabled: bool = ..., margin: _Optional[float] = ..., stop_distance_buffer: _Optional[float] = ..., unknown_is_occupied: bool = ..., road_overhang: _Optional[float] = ...) -> None: ...

class DynamicObstacleStopConfig(_message.Message):
    __slots__ = ("enabled", "extra_object_width", "minimum_object_velocity", "stop_distance_buffer", "time_horizon", "hysteresis", "add_stop_duration_buffer", "remove_stop_duration_buffer", "minimum_object_distance_from_ego_trajectory", "ignore_unavoidable_collisions", "minimum_heading_difference")
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    EXTRA_OBJECT_WIDTH_FIELD_NUMBER: _ClassVar[int]
    MINIMUM_OBJECT_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    STOP_DISTANCE_BUFFER_FIELD_NUMBER: _ClassVar[int]
    TIME_HORIZON_FIELD_NUMBER: _ClassVar[int]
    HYSTERESIS_FIELD_NUMBER: _ClassVar[int]
    ADD_STOP_DURATION_BUFFER_FIELD_NUMBER: _ClassVar[int]
    REMOVE_STOP_DURATION_BUFFER_FIELD_NUMBER: _ClassVar[int]
    MINIMUM_OBJECT_DISTANCE_FROM_EGO_TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    IGNORE_UNAVOIDABLE_COLLISIONS_FIELD_NUMBER: _ClassVar[int]
    MINIMUM_HEADING_DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    extra_object_width: float
    minimum_object_velocity: float
    stop_distance_buffer: float
    time_horizon: float
    hysteresis: float
    add_stop_duration_buffer: float
    remove_stop_duration_buffer: float
    minimum_object_distance_from_ego_trajectory: float
    ignore_unavoidable_collisions: bool
    minimum_heading_difference: float
    def __init__(self, enabled: bool = ..., extra_object_width: _Optional[float] = ..., minimum_object_velocity: _Optional[float] = ..., stop_distance_buffer: _Optional[float] = ..., time_horizon: _Optional[float] = ..., hysteresis: _Optional[float] = ..., add_stop_duration_buffer: _Optional[float] = ..., remove_stop_duration_buffer: _Optional[float] = ..., minimum_object_distance_from_ego_trajectory: _Optional[float] = ..., ignore_unavoidable_collisions: bool = ..., minimum_heading_difference: _Optional[float] = ...) -> None: ...

class OutOfLaneConfig(_message.Message):
    __slots__ = ("enabled", "mode", "skip_if_already_overlapping", "max_arc_length", "threshold", "ttc", "intervals", "objects", "action", "ego")
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    SKIP_IF_ALREADY_OVERLAPPING_FIELD_NUMBER: _ClassVar[int]
    MAX_ARC_LENGTH_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    TTC_FIELD_NUMBER: _ClassVar[int]
    INTERVALS_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    EGO_FIELD_NUMBER: _ClassVar[int]
    enabled: bool
    mode: str
    skip_if_already_overlapping: bool
    max_arc_length: float
    threshold: OutOfLaneThreshold
    ttc: OutOfLaneTtc
    intervals: OutOfLaneIntervals
    objects: OutOfLaneObjects
    action: OutOfLaneAction
    ego: OutOfLaneEgo
    def __init__(self, enabled: bool = ..., mode: _Optional[str] = ..., skip_if_already_overlapping: bool = ..., max_arc_length: _Optional[float] = ..., threshold: _Optional[_Union[OutOfLaneThreshold, _Mapping]] = ..., ttc: _Optional[_Union[OutOfLaneTtc, _Mapping]] = ..., intervals: _Optional[_Union[OutOfLaneIntervals, _Mapping]] = ..., objects: _Optional[_Union[OutOfLaneObjects, _Mapping]] = ..., action: _Optional[_Union[OutOfLaneAction, _Mapping]] = ..., ego: _Optional[_Union[OutOfLaneEgo, _Mapping]] = ...) -> None: ...

class OutOfLaneThreshold(_message.Message):
    __slots__ = ("time_threshold",)
    TIME_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    time_threshold: float
    def __init__(self, time_threshold: _Optional[float] = ...) -> None: ...

class OutOfLaneTtc(_message.Message):
    __slots__ = ("threshold", "release_threshold")
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    RELEASE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    threshold: float
    release_threshold: float
    def __init__(self, threshold: _Optional[float] = ..., release_threshold: _Optional[float] = ...) -> None: ...

class OutOfLaneIntervals(_message.Message):
    __slots__ = ("ego_time_buffer", "objects_time_buffer")
    EGO_TIME_BUFFER_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_TIME_BUFFER_FIELD_NUMBER: _ClassVar[int]
    ego_time_buffer: float
    objects_time_buffer: float
    def __init__(self, ego_time_buffer: _Optional[float] = ..., objects_time_buffer: _Optional[float] = ...) -> None: ...

class OutOfLaneObjects(_message.Message):
    __slots__ = ("minimum_velocity", "predicted_path_min_confidence", "ignore_behind_ego", "cut_predicted_paths_beyond_red_lights", "extra_width", "validate_predicted_paths_on_lanelets")
    MINIMUM_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_PATH_MIN_CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    IGNORE_BEHIND_EGO_FIELD_NUMBER: _ClassVar[int]
    CUT_PREDICTED_PATHS_BEYOND_RED_LIGHTS_FIELD_NUMBER: _ClassVar[int]
    EXTRA_WIDTH_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_PREDICTED_PATHS_ON_LANELETS_FIELD_NUMBER: _ClassVar[int]
    minimum_velocity: float
    predicted_path_min_confidence: float
    ignore_behind_ego: bool
    cut_predicted_paths_beyond_red_lights: bool
    extra_width: float
    validate_predicted_paths_on_lanelets: bool
    def __init__(self, minimum_velocity: _Optional[float] = ..., predicted_path_min_confidence: _Optional[float] = ..., ignore_behind_ego: bool = ..., cut_predicted_paths_beyond_red_lights: bool = ..., extra_width: _Optional[float] = ..., validate_predicted_paths_on_lanelets: bool = ...) -> None: ...

class OutOfLaneAction(_message.Message):
    __slots__ = ("precision", "longitudinal_distance_buffer", "lateral_distance_buffer", "min_duration", "slowdown", "stop", "min_on_duration", "update_distance_th", "use_map_stop_lines")
    PRECISION_FIELD_NUMBER: _ClassVar[int]
    LONGITUDINAL_DISTANCE_BUFFER_FIELD_NUMBER: _ClassVar[int]
    LATERAL_DISTANCE_BUFFER_FIELD_NUMBER: _ClassVar[int]
    MIN_DURATION_FIELD_NUMBER: _ClassVar[int]
    SLOWDOWN_FIELD_NUMBER: _ClassVar[int]
    STOP_FIELD_NUMBER: _ClassVar[int]
    MIN_ON_DURATION_FIELD_NUMBER: _ClassVar[int]
    UPDATE_DISTANCE_TH_FIELD_NUMBER: _ClassVar[int]
    USE_MAP_STOP_LINES_FIELD_NUMBER: _ClassVar[int]
    precision: float
    longitudinal_distance_buffer: float
    lateral_distance_buffer: float
    min_duration: float
    slowdown: OutOfLaneSlowdown
    stop: OutOfLaneStop
    min_on_duration: float
    update_distance_th: float
    use_map_stop_lines: bool
    def __init__(self, precision: _Optional[float] = ..., longitudinal_distance_buffer: _Optional[float] = ..., lateral_distance_buffer: _Optional[float] = ..., min_duration: _Optional[float] = ..., slowdown: _Optional[_Union[OutOfLaneSlowdown, _Mapping]] = ..., stop: _Optional[_Union[OutOfLaneStop, _Mapping]] = ..., min_on_duration: _Optional[float] = ..., update_distance_th: _Optional[float] = ..., use_map_stop_lines: bool = ...) -> None: ...

class OutOfLaneSlowdown(_message.Message):
    __slots__ = ("distance_threshold", "velocity")
    DISTANCE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    distance_threshold: float
    velocity: float
    def __init__(self, distance_threshold: _Optional[float] = ..., velocity: _Optional[float] = ...) -> None: ...

class OutOfLaneStop(_message.Message):
    __slots__ = ("distance_threshold",)
    DISTANCE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    distance_threshold: float
    def __init__(self, distance_threshold: _Optional[float] = ...) -> None: ...

class OutOfLaneEgo(_message.Message):
    __slots__ = ("extra_front_offset", "extra_rear_offset", "extra_left_offset", "extra_right_offset")
    EXTRA_FRONT_OFFSET_FIELD_NUMBER: _ClassVar[int]
    EXTRA_REAR_OFFSET_FIELD_NUMBER: _ClassVar[int]
    EXTRA_LEFT_OFFSET_FIELD_NUMBER: _ClassVar[int]
    EXTRA_RIGHT_OFFSET_FIELD_NUMBER: _ClassVar[int]
    extra_front_offset: float
    extra_rear_offset: float
    extra_left_offset: float
    extra_right_offset: float
    def __init__(self, extra_front_offset: _Optional[float] = ..., extra_rear_offset: _Optional[float] = ..., extra_left_offset: _Optional[float] = ..., extra_right_offset: _Optional[float] = ...) -> None: ...

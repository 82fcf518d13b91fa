//! Each check's parameters, with their defaults and ranges. A disabled check's are validated too.

use std::f64::consts::FRAC_PI_4;

use super::reader::{DISTANCE, DURATION, HORIZON, MARGIN, Reader, SHARE, SPEED};
use crate::{
    checks::{dynamic_obstacle_stop, out_of_lane, out_of_lane::Mode, rss, static_collision},
    geometry::Extent,
    proto,
    wire::InputError,
};

type Enabled<Params> = Result<Option<Params>, InputError>;

pub(super) fn rss(reader: &mut Reader, config: &mut proto::RssConfig, extrapolate: bool) -> Enabled<rss::Params> {
    let mut read = reader.section("rss");
    let params = rss::Params {
        time_horizon: read.number("time_horizon", &mut config.time_horizon, 8.0, HORIZON)?,
        time_resolution: read.number("time_resolution", &mut config.time_resolution, 0.1, 0.001..=600.0)?,
        min_confidence: read.number(
            "predicted_path_min_confidence",
            &mut config.predicted_path_min_confidence,
            0.1,
            SHARE,
        )?,
        yaw_threshold_cosine: read.cosine(
            "yaw_difference_threshold",
            &mut config.yaw_difference_threshold,
            FRAC_PI_4,
        )?,
        hysteresis_factor: read.number("hysteresis_factor", &mut config.hysteresis_factor, 1.2, 0.1..=100.0)?,
        min_duration: read.number("min_duration", &mut config.min_duration, 0.5, DURATION)?,
        extrapolate,
    };
    Ok(read.flag("enabled", &mut config.enabled, true).then_some(params))
}

pub(super) fn static_collision(
    reader: &mut Reader,
    config: &mut proto::StaticCollisionConfig,
) -> Enabled<static_collision::Params> {
    let mut read = reader.section("static_collision");
    let params = static_collision::Params {
        margin: read.number("margin", &mut config.margin, 0.0, MARGIN)?,
        stop_distance_buffer: read.length("stop_distance_buffer", &mut config.stop_distance_buffer, 0.5, DISTANCE)?,
        unknown_is_occupied: read.flag("unknown_is_occupied", &mut config.unknown_is_occupied, true),
        road_overhang: read.length("road_overhang", &mut config.road_overhang, 0.5, MARGIN)?,
    };
    Ok(read.flag("enabled", &mut config.enabled, true).then_some(params))
}

pub(super) fn dynamic_obstacle_stop(
    reader: &mut Reader,
    config: &mut proto::DynamicObstacleStopConfig,
) -> Enabled<dynamic_obstacle_stop::Params> {
    let mut read = reader.section("dynamic_obstacle_stop");
    let lateral = &mut config.minimum_object_distance_from_ego_trajectory;
    let params = dynamic_obstacle_stop::Params {
        extra_object_width: read.length("extra_object_width", &mut config.extra_object_width, 1.0, MARGIN)?,
        minimum_object_velocity: read.paced(
            "minimum_object_velocity",
            &mut config.minimum_object_velocity,
            0.5,
            SPEED,
        )?,
        stop_distance_buffer: read.length("stop_distance_buffer", &mut config.stop_distance_buffer, 0.5, DISTANCE)?,
        time_horizon: read.number("time_horizon", &mut config.time_horizon, 5.0, HORIZON)?,
        hysteresis: read.length("hysteresis", &mut config.hysteresis, 1.0, MARGIN)?,
        add_duration: read.number("add_stop_duration_buffer", &mut config.add_stop_duration_buffer, 0.5, DURATION)?,
        remove_duration: read.number(
            "remove_stop_duration_buffer",
            &mut config.remove_stop_duration_buffer,
            1.0,
            DURATION,
        )?,
        minimum_distance_from_trajectory: read.length(
            "minimum_object_distance_from_ego_trajectory",
            lateral,
            1.0,
            DISTANCE,
        )?,
        ignore_unavoidable_collisions: read.flag(
            "ignore_unavoidable_collisions",
            &mut config.ignore_unavoidable_collisions,
            true,
        ),
        opposed_cosine: read.cosine(
            "minimum_heading_difference",
            &mut config.minimum_heading_difference,
            3.0 * FRAC_PI_4,
        )?,
    };
    Ok(read.flag("enabled", &mut config.enabled, true).then_some(params))
}

pub(super) fn out_of_lane(reader: &mut Reader, config: &mut proto::OutOfLaneConfig) -> Enabled<out_of_lane::Params> {
    let mode = mode(reader, config)?;
    let mut read = reader.section("out_of_lane");
    let (objects, ego) = (config.objects.get_or_insert_default(), config.ego.get_or_insert_default());
    let action = config.action.get_or_insert_default();
    let (slowdown, stop) = (action.slowdown.get_or_insert_default(), action.stop.get_or_insert_default());
    let (confidence, cut) =
        (&mut objects.predicted_path_min_confidence, &mut objects.cut_predicted_paths_beyond_red_lights);
    let params = out_of_lane::Params {
        mode,
        release_threshold: read.number(
            "ttc.release_threshold",
            &mut config.ttc.get_or_insert_default().release_threshold,
            0.0,
            DURATION,
        )?,
        extra_object_width: read.number("objects.extra_width", &mut objects.extra_width, 0.0, MARGIN)?,
        paths_must_follow_lanelets: read.flag(
            "objects.validate_predicted_paths_on_lanelets",
            &mut objects.validate_predicted_paths_on_lanelets,
            false,
        ),
        min_on_duration: read.number("action.min_on_duration", &mut action.min_on_duration, 0.0, DURATION)?,
        update_distance: read.number("action.update_distance_th", &mut action.update_distance_th, 1e6, DISTANCE)?,
        use_map_stop_lines: read.flag("action.use_map_stop_lines", &mut action.use_map_stop_lines, false),
        skip_if_already_overlapping: read.flag(
            "skip_if_already_overlapping",
            &mut config.skip_if_already_overlapping,
            false,
        ),
        max_arc_length: read.number("max_arc_length", &mut config.max_arc_length, 100.0, DISTANCE)?,
        extra_offsets: Extent {
            front: read.number("ego.extra_front_offset", &mut ego.extra_front_offset, 0.0, MARGIN)?,
            rear: read.number("ego.extra_rear_offset", &mut ego.extra_rear_offset, 0.0, MARGIN)?,
            left: read.number("ego.extra_left_offset", &mut ego.extra_left_offset, 0.0, MARGIN)?,
            right: read.number("ego.extra_right_offset", &mut ego.extra_right_offset, 0.0, MARGIN)?,
        },
        minimum_object_velocity: read.paced("objects.minimum_velocity", &mut objects.minimum_velocity, 0.5, SPEED)?,
        min_confidence: read.number("objects.predicted_path_min_confidence", confidence, 0.1, SHARE)?,
        ignore_behind_ego: read.flag("objects.ignore_behind_ego", &mut objects.ignore_behind_ego, false),
        cut_at_red_lights: read.flag("objects.cut_predicted_paths_beyond_red_lights", cut, true),
        precision: read.number("action.precision", &mut action.precision, 0.1, 0.001..=100.0)?,
        buffers: Extent::ahead_and_aside(
            read.length("action.longitudinal_distance_buffer", &mut action.longitudinal_distance_buffer, 1.5, MARGIN)?,
            read.length("action.lateral_distance_buffer", &mut action.lateral_distance_buffer, 1.0, MARGIN)?,
        ),
        min_duration: read.number("action.min_duration", &mut action.min_duration, 1.0, DURATION)?,
        slowdown_distance: read.length(
            "action.slowdown.distance_threshold",
            &mut slowdown.distance_threshold,
            30.0,
            DISTANCE,
        )?,
        slowdown_velocity: read.paced("action.slowdown.velocity", &mut slowdown.velocity, 2.0, SPEED)?,
        stop_distance: read.length("action.stop.distance_threshold", &mut stop.distance_threshold, 15.0, DISTANCE)?,
    };
    Ok(read.flag("enabled", &mut config.enabled, true).then_some(params))
}

fn mode(reader: &mut Reader, config: &mut proto::OutOfLaneConfig) -> Result<Mode, InputError> {
    let mut read = reader.section("out_of_lane");
    let (threshold, ttc) = (config.threshold.get_or_insert_default(), config.ttc.get_or_insert_default());
    let intervals = config.intervals.get_or_insert_default();
    let buffers = read.number("intervals.ego_time_buffer", &mut intervals.ego_time_buffer, 0.5, DURATION)?
        + read.number("intervals.objects_time_buffer", &mut intervals.objects_time_buffer, 0.5, DURATION)?;
    let modes = [
        ("ttc", Mode::TimeToCollision(read.number("ttc.threshold", &mut ttc.threshold, 1.0, DURATION)?)),
        (
            "threshold",
            Mode::Threshold(read.number("threshold.time_threshold", &mut threshold.time_threshold, 5.0, DURATION)?),
        ),
        ("intervals", Mode::Intervals(buffers)),
    ];
    read.choice("mode", &mut config.mode, "ttc", &modes)
}

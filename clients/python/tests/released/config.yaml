# The ego's size and brakes.
vehicle:
  # From the reference point to the front bumper.
  front: 4.737  # m, default 3.79 (changed)
  # From the reference point to the rear bumper.
  rear: 1.375  # m, default 1.1 (changed)
  # The whole width.
  width: 2.37  # m, default 1.896 (changed)
  # The braking that velocity limits and revised trajectories assume.
  comfortable_deceleration: 2.5  # m/s², default 2.0 (changed)
  # The hardest braking, for the minimum stopping distance.
  max_deceleration: 5.0  # m/s², default 4.0 (changed)
  # How fast the braking builds up.
  max_jerk: 5.0  # m/s³, default 4.0 (changed)

# How frames are read.
input:
  # How far the ego may be from its trajectory.
  max_ego_deviation: 3.75  # m, default 3.0 (changed)
  # How long a kept trajectory stays fresh.
  max_trajectory_age: 2.5  # s, default 2.0 (changed)
  # How long kept objects stay fresh.
  max_objects_age: 0.625  # s, default 0.5 (changed)
  # Whether each predicted pose faces the next, whatever yaw was sent.
  derive_path_yaw: false  # default true (changed)
  # Whether RSS continues short paths, and trajectories too short to stop on.
  extrapolate: false  # default true (changed)

# Contact with objects, and the distance to keep from them.
rss:
  # Whether the check runs.
  enabled: false  # default true (changed)
  # How far ahead motions are compared.
  time_horizon: 10.0  # s, default 8.0 (changed)
  # The step between the moments at which distances are compared. Contact is continuous.
  time_resolution: 0.125  # s, default 0.1 (changed)
  # Less likely paths are ignored.
  predicted_path_min_confidence: 0.125  # default 0.1 (changed)
  # No distance is required between vehicles whose headings differ by more.
  yaw_difference_threshold: 0.982  # rad, default 0.7853981633974483 (changed)
  # Scales the required distances for an object that had a finding in the previous frame.
  hysteresis_factor: 1.5  # default 1.2 (changed)
  # How long a collision stop is held after it was last found.
  min_duration: 0.625  # s, default 0.5 (changed)
  # Profiles by name. A key that is not set falls back on the built-in profile of that name, and then on "default".
  profiles:
    default:
      # How hard the front vehicle may brake.
      expected_front_deceleration: 7.5  # m/s², default 6.0 (changed)
      # How hard the rear vehicle will brake.
      expected_rear_deceleration: 5.0  # m/s², default 4.0 (changed)
      # How long the rear vehicle takes to react.
      rear_vehicle_reaction_time: 0.625  # s, default 0.5 (changed)
      # Added to the reaction time.
      rear_vehicle_safety_time_margin: 0.375  # s, default 0.3 (changed)
      # The clearance to each side.
      lateral_distance_max_threshold: 0.375  # m, default 0.3 (changed)
      # The least gap, at any speed.
      longitudinal_distance_min_threshold: 2.5  # m, default 2.0 (changed)
      # Adds this long at the faster vehicle's speed to the least gap.
      longitudinal_velocity_delta_time: 0.25  # s, default 0.0 (changed)
      # How the ego is extended: "rectangle", or "along-path" (also "along_path").
      extended_polygon_policy: rectangle  # default along-path (changed)
    lane_change:
      expected_front_deceleration: 1.25  # m/s², default 1.0 (changed)
      expected_rear_deceleration: 1.25  # m/s², default 1.0 (changed)
      rear_vehicle_reaction_time: 2.5  # s, default 2.0 (changed)
      rear_vehicle_safety_time_margin: 1.25  # s, default 1.0 (changed)
      lateral_distance_max_threshold: 2.5  # m, default 2.0 (changed)
      longitudinal_distance_min_threshold: 3.75  # m, default 3.0 (changed)
      longitudinal_velocity_delta_time: 0.25  # s, default 0.0 (changed)
      extended_polygon_policy: along-path  # default rectangle (changed)
    lane_change_cancel:
      expected_front_deceleration: 1.25  # m/s², default 1.0 (changed)
      expected_rear_deceleration: 2.5  # m/s², default 2.0 (changed)
      rear_vehicle_reaction_time: 1.875  # s, default 1.5 (changed)
      rear_vehicle_safety_time_margin: 1.0  # s, default 0.8 (changed)
      lateral_distance_max_threshold: 1.25  # m, default 1.0 (changed)
      longitudinal_distance_min_threshold: 3.125  # m, default 2.5 (changed)
      longitudinal_velocity_delta_time: 0.25  # s, default 0.0 (changed)
      extended_polygon_policy: along-path  # default rectangle (changed)
    parked:
      expected_front_deceleration: 1.25  # m/s², default 1.0 (changed)
      expected_rear_deceleration: 2.5  # m/s², default 2.0 (changed)
      rear_vehicle_reaction_time: 1.25  # s, default 1.0 (changed)
      rear_vehicle_safety_time_margin: 1.0  # s, default 0.8 (changed)
      lateral_distance_max_threshold: 1.25  # m, default 1.0 (changed)
      longitudinal_distance_min_threshold: 3.75  # m, default 3.0 (changed)
      longitudinal_velocity_delta_time: 0.25  # s, default 0.0 (changed)
      extended_polygon_policy: along-path  # default rectangle (changed)
    wet:
      expected_front_deceleration: 7.5  # m/s², default 6.0 (changed)
      expected_rear_deceleration: 2.5  # m/s², default 4.0 (changed)
      rear_vehicle_reaction_time: 0.625  # s, default 0.5 (changed)
      rear_vehicle_safety_time_margin: 0.375  # s, default 0.3 (changed)
      lateral_distance_max_threshold: 0.375  # m, default 0.3 (changed)
      longitudinal_distance_min_threshold: 2.5  # m, default 2.0 (changed)
      longitudinal_velocity_delta_time: 0.25  # s, default 0.0 (changed)
      extended_polygon_policy: rectangle  # default along-path (changed)

# Leaving the drivable space.
static_collision:
  # Whether the check runs.
  enabled: false  # default true (changed)
  # Grows the footprint on every side.
  margin: 0.25  # m, default 0.0 (changed)
  # How far before the first hit to stop.
  stop_distance_buffer: 0.625  # m, default 0.5 (changed)
  # Whether unknown cells, and all outside the grid, count as occupied.
  unknown_is_occupied: false  # default true (changed)
  # How far the footprint may reach outside the lanelets.
  road_overhang: 0.625  # m, default 0.5 (changed)

# Driving into the strip ahead of an oncoming vehicle.
dynamic_obstacle_stop:
  # Whether the check runs.
  enabled: false  # default true (changed)
  # Added to the width of an object's immediate path.
  extra_object_width: 1.25  # m, default 1.0 (changed)
  # Slower objects are ignored.
  minimum_object_velocity: 0.625  # m/s, default 0.5 (changed)
  # The gap between the front bumper and the collision point.
  stop_distance_buffer: 0.625  # m, default 0.5 (changed)
  # The immediate path is what the object covers in this time.
  time_horizon: 6.25  # s, default 5.0 (changed)
  # Extra lateral reach while a stop is active.
  hysteresis: 1.25  # m, default 1.0 (changed)
  # How long a collision must last before it stops the ego.
  add_stop_duration_buffer: 0.625  # s, default 0.5 (changed)
  # How long a stop outlasts its collision.
  remove_stop_duration_buffer: 1.25  # s, default 1.0 (changed)
  # Objects with more lateral clearance than this are ignored.
  minimum_object_distance_from_ego_trajectory: 1.25  # m, default 1.0 (changed)
  # Whether to ignore an object that would hit the ego even at its earliest stop.
  ignore_unavoidable_collisions: false  # default true (changed)
  # Only headings that differ by more count as oncoming.
  minimum_heading_difference: 2.945  # rad, default 2.356194490192345 (changed)

# Swinging into another lane as something comes along it.
out_of_lane:
  # Whether the check runs.
  enabled: false  # default true (changed)
  # How a conflict is told: "ttc", "threshold" or "intervals".
  mode: intervals  # default ttc (changed)
  # Whether to find nothing while the ego already overlaps another lanelet.
  skip_if_already_overlapping: true  # default false (changed)
  # How far along the trajectory to look.
  max_arc_length: 125.0  # m, default 100.0 (changed)
  # For the mode "threshold".
  threshold:
    # An arrival before this time is a conflict.
    time_threshold: 6.25  # s, default 5.0 (changed)
  # For the mode "ttc".
  ttc:
    # A smaller gap in time is a conflict.
    threshold: 1.25  # s, default 1.0 (changed)
  # For the mode "intervals".
  intervals:
    # Widens the ego's interval at both ends.
    ego_time_buffer: 0.625  # s, default 0.5 (changed)
    # Widens an object's interval at both ends.
    objects_time_buffer: 0.625  # s, default 0.5 (changed)
  # Which objects and paths count.
  objects:
    # Slower objects are ignored.
    minimum_velocity: 0.625  # m/s, default 0.5 (changed)
    # Less likely paths are ignored.
    predicted_path_min_confidence: 0.125  # default 0.1 (changed)
    # Whether objects centred behind the ego's reference point are passed over.
    ignore_behind_ego: true  # default false (changed)
    # Whether a path ends at the stop line of a red signal.
    cut_predicted_paths_beyond_red_lights: false  # default true (changed)
  # What to do about a conflict.
  action:
    # The step of the search for a pose clear of other lanelets.
    precision: 0.125  # m, default 0.1 (changed)
    # Room to keep ahead of that pose, if possible.
    longitudinal_distance_buffer: 1.875  # m, default 1.5 (changed)
    # Room to keep on each side of that pose, if possible.
    lateral_distance_buffer: 1.25  # m, default 1.0 (changed)
    # How long a finding is held after anything was last found.
    min_duration: 1.25  # s, default 1.0 (changed)
    # When to slow down.
    slowdown:
      # A nearer conflict slows the ego down.
      distance_threshold: 37.5  # m, default 30.0 (changed)
      # The speed to slow down to.
      velocity: 2.5  # m/s, default 2.0 (changed)
    # When to stop.
    stop:
      # A nearer conflict stops the ego.
      distance_threshold: 18.75  # m, default 15.0 (changed)
  # Extra room around the ego's footprint.
  ego:
    # Added at the front.
    extra_front_offset: 0.25  # m, default 0.0 (changed)
    # Added at the rear.
    extra_rear_offset: 0.25  # m, default 0.0 (changed)
    # Added at the left.
    extra_left_offset: 0.25  # m, default 0.0 (changed)
    # Added at the right.
    extra_right_offset: 0.25  # m, default 0.0 (changed)

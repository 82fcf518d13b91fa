/**:
  ros__parameters:
    out_of_lane:
      mode: threshold
      action:
        min_off_duration: 2.5
        min_on_duration: 0.3
        debug: true
    lane_change:
      safety_check:
        cancel:
          rear_vehicle_reaction_time: 1.25

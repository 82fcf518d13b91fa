vehicle:
  width: 2.1
rss:
  enabled: false
  profiles:
    parked:
      extended_polygon_policy: along-path
out_of_lane:
  mode: intervals

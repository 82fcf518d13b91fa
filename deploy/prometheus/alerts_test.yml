# promtool test rules alerts_test.yml
# Each alert is quiet through ten healthy minutes, and fires in the ten bad ones that follow.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - series: 'up{job="haltline", instance="a"}'
        values: 1x10 0x10
      - series: 'up{job="haltline", instance="b"}'
        values: 1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineReplicaDown, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineReplicaDown
        exp_alerts:
          - exp_labels: {job: haltline, instance: a, severity: warning}
            exp_annotations: {summary: "a does not answer."}

  - interval: 1m
    input_series:
      - series: 'up{job="haltline", instance="a"}'
        values: 0x20
      - series: 'up{job="pods", instance="b"}'
        values: 1x10 0x10
      - series: 'haltline_build_info{job="pods", instance="b"}'
        values: 1x10 stale
      - series: 'up{job="pods", instance="another-program"}'
        values: 0x20
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineNoReplica, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineNoReplica
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No replica answers."}
      - eval_time: 20m
        alertname: HaltlineReplicaDown
        exp_alerts:
          - exp_labels: {job: haltline, instance: a, severity: warning}
            exp_annotations: {summary: "a does not answer."}
          - exp_labels: {job: pods, instance: b, severity: warning}
            exp_annotations: {summary: "b does not answer."}

  - interval: 1m
    input_series:
      - series: 'haltline_panics_total{instance="a"}'
        values: 0x14 1x6
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlinePanic, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlinePanic
        exp_alerts:
          - exp_labels: {instance: a, severity: critical}
            exp_annotations: {summary: "A frame caused a panic on a. This is a bug; the log has its place."}

  - interval: 1m
    input_series:
      - series: 'haltline_calls_total{instance="a", code="ResourceExhausted"}'
        values: 0x10 5+5x10
      - series: 'haltline_calls_total{instance="a", code="Ok"}'
        values: 0+50x20
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineShedding, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineShedding
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations: {summary: "a is refusing calls for lack of capacity."}

  - interval: 1m
    input_series:
      - series: 'haltline_frames_total'
        values: 0+1000x20
      - series: 'haltline_invalid_frames_total'
        values: 0+5x10 100+50x10
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineInvalidFrames, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineInvalidFrames
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Over 1% of frames are invalid, and each stops a vehicle."}

  - interval: 1m
    input_series:
      - series: 'haltline_frame_duration_seconds_bucket{instance="a", le="0.01"}'
        values: 0+1000x10 10900+900x10
      - series: 'haltline_frame_duration_seconds_bucket{instance="a", le="0.1"}'
        values: 0+1000x21
      - series: 'haltline_frame_duration_seconds_bucket{instance="a", le="+Inf"}'
        values: 0+1000x21
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineSlowFrames, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineSlowFrames
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations: {summary: "On a, over 1% of frames take more than 10 ms."}

  - interval: 1m
    input_series:
      - series: 'haltline_monitors{instance="a"}'
        values: 79x10 81x10
      - series: 'haltline_monitors_limit{instance="a"}'
        values: 100x20
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineMonitorsNearLimit, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineMonitorsNearLimit
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations: {summary: "a holds over 80% of its --max-monitors."}

  - interval: 1m
    input_series:
      - series: 'haltline_streams{instance="a"}'
        values: 79x10 81x10
      - series: 'haltline_streams_limit{instance="a"}'
        values: 100x20
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineStreamsNearLimit, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineStreamsNearLimit
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations: {summary: "a holds over 80% of its --max-streams."}

  - interval: 1m
    input_series:
      - series: 'haltline_memory_bytes{instance="a"}'
        values: 60x10 70x10
      - series: 'haltline_memory_limit_bytes{instance="a"}'
        values: 100x20
    alert_rule_test:
      - {eval_time: 10m, alertname: HaltlineMemoryNearLimit, exp_alerts: []}
      - eval_time: 20m
        alertname: HaltlineMemoryNearLimit
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations: {summary: "a uses over 65% of its --max-memory, and refuses new work at 75%."}

# A replica is known by its haltline_build_info, whatever its job is called.
groups:
  - name: haltline
    rules:
      - alert: HaltlineReplicaDown
        expr: up == 0 and on (job, instance) (last_over_time(haltline_build_info[1d]) or up{job="haltline"})
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: HaltlineNoReplica
        expr: absent(haltline_build_info)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No replica answers."

      - alert: HaltlinePanic
        expr: increase(haltline_panics_total[10m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "A frame caused a panic on {{ $labels.instance }}. This is a bug; the log has its place."

      - alert: HaltlineShedding
        expr: sum by (instance) (rate(haltline_calls_total{code="ResourceExhausted"}[5m])) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is refusing calls for lack of capacity."

      - alert: HaltlineInvalidFrames
        expr: sum(rate(haltline_invalid_frames_total[5m])) / sum(rate(haltline_frames_total[5m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of frames are invalid, and each stops a vehicle."

      - alert: HaltlineSlowFrames
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(haltline_frame_duration_seconds_bucket[5m]))) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "On {{ $labels.instance }}, over 1% of frames take more than 10 ms."

      - alert: HaltlineMonitorsNearLimit
        expr: haltline_monitors / haltline_monitors_limit > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds over 80% of its --max-monitors."

      - alert: HaltlineStreamsNearLimit
        expr: haltline_streams / haltline_streams_limit > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds over 80% of its --max-streams."

      - alert: HaltlineMemoryNearLimit
        expr: haltline_memory_bytes / haltline_memory_limit_bytes > 0.65
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} uses over 65% of its --max-memory, and refuses new work at 75%."

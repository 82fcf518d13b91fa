apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: haltline
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: haltline}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # Each replica that goes makes its clients reconnect and send their maps again.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}

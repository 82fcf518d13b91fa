apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: haltline
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: haltline}

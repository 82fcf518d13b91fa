apiVersion: apps/v1
kind: Deployment
metadata:
  name: haltline
  labels: {app.kubernetes.io/name: haltline}
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: haltline}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: haltline}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      # Otherwise a Service named haltline or haltline-something fills the environment with HALTLINE_* variables.
      enableServiceLinks: false
      # The shutdown delay, the shutdown timeout of 10 s, and some to spare.
      terminationGracePeriodSeconds: 20
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: haltline}
      containers:
        - name: haltline
          # Build the Dockerfile, push the image, and name it here.
          image: haltline:0.1.0
          env:
            - {name: HALTLINE_LOG_FORMAT, value: json}
            - {name: HALTLINE_THREADS, value: "2"}
            # Time for every node to stop sending new connections here.
            - {name: HALTLINE_SHUTDOWN_DELAY, value: "5"}
            # kubectl create secret generic haltline --from-literal=token="$(openssl rand -hex 32)"
            - name: HALTLINE_TOKEN
              valueFrom:
                secretKeyRef: {name: haltline, key: token}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          # Over HTTP, since the kubelet's gRPC probe cannot speak TLS. Nothing answers until the maps are indexed.
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 1
            failureThreshold: 120
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 5
          # No limit on CPU: throttling would stall every stream for tens of milliseconds.
          resources:
            requests: {cpu: "1", memory: 1Gi}
            # The server takes three quarters of this for its --max-memory.
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}

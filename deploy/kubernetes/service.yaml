# A Service balances connections, not calls, so all calls on one connection reach one replica.
apiVersion: v1
kind: Service
metadata:
  name: haltline
  labels: {app.kubernetes.io/name: haltline}
spec:
  selector: {app.kubernetes.io/name: haltline}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}

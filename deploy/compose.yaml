# Two replicas behind HAProxy, with Prometheus and Grafana: docker compose -f deploy/compose.yaml up --build
# Every port is published on this machine's loopback interface alone.
name: haltline

x-replica: &replica
  build: ..
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 6g
  stop_grace_period: 20s
  environment:
    HALTLINE_LOG_FORMAT: json
    # The proxy needs three failed checks, a second apart, to take a replica out.
    HALTLINE_SHUTDOWN_DELAY: "4"

services:
  # A further replica needs a line here, one in haproxy.cfg and one in prometheus/targets.yml.
  replica-1: *replica
  replica-2: *replica

  proxy:
    image: haproxy:2.8
    restart: unless-stopped
    depends_on:
      replica-1: {condition: service_healthy}
      replica-2: {condition: service_healthy}
    ports: ["127.0.0.1:50051:50051"]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  grafana:
    image: grafana/grafana:11.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/haltline.json
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

volumes:
  prometheus:

apiVersion: 1
providers:
  - name: haltline
    type: file
    options:
      path: /etc/grafana/dashboards

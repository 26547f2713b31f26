# Trapline's configuration under docker-compose.yml.
listen: ["0.0.0.0:1162"]
http: { listen: "0.0.0.0:8162", token: "${TRAPLINE_TOKEN}" }
data: /var/lib/trapline
redis: redis://redis:6379
communities: ["${TRAPLINE_COMMUNITY:-public}"]
channels:
  terminal: { type: terminal }
  mail: { type: email, url: "smtp://mail:1025", from: trapline@example.org, to: [noc@example.org] }

# Trapline's configuration under docker-compose.yml.
listen: ["0.0.0.0:1162"]
http: { listen: "${TRAPLINE_HTTP:-0.0.0.0:8162}", token: "${TRAPLINE_TOKEN}" }
data: /var/lib/trapline
redis: "redis://${TRAPLINE_REDIS:-redis:6379}"
communities: ["${TRAPLINE_COMMUNITY:-public}"]
channels:
  terminal: { type: terminal }
  mail: { type: email, url: "smtp://${TRAPLINE_SMTP:-mail:1025}", from: trapline@example.org, to: [noc@example.org] }

# Puts Trapline on the host's network, where it sees each device's own address. For Linux, and Compose 2.24 or later:
#   docker compose -f docker-compose.yml -f deploy/host-network.yml up
services:
  trapline:
    network_mode: host
    ports: !reset []
    environment:
      # The other services have no names on this network, and the console stays on loopback.
      TRAPLINE_HTTP: ${TRAPLINE_HTTP:-127.0.0.1:8162}
      TRAPLINE_REDIS: 127.0.0.1:16379
      TRAPLINE_SMTP: 127.0.0.1:11025

  redis:
    ports:
      - "127.0.0.1:16379:6379"

  mail:
    ports:
      - "127.0.0.1:11025:1025"

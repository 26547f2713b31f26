# Trapline with a persistent Redis and a mail catcher.
# Traps: UDP 1162. Console: http://127.0.0.1:8162, with the token below. Mail: http://127.0.0.1:8025.
services:
  trapline:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on: [redis, mail]
    environment:
      # The default is for a first look only; the console is published on this host's loopback alone.
      TRAPLINE_TOKEN: ${TRAPLINE_TOKEN:-change-me}
      TRAPLINE_COMMUNITY: ${TRAPLINE_COMMUNITY:-public}
    ports:
      - "1162:1162/udp"
      - "127.0.0.1:8162:8162"
    volumes:
      - ./deploy/trapline.compose.yaml:/etc/trapline/trapline.yaml:ro
      - trapline:/var/lib/trapline

  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes:
      - redis:/data

  mail:
    image: axllent/mailpit:v1.21
    restart: unless-stopped
    ports:
      - "127.0.0.1:8025:8025"

volumes:
  trapline:
  redis:

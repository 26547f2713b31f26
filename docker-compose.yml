# Trapline with a persistent Redis and a mail catcher.
#   echo "TRAPLINE_TOKEN=$(openssl rand -hex 16)" >> .env && docker compose up
# Traps: UDP 1162. Console: http://127.0.0.1:8162, with that token. Mail: http://127.0.0.1:8025.
# For real devices add deploy/host-network.yml, since a published port can hide the senders' addresses.
services:
  trapline:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on: [redis, mail]
    environment:
      TRAPLINE_TOKEN: ${TRAPLINE_TOKEN:?choose a token for the console and put it in .env}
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

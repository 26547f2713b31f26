FROM node:24-bookworm-slim AS build
WORKDIR /src
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
# For the private Redis, so that the image also works with no "redis" setting.
RUN apt-get update && apt-get install -y --no-install-recommends redis-server && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/trapline
COPY --from=build /src/package.json ./
COPY --from=build /src/node_modules node_modules
COPY --from=build /src/dist dist
COPY mibs mibs
COPY rules rules
COPY templates templates
COPY deploy/trapline.docker.yaml /etc/trapline/trapline.yaml
RUN ln -s /opt/trapline/dist/cli/main.js /usr/local/bin/trapline && install -d -o node -g node /var/lib/trapline
USER node
ENV TRAPLINE_CONFIG=/etc/trapline/trapline.yaml
VOLUME /var/lib/trapline
EXPOSE 1162/udp 8162
# With http.tls it is HTTPS, under a certificate that does not name loopback.
HEALTHCHECK CMD NODE_TLS_REJECT_UNAUTHORIZED=0 node -e "const ask = (scheme) => fetch(scheme + '://127.0.0.1:8162/readyz'); \
  ask('http').catch(() => ask('https')).then((r) => process.exit(r.ok ? 0 : 1))"
ENTRYPOINT ["trapline"]
CMD ["serve"]

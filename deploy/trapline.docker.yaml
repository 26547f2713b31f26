# The image's configuration. Mount your own over /etc/trapline/trapline.yaml.
listen: ["0.0.0.0:1162"]
http: { listen: "0.0.0.0:8162", token: "${TRAPLINE_TOKEN}" }
data: /var/lib/trapline
communities: ["${TRAPLINE_COMMUNITY:-public}"]

/** What `trapline init` writes, by path. It is valid as it stands, and so is each example once its `# ` is gone. */
export const STARTER_FILES: Record<string, string> = {
  'trapline.yaml': `# Trapline's configuration. Every key is optional, and paths are relative to this file.
# \${NAME} reads the environment, which keeps secrets out of here.
# After a change: \`trapline check --config trapline.yaml\`, then \`trapline reload --config trapline.yaml\`.

# Port 162 needs CAP_NET_BIND_SERVICE, which the systemd unit grants. To try things out, use 1162.
listen: ["0.0.0.0:162"]

# The console and the API. Any address but loopback needs a token or users.
# Add a person with \`trapline password NAME --role operator\`. Commands such as reload then need the token.
http:
  # token: "\${TRAPLINE_TOKEN}"
  # url: https://trapline.example.org
  listen: 127.0.0.1:8162

# Alerts, history and caches. Back this folder up. Under the systemd unit, it must be /var/lib/trapline.
data: ./data
# history: { keep: 400d }

# Who may send: v1 and v2c communities, and SNMPv3 users.
communities: ["\${TRAPLINE_COMMUNITY:-public}"]
# users:
#   - name: noc
#     auth: { protocol: sha256, passphrase: "\${SNMP_AUTH}" }
#     priv: { protocol: aes128, passphrase: "\${SNMP_PRIV}" }

# These add to what ships. Drop the vendor's MIB files, as they are, into ./mibs.
mibs: [./mibs]
rules: [./rules]
templates: [./templates]

# Your devices' names, addresses and sites. A spreadsheet, or an export from NetBox or LibreNMS, will do.
devices: ./devices.csv

# With read access to those devices, Trapline names their ports, learns the cables and notices a dead device.
# poll: { community: "\${READ_COMMUNITY}" }

# Where messages go. Try one with \`trapline channel test NAME\`.
channels:
  terminal: { type: terminal }
  # ops: { type: slack, url: "\${SLACK_URL}" }
  # mail: { type: email, url: "smtp://mail.example.org:25", from: trapline@example.org, to: [noc@example.org] }
  # pager: { type: pagerduty, routingKey: "\${PAGERDUTY_KEY}", pageBy: incident }

# With no routes, every alert goes to every channel. The first match wins unless it says continue.
# routes:
#   - { minSeverity: major, to: [mail], continue: true }
#   - { to: [ops], groupBy: [rule, site] }

# Fetched each minute, so that another service can tell you when Trapline is down.
# heartbeat: { url: "\${HEARTBEAT_URL}" }
`,
  'devices.csv': 'address,name,parent,site\n192.0.2.1,core-1,,hq\n192.0.2.11,access-1,core-1,hq\n',
  'rules/local.yaml': `# Your own rules, with their tests: \`trapline test --config trapline.yaml\`.
# A rule with the id of a shipped one changes that one; \`trapline rules list\` shows them all.
rules:
  - id: lab-restarts
    raise: { trap: [coldStart, warmStart], where: { device: [198.51.100.0/24] } }
    drop: true

tests:
  - name: a restart in the lab is no news
    steps:
      - { trap: coldStart, from: 198.51.100.7, firing: [] }
`,
};

export const STARTER_FOLDERS = ['mibs', 'rules', 'templates'];

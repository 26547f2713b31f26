rules:
  - id: firewall-event
    raise: panCommonEventLog
    key: [panCommonEventDescr]
    severity: [{ where: { panCommonEventDescr: { matches: '(?i)\bcritical\b' } }, is: major }, warning]
    summary: "Firewall {{device.name}}: {{panCommonEventDescr}}"
    expire: 15m

  - id: web-management-flooded
    raise: httpServerDoSAttackTrap
    severity: major
    summary: "The web interface of {{device.name}} is flooded with connections{{#if httpServerDoSAttackSrcIp}} from {{httpServerDoSAttackSrcIp}}{{/if}}"
    expire: 5m

tests:
  - name: each firewall event has its own alert
    steps:
      - { trap: panCommonEventLog, values: { panCommonEventDescr: commit done }, repeat: 3 }
      - {
          trap: panCommonEventLog,
          values: { panCommonEventDescr: "Critical: HA peer lost" },
          firing: [{ severity: warning, count: 3 }, { severity: major }],
        }

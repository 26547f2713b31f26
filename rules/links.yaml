rules:
  - id: link-down
    raise: linkDown
    clear: linkUp
    key: [ifIndex]
    verify: { read: ifOperStatus, clear: up }
    severity: major
    about: { kind: link }
    routine: port
    summary: '{{first interface "A link"}} on {{device.name}} is down{{#if (eq ifAdminStatus "down")}} (shut down){{/if}}'
    flap: { changes: 5, within: 5m }

  - id: lag-undeployed
    raise: fdryTrapLagUndeployed
    clear: fdryTrapLagDeployed
    key: [fdryLAGName]
    severity: minor
    about: { kind: port, interface: "{{fdryLAGName}}" }
    summary: "LAG {{fdryLAGName}} on {{device.name}} was taken out of service"

  - id: udld-one-way-link
    raise: udldStateChange
    clear: { trap: udldStateChange, where: { alaUdldCurrentState: [bidirectional, notapplicable] } }
    key: [{ ifIndex: alaUdldPortIfIndex }]
    severity: [{ where: { alaUdldCurrentState: shutdown }, is: major }, warning]
    about: { kind: port, ifIndex: "{{key.ifIndex}}" }
    summary: "ifIndex {{key.ifIndex}} on {{device.name}} may carry traffic one way only: UDLD state {{alaUdldCurrentState}}"

  - id: cfm-defect
    raise: dot1agCfmFaultAlarm
    clear: { trap: dot1agCfmFaultAlarm, where: { dot1agCfmMepHighestPrDefect: none } }
    key: [dot1agCfmMdIndex, dot1agCfmMaIndex, dot1agCfmMepIdentifier]
    severity: [{ where: { dot1agCfmMepHighestPrDefect: [defRDICCM, defMACstatus] }, is: minor }, major]
    summary: "MEP {{dot1agCfmMepIdentifier}} (domain {{dot1agCfmMdIndex}}, association {{dot1agCfmMaIndex}}) on {{device.name}} has defect {{dot1agCfmMepHighestPrDefect}}"
    expire: 30d

  - id: lldp-neighbors-changed
    raise: lldpRemTablesChange
    severity: info
    routine: true
    summary: "LLDP neighbours of {{device.name}} changed"
    expire: 1h

  - id: amap-neighbor-changed
    raise: aipAMAPStatusTrap
    key: [aipAMAPLastTrapPort]
    severity: [{ where: { aipAMAPLastTrapReason: remove }, is: warning }, info]
    routine: [{ where: { aipAMAPLastTrapReason: { ne: remove } }, is: true }]
    summary: "AMAP neighbour on port {{aipAMAPLastTrapPort}} of {{device.name}}: {{aipAMAPLastTrapReason}}"
    expire: 1h

inhibit:
  - {
      id: udld-explains-link,
      cause: { rule: udld-one-way-link, severity: major },
      effect: { rule: link-down },
      equal: [device, ifIndex],
      within: 30s,
    }

tests:
  - name: repeats make one alert, which linkUp resolves at once
    steps:
      - { trap: linkDown, values: { ifIndex: 3, ifName.3: Gi0/3, ifAlias.3: uplink }, repeat: 100 }
      - {
          at: 1m,
          firing:
            [
              {
                rule: link-down,
                key: { ifIndex: 3 },
                severity: major,
                count: 100,
                summary: "Gi0/3 (uplink) on * is down",
              },
            ],
          messages: 1,
        }
      - { trap: linkUp, values: { ifOperStatus.3: up }, firing: [] }
  - name: a linkDown that names no interface
    steps:
      - { trap: linkDown, firing: [{ rule: link-down, summary: "A link on * is down" }] }
      - { trap: linkUp, firing: [] }
  - name: two bounces are plain, the third is flapping until it has been quiet
    steps:
      - &down { trap: linkDown, values: { ifIndex: 3 } }
      - &up { trap: linkUp, values: { ifIndex: 3 } }
      - { <<: *down, firing: [{ flapping: false }] }
      - { <<: *up, firing: [] }
      - *down
      - { <<: *up, firing: [{ flapping: true }] }
      - { at: 6m, firing: [] }
  - name: a UDLD shutdown explains its own port only
    steps:
      - { trap: udldStateChange, values: { alaUdldPortIfIndex: 3, alaUdldCurrentState: shutdown } }
      - *down
      - trap: linkDown
        values: { ifIndex: 4 }
        firing:
          - { rule: udld-one-way-link }
          - { rule: link-down, key: { ifIndex: 3 }, suppressedBy: udld-one-way-link }
          - { rule: link-down, key: { ifIndex: 4 }, suppressedBy: none }

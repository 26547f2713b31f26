rules:
  - id: port-security-violation
    raise: lpsViolationTrap
    key: &port [lpsTrapSwitchSlice, lpsTrapSwitchPort]
    severity: minor
    about: { kind: port, slot: "{{lpsTrapSwitchSlice}}", port: "{{lpsTrapSwitchPort}}" }
    summary: "Port {{lpsTrapSwitchSlice}}/{{lpsTrapSwitchPort}} on {{device.name}} refused {{lpsTrapViolatingMac}}: {{lpsTrapViolationType}}"
    expire: 1h

  - id: port-security-learning-closed
    raise: lpsPortUpAfterLearningWindowExpiredTrap
    key: *port
    severity: [{ where: { lpsTrapSwitchPort: 0 }, is: info }, warning]
    routine: [{ where: { lpsTrapSwitchPort: 0 }, is: true }]
    summary: '{{#unless (eq lpsTrapSwitchPort "0")}}Port {{lpsTrapSwitchSlice}}/{{lpsTrapSwitchPort}} on {{/unless}}{{device.name}} learns no more secure addresses: the learning window is over'
    expire: 1h

  - id: port-security-learned
    raise: lpsLearnMac
    key: *port
    severity: info
    routine: true
    summary: "Secure port {{lpsTrapSwitchSlice}}/{{lpsTrapSwitchPort}} on {{device.name}} learned an address in VLAN {{lpsTrapSwitchVlan}}"
    expire: 15m

  - id: port-traffic-anomaly
    raise: alaNetSecPortTrapAnomaly
    key: [&interface { ifIndex: alaNetSecPortTrapInfoIfId }, alaNetSecPortTrapInfoAnomaly]
    severity: minor
    summary: "{{device.name}} sees {{alaNetSecPortTrapInfoAnomaly}} on ifIndex {{key.ifIndex}} (the port's role: {{alaNetSecPortTrapInfoType}})"
    expire: 1h

  - id: port-quarantined
    raise: alaNetSecPortTrapQuarantine
    key: [*interface]
    severity: major
    about: { kind: port, ifIndex: "{{key.ifIndex}}" }
    summary: "{{device.name}} put ifIndex {{key.ifIndex}} in quarantine"
    expire: 1h

inhibit:
  - {
      id: quarantine-explains-port,
      cause: { rule: port-quarantined },
      effect: { rule: [link-down, port-traffic-anomaly] },
      equal: [device, ifIndex],
      within: 30s,
    }

tests:
  - name: many refused addresses on a port make one alert
    steps:
      - {
          trap: lpsViolationTrap,
          values: { lpsTrapSwitchSlice: 1, lpsTrapSwitchPort: 7, lpsTrapViolatingMac: "00:00:5e:00:53:01" },
        }
      - trap: lpsViolationTrap
        values: { lpsTrapSwitchSlice: 1, lpsTrapSwitchPort: 7, lpsTrapViolatingMac: "00:00:5e:00:53:02" }
        firing: [{ rule: port-security-violation, count: 2, summary: "Port 1/7 * refused 00:00:5e:00:53:01*" }]

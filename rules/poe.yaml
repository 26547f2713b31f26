# RFC 3621 and Alcatel's draft of it share these names, and number the port states differently.
rules:
  - id: poe-port-off
    raise: pethPsePortOnOffNotification
    clear: { trap: pethPsePortOnOffNotification, where: { pethPsePortDetectionStatus: deliveringPower } }
    key: [pethPsePortGroupIndex, pethPsePortIndex]
    verify: { read: pethPsePortDetectionStatus, clear: deliveringPower }
    severity: [{ where: { pethPsePortDetectionStatus: [fault, otherFault, denyLowPriority] }, is: major }, warning]
    about: { kind: poe, slot: "{{pethPsePortGroupIndex}}", port: "{{pethPsePortIndex}}" }
    routine: [{ where: { pethPsePortDetectionStatus: [searching, disabled, test] }, is: port }]
    summary: '{{#if pethPsePortIndex}}PoE port {{pethPsePortGroupIndex}}/{{pethPsePortIndex}}{{else}}A PoE port{{/if}} on {{device.name}} delivers no power: {{first pethPsePortDetectionStatus "no state given"}}'
    flap: { changes: 5, within: 5m }

  - id: poe-port-current
    raise: pethPsePortPowerMaintenanceStatusNotification
    clear:
      - { trap: pethPsePortPowerMaintenanceStatusNotification, where: { pethPsePortPowerMaintenanceStatus: ok } }
      - { trap: pethPsePortOnOffNotification, where: { pethPsePortDetectionStatus: deliveringPower } }
    key: [pethPsePortGroupIndex, pethPsePortIndex]
    verify: { read: pethPsePortPowerMaintenanceStatus, clear: ok }
    severity: warning
    about: { kind: poe, slot: "{{pethPsePortGroupIndex}}", port: "{{pethPsePortIndex}}" }
    summary: "The device on PoE port {{pethPsePortGroupIndex}}/{{pethPsePortIndex}} of {{device.name}} draws power abnormally: {{pethPsePortPowerMaintenanceStatus}}"
    expire: 1d

  - id: poe-budget-high
    raise: pethMainPowerUsageOnNotification
    clear: pethMainPowerUsageOffNotification
    key: [pethMainPseGroupIndex]
    severity: minor
    about: { kind: poe-supply, slot: "{{pethMainPseGroupIndex}}" }
    summary: "PoE group {{pethMainPseGroupIndex}} on {{device.name}} is over its usage threshold, at {{raw pethMainPseConsumptionPower}} W"
    flap: { changes: 5, within: 5m }

  - id: poe-supply-mismatch
    raise: [pethPwrSupplyConflict, pethPwrSupplyNotSupported]
    key: [pethSourceSlot]
    severity: major
    about: { kind: poe-supply, slot: "{{pethSourceSlot}}" }
    summary: 'The PoE supply of slot {{pethSourceSlot}} on {{device.name}} is of {{#if (eq trap "pethPwrSupplyConflict")}}a conflicting{{else}}an unsupported{{/if}} type'
    expire: 1d

tests:
  - name: "RFC 3621: 4 is a fault, 3 is power"
    steps:
      - trap: 1.3.6.1.2.1.105.0.1
        values: { pethPsePortDetectionStatus.2.17: 4 }
        firing: [{ rule: poe-port-off, severity: major, summary: "PoE port 2/17 on *: fault" }]
      - { trap: 1.3.6.1.2.1.105.0.1, values: { pethPsePortDetectionStatus.2.17: 3 }, firing: [] }
  - name: "Alcatel: a port that goes off is seen, 8 is denied power, 4 is power"
    steps:
      - trap: &alcatel 1.3.6.1.4.1.6486.800.1.2.1.27.999.0.1
        values: { pethPsePortDetectionStatus.2.17: searching }
        firing: [{ rule: poe-port-off, severity: warning, key: { pethPsePortGroupIndex: 2, pethPsePortIndex: 17 } }]
      - {
          trap: *alcatel,
          values: { pethPsePortDetectionStatus.2.17: 8 },
          firing: [{ severity: major, summary: "*denyLowPriority" }],
        }
      - { trap: *alcatel, values: { pethPsePortDetectionStatus.2.17: 4 }, firing: [] }

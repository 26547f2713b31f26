under: [1.3.6.1.4.1.1916]

rules:
  - id: extreme-supply-failed
    raise: [extremePowerSupplyFail, extremePsuPowerStatus]
    clear: [extremePowerSupplyGood, { trap: extremePsuPowerStatus, where: { extremePowerSupplyStatus: presentOK } }]
    key: [{ supply: extremePowerSupplyNumber }]
    severity: major
    about: { kind: supply }
    summary: >-
      {{named "Power supply" key.supply}} on {{device.name}}
      {{#if (eq extremePowerSupplyStatus "notPresent")}}was removed{{else if (eq extremePowerSupplyStatus "presentPowerOff")}}has no input{{else}}has failed{{/if}}

  - id: extreme-fan-failed
    raise: extremeFanfailed
    clear: extremeFanOK
    key: [{ fan: extremeFanNumber }]
    severity: major
    about: &hardware { kind: hardware }
    summary: '{{named "Fan" key.fan}} on {{device.name}} has failed'

  # No trap reports that it has cooled down.
  - id: extreme-too-hot
    raise: [extremeOverheat, extremeStackMemberOverheat]
    key: [{ slot: extremeStackMemberSlotId }]
    severity: critical
    about: *hardware
    summary: '{{all "Switch " key.slot " of "}}{{device.name}} is too hot{{all ": " (raw extremeCurrentTemperature) " °C"}}'
    expire: 1h

  # A member of a stack is a slot, and reports in both traps.
  - id: extreme-slot-down
    raise: [extremeModuleStateChanged, extremeStackMemberStatusChanged]
    clear:
      - { trap: extremeModuleStateChanged, where: { extremeSlotModuleState: operational } }
      - { trap: extremeStackMemberStatusChanged, where: { extremeStackMemberOperStatus: up } }
    key: [{ slot: [extremeSlotNumber, extremeStackMemberSlotId] }]
    severity:
      - where: { extremeSlotModuleState: [testing, present, poweron, post, downloading, booting, initializing] }
        is: warning
      - major
    about: { kind: module, slot: "{{key.slot}}" }
    summary: '{{named "Slot" key.slot}} of {{device.name}} is not in service{{all ": " (words (first extremeSlotModuleState extremeStackMemberOperStatus))}}'

  - id: extreme-stack-port-down
    raise: extremeStackingPortStatusChanged
    clear: { trap: extremeStackingPortStatusChanged, where: { extremeStackingPortLinkStatus: up } }
    key: [{ ifIndex: [ifIndex, extremeStackingPortIfIndex] }]
    severity: minor
    about: { kind: link, ifIndex: "{{key.ifIndex}}" }
    summary: '{{named "Stack port" interface key.ifIndex}} on {{device.name}} is down'
    flap: &flap { changes: 5, within: 5m }

  - id: extreme-switchover
    raise: extremeMsmFailoverTrap
    severity: [{ where: { extremeMsmFailoverCause: admin }, is: warning }, major]
    summary: '{{device.name}} switched to its standby management module{{all ": " (words extremeMsmFailoverCause)}}'
    expire: 1h

  - id: extreme-mlag-peer-down
    raise: extremeMlagPeerDown
    clear: extremeMlagPeerUp
    key: [{ peer: extremeMlagPeerName }]
    severity: major
    about: { kind: session }
    summary: '{{device.name}} has lost its {{named "MLAG peer" key.peer}}'
    flap: *flap

  - id: extreme-ring-open
    raise: extremeEapsStateChange
    clear: { trap: extremeEapsStateChange, where: { extremeEapsState: [complete, linksup] } }
    key: [{ ring: extremeEapsName }]
    severity: [{ where: { extremeEapsState: [idle, init, preinit, precomplete, preforwarding] }, is: warning }, major]
    about: { kind: ring, ring: "{{key.ring}}" }
    summary: '{{named "EAPS ring" key.ring}} on {{device.name}} is not complete{{all ": " (words extremeEapsState)}}'
    flap: *flap

tests:
  - name: a supply's two traps are one alert
    steps:
      - { trap: extremePowerSupplyFail, values: { extremePowerSupplyNumber.2: 2 } }
      - { trap: extremePsuPowerStatus, values: { extremePowerSupplyStatus.2: presentNotOK } }
      - trap: extremePowerSupplyGood
        values: { extremePowerSupplyNumber.1: 1 }
        firing: [{ count: 2, summary: "Power supply 2 on * has failed" }]
      - { trap: extremePsuPowerStatus, values: { extremePowerSupplyStatus.2: presentOK }, firing: [] }
  - name: a member of a stack is lost until it is operational
    steps:
      - trap: extremeStackMemberStatusChanged
        values: { extremeStackMemberOperStatus.3: down }
        firing: [{ severity: major }]
      - trap: extremeModuleStateChanged
        values: { extremeSlotModuleState.3: booting }
        firing: [{ rule: extreme-slot-down }]
      - { trap: extremeModuleStateChanged, values: { extremeSlotModuleState.3: operational }, firing: [] }

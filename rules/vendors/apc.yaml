under: [1.3.6.1.4.1.318]

rules:
  - id: apc-on-battery
    raise: upsOnBattery
    clear: powerRestored
    severity: major
    about: &mains { kind: mains }
    summary: "UPS {{device.name}} runs on battery"
    flap: { changes: 5, within: 5m }

  - id: apc-battery-low
    raise: lowBattery
    clear: returnFromLowBattery
    severity: critical
    about: *mains
    summary: "The battery of UPS {{device.name}} is nearly empty"

  - id: apc-battery-discharged
    raise: upsDischarged
    clear: dischargeCleared
    severity: major
    about: *mains
    summary: "The battery of UPS {{device.name}} holds too little charge for another outage"

  - id: apc-on-battery-by-fault
    raise: upsOnBatteryDueToFault
    clear: upsOnBatteryDueToFaultCleared
    severity: critical
    about: *mains
    summary: "UPS {{device.name}} runs on battery because of a fault of its own"

  - id: apc-battery-worn
    raise: upsBatteryNeedsReplacement
    clear: upsBatteryReplaced
    severity: major
    about: &hardware { kind: hardware }
    summary: "The battery of UPS {{device.name}} needs replacing"

  - id: apc-battery-missing
    raise: noBatteries
    clear: noBatteriesCleared
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} has no battery connected"

  - id: apc-overload
    raise: upsOverload
    clear: upsOverloadCleared
    severity: critical
    about: *hardware
    summary: "UPS {{device.name}} is overloaded"

  - id: apc-on-bypass
    raise: [hardwareFailureBypass, softwareBypass, switchedBypass]
    clear: returnFromBypass
    severity: [{ trap: hardwareFailureBypass, is: critical }, minor]
    about: *hardware
    summary: 'UPS {{device.name}} is on bypass {{#if (eq trap "hardwareFailureBypass")}}after a fault{{else}}by request{{/if}}: its load is unprotected'

  - id: apc-output-off
    raise: [upsTurnedOff, upsSleeping]
    clear: [upsTurnedOn, upsWokeUp]
    severity: critical
    about: *mains
    summary: "UPS {{device.name}} has switched its load off"

  - id: apc-self-test-failed
    raise: upsDiagnosticsFailed
    clear: upsDiagnosticsPassed
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} failed its self-test"

  - id: apc-contact-lost
    raise: [communicationLost, onbatterycommunicationLost]
    clear: communicationEstablished
    severity: [{ trap: onbatterycommunicationLost, is: critical }, major]
    about: *hardware
    summary: 'The network card of {{device.name}} has lost contact with its UPS{{#if (eq trap "onbatterycommunicationLost")}}, which was on battery{{/if}}'

  - id: apc-condition
    raise: [upsCriticalCondition, upsWarningCondition]
    clear: [upsCriticalConditionCleared, upsWarningConditionCleared]
    key:
      - { level: { of: trap, matches: Critical|Warning } }
      - { condition: [mtrapargsInteger, mtrapargsString02, mtrapargsString] }
    severity: [{ trap: upsCriticalCondition, is: critical }, minor]
    about: *hardware
    summary: 'UPS {{device.name}} reports a fault{{all ": " (first mtrapargsString mtrapargsString02 (all "number " mtrapargsInteger))}}'

  # The sources are numbered 0 for A and 1 for B.
  - id: apc-transfer-source-lost
    raise: [atsLostRedundancy, atsSourceStatusFail]
    clear: [atsRedundancyRestored, atsSourceStatusOk]
    key: [{ unit: atsIdentSerialNumber }, { source: mtrapargsInteger }]
    severity: major
    about: *mains
    summary: >-
      Transfer switch {{device.name}} has lost
      {{#if (eq key.source "0")}}source A{{else if (eq key.source "1")}}source B{{else}}a source{{/if}}

tests:
  - name: an outage is one message, and so is its end
    steps:
      - { trap: PowerNet-MIB::upsOnBattery, repeat: 3, every: 10s }
      - { at: 2m, firing: [{ rule: apc-on-battery, severity: major, summary: "UPS * runs on battery" }], messages: 1 }
      - { trap: PowerNet-MIB::powerRestored, firing: [] }
      - { at: 20m, messages: 1 }
  - name: the return of the mains does not charge the battery
    steps:
      - { trap: PowerNet-MIB::upsOnBattery }
      - { trap: PowerNet-MIB::lowBattery }
      - { trap: PowerNet-MIB::powerRestored, firing: [{ rule: apc-battery-low, severity: critical }] }
  - name: source B's return does not end the loss of source A
    steps:
      - { trap: PowerNet-MIB::atsLostRedundancy, values: { mtrapargsInteger: 0 } }
      - trap: PowerNet-MIB::atsRedundancyRestored
        values: { mtrapargsInteger: 1 }
        firing: [{ summary: "* has lost source A" }]
      - { trap: PowerNet-MIB::atsSourceStatusOk, values: { mtrapargsInteger: 0 }, firing: [] }
  - name: a condition is ended by the recovery of its own number and level
    steps:
      - { trap: upsCriticalCondition, values: { mtrapargsInteger: 7, mtrapargsString02: Inverter fault } }
      - { trap: upsCriticalConditionCleared, values: { mtrapargsInteger: 8 } }
      - trap: upsWarningConditionCleared
        values: { mtrapargsInteger: 7 }
        firing: [{ severity: critical, summary: "*: Inverter fault" }]
      - { trap: upsCriticalConditionCleared, values: { mtrapargsInteger: 7 }, firing: [] }
  - name: the supplies that fail with the mains of their site are one incident
    devices:
      - { name: ups-1, address: 192.0.2.1, labels: { site: oslo } }
      - { name: core-1, address: 192.0.2.2, labels: { site: oslo } }
    steps:
      - { trap: ciscoEnvMonSuppStatusChangeNotif, from: core-1, values: { ciscoEnvMonSupplyState.2: shutdown } }
      - { trap: PowerNet-MIB::upsOnBattery, from: ups-1 }
      - { at: 1m, incidents: [{ summary: "*UPS ups-1 runs on battery*", alerts: 2 }], messages: 1 }

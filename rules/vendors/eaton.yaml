under: [1.3.6.1.4.1.534]

# Most alarms have a trap of their own and share one recovery, xupstdAlarmEntryRemoved. Its xupsAlarmDescr says which has
# ended: 1.3.6.1.4.1.534.1.7.3 is xupsOnBattery, and 4 is xupsLowBattery.
rules:
  - id: eaton-on-battery
    raise: xupstdOnBattery
    clear:
      - xupstdUtilityPowerRestored
      - { trap: xupstdAlarmEntryRemoved, where: { xupsAlarmDescr: 1.3.6.1.4.1.534.1.7.3 } }
    severity: major
    about: &mains { kind: mains }
    summary: "UPS {{device.name}} runs on battery"
    flap: { changes: 5, within: 5m }

  - id: eaton-battery-low
    raise: xupstdLowBattery
    clear:
      - xupstdReturnFromLowBattery
      - { trap: xupstdAlarmEntryRemoved, where: { xupsAlarmDescr: 1.3.6.1.4.1.534.1.7.4 } }
    severity: critical
    about: *mains
    summary: "The battery of UPS {{device.name}} is nearly empty"

  - id: eaton-on-bypass
    raise: xupstdOnBypass
    clear: [xupstdOnInverter, { trap: xupstdAlarmEntryRemoved, where: { xupsAlarmDescr: 1.3.6.1.4.1.534.1.7.11 } }]
    severity: major
    about: &hardware { kind: hardware }
    summary: "UPS {{device.name}} is on bypass: its load is unprotected"

  # The MIB does not promise the recovery for these alarms: hence the expiry.
  - id: eaton-power-alarm
    raise: [xupstdInputFailure, xupstdBatteryDischarged, xupstdShutdownImminent, xupstdOutputOff]
    clear: xupstdAlarmEntryRemoved
    key: &alarm [{ alarm: [xupsAlarmDescr, trap] }]
    severity: [{ trap: xupstdInputFailure, is: minor }, critical]
    about: *mains
    summary: >-
      UPS {{device.name}}
      {{#if (eq trap "xupstdInputFailure")}}has bad input power{{else if (eq trap "xupstdBatteryDischarged")}}has an empty battery
      {{~else if (eq trap "xupstdShutdownImminent")}}is about to shut down{{else}}has switched its load off{{/if}}
    expire: 30d

  - id: eaton-fault
    raise:
      - trap:
          - xupstdOutputOverload
          - xupstdInternalFailure
          - xupstdInverterFailure
          - xupstdAlarmBatteryBad
          - xupstdAlarmChargerFailed
      - trap:
          - xupstdAlarmFanFailure
          - xupstdAlarmFuseFailure
          - xupstdAlarmTempBad
          - xupstdModuleFailure
          - xupstdAlarmEntryAdded
    clear: xupstdAlarmEntryRemoved
    key: *alarm
    severity: [{ trap: [xupstdOutputOverload, xupstdInternalFailure, xupstdInverterFailure], is: critical }, major]
    about: *hardware
    summary: >-
      UPS {{device.name}}
      {{#if (eq trap "xupstdOutputOverload")}}is overloaded{{else if (eq trap "xupstdInverterFailure")}}has a failed inverter
      {{~else if (eq trap "xupstdAlarmBatteryBad")}}needs a new battery{{else if (eq trap "xupstdAlarmChargerFailed")}}has a failed charger
      {{~else if (eq trap "xupstdAlarmFanFailure")}}has a failed fan{{else if (eq trap "xupstdAlarmFuseFailure")}}has a blown fuse
      {{~else if (eq trap "xupstdAlarmTempBad")}}is too hot or too cold inside{{else if (eq trap "xupstdModuleFailure")}}has a failed module
      {{~else}}reports a fault{{all ": " (first xupsTrapMessage xupsAlarmDescr)}}{{/if}}
    expire: 30d

  - id: eaton-self-test-failed
    raise: xupstdDiagnosticTestFailed
    clear:
      - xupstdDiagnosticTestPassed
      - { trap: xupstdAlarmEntryRemoved, where: { xupsAlarmDescr: 1.3.6.1.4.1.534.1.7.25 } }
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} failed its self-test"

  - id: eaton-contact-lost
    raise: xupstdCommunicationsLost
    clear: [xupstdCommEstablished, { trap: xupstdAlarmEntryRemoved, where: { xupsAlarmDescr: 1.3.6.1.4.1.534.1.7.26 } }]
    severity: major
    about: *hardware
    summary: "The network card of {{device.name}} has lost contact with its UPS"

tests:
  - name: an outage ends with the mains
    steps:
      - { trap: xupstdOnBattery, firing: [{ rule: eaton-on-battery, severity: major }] }
      - { trap: xupstdUtilityPowerRestored, firing: [] }
  - name: the shared recovery ends only the alarm that it names
    steps:
      - { trap: xupstdOnBattery }
      - { trap: xupstdAlarmFanFailure, values: { xupsAlarmDescr.1: 1.3.6.1.4.1.534.1.7.33 } }
      - { trap: xupstdAlarmBatteryBad, values: { xupsAlarmDescr.2: 1.3.6.1.4.1.534.1.7.23 } }
      - trap: xupstdAlarmEntryRemoved
        values: { xupsAlarmDescr.1: 1.3.6.1.4.1.534.1.7.33 }
        firing: [{ rule: eaton-on-battery }, { summary: "UPS * needs a new battery" }]

under: [1.3.6.1.4.1.3808]

rules:
  - id: cyberpower-on-battery
    raise: upsOnBattery
    clear: powerRestored
    severity: major
    about: &mains { kind: mains }
    summary: "UPS {{device.name}} runs on battery"
    flap: { changes: 5, within: 5m }

  - id: cyberpower-battery-low
    raise: lowBattery
    clear: returnFromLowBattery
    severity: critical
    about: *mains
    summary: "The battery of UPS {{device.name}} is nearly empty"

  # Whatever its name says, this trap reports a measurement of the runtime.
  - id: cyberpower-calibration
    raise: upsDischarged
    clear: [returnFromDischarged, upsEstimationAbort]
    severity: warning
    summary: "UPS {{device.name}} is draining its battery to measure its runtime"
    expire: 1d

  - id: cyberpower-battery-worn
    raise: upsBatteryExpiration
    clear: upsBatteryReplacement
    severity: minor
    about: &hardware { kind: hardware }
    summary: "The battery of UPS {{device.name}} is past its life"

  - id: cyberpower-battery-missing
    raise: upsBatteryNotPresent
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} has no battery connected"
    expire: 1d

  - id: cyberpower-overload
    raise: upsOverload
    clear: returnFromOverLoad
    severity: critical
    about: *hardware
    summary: "UPS {{device.name}} is overloaded"

  - id: cyberpower-too-hot
    raise: upsOverTemp
    clear: returnFromOverTemp
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} is too hot"

  - id: cyberpower-on-bypass
    raise: upsEnterBypassMode
    clear: upsReturnFromBypassMode
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} is on bypass: its load is unprotected"

  - id: cyberpower-output-off
    raise: [upsTurnedOff, upsEmergencyPowerOff]
    clear: upsTurnedOn
    severity: critical
    about: *mains
    summary: 'UPS {{device.name}} has switched its load off{{#if (eq trap "upsEmergencyPowerOff")}} by its emergency switch{{/if}}'

  - id: cyberpower-self-test-failed
    raise: upsDiagnosticsFailed
    clear: upsDiagnosticsPassed
    severity: major
    about: *hardware
    summary: "UPS {{device.name}} failed its battery test"

  - id: cyberpower-hardware-fault
    raise: upsHardwareFault
    key: [{ fault: mtrapinfoString }]
    severity: major
    about: *hardware
    summary: 'UPS {{device.name}} has a hardware fault{{all ": " key.fault}}'
    expire: 1d

  - id: cyberpower-contact-lost
    raise: communicationLost
    clear: communicationEstablished
    severity: major
    about: *hardware
    summary: "The network card of {{device.name}} has lost contact with its UPS"

tests:
  - name: APC's traps of the same names are not CyberPower's
    steps:
      - { trap: CPS-MIB::upsOnBattery }
      - { trap: PowerNet-MIB::powerRestored, firing: [{ rule: cyberpower-on-battery, severity: major }] }
      - { trap: CPS-MIB::powerRestored, firing: [] }
  - name: a measurement of the runtime is no outage
    steps:
      - { trap: CPS-MIB::upsDischarged, firing: [{ severity: warning, summary: "* to measure its runtime" }] }
      - { trap: CPS-MIB::returnFromDischarged, firing: [] }

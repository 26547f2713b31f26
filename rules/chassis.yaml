rules:
  - id: chassis-fan-failed
    raise: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: fanFailed } }
    clear:
      - { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: fanOk } }
      - { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: fansOk }, anyKey: true }
    key: &part [physicalIndex, chassisTrapsObjectNumber]
    severity: major
    about: { kind: hardware }
    summary: "Fan {{chassisTrapsObjectNumber}} on {{device.name}} failed"

  - id: chassis-power-supply-failed
    raise: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: psNotOperational } }
    clear:
      - { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: psOperational } }
      - { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: psAllOperational }, anyKey: true }
    key: *part
    severity: major
    about: { kind: supply }
    summary: "Power supply {{chassisTrapsObjectNumber}} on {{device.name}} is out of service"

  - id: chassis-too-hot
    raise: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: [tempOverThreshold, tempOverDangerThreshold] } }
    clear: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: tempUnderThreshold } }
    key: *part
    severity: [{ where: { chassisTrapsAlertNumber: tempOverDangerThreshold }, is: critical }, major]
    about: { kind: hardware }
    summary: '{{device.name}} is {{#if (eq chassisTrapsAlertNumber "tempOverThreshold")}}too{{else}}dangerously{{/if}} hot at {{chassisTrapsObjectType}} {{chassisTrapsObjectNumber}}'

  - id: chassis-cmm-a-removed
    raise: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: cmmAUnPlugged } }
    clear: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: cmmAPlugged } }
    severity: major
    summary: "Management module A was pulled from {{device.name}}"

  - id: chassis-cmm-b-removed
    raise: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: cmmBUnPlugged } }
    clear: { trap: chassisTrapsAlert, where: { chassisTrapsAlertNumber: cmmBPlugged } }
    severity: major
    summary: "Management module B was pulled from {{device.name}}"

  # All that the rules above leave, numbers that the MIB does not know included.
  - id: chassis-event
    raise:
      trap: chassisTrapsAlert
      where: { chassisTrapsAlertNumber: { not: { matches: "^(fan|ps|temp|cmm[AB](Un)?Plugged)" } } }
    key: [chassisTrapsAlertNumber, chassisTrapsObjectType, chassisTrapsObjectNumber]
    severity:
      - { where: { chassisTrapsAlertNumber: [powerMissing, notEnoughFabricsOperational, takeoverStarted] }, is: major }
      - { where: { chassisTrapsAlertNumber: { matches: "Failed|Error|^redundancy|^lowNvram" } }, is: minor }
      - { where: { chassisTrapsAlertNumber: { matches: '^(\d|takeover|reload|simplex|secInactive)' } }, is: warning }
      - info
    routine:
      - { where: { chassisTrapsAlertNumber: { matches: "^(takeover|reload)" } }, is: false }
      - { where: { chassisTrapsAlertNumber: { matches: "(Start|Started|InProgress|Completed|End)$" } }, is: true }
    summary: "{{chassisTrapsObjectType}} {{chassisTrapsObjectNumber}} on {{device.name}}: {{chassisTrapsAlertNumber}}{{#if chassisTrapsAlertDescr}} ({{chassisTrapsAlertDescr}}){{/if}}"
    expire: 1h

  - id: chassis-module-down
    raise: chassisTrapsStateChange
    clear: { trap: chassisTrapsStateChange, where: { chasEntPhysOperStatus: [up, master, secondary] } }
    key: [physicalIndex]
    severity: [{ where: { chasEntPhysOperStatus: [testing, unknown] }, is: warning }, major]
    about: { kind: module, slot: "{{chassisTrapsObjectNumber}}" }
    summary: "{{chassisTrapsObjectType}} {{chassisTrapsObjectNumber}} on {{device.name}} is out of service: {{chasEntPhysOperStatus}}"

  - id: chassis-software-trouble
    raise: chassisTrapsStr
    key: [chassisTrapsStrAppID, chassisTrapsStrErrorNb]
    severity:
      [
        { where: { chassisTrapsStrLevel: strFatal }, is: critical },
        { where: { chassisTrapsStrLevel: strNotFatal }, is: warning },
        major,
      ]
    summary: "Application {{chassisTrapsStrAppID}} on {{device.name}} hit error {{chassisTrapsStrErrorNb}} ({{chassisTrapsStrLevel}}): {{chassisTrapsStrcomments}}"
    expire: 1h

  - id: chassis-mac-overlap
    raise: chassisTrapsMacOverlap
    key: [physicalIndex, chasTrapMacRangeIndex]
    severity: minor
    summary: "MAC address range {{chasTrapMacRangeIndex}} of {{device.name}} overlaps another"
    expire: 1d

  - id: entity-disabled
    raise: entStateOperDisabled
    clear: entStateOperEnabled
    key: [entPhysicalIndex]
    severity:
      [
        { where: { entStateAlarm: critical }, is: critical },
        { where: { entStateAdmin: [locked, shuttingDown] }, is: warning },
        major,
      ]
    about: { kind: module }
    summary: "Component {{entPhysicalIndex}} of {{device.name}} is out of service{{#if entStateAlarm}} (alarms: {{entStateAlarm}}){{/if}}"

  - id: entity-changed
    raise: entConfigChange
    severity: info
    routine: true
    summary: "The hardware inventory of {{device.name}} changed"
    expire: 15m

  - id: license-expired
    raise: aluLicenseManagerLicenseExpired
    key: [aluLicensedApplication]
    severity: major
    summary: "The licence for {{aluLicensedApplication}} on {{device.name}} has run out"
    expire: 1d

tests:
  - name: fans come back one by one, or all at once
    steps:
      - { trap: chassisTrapsAlert, values: { chassisTrapsObjectNumber: 1, chassisTrapsAlertNumber: fanFailed } }
      - { trap: chassisTrapsAlert, values: { chassisTrapsObjectNumber: 2, chassisTrapsAlertNumber: fanFailed } }
      - {
          trap: chassisTrapsAlert,
          values: { chassisTrapsObjectNumber: 1, chassisTrapsAlertNumber: fanOk },
          firing: [{ rule: chassis-fan-failed, summary: "Fan 2 *" }],
        }
      - {
          trap: chassisTrapsAlert,
          values: { chassisTrapsObjectNumber: 0, chassisTrapsAlertNumber: fansOk },
          firing: [],
        }
  - name: heat gets worse, then ends
    steps:
      - {
          trap: chassisTrapsAlert,
          values: { chassisTrapsAlertNumber: tempOverThreshold },
          firing: [{ rule: chassis-too-hot, severity: major }],
        }
      - {
          trap: chassisTrapsAlert,
          values: { chassisTrapsAlertNumber: tempOverDangerThreshold },
          firing: [{ severity: critical }],
        }
      - { trap: chassisTrapsAlert, values: { chassisTrapsAlertNumber: tempUnderThreshold }, firing: [] }
      - {
          trap: chassisTrapsAlert,
          values: { chassisTrapsAlertNumber: 99 },
          firing: [{ rule: chassis-event, severity: warning }],
        }

under: [1.3.6.1.4.1.476]

# Liebert equipment reports every condition with one pair of traps, in which lgpConditionDescr names it.
rules:
  - id: vertiv-on-battery
    raise:
      trap: lgpEventConditionEntryAdded
      # Utility failure, load on battery, shutdown pending, low battery, and shutdown for a low battery.
      where: &outage
        lgpConditionDescr: &outages
          - 1.3.6.1.4.1.476.1.42.3.2.1.70
          - 1.3.6.1.4.1.476.1.42.3.2.1.72
          - 1.3.6.1.4.1.476.1.42.3.2.1.75
          - 1.3.6.1.4.1.476.1.42.3.2.1.117
          - 1.3.6.1.4.1.476.1.42.3.2.1.210
    clear: { trap: lgpEventConditionEntryRemoved, where: *outage }
    key: &condition [{ condition: lgpConditionDescr }, { part: lgpConditionTableRowRef }]
    severity:
      - { where: { lgpConditionDescr: [1.3.6.1.4.1.476.1.42.3.2.1.70, 1.3.6.1.4.1.476.1.42.3.2.1.72] }, is: major }
      - critical
    about: { kind: mains }
    summary: >-
      UPS {{device.name}}
      {{#if (eq (raw lgpConditionDescr) "1.3.6.1.4.1.476.1.42.3.2.1.70")}}has lost the mains
      {{~else if (eq (raw lgpConditionDescr) "1.3.6.1.4.1.476.1.42.3.2.1.72")}}runs on battery
      {{~else if (eq (raw lgpConditionDescr) "1.3.6.1.4.1.476.1.42.3.2.1.117")}}has a nearly empty battery
      {{~else}}is shutting down{{/if}}

  - id: vertiv-condition
    raise: { trap: lgpEventConditionEntryAdded, where: &other { lgpConditionDescr: { not: *outages } } }
    clear: { trap: lgpEventConditionEntryRemoved, where: *other }
    key: *condition
    severity:
      - where: { lgpConditionDescr: { matches: "Emergency|Smoke|Fire[A-Z]|FireDetected|OutputOff|SystemOverload" } }
        is: critical
      - { where: { lgpConditionDescr: { matches: "TestInProgress|Equalize" } }, is: info }
      - { where: { lgpConditionDescr: { matches: "Warning|Filter|Maintenance|Hours|Humidity|Inhibited" } }, is: minor }
      - major
    about: { kind: hardware }
    summary: '{{device.name}} reports {{first (words lgpConditionDescr "lgpCondition") "a condition"}}'

  - id: vertiv-contact-lost
    raise: [lgpAgentDeviceCommunicationLost, lgpAgentDeviceCommunicationLostLegacy]
    severity: major
    about: { kind: hardware }
    summary: "The network card of {{device.name}} has lost contact with its equipment"
    expire: 1d

tests:
  - name: each condition ends by itself, whatever row it has
    steps:
      - { trap: lgpEventConditionEntryAdded, values: { lgpConditionDescr.1: 1.3.6.1.4.1.476.1.42.3.2.1.72 } }
      - { trap: lgpEventConditionEntryAdded, values: { lgpConditionDescr.2: 1.3.6.1.4.1.476.1.42.3.2.1.1 } }
      - trap: lgpEventConditionEntryRemoved
        values: { lgpConditionDescr.2: 1.3.6.1.4.1.476.1.42.3.2.1.1 }
        firing: [{ rule: vertiv-on-battery, severity: major, summary: "UPS * runs on battery" }]
      - trap: lgpEventConditionEntryRemoved
        values: { lgpConditionDescr.5: 1.3.6.1.4.1.476.1.42.3.2.1.72 }
        firing: []
  - name: a condition is told in words
    steps:
      - trap: lgpEventConditionEntryAdded
        values: { lgpConditionDescr.1: 1.3.6.1.4.1.476.1.42.3.2.1.1 }
        firing: [{ rule: vertiv-condition, severity: major, summary: "* reports high temperature" }]

# RMON and DISMAN do not say which side of a threshold is the bad one. These rules take high for bad.
rules:
  - id: rmon-threshold
    raise: risingAlarm
    clear: fallingAlarm
    key: [alarmIndex]
    severity: minor
    summary: "{{alarmVariable}} on {{device.name}} rose to {{alarmValue}} (threshold {{alarmRisingThreshold}}, alarm {{alarmIndex}})"
    flap: { changes: 5, within: 5m }
    expire: 30d

  - id: monitor-threshold
    raise: mteTriggerRising
    clear: mteTriggerFalling
    key: &trigger [mteHotTrigger, mteHotTargetName, mteHotContextName, mteHotOID]
    severity: minor
    summary: "{{mteHotOID}} on {{device.name}} rose to {{mteHotValue}} (monitor {{mteHotTrigger}})"
    expire: 30d

  - id: monitor-fired
    raise: mteTriggerFired
    key: *trigger
    severity: warning
    summary: "Monitor {{mteHotTrigger}} on {{device.name}} fired: {{mteHotOID}}{{#if mteHotValue}} is {{mteHotValue}}{{/if}}"
    expire: 1h

  - id: monitor-broken
    raise: [mteTriggerFailure, mteEventSetFailure]
    key: [mteHotTrigger, trap]
    severity: warning
    summary: 'Monitor {{mteHotTrigger}} on {{device.name}} cannot {{#if (eq trap "mteTriggerFailure")}}read{{else}}set{{/if}} {{mteHotOID}}: {{mteFailedReason}}'
    expire: 1h

tests:
  - name: the value is no part of the key
    steps:
      - { trap: risingAlarm, values: { alarmIndex: 4, alarmValue: 91, alarmRisingThreshold: 90 } }
      - {
          trap: risingAlarm,
          values: { alarmIndex: 4, alarmValue: 97 },
          firing: [{ rule: rmon-threshold, count: 2, summary: "* rose to 91 (threshold 90, alarm 4)" }],
        }
      - { trap: fallingAlarm, values: { alarmIndex: 4, alarmValue: 40 }, firing: [] }

rules:
  # A UPS repeats this trap every minute while it lasts.
  - id: ups-on-battery
    raise: upsTrapOnBattery
    clear: { trap: upsTrapAlarmEntryRemoved, where: { upsAlarmDescr: { matches: "upsAlarmOnBattery$" } } }
    severity: [{ when: upsEstimatedMinutesRemaining <= upsConfigLowBattTime, is: critical }, major]
    about: { kind: mains }
    summary: "UPS {{device.name}} runs on battery{{#if upsEstimatedMinutesRemaining}}, with {{raw upsEstimatedMinutesRemaining}} minutes left{{/if}}"
    expire: 5m

  - id: ups-alarm
    raise: upsTrapAlarmEntryAdded
    clear: upsTrapAlarmEntryRemoved
    key: [upsAlarmDescr]
    severity:
      - {
          where:
            {
              upsAlarmDescr:
                { matches: "(LowBattery|DepletedBattery|OutputBad|OutputOff|SystemOff|ShutdownImminent)$" },
            },
          is: critical,
        }
      - { where: { upsAlarmDescr: { matches: "(AsRequested|TestInProgress)$" } }, is: warning }
      - major
    about: { kind: hardware }
    summary: "UPS {{device.name}} has the alarm {{upsAlarmDescr}}"

  - id: ups-test-failed
    raise: upsTrapTestCompleted
    clear: { trap: upsTrapTestCompleted, where: { upsTestResultsSummary: donePass } }
    key: [upsTestId]
    severity:
      [
        { where: { upsTestResultsSummary: doneError }, is: major },
        { where: { upsTestResultsSummary: [inProgress, noTestsInitiated] }, is: info },
        warning,
      ]
    routine: [{ where: { upsTestResultsSummary: [inProgress, noTestsInitiated] }, is: true }]
    summary: "Self-test of UPS {{device.name}}: {{upsTestResultsSummary}}{{#if upsTestResultsDetail}} ({{upsTestResultsDetail}}){{/if}}"
    expire: 1d

tests:
  - name: the battery runs low, then the mains return
    steps:
      - {
          trap: upsTrapOnBattery,
          values: { upsEstimatedMinutesRemaining: 30, upsConfigLowBattTime: 5 },
          firing: [{ rule: ups-on-battery, severity: major }],
        }
      - {
          trap: upsTrapOnBattery,
          values: { upsEstimatedMinutesRemaining: 4, upsConfigLowBattTime: 5 },
          firing: [{ severity: critical, summary: "* 4 minutes left" }],
        }
      - { trap: upsTrapAlarmEntryAdded, values: { upsAlarmId: 2, upsAlarmDescr: 1.3.6.1.2.1.33.1.6.3.3 } }
      - {
          trap: upsTrapAlarmEntryRemoved,
          values: { upsAlarmId: 1, upsAlarmDescr: 1.3.6.1.2.1.33.1.6.3.2 },
          firing: [{ rule: ups-alarm, severity: critical }],
        }

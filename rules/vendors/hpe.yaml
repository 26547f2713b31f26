under: [1.3.6.1.4.1.11, 1.3.6.1.4.1.25506]

# ProCurve, and Comware under its two names: H3C's and HP's.
rules:
  - id: procurve-sensor
    raise: hpicfSensorTrap
    clear: { trap: hpicfSensorTrap, where: { hpicfSensorStatus: good } }
    key: [{ sensor: [hpicfSensorIndex, hpicfSensorDescr] }]
    severity: [{ where: { hpicfSensorStatus: [warning, unknown] }, is: minor }, major]
    about: &hardware { kind: hardware }
    summary: '{{named "Sensor" hpicfSensorDescr key.sensor}} on {{device.name}} reports {{first (all "the state " (words hpicfSensorStatus)) "a fault"}}'

  # The instance of these varbinds is a row of a log, and no trap reports the fault's end.
  - id: procurve-fault
    raise: hpicfFaultFinderTrap
    key: [{ fault: hpicfFfLogFaultType }, { part: [hpicfFfLogPhysEntity, hpicfFfFaultInfoURL] }]
    severity:
      - { where: { hpicfFfLogAction: [warnAndDisable, warnAndSpeedReduceAndDisable] }, is: major }
      - { where: { hpicfFfLogFaultType: [networkLoop, fanFault, rpsFault, lossOfStackMember] }, is: major }
      - { where: { hpicfFfLogSeverity: critical }, is: major }
      - { where: { hpicfFfLogSeverity: informational }, is: warning }
      - minor
    summary: >-
      {{device.name}} found a fault{{all " on part " hpicfFfLogPhysEntity}}{{all ": " (words hpicfFfLogFaultType)}}
      {{~#if (eq hpicfFfLogAction "warnAndDisable" "warnAndSpeedReduceAndDisable")}}, and disabled the port{{/if}}
    expire: 1h

  # A supply or a board that is inserted is not yet in service.
  - id: comware-supply-failed
    raise: [hh3cpowerfailure, hh3cPowerRemoved, hpnicfpowerfailure, hpnicfPowerRemoved]
    clear: [hh3cPowerNormal, hpnicfPowerNormal]
    key: [{ supply: [hh3cDevMPowerNum, hpnicfDevMPowerNum] }]
    severity: major
    about: { kind: supply }
    summary: '{{named "Power supply" key.supply}} on {{device.name}} {{#if (eq trap "hh3cPowerRemoved" "hpnicfPowerRemoved")}}was removed{{else}}has failed{{/if}}'

  - id: comware-fan-failed
    raise: [hh3cfanfailure, hpnicffanfailure]
    clear: [hh3cFanNormal, hpnicfFanNormal]
    key: [{ fan: [hh3cDevMFanNum, hpnicfDevMFanNum] }]
    severity: major
    about: *hardware
    summary: '{{named "Fan" key.fan}} on {{device.name}} has failed'

  - id: comware-board-down
    raise: [hh3cBoardFailure, hh3cBoardRemoved, hpnicfBoardFailure, hpnicfBoardRemoved]
    clear: [hh3cBoardNormal, hpnicfBoardNormal]
    key: [{ chassis: [hh3cLswFrameIndex, hpnicfLswFrameIndex] }, { slot: [hh3cLswSlotIndex, hpnicfLswSlotIndex] }]
    severity: major
    about: { kind: module, slot: '{{#if (eq key.chassis "0")}}{{key.slot}}{{/if}}' }
    summary: >-
      The board{{all " in slot " key.slot}}{{#unless (eq key.chassis "0")}}{{all " of chassis " key.chassis}}{{/unless}} on {{device.name}}
      {{#if (eq trap "hh3cBoardRemoved" "hpnicfBoardRemoved")}}was removed{{else}}has failed{{/if}}

  - id: comware-too-hot
    raise:
      - trap: [hh3cEntityExtTemperatureThresholdNotification, hpnicfEntityExtTemperatureThresholdNotification]
      - trap: &critical
          - hh3cEntityExtCriticalTemperatureThresholdNotification
          - hpnicfEntityExtCriticalTemperatureThresholdNotification
          - hh3cEntityExtTemperatureTooUp
          - hpnicfEntityExtTemperatureTooUp
    clear: [hh3cEntityExtTemperatureNormal, hpnicfEntityExtTemperatureNormal]
    key: [{ sensor: [hh3cEntityExtPhysicalIndex, hpnicfEntityExtPhysicalIndex] }]
    severity: [{ trap: *critical, is: critical }, minor]
    about: *hardware
    summary: >-
      {{device.name}} is too hot{{all " at " (first entPhysicalName (all "sensor " key.sensor))}}
      {{~all ": " (raw (first hh3cEntityExtTemperature hpnicfEntityExtTemperature)) " °C"}}

  - id: comware-stack-port-down
    raise: &link [hh3cStackPortLinkStatusChange, hpnicfStackPortLinkStatusChange]
    clear: [{ trap: *link, where: { hh3cStackPortStatus: up } }, { trap: *link, where: { hpnicfStackPortStatus: up } }]
    key: [{ member: [hh3cStackMemberID, hpnicfStackMemberID] }, { port: [hh3cStackPortIndex, hpnicfStackPortIndex] }]
    severity: major
    about: { kind: link, slot: "{{key.member}}" }
    summary: '{{named "IRF port" key.port}}{{all " of member " key.member}} on {{device.name}} is {{first (words (first hh3cStackPortStatus hpnicfStackPortStatus)) "down"}}'
    flap: { changes: 5, within: 5m }

tests:
  - name: a ProCurve sensor goes bad and returns
    steps:
      - trap: hpicfSensorTrap
        values: { hpicfSensorStatus.1: bad, hpicfSensorDescr.1: Fan Sensor }
        firing: [{ severity: major, summary: "Fan Sensor on * reports the state bad" }]
      - { trap: hpicfSensorTrap, values: { hpicfSensorStatus.2: good }, firing: [{ rule: procurve-sensor }] }
      - { trap: hpicfSensorTrap, values: { hpicfSensorStatus.1: good }, firing: [] }
  - name: each Comware supply has its own alert
    steps:
      - { trap: hh3cpowerfailure, values: { hh3cDevMPowerNum.2: 2 } }
      - trap: hh3cPowerNormal
        values: { hh3cDevMPowerNum.1: 1 }
        firing: [{ summary: "Power supply 2 on * has failed" }]
      - { trap: hh3cPowerNormal, values: { hh3cDevMPowerNum.2: 2 }, firing: [] }
  - name: an IRF port under HP's name
    steps:
      - trap: hpnicfStackPortLinkStatusChange
        values: { hpnicfStackPortStatus.2.1: down }
        firing: [{ summary: "IRF port 1 of member 2 on * is down" }]
      - { trap: hpnicfStackPortLinkStatusChange, values: { hpnicfStackPortStatus.2.1: up }, firing: [] }

under: [1.3.6.1.4.1.30065]

rules:
  # The trap comes when a sensor leaves its range and when it returns. Then entStateAlarm has no bit set.
  - id: arista-sensor-alarm
    raise: aristaEntSensorAlarm
    clear:
      trap: aristaEntSensorAlarm
      where:
        entStateAlarm: { present: true, not: [unknown, underRepair, critical, major, minor, warning, indeterminate] }
    key: [{ sensor: [entPhysicalIndex, entPhysicalDescr] }]
    severity:
      - { where: { entStateAlarm: critical }, is: critical }
      - { where: { entStateAlarm: major }, is: major }
      - minor
    about: { kind: hardware }
    summary: '{{named "Sensor" entPhysicalDescr key.sensor}} on {{device.name}} is out of its range'

  - id: arista-switchover
    raise: aristaRedundancySwitchOverNotif
    severity: major
    summary: '{{device.name}} switched to its standby supervisor{{all ": " aristaRedundancyLastSwOverReason}}'
    expire: 1h

  - id: arista-table-filling
    raise: aristaHardwareUtilizationAlert
    key:
      - { table: aristaHardwareUtilizationResource }
      - { feature: aristaHardwareUtilizationFeature }
      - { chip: aristaHardwareUtilizationForwardingElement }
    severity: minor
    summary: 'The forwarding table {{all key.table " "}}of {{device.name}} is filling up{{all ": " (raw aristaHardwareUtilizationInUseEntries) " entries"}}'
    expire: 1d

  - id: arista-configuration
    raise: aristaConfigManEvent
    severity: info
    routine: true
    summary: 'The configuration of {{device.name}} was {{#if (eq aristaCmdHistoryEventConfigDestination "startup")}}saved{{else}}read or changed{{/if}}'
    expire: 1h

additions:
  - id: bgp-peer-down
    raise: aristaBgp4V2BackwardTransitionNotification
    clear: aristaBgp4V2EstablishedNotification
    key: [{ bgpPeerRemoteAddr: [aristaBgp4V2PeerRemoteAddr, aristaBgp4V2PeerState.*] }]
    summary: 'BGP session of {{device.name}}{{all " with " key.bgpPeerRemoteAddr}} is down{{all ": " aristaBgp4V2PeerState}}{{all ", " aristaBgp4V2PeerLastErrorReceivedText}}'
    labels: { neighbor: "{{key.bgpPeerRemoteAddr}}" }

tests:
  - name: a sensor leaves its range and returns
    steps:
      - trap: aristaEntSensorAlarm
        values: { entPhysicalDescr.100006001: Cpu temp sensor, entStateAlarm.100006001: "0x20" }
        firing: [{ rule: arista-sensor-alarm, severity: critical, summary: "Cpu temp sensor on * is out of its range" }]
      - trap: aristaEntSensorAlarm
        values: { entStateAlarm.100006002: "0x00" }
        firing: [{ rule: arista-sensor-alarm }]
      - { trap: aristaEntSensorAlarm, values: { entStateAlarm.100006001: "0x00" }, firing: [] }
  - name: Arista's BGP trap and the standard one share an alert
    steps:
      - { trap: aristaBgp4V2BackwardTransitionNotification, values: { aristaBgp4V2PeerState.1.1.4.10.0.0.2: idle } }
      - trap: bgpBackwardTransition
        values: { bgpPeerState.10.0.0.2: idle }
        firing: [{ rule: bgp-peer-down, count: 2 }]
      - trap: aristaBgp4V2EstablishedNotification
        values: { aristaBgp4V2PeerState.1.1.4.10.0.0.2: established }
        firing: []

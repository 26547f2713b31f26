under: [1.3.6.1.4.1.9, 1.3.6.1.4.1.14179]

rules:
  # A device may send both the old and the new trap of ENVMON. The descriptions change with the state, so the index is the key.
  - id: cisco-fan-failed
    raise: &fan [ciscoEnvMonFanStatusChangeNotif, ciscoEnvMonFanNotification]
    clear: { trap: *fan, where: { ciscoEnvMonFanState: normal } }
    key: [{ fan: [ciscoEnvMonFanStatusIndex, ciscoEnvMonFanStatusDescr] }]
    severity:
      - { where: { ciscoEnvMonFanState: [critical, shutdown] }, is: critical }
      - { where: { ciscoEnvMonFanState: warning }, is: minor }
      - major
    about: &hardware { kind: hardware }
    summary: >-
      {{named "Fan" ciscoEnvMonFanStatusDescr key.fan}} on {{device.name}}
      {{#if (eq ciscoEnvMonFanState "warning")}}reports a warning{{else if (eq ciscoEnvMonFanState "shutdown")}}has shut down
      {{~else}}is {{first (words ciscoEnvMonFanState) "faulty"}}{{/if}}

  - id: cisco-supply-failed
    raise: &supply [ciscoEnvMonSuppStatusChangeNotif, ciscoEnvMonRedundantSupplyNotification]
    clear: { trap: *supply, where: { ciscoEnvMonSupplyState: normal } }
    key: [{ supply: [ciscoEnvMonSupplyStatusIndex, ciscoEnvMonSupplyStatusDescr] }]
    severity:
      - { where: { ciscoEnvMonSupplyState: critical }, is: critical }
      - { where: { ciscoEnvMonSupplyState: warning }, is: minor }
      - major
    about: { kind: supply }
    summary: >-
      {{named "Power supply" ciscoEnvMonSupplyStatusDescr key.supply}} on {{device.name}}
      {{#if (eq ciscoEnvMonSupplyState "warning")}}reports a warning{{else if (eq ciscoEnvMonSupplyState "shutdown")}}has shut down
      {{~else}}is {{first (words ciscoEnvMonSupplyState) "faulty"}}{{/if}}

  - id: cisco-temperature
    raise: &heat [ciscoEnvMonTempStatusChangeNotif, ciscoEnvMonTemperatureNotification]
    clear: { trap: *heat, where: { ciscoEnvMonTemperatureState: normal } }
    key: [{ sensor: [ciscoEnvMonTemperatureStatusIndex, ciscoEnvMonTemperatureStatusDescr] }]
    severity:
      - { where: { ciscoEnvMonTemperatureState: [critical, shutdown] }, is: critical }
      - { where: { ciscoEnvMonTemperatureState: [warning, notPresent, notFunctioning] }, is: minor }
      - major
    about: *hardware
    summary: >-
      {{named "Temperature" ciscoEnvMonTemperatureStatusDescr (all "sensor " key.sensor)}} on {{device.name}} is
      {{#if (eq ciscoEnvMonTemperatureState "warning" "shutdown")}}at the {{ciscoEnvMonTemperatureState}} level
      {{~else}}{{first (words ciscoEnvMonTemperatureState) "out of range"}}{{/if}}{{all ": " (raw ciscoEnvMonTemperatureStatusValue) " °C"}}

  - id: cisco-voltage
    raise: &volts [ciscoEnvMonVoltStatusChangeNotif, ciscoEnvMonVoltageNotification]
    clear: { trap: *volts, where: { ciscoEnvMonVoltageState: normal } }
    key: [{ sensor: [ciscoEnvMonVoltageStatusIndex, ciscoEnvMonVoltageStatusDescr] }]
    severity:
      - { where: { ciscoEnvMonVoltageState: [critical, shutdown] }, is: critical }
      - { where: { ciscoEnvMonVoltageState: [warning, notPresent, notFunctioning] }, is: minor }
      - major
    about: *hardware
    summary: >-
      {{named "Voltage" ciscoEnvMonVoltageStatusDescr (all "sensor " key.sensor)}} on {{device.name}} is
      {{#if (eq ciscoEnvMonVoltageState "warning" "shutdown")}}at the {{ciscoEnvMonVoltageState}} level
      {{~else}}{{first (words ciscoEnvMonVoltageState) "out of range"}}{{/if}}{{all ": " (raw ciscoEnvMonVoltageStatusValue) " mV"}}

  - id: cisco-shutting-down
    raise: ciscoEnvMonShutdownNotification
    severity: critical
    about: *hardware
    summary: "{{device.name}} is shutting down to protect itself from heat or a bad voltage"
    expire: 1h

  # Not every platform sends the recovery.
  - id: cisco-sensor-threshold
    raise: entSensorThresholdNotification
    clear: entSensorThresholdRecoveryNotification
    key: [entPhysicalIndex, entSensorThresholdIndex]
    severity:
      - { where: { entSensorThresholdSeverity: critical }, is: critical }
      - { where: { entSensorThresholdSeverity: major }, is: major }
      - minor
    about: *hardware
    summary: '{{named "Sensor" entPhysicalName entPhysicalDescr entPhysicalIndex}} on {{device.name}} is past its limit{{all " of " entSensorThresholdValue}}{{all ": it reads " entSensorValue}}'
    expire: 1d

  # A part that fails or is pulled sends several of this module's traps. The additions below give them all to this alert.
  - id: cisco-part-failed
    raise: cefcModuleStatusChange
    clear: { trap: cefcModuleStatusChange, where: { cefcModuleOperStatus: ok } }
    key: [entPhysicalIndex]
    severity:
      - where: { cefcModuleOperStatus: [okButDiagFailed, okButPowerOverWarning, okButAuthFailed, fwMismatchFound] }
        is: minor
      - where:
          cefcModuleOperStatus:
            - boot
            - selfTest
            - poweredUp
            - syncInProgress
            - upgrading
            - fwDownloadSuccess
            - dormant
            - disabled
            - outOfServiceAdmin
        is: warning
      - { where: { cefcFRUPowerOperStatus: offAdmin }, is: warning }
      - { where: { cefcFanTrayOperStatus: warning }, is: minor }
      - major
    about: { kind: module }
    summary: '{{named "Module" entPhysicalName entPhysicalDescr entPhysicalIndex}} on {{device.name}} is not in full service{{all ": " (words cefcModuleOperStatus)}}'

  - id: cisco-chassis-alarm
    raise: ceAlarmAsserted
    clear: ceAlarmCleared
    key: [{ entity: ceAlarmHistEntPhysicalIndex }, { alarm: ceAlarmHistAlarmType }]
    severity:
      - { where: { ceAlarmHistSeverity: critical }, is: critical }
      - { where: { ceAlarmHistSeverity: minor }, is: minor }
      - { where: { ceAlarmHistSeverity: info }, is: info }
      - major
    about: *hardware
    summary: '{{named "Part" key.entity}} of {{device.name}} has {{first (all "alarm " key.alarm) "an alarm"}}; "show facility-alarm status" names it'

  - id: cisco-slot-down
    raise: moduleDown
    clear: moduleUp
    key: [{ slot: CISCO-STACK-MIB::moduleIndex }]
    severity: major
    about: { kind: module, slot: "{{key.slot}}" }
    summary: '{{named "Module" key.slot}} on {{device.name}} is down'

  - id: cisco-stack-member-lost
    raise: [cswStackMemberRemoved, cswStackMismatch]
    clear: cswStackNewMember
    key: [{ member: [cswSwitchNumCurrent, entPhysicalIndex] }]
    severity: major
    about: { kind: module, slot: "{{cswSwitchNumCurrent}}" }
    summary: '{{named "Switch" key.member}} {{#if (eq trap "cswStackMismatch")}}cannot join{{else}}has left{{/if}} the stack {{device.name}}{{all ": " (words cswSwitchState)}}'

  - id: cisco-stack-port-down
    raise: cswStackPortChange
    clear: { trap: cswStackPortChange, where: { cswStackPortOperStatus: up } }
    key: [ifIndex]
    severity: minor
    about: { kind: link, slot: "{{cswSwitchNumCurrent}}" }
    summary: '{{named "Stack port" interface}}{{all " of switch " cswSwitchNumCurrent}} on {{device.name}} is {{first (words cswStackPortOperStatus) "down"}}'
    flap: &flap { changes: 5, within: 5m }

  - id: cisco-stack-ring-open
    raise: cswStackRingRedundant
    clear: { trap: cswStackRingRedundant, where: { cswRingRedundant: true } }
    severity: minor
    summary: "The ring of the stack {{device.name}} is open: one more fault would split it"

  - id: cisco-stack-new-master
    raise: cswStackNewMaster
    severity: warning
    news: true
    summary: 'The stack {{device.name}} has a new master{{all ": switch " cswSwitchNumCurrent}}'
    expire: 15m

  - id: cisco-virtual-switch-link-down
    raise: cvsVSLConnectionChangeNotif
    clear: { trap: cvsVSLConnectionChangeNotif, where: { cvsVSLConnectOperStatus: up } }
    key: [{ ifIndex: cvsVSLChannelIfindex }]
    severity: critical
    about: { kind: port, ifIndex: "{{key.ifIndex}}" }
    summary: "The link between the two chassis of {{device.name}} is down"

  - id: cisco-dual-active
    raise: cvsDualActiveDetectionNotif
    severity: critical
    summary: 'Both chassis of {{device.name}} are active at once{{all ": " cvsDualActiveDetectionInformation}}'
    expire: 1h

  - id: cisco-switchover
    raise: ciscoRFSwactNotif
    severity: [{ where: { cRFStatusLastSwactReasonCode: [userInitiated, userForced] }, is: warning }, major]
    summary: '{{device.name}} switched to its standby supervisor{{all ": " (words cRFStatusLastSwactReasonCode)}}'
    expire: 1h

  - id: cisco-standby-not-ready
    raise: ciscoRFProgressionNotif
    clear: { trap: ciscoRFProgressionNotif, where: { cRFStatusPeerUnitState: [standbyHot, active] } }
    severity: [{ where: { cRFStatusPeerUnitState: disabled }, is: major }, minor]
    summary: 'The standby supervisor of {{device.name}} is not ready to take over{{all ": " (words cRFStatusPeerUnitState)}}'
    expire: 30d

  - id: cisco-firewall-failover
    raise: cufwFailoverStateChanged
    key: [{ group: cufwFOGroupIndex }]
    severity: [{ where: { cufwFOGrpHAstate: [standby, backup, up] }, is: warning }, major]
    news: true
    summary: 'Firewall {{device.name}} changed its failover state{{all " to " (words cufwFOGrpHAstate)}}'
    expire: 1h

  # A third router of a group rests in listen.
  - id: cisco-hsrp-lost
    raise: cHsrpStateChange
    clear: { trap: cHsrpStateChange, where: { cHsrpGrpStandbyState: [active, standby, listen] } }
    key: &group [ifIndex, { group: cHsrpGrpNumber }]
    severity: minor
    about: { kind: session }
    summary: '{{device.name}} is neither active nor standby in {{named "HSRP group" key.group}}{{all " on " interface}}'
    flap: *flap
    expire: 30d

  - id: cisco-hsrp-takeover
    raise: { trap: cHsrpStateChange, where: { cHsrpGrpStandbyState: active } }
    key: *group
    severity: warning
    about: { kind: takeover }
    summary: '{{device.name}} took over {{named "HSRP group" key.group}}{{all " on " interface}}'
    expire: 15m

  # Link traps are often off on access ports: hence the expiry.
  - id: cisco-port-error-disabled
    raise: [cErrDisableInterfaceEventRev1, cErrDisableInterfaceEvent]
    clear: [IF-MIB::linkUp, cieLinkUp]
    key: [ifIndex]
    severity: major
    about: { kind: port }
    summary: '{{first interface "A port"}} on {{device.name}} is error-disabled{{all ": " (words cErrDisableIfStatusCause)}}'
    expire: 30d

  - id: cisco-port-security
    raise: [cpsSecureMacAddrViolation, cpsTrunkSecureMacAddrViolation, cpsIfVlanSecureMacAddrViolation]
    key: [{ port: [ifIndex, ifName] }]
    severity: warning
    about: { kind: port }
    summary: '{{first interface "A port"}} on {{device.name}} refused {{first cpsIfSecureLastMacAddress "an address"}} by port security'
    expire: 15m

  - id: cisco-storm
    raise: &storm [cpscEventRev1, cpscEvent]
    clear: { trap: *storm, where: { cpscStatus: [forwarding, inactive] } }
    key: [ifIndex, { traffic: cpscTrafficType }]
    severity: [{ where: { cpscStatus: shutdown }, is: major }, minor]
    about: { kind: port }
    summary: '{{first interface "A port"}} on {{device.name}} has a {{all (words cpscTrafficType) " "}}storm{{all ": " (words cpscStatus)}}'
    expire: 1h

  - id: cisco-root-guard
    raise: stpxRootInconsistencyUpdate
    clear: { trap: stpxRootInconsistencyUpdate, where: { stpxRootInconsistencyState: false } }
    key: [{ instance: stpxRootInconsistencyIndex }, { port: stpxRootInconsistencyPortIndex }]
    severity: major
    summary: 'Root guard on {{device.name}} blocks {{named "bridge port" key.port}}{{all " in VLAN or instance " key.instance}}'

  - id: cisco-loop-guard
    raise: stpxLoopInconsistencyUpdate
    clear: { trap: stpxLoopInconsistencyUpdate, where: { stpxLoopInconsistencyState: false } }
    key: [{ instance: stpxLoopInconsistencyIndex }, { port: stpxLoopInconsistencyPortIndex }]
    severity: major
    summary: 'Loop guard on {{device.name}} blocks {{named "bridge port" key.port}}{{all " in VLAN or instance " key.instance}}'

  # The FSM traps also report each step of a session that is not up yet. Its loss, in the additions below, is the fault.
  - id: cisco-bgp-connecting
    raise:
      - trap: cbgpFsmStateChange
        where:
          bgpPeerState: { not: established }
          cbgpPeerPrevState: &early [none, idle, connect, active, opensent, openconfirm]
      - { trap: cbgpPeer2FsmStateChange, where: { cbgpPeer2State: { not: established }, cbgpPeer2PrevState: *early } }
    clear:
      - &established { trap: cbgpFsmStateChange, where: { bgpPeerState: established } }
      - &established2 { trap: cbgpPeer2FsmStateChange, where: { cbgpPeer2State: established } }
    key: [{ peer: [bgpPeerRemoteAddr, cbgpPeer2RemoteAddr] }]
    severity: info
    routine: true
    summary: '{{device.name}} is trying to reach {{named "BGP peer" key.peer}}'
    expire: 15m

  - id: cisco-bgp-prefixes-high
    raise: [cbgpPrefixThresholdExceeded, cbgpPeer2PrefixThresholdExceeded]
    clear: [cbgpPrefixThresholdClear, cbgpPeer2PrefixThresholdClear]
    key:
      - { peer: [bgpPeerRemoteAddr, cbgpPeer2RemoteAddr] }
      - { afi: [cbgpPeerAddrFamilyAfi, cbgpPeer2AddrFamilyAfi] }
      - { safi: [cbgpPeerAddrFamilySafi, cbgpPeer2AddrFamilySafi] }
    severity: minor
    summary: '{{named "BGP peer" key.peer}} of {{device.name}} is near its limit of {{all (first cbgpPeerPrefixAdminLimit cbgpPeer2PrefixAdminLimit) " "}}prefixes'
    expire: 30d

  # No trap reports the neighbour's return.
  - id: cisco-eigrp-neighbor-down
    raise: cEigrpNbrDownEvent
    key: [{ neighbor: cEigrpPeerAddr }]
    severity: major
    about: { kind: session, neighbor: "{{key.neighbor}}" }
    summary: '{{device.name}} lost {{named "EIGRP neighbour" key.neighbor}}'
    expire: 1h

  - id: cisco-isis-adjacency-down
    raise: ciiAdjacencyChange
    clear: { trap: ciiAdjacencyChange, where: { ciiAdjState: up } }
    key: [{ ifIndex: ciiCircIfIndex }, { level: ciiNotifIsLevelIndex }, { neighbor: ciiPduLspId }]
    severity: major
    about: { kind: session, ifIndex: "{{key.ifIndex}}" }
    summary: 'An IS-IS adjacency of {{device.name}}{{all " on ifIndex " key.ifIndex}} is not up{{all ": " (words ciiAdjState)}}'
    flap: *flap

  # One trap can stand for a range of sessions, and they may return in other ranges: hence the expiry.
  - id: cisco-bfd-session-down
    raise: ciscoBfdSessDown
    clear: ciscoBfdSessUp
    key: [{ first: ciscoBfdSessIndex }, { last: [$2.*, $1.*] }]
    severity: major
    about: { kind: session }
    summary: '{{named "BFD session" key.first}} on {{device.name}} is down'
    flap: *flap
    expire: 30d

  - id: cisco-pseudowire-down
    raise: cpwVcDown
    clear: cpwVcUp
    key: [{ first: cpwVcIndex }, { last: [$2.*, $1.*] }]
    severity: major
    about: { kind: session }
    summary: '{{named "Pseudowire" key.first}} on {{device.name}} is down'
    expire: 30d

  # A tunnel also ends when its keys are renewed, so the trap alone does not prove an outage.
  - id: cisco-ike-tunnel-closed
    raise: cikeTunnelStop
    clear: cikeTunnelStart
    key: [{ peer: [cikePeerRemoteValue, cikePeerRemoteAddr] }]
    severity: minor
    about: { kind: session, neighbor: "{{cikePeerRemoteValue}}" }
    summary: 'A VPN tunnel of {{device.name}}{{all " with " key.peer}} has closed'
    expire: 1h

  - id: cisco-access-point-down
    raise: bsnAPDisassociated
    clear: [bsnAPAssociated, ciscoLwappApAssociated]
    key: [{ ap: [bsnAPMacAddrTrapVariable, cLApSysMacAddress, bsnAPDot3MacAddress, bsnAPName, cLApName] }]
    severity: major
    about: { neighbor: "{{bsnAPName}}" }
    summary: '{{named "Access point" bsnAPName key.ap}} has left the controller {{device.name}}'
    flap: *flap

  - id: cisco-radio-down
    raise: [bsnAPIfDown, ciscoLwappApIfDownNotify]
    clear: [bsnAPIfUp, ciscoLwappApIfUpNotify]
    key: [{ ap: [bsnAPDot3MacAddress, cLApSysMacAddress] }, { radio: [bsnAPIfSlotId, cLApDot11IfSlotId] }]
    severity:
      - { where: { bsnAPIfUpDownCause: [configAP, configRadio, configNetwork, adminConfigured] }, is: info }
      - { where: { cLApIfUpDownFailureType: configuredReset }, is: info }
      - minor
    summary: '{{named "Radio" key.radio}} of {{named "access point" bsnAPName cLApName key.ap}} on {{device.name}} is down{{all ": " (first (words bsnAPIfUpDownCause) cLApIfUpDownCause)}}'
    expire: 1d

  - id: cisco-cpu-high
    raise: cpmCPURisingThreshold
    clear: cpmCPUFallingThreshold
    key: [{ cpu: cpmCPUTotalIndex }]
    severity: warning
    summary: '{{named "CPU" key.cpu}} of {{device.name}} is busy{{all ": " (raw cpmCPUTotalMonIntervalValue) "%"}}'
    expire: 1h

  - id: cisco-reload
    raise: 1.3.6.1.4.1.9.0.0
    severity: major
    about: { kind: restart }
    summary: '{{device.name}} is reloading{{all ": " [1.3.6.1.4.1.9.2.1.2]}}'
    expire: 10m

  - id: cisco-configuration
    raise: [ciscoConfigManEvent, ccmCLIRunningConfigChanged]
    severity: info
    routine: true
    summary: >-
      The configuration of {{device.name}} was
      {{#if (eq ccmHistoryEventConfigDestination "startup")}}saved{{else if (eq ccmHistoryEventConfigSource "running" "startup")}}read
      {{~else}}changed{{/if}}{{all " by " ccmHistoryEventTerminalUser}}
    expire: 1h

  - id: cisco-terminal-closed
    raise: 1.3.6.1.4.1.9.0.1
    severity: info
    routine: true
    summary: "A terminal session on {{device.name}} ended"
    expire: 15m

  - id: cisco-mac-table-changed
    raise: cmnMacChangedNotification
    severity: info
    routine: true
    summary: "{{device.name}} learned or forgot MAC addresses"
    expire: 15m

  - id: cisco-ipsec-keys
    raise: [cipSecTunnelStart, cipSecTunnelStop]
    severity: info
    routine: true
    summary: "IPsec associations on {{device.name}} began or ended"
    expire: 1h

additions:
  - id: link-down
    raise: [cieLinkDown, cieDelayedLinkUpDownNotif]
    clear: [cieLinkUp, { trap: cieDelayedLinkUpDownNotif, where: { ifOperStatus: up } }]

  - id: bgp-peer-down
    raise:
      - cbgpBackwardTransition
      - trap: cbgpFsmStateChange
        where: { bgpPeerState: { not: established }, cbgpPeerPrevState: { not: *early } }
    clear: *established

  - id: bgp-peer-down
    raise:
      - cbgpPeer2BackwardTransition
      - cbgpPeer2BackwardTransNotification
      - trap: cbgpPeer2FsmStateChange
        where: { cbgpPeer2State: { not: established }, cbgpPeer2PrevState: { not: *early } }
    clear: [cbgpPeer2EstablishedNotification, *established2]
    key: [{ bgpPeerRemoteAddr: cbgpPeer2RemoteAddr }]
    summary: 'BGP session of {{device.name}}{{all " with " key.bgpPeerRemoteAddr}} is down{{all ": " cbgpPeer2State}}{{all ", " cbgpPeer2LastErrorTxt}}'
    labels: { neighbor: "{{key.bgpPeerRemoteAddr}}" }

  - id: cisco-part-failed
    raise: cefcPowerStatusChange
    clear: { trap: cefcPowerStatusChange, where: { cefcFRUPowerOperStatus: on } }
    about: { kind: supply }
    summary: >-
      {{first entPhysicalName entPhysicalDescr (named "Power supply or card" entPhysicalIndex)}} on {{device.name}}
      {{#if (eq cefcFRUPowerOperStatus "onButFanFail")}}has a failed fan
      {{~else if (eq cefcFRUPowerOperStatus "onButInlinePowerFail")}}gives no PoE power
      {{~else if (eq cefcFRUPowerOperStatus "offAdmin")}}was switched off
      {{~else if (eq cefcFRUPowerOperStatus "offEnvTemp" "offEnvFan" "offCooling")}}is off for lack of cooling
      {{~else if (eq cefcFRUPowerOperStatus "offDenied" "offEnvPower" "offConnectorRating")}}is off for lack of power
      {{~else if (eq cefcFRUPowerOperStatus "offEnvOther")}}is off{{else}}has failed{{/if}}

  - id: cisco-part-failed
    raise: cefcFanTrayStatusChange
    clear: { trap: cefcFanTrayStatusChange, where: { cefcFanTrayOperStatus: up } }
    about: *hardware
    summary: >-
      {{named "Fan" entPhysicalName entPhysicalDescr (all "tray " entPhysicalIndex)}} on {{device.name}}
      {{#if (eq cefcFanTrayOperStatus "down")}}is down{{else if (eq cefcFanTrayOperStatus "warning")}}has partly failed{{else}}is in an unknown state{{/if}}

  - id: cisco-part-failed
    raise: cefcFRURemoved
    clear: cefcFRUInserted
    summary: '{{first entPhysicalName entPhysicalDescr (named "Part" entPhysicalIndex)}} was removed from {{device.name}}'

tests:
  - name: the old and the new trap of a fan are one alert, and each fan has its own
    steps:
      - trap: ciscoEnvMonFanNotification
        values: &fan2 { ciscoEnvMonFanStatusDescr.2: Fan 2, ciscoEnvMonFanState.2: critical }
      - { trap: ciscoEnvMonFanStatusChangeNotif, values: *fan2 }
      - trap: ciscoEnvMonFanStatusChangeNotif
        values: { ciscoEnvMonFanState.1: normal }
        firing: [{ rule: cisco-fan-failed, severity: critical, count: 2, summary: "Fan 2 on * is critical" }]
      - { trap: ciscoEnvMonFanStatusChangeNotif, values: { ciscoEnvMonFanState.2: normal }, firing: [] }
  - name: a supply that said normal first
    steps:
      - { trap: ciscoEnvMonSuppStatusChangeNotif, values: { ciscoEnvMonSupplyState.1006: normal }, firing: [] }
      - trap: ciscoEnvMonSuppStatusChangeNotif
        values: { ciscoEnvMonSupplyState.1006: shutdown }
        firing: [{ severity: major, summary: "Power supply 1006 on * has shut down" }]
  - name: Cisco's BGP traps and the standard ones share an alert
    steps:
      - { trap: cbgpFsmStateChange, values: { bgpPeerState.10.0.0.2: opensent, cbgpPeerPrevState.10.0.0.2: active } }
      - { trap: cbgpFsmStateChange, values: { bgpPeerState.10.0.0.2: established }, firing: [] }
      - { trap: bgpBackwardTransition, values: { bgpPeerState.10.0.0.2: idle } }
      - { trap: cbgpBackwardTransition, values: { bgpPeerState.10.0.0.2: idle } }
      - trap: cbgpPeer2BackwardTransition
        values: { cbgpPeer2State.1.4.10.0.0.2: idle }
        firing: [{ rule: bgp-peer-down, count: 3 }]
      - { at: 1m, messages: 1 }
      - { trap: cbgpPeer2EstablishedNotification, values: { cbgpPeer2State.1.4.10.0.0.2: established }, firing: [] }
  - name: the delayed link trap tells both states
    steps:
      - { trap: cieDelayedLinkUpDownNotif, values: { ifOperStatus.3: down }, firing: [{ rule: link-down }] }
      - { trap: cieDelayedLinkUpDownNotif, values: { ifOperStatus.3: up }, firing: [] }
  - name: so do its link traps, and linkUp ends an error-disabled port
    steps:
      - { trap: linkUp, values: { ifIndex: 3 } }
      - { trap: cErrDisableInterfaceEventRev1, values: { cErrDisableIfStatusCause.3.0: linkFlap } }
      - { trap: linkDown, values: { ifIndex: 3 } }
      - trap: cieLinkDown
        values: { ifIndex: 3 }
        firing: [{ rule: link-down, count: 2 }, { summary: "ifIndex 3 on * is error-disabled: link flap" }]
      - { trap: linkUp, values: { ifIndex: 3 }, firing: [] }
  - name: a card that loses power and is pulled is one alert
    steps:
      - { trap: cefcModuleStatusChange, values: { cefcModuleOperStatus.3000: failed } }
      - { trap: cefcPowerStatusChange, values: { cefcFRUPowerOperStatus.3000: failed } }
      - trap: cefcFRURemoved
        values: { entPhysicalContainedIn.3000: 4 }
        firing: [{ rule: cisco-part-failed, count: 3 }]
      - { trap: cefcModuleStatusChange, values: { cefcModuleOperStatus.3000: ok }, firing: [] }
  - name: an access point leaves by one module's trap and returns by another's
    steps:
      - trap: bsnAPDisassociated
        values: { bsnAPMacAddrTrapVariable: "00:00:5e:00:53:01", bsnAPName.0.0.94.0.83.1: lobby }
        firing: [{ summary: "Access point lobby has left the controller *" }]
      - { trap: ciscoLwappApAssociated, values: { cLApName.0.0.94.0.83.1: lobby }, firing: [] }
  - name: a saved configuration is no message
    steps:
      - { trap: ciscoConfigManEvent, values: { ccmHistoryEventConfigDestination.7: startup } }
      - { at: 1m, firing: [{ summary: "The configuration of * was saved" }], messages: 0 }
  - name: a member that leaves the stack explains its ports
    steps:
      - { trap: linkDown, values: { ifIndex: 60, ifName.60: Gi2/0/1 } }
      - { trap: cswStackMemberRemoved, values: { cswSwitchNumCurrent.2001: 2 } }
      - { trap: linkDown, values: { ifIndex: 61, ifName.61: Gi2/0/2 } }
      - { at: 1m, incidents: [{ summary: "*Switch 2 has left the stack*", alerts: 3 }], messages: 1 }
  - name: an error-disabled port is the cause of its linkDown
    steps:
      - { trap: linkDown, values: { ifIndex: 3, ifName.3: Gi0/3 } }
      - { trap: cErrDisableInterfaceEventRev1, values: { cErrDisableIfStatusCause.3.0: bpduGuard } }
      - { at: 1m, incidents: [{ summary: "*error-disabled*", alerts: 2 }], messages: 1 }

under: [1.3.6.1.4.1.2636]

rules:
  # Junos reports one part in the traps of its kind and in those of any FRU. Both number it alike.
  - id: juniper-supply-failed
    raise:
      - trap: [jnxPowerSupplyFailure, jnxPowerSupplyInputFailure]
      - trap: &lost [jnxFruFailed, jnxFruOffline, jnxFruPowerOff, jnxFruRemoval, jnxFruCheck]
        where: { jnxFruType: [powerEntryModule, powerDistributionUnit, powerSupplyModule] }
    clear: [jnxPowerSupplyOK, jnxPowerSupplyInputOK, jnxFruOnline, jnxFruOK, jnxFruInsertion, jnxFruPowerOn]
    key: &part
      - { container: [jnxContentsContainerIndex, jnxFruContentsIndex, jnxOperatingContentsIndex] }
      - { l1: [jnxContentsL1Index, jnxFruL1Index, jnxOperatingL1Index] }
      - { l2: [jnxContentsL2Index, jnxFruL2Index, jnxOperatingL2Index] }
      - { l3: [jnxContentsL3Index, jnxFruL3Index, jnxOperatingL3Index] }
    severity: major
    about: { kind: supply }
    summary: >-
      {{named "Power supply" jnxContentsDescr jnxFruName}} on {{device.name}}
      {{#if (eq trap "jnxFruRemoval")}}was removed{{else if (eq trap "jnxPowerSupplyInputFailure")}}has lost its input{{else}}is down{{/if}}

  - id: juniper-fan-failed
    raise: [jnxFanFailure, { trap: *lost, where: { jnxFruType: fan } }]
    clear: [jnxFanOK, jnxFruOnline, jnxFruOK, jnxFruInsertion]
    key: *part
    severity: major
    about: &hardware { kind: hardware }
    summary: '{{named "Fan" jnxContentsDescr jnxFruName}} on {{device.name}} {{#if (eq trap "jnxFruRemoval")}}was removed{{else}}has failed{{/if}}'

  - id: juniper-too-hot
    raise: jnxOverTemperature
    clear: jnxTemperatureOK
    key: *part
    severity: critical
    about: *hardware
    summary: '{{all jnxContentsDescr " on "}}{{device.name}} is too hot{{all ": " (raw (first jnxOperatingTemp jnxOperatingTemperature)) " °C"}}'

  # A card that boots is not yet in service when it is powered.
  - id: juniper-module-down
    raise:
      trap: [jnxFruFailed, jnxFruOffline, jnxFruPowerOff, jnxFruCheck]
      where: &card { jnxFruType: { not: [fan, powerEntryModule, powerDistributionUnit, powerSupplyModule] } }
    clear:
      - trap: [jnxFruOnline, jnxFruOK]
      - trap: jnxFruPowerOn
        where:
          jnxFruType:
            ne:
              - flexiblePicConcentrator
              - portInterfaceCard
              - routingEngine
              - controlBoard
              - switchInterfaceBoard
              - forwardingEngineBoard
              - switchFabricBoard
    key: *part
    severity:
      - where: { jnxFruOfflineReason: [cliCommand, cliRestart, buttonPress, configPowerOff, fruConfigOffline] }
        is: warning
      - major
    # The slot of an FPC, and of a PIC in it, is the first number of its ports.
    about: &module
      kind: module
      slot: '{{#if (eq jnxFruType "flexiblePicConcentrator" "portInterfaceCard")}}{{jnxFruSlot}}{{/if}}'
    summary: >-
      {{first jnxFruName "A module"}} on {{device.name}}
      {{#if (eq trap "jnxFruFailed")}}has failed{{else if (eq trap "jnxFruCheck")}}has errors{{else}}is offline{{/if}}
      {{~#unless (eq jnxFruOfflineReason "none" "unknown")}}{{all ": " (words jnxFruOfflineReason)}}{{/unless}}

  - id: juniper-module-removed
    raise: { trap: jnxFruRemoval, where: *card }
    clear: [jnxFruInsertion, jnxFruOnline]
    key: *part
    severity: major
    about: *module
    summary: '{{first jnxFruName "A module"}} was removed from {{device.name}}'

  - id: juniper-fabric-plane-down
    raise: [jnxPlaneOffline, jnxPlaneFault, jnxPlaneCheck]
    clear: jnxPlaneOnline
    key: *part
    severity: [{ trap: jnxPlaneCheck, is: minor }, major]
    about: *hardware
    summary: 'A fabric plane{{all " of " jnxFruName}} on {{device.name}} {{#if (eq trap "jnxPlaneOffline")}}is offline{{else}}has errors{{/if}}'

  - id: juniper-disk-failed
    raise: [jnxHardDiskFailed, jnxHardDiskMissing]
    clear: jnxHardDiskOK
    key: *part
    severity: major
    about: *hardware
    summary: 'The disk of {{all jnxFruName " on "}}{{device.name}} {{#if (eq trap "jnxHardDiskMissing")}}is missing{{else}}has failed{{/if}}'

  - id: juniper-booted-from-backup
    raise: jnxBootFromBackup
    key: *part
    severity: minor
    summary: '{{all jnxFruName " on "}}{{device.name}} started from its backup image'
    expire: 1d

  - id: juniper-switchover
    raise: jnxRedundancySwitchover
    key: [{ container: jnxRedundancyContentsIndex }]
    severity: [{ where: { jnxRedundancySwitchoverReason: userSwitched }, is: warning }, major]
    news: true
    summary: '{{device.name}} switched over{{all ": " jnxRedundancyDescr " is now " (words jnxRedundancyState)}}'
    expire: 1h

  - id: juniper-cluster-failover
    raise: jnxJsChassisClusterSwitchover
    key: [{ group: jnxJsChClusterSwitchoverInfoRedundancyGroup }]
    severity: major
    news: true
    summary: >-
      {{named "Redundancy group" key.group}} of {{device.name}} changed state
      {{~all ": node " jnxJsChClusterSwitchoverInfoNodeId " is now " jnxJsChClusterSwitchoverInfoCurrentState}}
      {{~all " (" jnxJsChClusterSwitchoverInfoReason ")"}}
    expire: 1h

  - id: juniper-cluster-link-down
    raise: jnxJsChClusterIntfTrap
    clear: { trap: jnxJsChClusterIntfTrap, where: { jnxJsChClusterIntfState: [UP, Up, up] } }
    key: [{ link: jnxJsChClusterIntfName }]
    severity: major
    about: { kind: port, interface: "{{key.link}}" }
    summary: '{{named "Cluster link" key.link}} of {{device.name}} is down{{all ": " jnxJsChClusterIntfStateReason}}'

  - id: juniper-virtual-chassis-port-down
    raise: jnxVccpPortDown
    clear: jnxVccpPortUp
    key: [{ member: jnxVirtualChassisFpcId }, { port: jnxVirtualChassisPortName }]
    severity: major
    about: { kind: port, slot: "{{key.member}}" }
    summary: '{{named "Virtual Chassis port" key.port}}{{all " of member " key.member}} on {{device.name}} is down'
    flap: &flap { changes: 5, within: 5m }

  - id: juniper-ldp-session-down
    raise: jnxLdpSesDown
    clear: jnxLdpSesUp
    key: [{ session: jnxMplsLdpSesState.* }]
    severity: major
    about: { kind: session, ifIndex: "{{jnxLdpSesDownIf}}" }
    summary: 'An LDP session of {{device.name}}{{all " with " jnxMplsLdpPeerLdpId}} is down{{all ": " (words jnxLdpSesDownReason)}}'
    flap: *flap

  - id: juniper-pseudowire-down
    raise: jnxVpnPwDown
    clear: jnxVpnPwUp
    key: [{ type: jnxVpnPwVpnType }, { vpn: jnxVpnPwVpnName }, { pseudowire: jnxVpnPwIndex }]
    severity: major
    about: { kind: session }
    summary: '{{named "Pseudowire" key.pseudowire}}{{all " of VPN " key.vpn}} on {{device.name}} is down'
    flap: *flap

  # No trap reports a tunnel's return.
  - id: juniper-vpn-down
    raise: [jnxIkePeerDown, jnxIkePeerIPSecTunnelDown]
    key: [{ peer: jnxIkeTrapPeerRemoteGwAddr }]
    severity: major
    about: { kind: session, neighbor: "{{key.peer}}" }
    summary: '{{named "VPN" jnxIkeTrapIpSecTunVpnName jnxIkeTrapPeerGwName}} of {{device.name}}{{all " with " key.peer}} went down'
    expire: 1h

  - id: juniper-bpdu-blocked
    raise: jnxPortBpduErrorStatusChangeTrap
    clear: { trap: jnxPortBpduErrorStatusChangeTrap, where: { jnxL2cpPortBpduError: no-error } }
    key: [ifIndex]
    severity: major
    about: { kind: port }
    summary: '{{first interface "A port"}} on {{device.name}} is blocked: it received a BPDU'

  - id: juniper-lacp-timeout
    raise: jnxLacpTimeOut
    key: [{ port: [jnxLacpInterfaceName, jnxLacpifIndex] }]
    severity: major
    about: { kind: port, ifIndex: "{{jnxLacpifIndex}}", interface: "{{jnxLacpInterfaceName}}" }
    summary: 'LACP timed out on {{named "port" key.port}}{{all " of " jnxLacpAggregateInterfaceName}} on {{device.name}}'
    expire: 1h

  - id: juniper-configuration
    raise: [jnxCmCfgChange, jnxCmRescueChange]
    severity: info
    routine: true
    summary: 'The {{#if (eq trap "jnxCmRescueChange")}}rescue {{/if}}configuration of {{device.name}} was changed{{all " by " (first jnxCmCfgChgEventUser jnxCmRescueChgUser)}}'
    expire: 1h

additions:
  - id: bgp-peer-down
    raise: jnxBgpM2BackwardTransition
    clear: jnxBgpM2Established
    key: [{ bgpPeerRemoteAddr: [jnxBgpM2PeerRemoteAddr, jnxBgpM2PeerState.*] }]
    summary: 'BGP session of {{device.name}}{{all " with " key.bgpPeerRemoteAddr}} is down{{all ": " jnxBgpM2PeerState}}{{all ", " jnxBgpM2PeerLastErrorReceivedText}}'
    labels: { neighbor: "{{key.bgpPeerRemoteAddr}}" }

tests:
  - name: a card that is pulled and its ports are one incident
    steps:
      - trap: jnxFruRemoval
        values: &fpc { jnxFruName.7.2.0.0: FPC 1, jnxFruType.7.2.0.0: flexiblePicConcentrator, jnxFruSlot.7.2.0.0: 1 }
      - { trap: jnxFruOffline, values: *fpc }
      - { trap: linkDown, values: { ifIndex: 520, ifName.520: xe-1/0/0 } }
      - { trap: linkDown, values: { ifIndex: 521, ifName.521: xe-1/0/1 } }
      - { at: 1m, incidents: [{ summary: "*FPC 1*", alerts: 4 }], messages: 1 }
  - name: a supply's own trap and its FRU trap are one alert, which another supply does not end
    steps:
      - { trap: jnxPowerSupplyFailure, values: { jnxContentsDescr.2.4.0.0: PEM 3, jnxOperatingState.2.4.0.0: down } }
      - { trap: jnxFruOffline, values: { jnxFruName.2.4.0.0: PEM 3, jnxFruType.2.4.0.0: powerEntryModule } }
      - trap: jnxPowerSupplyOK
        values: { jnxContentsDescr.2.1.0.0: PEM 0 }
        firing: [{ rule: juniper-supply-failed, count: 2, severity: major, summary: "Power supply PEM 3 on * is down" }]
      - { trap: jnxPowerSupplyOK, values: { jnxContentsDescr.2.4.0.0: PEM 3 }, firing: [] }
  - name: a card is down until it is online
    steps:
      - { trap: jnxFruOffline, values: { jnxFruName.7.2.0.0: FPC 1, jnxFruOfflineReason.7.2.0.0: overtempShutdown } }
      - trap: jnxFruPowerOn
        values: { jnxFruName.7.2.0.0: FPC 1 }
        firing: [{ summary: "FPC 1 on * is offline: overtemp shutdown" }]
      - { trap: jnxFruOnline, values: { jnxFruName.7.2.0.0: FPC 1 }, firing: [] }
  - name: Juniper's BGP trap and the standard one share an alert
    steps:
      # Junos leaves the lengths out of this instance.
      - trap: jnxBgpM2BackwardTransition
        values:
          jnxBgpM2PeerRemoteAddrType.0.1.10.0.0.1.1.10.0.0.2: ipv4
          jnxBgpM2PeerRemoteAddr.0.1.10.0.0.1.1.10.0.0.2: 10.0.0.2
          jnxBgpM2PeerState.0.1.10.0.0.1.1.10.0.0.2: idle
      - trap: bgpBackwardTransition
        values: { bgpPeerState.10.0.0.2: idle }
        firing: [{ rule: bgp-peer-down, count: 2 }]

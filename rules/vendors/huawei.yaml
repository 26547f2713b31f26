under: [1.3.6.1.4.1.2011]

# A part can have several faults at once. Each has its own hwEntityTrapFaultID, which its recovery repeats.
rules:
  - id: huawei-supply-failed
    raise: [hwPowerFail, hwPowerInvalid, hwPowerUnusable]
    clear: [hwPowerFailResume, hwPowerInvalidResume, hwPowerUnusableResume]
    key: &fault
      - { part: &part [hwEntityPhysicalIndex, entPhysicalIndex, entPhysicalName] }
      - { fault: [hwEntityTrapFaultID, { of: trap, matches: Fail|Invalid|Unusable|Fatal }] }
    severity: major
    about: &supply { kind: supply }
    summary: '{{named "Power supply" entPhysicalName key.part}} on {{device.name}} has failed{{all ": " hwEntityTrapReasonDescr}}'

  - id: huawei-supply-removed
    raise: hwPowerRemove
    clear: hwPowerInsert
    key: [{ part: *part }]
    severity: major
    about: *supply
    summary: '{{named "Power supply" entPhysicalName key.part}} was removed from {{device.name}}'

  - id: huawei-fan-failed
    raise: [hwFanFail, hwFanInvalid, hwFanUnusable]
    clear: [hwFanFailResume, hwFanInvalidResume, hwFanUnusableResume]
    key: *fault
    severity: major
    about: &hardware { kind: hardware }
    summary: '{{named "Fan" entPhysicalName key.part}} on {{device.name}} has failed{{all ": " hwEntityTrapReasonDescr}}'

  - id: huawei-fan-removed
    raise: hwFanRemove
    clear: hwFanInsert
    key: [{ part: *part }]
    severity: major
    about: *hardware
    summary: '{{named "Fan" entPhysicalName key.part}} was removed from {{device.name}}'

  - id: huawei-board-failed
    raise: [hwBoardFail, hwBoardInvalid, hwCardFail, hwCardInvalid]
    clear: [hwBoardFailResume, hwBoardInvalidResume, hwCardFailResume, hwCardInvalidResume]
    key: *fault
    severity: major
    about: &module { kind: module }
    summary: >-
      {{first entPhysicalName (named "Board" key.part)}} on {{device.name}} has
      {{#if (eq trap "hwBoardFail")}}partly {{/if}}failed{{all ": " hwEntityTrapReasonDescr}}

  - id: huawei-board-removed
    raise: [hwBoardRemove, hwCardRemove]
    clear: [hwBoardInsert, hwCardInsert]
    key: [{ part: *part }]
    severity: major
    about: *module
    summary: '{{first entPhysicalName (named "Board" key.part)}} was removed from {{device.name}}'

  - id: huawei-temperature
    raise: [hwBrdTempAlarm, hwBrdTempFatalAlarm]
    clear: [hwBrdTempResume, hwBrdTempFatalResume]
    key: *fault
    severity: [{ trap: hwBrdTempFatalAlarm, is: critical }, major]
    about: *hardware
    summary: '{{all entPhysicalName " on "}}{{device.name}} is too {{#if (eq hwEntityThresholdType "fallBelow")}}cold{{else}}hot{{/if}}'

  - id: huawei-optic-failed
    raise: [hwOpticalFail, hwOpticalInvalid]
    clear: [hwOpticalFailResume, hwOpticalInvalidResume]
    key: *fault
    severity: minor
    about: { kind: port, interface: "{{entPhysicalName}}" }
    summary: 'The transceiver{{all " of " entPhysicalName}} on {{device.name}} has a fault{{all ": " hwEntityTrapReasonDescr}}'

  - id: huawei-port-error-down
    raise: hwErrordown
    clear: hwErrordownRecovery
    key: [{ port: [ifName, ifIndex] }]
    severity: major
    about: { kind: port }
    summary: '{{first interface "A port"}} on {{device.name}} is error-disabled{{all ": " hwErrordownCause}}'

  - id: huawei-stack-member-lost
    raise: [hwStackStackMemberLeave, hwStackMemberLeave]
    clear: [hwStackStackMemberAdd, hwStackMemberAdd]
    key: [{ member: [hwMemberCurrentStackId, hwStackId] }]
    severity: major
    about: { kind: module, slot: "{{key.member}}" }
    summary: '{{named "Switch" key.member}} has left the stack {{device.name}}'

  - id: huawei-stack-port-down
    raise: hwStackLinkDown
    clear: hwStackLinkUp
    key: [{ member: hwStackPortStackId }, { port: hwStackPortId }]
    severity: minor
    about: { kind: link, slot: "{{key.member}}" }
    summary: '{{named "Stack port" key.port}}{{all " of switch " key.member}} on {{device.name}} is down'
    flap: &flap { changes: 5, within: 5m }

  - id: huawei-cluster-split
    raise: hwCssSplit
    clear: hwCssEstablish
    severity: critical
    about: *module
    summary: "The cluster {{device.name}} has split"

  - id: huawei-bfd-session-down
    raise: hwBfdSessDown
    clear: hwBfdSessUp
    key: [{ session: [hwBfdSessCfgName, hwBfdSessIndex] }, { peer: hwBfdSessPeerAddr }]
    severity: major
    about: { kind: session, neighbor: "{{hwBfdSessPeerAddr}}", interface: "{{hwBfdSessBindIfName}}" }
    summary: '{{named "BFD session" key.session}} of {{device.name}}{{all " with " key.peer}} is down'
    flap: *flap
    # A dynamic session returns under another name.
    expire: 30d

  - id: huawei-access-point-down
    raise: hwApFaultTrap
    clear: hwApNormalTrap
    key: [{ ap: [hwWlanApMac, hwWlanApName] }]
    severity: major
    about: { neighbor: "{{hwWlanApName}}" }
    summary: '{{named "Access point" hwWlanApName key.ap}} has left the controller {{device.name}}'
    flap: *flap

additions:
  - id: bgp-peer-down
    raise: hwBgpPeerBackwardTransition
    clear: hwBgpPeerEstablished
    key: [{ bgpPeerRemoteAddr: [hwBgpPeerIPAddr, hwBgpPeerState.*] }]
    summary: 'BGP session of {{device.name}}{{all " with " key.bgpPeerRemoteAddr}} is down{{all ": " hwBgpPeerState}}'
    labels: { neighbor: "{{key.bgpPeerRemoteAddr}}" }

tests:
  - name: each fault of a supply ends by itself
    steps:
      - trap: hwPowerInvalid
        values: { hwEntityPhysicalIndex: 7, entPhysicalName.7: POWER 1, hwEntityTrapFaultID: 136973 }
      - trap: hwPowerInvalid
        values: { hwEntityPhysicalIndex: 7, entPhysicalName.7: POWER 1, hwEntityTrapFaultID: 136966 }
      - { trap: hwPowerInvalidResume, values: { hwEntityPhysicalIndex: 8, hwEntityTrapFaultID: 136966 } }
      - trap: hwPowerInvalidResume
        values: { hwEntityPhysicalIndex: 7, hwEntityTrapFaultID: 136973 }
        firing: [{ rule: huawei-supply-failed, severity: major, summary: "Power supply POWER 1 on * has failed" }]
  - name: an error-disabled port says why
    steps:
      - trap: hwErrordown
        values: { ifName.5: GE1/0/1, hwErrordownCause: bpdu-protection }
        firing: [{ summary: "GE1/0/1 on * is error-disabled: bpdu-protection" }]
      - { trap: hwErrordownRecovery, values: { ifName.5: GE1/0/1 }, firing: [] }
  - name: Huawei's BGP trap and the standard one share an alert
    steps:
      - { trap: hwBgpPeerBackwardTransition, values: { hwBgpPeerState.0.1.1.1.4.10.0.0.2: idle } }
      - trap: bgpBackwardTransition
        values: { bgpPeerState.10.0.0.2: idle }
        firing: [{ rule: bgp-peer-down, count: 2 }]

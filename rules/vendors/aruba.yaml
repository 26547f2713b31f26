under: [1.3.6.1.4.1.47196, 1.3.6.1.4.1.14823]

# AOS-CX switches, which give their states as text, and the wireless controllers.
rules:
  - id: aruba-supply-failed
    raise: arubaWiredPSUStateNotification
    clear: { trap: arubaWiredPSUStateNotification, where: { arubaWiredPSUState: &good [ok, OK, ready, normal] } }
    key: [{ member: arubaWiredPSUGroupIndex }, { supply: arubaWiredPSUSlotIndex }]
    severity: [{ where: { arubaWiredPSUState: [warning, alert, init] }, is: minor }, major]
    about: &supply { kind: supply }
    summary: '{{named "Power supply" (all key.member "/" key.supply)}} on {{device.name}} is not in full service{{all ": " arubaWiredPSUState}}'

  - id: aruba-fan-failed
    raise: [arubaWiredFanStateNotification, arubaWiredFanTrayStateNotification]
    clear:
      - { trap: arubaWiredFanStateNotification, where: { arubaWiredFanState: *good } }
      - { trap: arubaWiredFanTrayStateNotification, where: { arubaWiredFanTrayState: *good } }
    key: [{ fan: [arubaWiredFanName, arubaWiredFanTrayName, arubaWiredFanState.*, arubaWiredFanTrayState.*] }]
    severity: major
    about: &hardware { kind: hardware }
    summary: '{{named "Fan" key.fan}} on {{device.name}} is not in service{{all ": " (first arubaWiredFanState arubaWiredFanTrayState)}}'

  - id: aruba-temperature
    raise: arubaWiredTempSensorStateNotification
    clear: { trap: arubaWiredTempSensorStateNotification, where: { arubaWiredTempSensorState: *good } }
    key: [{ sensor: [arubaWiredTempSensorName, arubaWiredTempSensorState.*] }]
    severity: [{ where: { arubaWiredTempSensorState: [critical, emergency] }, is: critical }, minor]
    about: *hardware
    summary: '{{named "Temperature" key.sensor}} on {{device.name}} is not normal{{all ": " arubaWiredTempSensorState}}'

  - id: aruba-module-down
    raise: [arubaWiredModuleStateNotification, arubaWiredModuleRemovedNotification]
    clear: { trap: arubaWiredModuleStateNotification, where: { arubaWiredModuleState: *good } }
    key: [{ type: arubaWiredModuleType }, { module: [arubaWiredModuleName, arubaWiredModuleState.*] }]
    severity: major
    about: { kind: module }
    summary: >-
      {{named "Module" key.module}} on {{device.name}}
      {{#if (eq trap "arubaWiredModuleRemovedNotification")}}was removed{{else}}is not in service{{all ": " arubaWiredModuleState}}{{/if}}

  - id: aruba-stack-member-lost
    raise: [arubaWiredVsfMemberStatusChange, arubaWiredVsfv2MemberStatusChange]
    clear:
      - { trap: arubaWiredVsfMemberStatusChange, where: { arubaWiredVsfMemberStatus: *good } }
      - { trap: arubaWiredVsfv2MemberStatusChange, where: { arubaWiredVsfv2MemberStatus: *good } }
    key: [{ member: [arubaWiredVsfMemberIndex, arubaWiredVsfv2MemberIndex] }]
    severity: major
    about: { kind: module, slot: "{{key.member}}" }
    summary: '{{named "Switch" key.member}} of the stack {{device.name}} is not in service{{all ": " (first arubaWiredVsfMemberStatus arubaWiredVsfv2MemberStatus)}}'

  - id: aruba-stack-split
    raise: [arubaWiredVsfFragmentStatusChange, arubaWiredVsfv2FragmentStatusChange]
    clear:
      - { trap: arubaWiredVsfFragmentStatusChange, where: { arubaWiredVsfOperStatus: no_split } }
      - { trap: arubaWiredVsfv2FragmentStatusChange, where: { arubaWiredVsfv2OperStatus: no_split } }
    severity: critical
    about: { kind: module }
    summary: "The stack {{device.name}} has split"
    # The MIB does not promise a trap when the fragments join again.
    expire: 30d

  - id: aruba-vsx-link-down
    raise: islDown
    clear: islUp
    severity: major
    about: &session { kind: session }
    summary: "The link between {{device.name}} and its VSX peer is out of sync"

  - id: aruba-vsx-keepalive-down
    raise: keepAliveDown
    clear: keepAliveUp
    severity: minor
    about: *session
    summary: "{{device.name}} hears no keepalive from its VSX peer"

  - id: aruba-loop
    raise: [arubaWiredLoopProtectLoopDetectedNotification, arubaWiredLoopProtectVlanLoopDetectedNotification]
    key: [ifIndex]
    severity: major
    about: { kind: port }
    summary: '{{first interface "A port"}} on {{device.name}} is in a loop{{all " in VLAN " arubaWiredLoopProtectLoopDetectedVlan}}'
    expire: 1h

  - id: aruba-access-point-down
    raise: wlsxNAccessPointIsDown
    clear: wlsxNAccessPointIsUp
    key: [{ ap: wlsxTrapAPMacAddress }]
    severity: major
    summary: '{{named "Access point" key.ap}} has left the controller {{device.name}}'
    flap: { changes: 5, within: 5m }

  - id: aruba-controller-supply-failed
    raise: [wlsxPowerSupplyFailureTrap, wlsxPowerSupplyMissingTrap, wlsxNPowerSupplyFailure, wlsxNPowerSupplyMissing]
    clear: [wlsxPowerSupplyOKTrap, wlsxPowerSupplyOK]
    key: [{ supply: wlsxTrapPowerSupplyNumber }]
    severity: major
    about: *supply
    summary: '{{named "Power supply" key.supply}} on {{device.name}} {{#if (eq trap "wlsxPowerSupplyMissingTrap" "wlsxNPowerSupplyMissing")}}is missing{{else}}has failed{{/if}}'

  - id: aruba-controller-fan-failed
    raise: [wlsxNFanFailure, wlsxNFanAbsent]
    clear: wlsxFanOK
    key: [{ fan: wlsxTrapFanNumber }]
    severity: major
    about: *hardware
    summary: '{{named "Fan" key.fan}} on {{device.name}} {{#if (eq trap "wlsxNFanAbsent")}}is missing{{else}}has failed{{/if}}'

  - id: aruba-controller-temperature
    raise: wlsxNOutOfRangeTemperature
    clear: wlsxNormalTemperature
    severity: major
    about: *hardware
    summary: 'The temperature of {{device.name}} is out of range{{all ": " wlsxTrapTemperatureValue}}'

tests:
  - name: any text but a good one is a fault
    steps:
      - trap: arubaWiredPSUStateNotification
        values: { arubaWiredPSUState.1.2: fault_input }
        firing: [{ severity: major, summary: "Power supply 1/2 on * is not in full service: fault_input" }]
      - trap: arubaWiredPSUStateNotification
        values: { arubaWiredPSUState.1.1: ok }
        firing: [{ rule: aruba-supply-failed }]
      - { trap: arubaWiredPSUStateNotification, values: { arubaWiredPSUState.1.2: ok }, firing: [] }
  - name: a member is lost until it is ready
    steps:
      - { trap: arubaWiredVsfv2MemberStatusChange, values: { arubaWiredVsfv2MemberStatus.2: not_present } }
      - trap: arubaWiredVsfv2MemberStatusChange
        values: { arubaWiredVsfv2MemberStatus.2: booting }
        firing: [{ key: { member: 2 } }]
      - { trap: arubaWiredVsfv2MemberStatusChange, values: { arubaWiredVsfv2MemberStatus.2: ready }, firing: [] }

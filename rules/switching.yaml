# The tables and services of an Alcatel-Lucent OmniSwitch.
rules:
  - id: mac-table-full
    raise: slPCAMStatusTrap
    clear: { trap: slPCAMStatusTrap, where: { slPCAMStatus: lowWaterMark } }
    key: [slPCAMSlotNumber, slPCAMSliceNumber]
    severity: [{ where: { slPCAMStatus: highWaterMark }, is: warning }, major]
    summary: "The MAC table of slot {{slPCAMSlotNumber}}, slice {{slPCAMSliceNumber}} on {{device.name}} is filling up: {{slPCAMStatus}}"

  - id: mac-hash-collision
    raise: [bcmHashCollisionTrap, halHashCollisionTrap]
    key: [{ slot: [bcmHashCollisionSlot, halHashCollisionSlot] }]
    severity: warning
    summary: "Slot {{key.slot}} on {{device.name}} cannot learn {{first bcmHashCollisionMac halHashCollisionMac}} in VLAN {{first bcmHashCollisionVlan halHashCollisionVlan}}: hash collision"
    expire: 1h

  - id: gvrp-vlan-limit
    raise: gvrpVlanLimitReachedEvent
    severity: minor
    summary: "{{device.name}} can learn no more VLANs by GVRP: its limit is {{alaGvrpMaxVlanLimit}}"
    expire: 1h

  - id: gvrp-vlan-conflict
    raise: e2eGvrpVlanConflictTrap
    key: [alaGvrpVlanConflictInfo]
    severity: warning
    summary: "GVRP on {{device.name}} was offered a VLAN that flow control reserves: {{alaGvrpVlanConflictInfo}}"
    expire: 1h

  - id: gmap-conflict
    raise: aipGMAPConflictTrap
    key: [aipGMAPLastTrapPort, aipGMAPLastTrapVlan]
    severity: warning
    summary: "{{device.name}} cannot put {{aipGMAPLastTrapMac}} of port {{aipGMAPLastTrapPort}} in VLAN {{aipGMAPLastTrapVlan}}: {{aipGMAPLastTrapReason}}"
    expire: 1h

  - id: mirroring-stopped
    raise: [mirrorConfigError, mirrorUnlikeNi]
    key: &port [mirmonPrimarySlot, mirmonPrimaryPort]
    severity: warning
    summary: 'Mirroring of port {{mirmonPrimarySlot}}/{{mirmonPrimaryPort}} on {{device.name}} stopped: {{first mirMonError "a module of another type"}} in slot {{mirMonErrorNi}}'
    expire: 1h

  - id: capture-written
    raise: monitorFileWritten
    key: *port
    severity: info
    routine: true
    summary: "The capture of port {{mirmonPrimarySlot}}/{{mirmonPrimaryPort}} on {{device.name}} is ready in {{monitorFileName}}"
    expire: 15m

  - id: policy-event
    raise: policyEventNotification
    key: [policyTrapEventCode]
    severity:
      [
        {
          where:
            { policyTrapEventCode: { matches: "Error|Syntax|Reference|TooMany|MaxPolicy|Never|ServerStateChange" } },
          is: warning,
        },
        info,
      ]
    routine:
      - {
          where: { policyTrapEventCode: { matches: "(Init|InitLog|Search|Defined|Activated|Deactivated|Loaded|OK)$" } },
          is: true,
        }
    summary: "Policy manager on {{device.name}}: {{policyTrapEventCode}}{{#if policyTrapEventDetailString}} ({{policyTrapEventDetailString}}){{/if}}"
    expire: 1h

  - id: wccp-out-of-service
    raise: wccpTrapOperStatus
    clear: { trap: wccpTrapOperStatus, where: { wccpTrapInfoOperStatus: inService } }
    key: [wccpTrapInfoEntityGroup, wccpTrapInfoServiceId, wccpTrapInfoWebCacheIpAddr]
    severity: minor
    summary: "WCCP on {{device.name}} is out of service: {{wccpTrapInfoEntityGroup}} (service {{wccpTrapInfoServiceId}}, cache {{wccpTrapInfoWebCacheIpAddr}})"

  - id: traps-absorbed
    raise: trapAbsorptionTrap
    key: [trapAbsorTrapId]
    severity: info
    routine: true
    summary: "{{device.name}} held back repeats of its trap number {{trapAbsorTrapId}}"
    expire: 1h

tests:
  - name: a MAC table fills and drains
    steps:
      - {
          trap: slPCAMStatusTrap,
          values: { slPCAMSlotNumber: 1, slPCAMStatus: highWaterMark },
          firing: [{ rule: mac-table-full, severity: warning }],
        }
      - { trap: slPCAMStatusTrap, values: { slPCAMSlotNumber: 1, slPCAMStatus: full }, firing: [{ severity: major }] }
      - { trap: slPCAMStatusTrap, values: { slPCAMSlotNumber: 1, slPCAMStatus: lowWaterMark }, firing: [] }

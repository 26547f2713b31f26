rules:
  - id: stack-ring-open
    raise: alaStackMgrNeighborChangeTrap
    clear: { trap: alaStackMgrNeighborChangeTrap, where: { alaStackMgrStackStatus: loop } }
    severity: major
    summary: "The stack ring of {{device.name}} is open at unit {{alaStackMgrSlotNINumber}}, {{alaStackMgrTrapLinkNumber}}"

  - id: stack-split
    raise: chassisTrapsPossibleDuplicateMac
    key: [baseMacAddress]
    severity: critical
    summary: "The stack {{device.name}} lost its old primary and may have split; {{baseMacAddress}} can be in use twice"
    expire: 1h

  - id: stack-duplicate-role
    raise: alaStackMgrDuplicateRoleTrap
    key: [alaStackMgrChasRole]
    severity: major
    summary: "Two units of the stack {{device.name}} claim to be {{alaStackMgrChasRole}}"
    expire: 1h

  - id: stack-role-changed
    raise: alaStackMgrRoleChangeTrap
    key: [alaStackMgrPrimary, alaStackMgrSecondary]
    severity: minor
    summary: "The stack {{device.name}} now has unit {{alaStackMgrPrimary}} as primary and {{alaStackMgrSecondary}} as secondary"
    expire: 1h

  - id: stack-unit-excluded
    raise:
      [
        alaStackMgrDuplicateSlotTrap,
        alaStackMgrClearedSlotTrap,
        alaStackMgrOutOfTokensTrap,
        alaStackMgrBadMixTrap,
        alaStackMgrOutOfSlotsTrap,
        alaStackMgrOutOfPassThruSlotsTrap,
      ]
    key: [alaStackMgrSlotNINumber, trap]
    severity: [{ trap: alaStackMgrClearedSlotTrap, is: minor }, major]
    about: { kind: module, slot: "{{alaStackMgrSlotNINumber}}" }
    summary: >-
      {{#if alaStackMgrSlotNINumber}}Unit {{alaStackMgrSlotNINumber}}{{else}}A unit{{/if}} is shut out of the stack {{device.name}}:
      {{#if (eq trap "alaStackMgrDuplicateSlotTrap")}}its slot number is taken
      {{~else if (eq trap "alaStackMgrClearedSlotTrap")}}its slot number was cleared
      {{~else if (eq trap "alaStackMgrBadMixTrap")}}its model does not fit
      {{~else if (eq trap "alaStackMgrOutOfTokensTrap")}}no token is free
      {{~else}}no slot is free{{/if}}
    expire: 1d

tests:
  - name: the ring closes, whichever unit says so
    steps:
      - {
          trap: alaStackMgrNeighborChangeTrap,
          values: { alaStackMgrStackStatus: noloop, alaStackMgrSlotNINumber: 2 },
          firing: [{ rule: stack-ring-open, summary: "*unit 2*" }],
        }
      - {
          trap: alaStackMgrNeighborChangeTrap,
          values: { alaStackMgrStackStatus: loop, alaStackMgrSlotNINumber: 0 },
          firing: [],
        }
      - {
          trap: alaStackMgrBadMixTrap,
          values: { alaStackMgrSlotNINumber: 3 },
          firing: [{ summary: "Unit 3 is shut out of *: its model does not fit" }],
        }

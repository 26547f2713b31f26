# Cabletron's other traps become automatic alerts.
requires: [CABLETRON-TRAPS]

rules:
  - id: cabletron-contact-lost
    raise: CABLETRON-TRAPS::snmpLostContact
    clear: CABLETRON-TRAPS::snmpReestabContact
    key: [snmpPollDestination, snmpPollOwner]
    severity: major
    summary: "{{device.name}} lost contact with {{snmpPollDestination}}"

  - id: cabletron-poll-threshold
    raise: CABLETRON-TRAPS::snmpThresholdTrap
    key: [snmpOIDDestination, snmpOIDOwner, snmpOIDSequence]
    severity: minor
    summary: "{{snmpOIDObject}} on {{snmpOIDDestination}}, polled by {{device.name}}, is past its threshold"
    expire: 1h

  - id: cabletron-module-removed
    raise: [CABLETRON-TRAPS::boardRemoval, CABLETRON-TRAPS::wgBoardRemoved, CABLETRON-TRAPS::boardRemoved]
    clear:
      [
        CABLETRON-TRAPS::boardInsertion,
        CABLETRON-TRAPS::chBoardInsertion,
        CABLETRON-TRAPS::wgBoardInserted,
        CABLETRON-TRAPS::boardInserted,
      ]
    key: [{ slot: [chSlotID, contPhysicalEntryID, boardPowerSlotStatusID, $1] }]
    severity: major
    about: { kind: module, slot: "{{key.slot}}" }
    summary: "The module in slot {{key.slot}} was pulled from {{device.name}}"

  - id: cabletron-module-down
    raise: CABLETRON-TRAPS::boardNonOperational
    clear: CABLETRON-TRAPS::boardOperational
    key: &slot [{ slot: [chSlotID, $1] }]
    severity: major
    about: { kind: module, slot: "{{key.slot}}" }
    summary: "The module in slot {{key.slot}} of {{device.name}} is out of service"

  - id: cabletron-module-hot
    raise: [CABLETRON-TRAPS::envTempWarm, CABLETRON-TRAPS::envTempHot]
    clear: CABLETRON-TRAPS::envTempNormal
    key: *slot
    severity: [{ trap: CABLETRON-TRAPS::envTempHot, is: major }, warning]
    about: { kind: hardware }
    summary: 'The module in slot {{key.slot}} of {{device.name}} runs {{#if (eq trap "envTempHot")}}hot{{else}}warm{{/if}}'

  - id: cabletron-module-bypassed
    raise: CABLETRON-TRAPS::fddiModuleFNBbypassed
    clear: CABLETRON-TRAPS::fddiModuleFNBinserted
    key: *slot
    severity: minor
    summary: "The FDDI module in slot {{key.slot}} of {{device.name}} is off the backplane ring"

inhibit:
  - {
      id: removal-explains-module-down,
      cause: { rule: cabletron-module-removed },
      effect: { rule: cabletron-module-down },
      equal: [device, slot],
      within: 1m,
    }

tests:
  - name: contact is lost and regained, a destination at a time
    steps:
      - { trap: snmpLostContact, values: { snmpPollDestination: 10.0.0.7, snmpPollOwner: 10.0.0.1 } }
      - { trap: snmpLostContact, values: { snmpPollDestination: 10.0.0.8, snmpPollOwner: 10.0.0.1 } }
      - {
          trap: snmpReestabContact,
          values: { snmpPollDestination: 10.0.0.7, snmpPollOwner: 10.0.0.1 },
          firing: [{ rule: cabletron-contact-lost, summary: "* with 10.0.0.8" }],
        }
  - name: a module is pulled and put back
    steps:
      - {
          trap: boardRemoval,
          values: { chSlotID.4.1: 4 },
          firing: [{ rule: cabletron-module-removed, key: { slot: 4 } }],
        }
      - { trap: chBoardInsertion, values: { chSlotID.4.1: 4 }, firing: [] }

rules:
  # No trap tells of a neighbour's return.
  - id: dvmrp-neighbor-loss
    raise: dvmrpNeighborLoss
    key: &neighbor [dvmrpNeighborIfIndex, dvmrpNeighborAddress]
    verify: { read: dvmrpNeighborState, clear: active }
    severity: major
    about:
      {
        kind: session,
        neighbor: "{{dvmrpNeighborAddress}}",
        ifIndex: "{{dvmrpNeighborIfIndex}}",
        address: "{{dvmrpInterfaceLocalAddress}}",
      }
    summary: >-
      {{device.name}} lost {{#if dvmrpNeighborAddress}}DVMRP neighbour {{dvmrpNeighborAddress}} on ifIndex {{dvmrpNeighborIfIndex}}{{else}}a DVMRP neighbour{{/if}}
      {{~#if dvmrpInterfaceLocalAddress}} (local address {{dvmrpInterfaceLocalAddress}}){{/if}}{{#if dvmrpNeighborState}}: {{dvmrpNeighborState}}{{/if}}
    labels: { neighbor: "{{dvmrpNeighborAddress}}" }
    expire: 1h

  - id: dvmrp-neighbor-not-pruning
    raise: dvmrpNeighborNotPruning
    key: *neighbor
    severity: warning
    summary: "DVMRP neighbour {{dvmrpNeighborAddress}} of {{device.name}} does not prune, so multicast floods towards it"
    expire: 1h

tests:
  - name: Alcatel's and Foundry's traps name the neighbour from the instance
    steps:
      - {
          trap: 1.3.6.1.4.1.6486.800.1.2.1.10.7.999.1.1.7.0.1,
          values: { dvmrpInterfaceLocalAddress.5: 10.0.0.1, dvmrpNeighborState.5.10.0.0.2: down },
        }
      - trap: 1.3.6.1.3.62.1.1.7.1
        values: { dvmrpInterfaceLocalAddress.5: 10.0.0.1, dvmrpNeighborState.5.10.0.0.3: oneway }
        firing:
          - { rule: dvmrp-neighbor-loss, summary: "* neighbour 10.0.0.2 on ifIndex 5 (local address 10.0.0.1): down" }
          - { rule: dvmrp-neighbor-loss, key: { dvmrpNeighborAddress: 10.0.0.3 } }
      - { at: 61m, firing: [] }
      - {
          trap: dvmrpNeighborLoss,
          values: { dvmrpNeighborState: down },
          firing: [{ summary: "* lost a DVMRP neighbour: down" }],
        }

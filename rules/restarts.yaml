rules:
  - id: cold-start
    raise: coldStart
    severity: major
    about: { kind: restart }
    summary: "{{device.name}} restarted (cold start)"
    expire: 10m

  - id: warm-start
    raise: warmStart
    severity: warning
    about: { kind: restart }
    summary: "{{device.name}} or its SNMP agent restarted (warm start)"
    expire: 10m

# A loss that outlasts the restart's ten minutes is sent then.
inhibit:
  - id: restart-explains-own-neighbors
    cause: { rule: cold-start }
    effect:
      &losses {
        rule: [bgp-peer-down, ospf-neighbor-down, ospf-virtual-link-down, dvmrp-neighbor-loss, bfd-session-down],
      }
    equal: [device]
    within: 5m
  - id: restart-explains-neighbor-loss
    cause: { rule: cold-start }
    effect: *losses
    equal: [{ cause: address, effect: neighbor }]
    within: 5m

aggregates:
  - id: site-restarts
    match: { rule: cold-start }
    by: [site]
    devices: 3
    within: 5m
    severity: critical
    summary: "{{devices}} devices at {{site}} restarted together; check the power"
    suppress: false

tests:
  - name: a restart explains the loss of that neighbour, until it expires
    devices: [{ name: r1, address: 10.0.0.1 }, { name: r2, address: 10.0.0.2 }]
    steps:
      - { trap: coldStart, from: r2 }
      - { trap: bgpBackwardTransition, from: r1, values: { bgpPeerState.10.0.0.2: idle } }
      - trap: bgpBackwardTransition
        from: r1
        values: { bgpPeerState.10.0.0.9: idle }
        firing:
          - { rule: cold-start, device: r2 }
          - { key: { bgpPeerRemoteAddr: 10.0.0.2 }, suppressedBy: cold-start }
          - { key: { bgpPeerRemoteAddr: 10.0.0.9 }, suppressedBy: none }
      - { at: 11m, firing: [{ suppressedBy: none }, { suppressedBy: none }] }
  - name: three restarts at one site
    devices:
      [
        { name: a, address: 10.0.0.1, site: lab },
        { name: b, address: 10.0.0.2, site: lab },
        { name: c, address: 10.0.0.3, site: lab },
      ]
    steps:
      - { trap: coldStart, from: a }
      - { trap: coldStart, from: b }
      - {
          trap: coldStart,
          from: c,
          firing: [{ device: a }, { device: b }, { device: c }, { rule: site-restarts, summary: "3 devices at lab *" }],
        }

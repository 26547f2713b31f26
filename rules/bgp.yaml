rules:
  - id: bgp-peer-down
    raise: [bgpBackwardTransition, bgpBackwardTransNotification]
    clear: [bgpEstablished, bgpEstablishedNotification]
    key: [bgpPeerRemoteAddr]
    verify: { read: bgpPeerState, clear: established }
    severity: major
    about: { kind: session, neighbor: "{{key.bgpPeerRemoteAddr}}" }
    summary: >-
      BGP session of {{device.name}}{{all " with " bgpPeerRemoteAddr}} is down{{all ": " bgpPeerState}}
      {{~#if (eq (raw bgpPeerLastError) "0400")}}, hold timer expired
      {{~else if (eq (raw bgpPeerLastError) "0601")}}, too many prefixes
      {{~else if (eq (raw bgpPeerLastError) "0602" "0603" "0604")}}, closed by an operator
      {{~else if (eq (raw bgpPeerLastError) "0000")}}
      {{~else if bgpPeerLastError}}, last error {{raw bgpPeerLastError}}{{/if}}
    labels: { neighbor: "{{bgpPeerRemoteAddr}}" }
    flap: { changes: 5, within: 10m }

  - id: egp-neighbor-loss
    raise: egpNeighborLoss
    key: [egpNeighAddr]
    severity: major
    about: { kind: session, neighbor: "{{egpNeighAddr}}" }
    summary: "{{device.name}} lost EGP neighbour {{egpNeighAddr}}"
    expire: 1h

tests:
  - name: each peer has its own alert
    steps:
      - { trap: bgpBackwardTransition, values: { bgpPeerLastError.10.0.0.2: "0x0400", bgpPeerState.10.0.0.2: idle } }
      - { trap: bgpBackwardTransition, values: { bgpPeerState.10.0.0.3: active } }
      - trap: bgpEstablished
        values: { bgpPeerState.10.0.0.3: established }
        firing: [{ rule: bgp-peer-down, summary: "* with 10.0.0.2 is down: idle, hold timer expired" }]

rules:
  - id: stp-new-root
    raise: [newRoot, stpNewRoot]
    key: [vStpNumber]
    severity: minor
    about: { kind: takeover }
    summary: "{{device.name}} became the root of {{#if vStpNumber}}spanning tree {{vStpNumber}}{{else}}the spanning tree{{/if}}"
    expire: 15m

  - id: stp-root-port-changed
    raise: stpRootPortChange
    key: [vStpNumber]
    severity: warning
    summary: "Spanning tree {{vStpNumber}} on {{device.name}} has a new root port, {{vStpRootPortNumber}}"
    expire: 15m

  - id: stp-topology-change
    raise: topologyChange
    severity: info
    routine: true
    summary: "{{device.name}} saw a spanning tree topology change"
    expire: 15m

  - id: stp-unstable
    raise: topologyChange
    threshold: { count: 20, within: 2m }
    severity: minor
    summary: "The spanning tree at {{device.name}} keeps changing; look for a flapping port or a loop"
    expire: 5m

tests:
  - name: one topology change is news, twenty are a fault
    steps:
      - { trap: topologyChange, firing: [{ rule: stp-topology-change }] }
      - { trap: topologyChange, repeat: 19, firing: [{ rule: stp-topology-change }, { rule: stp-unstable }] }
      - { at: 16m, firing: [] }

rules:
  - id: erp-ring-protection
    raise: alaErpRingStateChanged
    clear: { trap: alaErpRingStateChanged, where: { alaErpRingState: idle } }
    key: [alaErpRingId]
    verify: { read: alaErpRingState, clear: idle }
    severity: major
    about: { kind: ring, ring: "{{alaErpRingId}}" }
    summary: 'Ring {{alaErpRingId}} on {{device.name}} is in protection{{#unless (eq alaErpRingState "protection")}} (state {{first alaErpRingState "not given"}}){{/unless}}'

  # A healthy ring blocks its protection link, so the return to idle ends this too.
  - id: erp-port-blocked
    raise: alaErpRingPortStatusChanged
    clear:
      - { trap: alaErpRingPortStatusChanged, where: { alaErpRingPortStatus: forwarding } }
      - { trap: alaErpRingStateChanged, where: { alaErpRingState: idle }, anyKey: [ifIndex] }
    key: [alaErpRingId, { ifIndex: alaErpRingPortIfIndex }]
    verify: { read: alaErpRingPortStatus, clear: forwarding }
    severity: minor
    about: { kind: ring-port, ring: "{{alaErpRingId}}", ifIndex: "{{key.ifIndex}}" }
    summary: "Ring {{alaErpRingId}} on {{device.name}} blocks ifIndex {{key.ifIndex}}"
    expire: 15m

  - id: erp-multiple-rpl
    raise: alaErpRingMultipleRpl
    key: [alaErpRingId]
    severity: major
    about: { ring: "{{alaErpRingId}}" }
    summary: "Ring {{alaErpRingId}} on {{device.name}} has more than one protection link, and may be split"
    expire: 1h

  - id: erp-ring-removed
    raise: alaErpRingRemoved
    key: [alaErpRingId]
    severity: major
    about: { ring: "{{alaErpRingId}}" }
    summary: "Ring {{alaErpRingId}} was removed from {{device.name}} after a module swap"
    expire: 1h

# Only the port's own trap says that it belongs to the ring, so the ring explains a linkDown through that.
inhibit:
  - {
      id: ring-explains-blocked-port,
      cause: { rule: erp-ring-protection },
      effect: { rule: erp-port-blocked },
      equal: [device, alaErpRingId],
      within: 30s,
    }
  - {
      id: blocked-port-explains-link,
      cause: { rule: erp-port-blocked },
      effect: { rule: link-down },
      equal: [device, ifIndex],
      within: 30s,
    }

tests:
  - name: protection, then idle
    steps:
      - trap: alaErpRingStateChanged
        values: { alaErpRingId: 7, alaErpRingState: protection }
        firing:
          [
            {
              rule: erp-ring-protection,
              key: { alaErpRingId: 7 },
              severity: major,
              summary: "Ring 7 on * is in protection",
            },
          ]
      - { trap: alaErpRingStateChanged, values: { alaErpRingId: 7, alaErpRingState: idle }, firing: [] }
  - name: a ring explains its own port, no other, and not for long
    steps:
      - { trap: linkDown, values: { ifIndex: 1001 } }
      - {
          trap: alaErpRingPortStatusChanged,
          values: { alaErpRingId: 7, alaErpRingPortIfIndex: 1001, alaErpRingPortStatus: blocking },
        }
      - { trap: alaErpRingStateChanged, values: { alaErpRingId: 7, alaErpRingState: protection } }
      - { at: 10s, messages: [{ contains: Ring 7 }] }
      - { trap: linkDown, values: { ifIndex: 1005 } }
      - { at: 5m, messages: [{ contains: "1005" }] }
      - { at: 20m, messages: [{ contains: "1001" }] }

rules:
  # One trap can stand for a range of sessions, and they may return in other ranges: hence the expiry.
  - id: bfd-session-down
    raise: bfdSessDown
    clear: bfdSessUp
    key: [bfdSessIndex, { last: [$2.*, $1.*] }]
    severity: major
    about: { kind: session }
    summary: "BFD session {{bfdSessIndex}}{{#unless (eq key.last bfdSessIndex)}} to {{key.last}}{{/unless}} on {{device.name}} is down"
    flap: { changes: 5, within: 5m }
    expire: 30d

tests:
  - name: the return of one session does not end the loss of a range
    steps:
      - { trap: bfdSessDown, values: { bfdSessDiag.4: 4, bfdSessDiag.9: 4 } }
      - {
          trap: bfdSessUp,
          values: { bfdSessDiag.4: 1 },
          firing: [{ rule: bfd-session-down, summary: "BFD session 4 to 9 on *" }],
        }
      - { trap: bfdSessUp, values: { bfdSessDiag.4: 1, bfdSessDiag.9: 1 }, firing: [] }

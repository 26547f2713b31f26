under: [1.3.6.1.4.1.8072, 1.3.6.1.4.1.2021]

rules:
  # An upgrade of the package stops the agent for a few seconds.
  - id: agent-stopped
    raise: [nsNotifyShutdown, ucdShutdown]
    clear: [nsNotifyStart, ucdStart, SNMPv2-MIB::coldStart]
    for: 1m
    severity: warning
    summary: "The SNMP agent of {{device.name}} has stopped, or its host is shutting down"
    expire: 1d

  - id: agent-reloaded
    raise: nsNotifyRestart
    severity: info
    routine: true
    summary: "The SNMP agent of {{device.name}} read its configuration again"
    expire: 15m

tests:
  - name: an agent that is soon back is no fault
    steps:
      - { trap: nsNotifyShutdown }
      - { at: 5s, trap: nsNotifyStart }
      - { at: 10s, trap: nsNotifyRestart }
      - { at: 5m, messages: 0 }
  - name: one that stays away is, until its host starts
    steps:
      - { trap: nsNotifyShutdown }
      - { at: 2m, firing: [{ rule: agent-stopped }] }
      - { at: 5m, trap: coldStart, firing: [{ rule: cold-start }] }

rules:
  # twoWay is where two routers rest when neither is the designated router.
  - id: ospf-neighbor-down
    raise: ospfNbrStateChange
    clear: { trap: ospfNbrStateChange, where: { ospfNbrState: [full, twoWay] } }
    key: [ospfNbrIpAddr, ospfNbrAddressLessIndex]
    verify: { read: ospfNbrState, clear: [full, twoWay] }
    severity: major
    about:
      {
        kind: session,
        neighbor: "{{ospfNbrIpAddr}}",
        routerId: "{{ospfNbrRtrId}}",
        ifIndex: "{{ospfNbrAddressLessIndex}}",
      }
    summary: "OSPF neighbour {{ospfNbrIpAddr}} (router {{ospfNbrRtrId}}) of {{device.name}} is not adjacent: {{ospfNbrState}}"
    labels: { neighbor: "{{ospfNbrIpAddr}}" }
    flap: &flap { changes: 5, within: 5m }

  - id: ospf-interface-down
    raise: ospfIfStateChange
    clear: { trap: ospfIfStateChange, where: { ospfIfState: { ne: down } } }
    key: [ospfIfIpAddress, ospfAddressLessIf]
    verify:
      {
        read: ospfIfState,
        clear: [loopback, waiting, pointToPoint, designatedRouter, backupDesignatedRouter, otherDesignatedRouter],
      }
    severity: minor
    about: { kind: session, address: "{{ospfIfIpAddress}}", ifIndex: "{{ospfAddressLessIf}}" }
    summary: "OSPF interface {{ospfIfIpAddress}} on {{device.name}} is down"
    flap: *flap

  - id: ospf-virtual-link-down
    raise: ospfVirtNbrStateChange
    clear: { trap: ospfVirtNbrStateChange, where: { ospfVirtNbrState: full } }
    key: [ospfVirtNbrArea, ospfVirtNbrRtrId]
    verify: { read: ospfVirtNbrState, clear: full }
    severity: major
    about: { kind: session, routerId: "{{ospfVirtNbrRtrId}}" }
    summary: "OSPF virtual link from {{device.name}} to {{ospfVirtNbrRtrId}} through area {{ospfVirtNbrArea}} is not adjacent: {{ospfVirtNbrState}}"
    labels: { neighbor: "{{ospfVirtNbrRtrId}}" }
    flap: *flap

  - id: ospf-virtual-interface-down
    raise: ospfVirtIfStateChange
    clear: { trap: ospfVirtIfStateChange, where: { ospfVirtIfState: pointToPoint } }
    key: [ospfVirtIfAreaId, ospfVirtIfNeighbor]
    verify: { read: ospfVirtIfState, clear: pointToPoint }
    severity: minor
    about: { kind: session, routerId: "{{ospfVirtIfNeighbor}}" }
    summary: "OSPF virtual interface on {{device.name}} to {{ospfVirtIfNeighbor}} through area {{ospfVirtIfAreaId}} is down"
    flap: *flap

  - id: ospf-mismatch
    raise: [ospfIfConfigError, ospfVirtIfConfigError, ospfIfAuthFailure, ospfVirtIfAuthFailure]
    key: [&peer { peer: [ospfPacketSrc, ospfVirtIfNeighbor] }, ospfConfigErrorType]
    severity: [{ where: { ospfConfigErrorType: duplicateRouterId }, is: major }, minor]
    summary: "{{device.name}} refuses OSPF packets from {{key.peer}}: {{ospfConfigErrorType}}"
    expire: 15m

  - id: ospf-bad-packets
    raise: [ospfIfRxBadPacket, ospfVirtIfRxBadPacket]
    key: [*peer]
    severity: warning
    summary: "{{device.name}} gets unreadable OSPF packets from {{key.peer}}"
    expire: 15m

  - id: ospf-retransmits
    raise: [ospfTxRetransmit, ospfVirtIfTxRetransmit]
    key: [{ router: [ospfNbrRtrId, ospfVirtIfNeighbor] }]
    severity: info
    routine: true
    summary: "{{device.name}} had to resend OSPF packets to router {{key.router}}"
    expire: 1h

  - id: ospf-lsa-activity
    raise: [ospfOriginateLsa, ospfMaxAgeLsa]
    key: [ospfLsdbAreaId]
    severity: info
    routine: true
    summary: "{{device.name}} originates or flushes LSAs in OSPF area {{ospfLsdbAreaId}}"
    expire: 1h

  - id: ospf-database-full
    raise: [ospfLsdbOverflow, ospfLsdbApproachingOverflow]
    severity: [{ trap: ospfLsdbOverflow, is: major }, minor]
    summary: '{{device.name}} is {{#if (eq trap "ospfLsdbOverflow")}}over{{else}}near{{/if}} its limit of {{ospfExtLsdbLimit}} external OSPF LSAs'
    expire: 1h

  - id: ospf-nssa-translator
    raise: ospfNssaTranslatorStatusChange
    key: [ospfAreaId]
    severity: info
    routine: true
    summary: "NSSA translation for OSPF area {{ospfAreaId}} on {{device.name}} changed to {{ospfAreaNssaTranslatorState}}"
    expire: 15m

  - id: ospf-graceful-restart
    raise: ospfRestartStatusChange
    clear:
      {
        trap: ospfRestartStatusChange,
        where:
          { ospfRestartStatus: notRestarting, ospfRestartExitReason: { not: &failed [timedOut, topologyChanged] } },
      }
    severity:
      [
        { where: { ospfRestartExitReason: *failed }, is: minor },
        { where: { ospfRestartStatus: plannedRestart }, is: info },
        warning,
      ]
    routine:
      - { where: { ospfRestartExitReason: *failed }, is: false }
      - { where: { ospfRestartStatus: plannedRestart }, is: true, because: the restart was planned }
    summary: "OSPF graceful restart of {{device.name}}: {{ospfRestartStatus}}, {{ospfRestartExitReason}}"
    expire: 1h

  - id: ospf-restart-helper
    raise: [ospfNbrRestartHelperStatusChange, ospfVirtNbrRestartHelperStatusChange]
    clear:
      - {
          trap: ospfNbrRestartHelperStatusChange,
          where: { ospfNbrRestartHelperStatus: notHelping, ospfNbrRestartHelperExitReason: { not: *failed } },
        }
      - {
          trap: ospfVirtNbrRestartHelperStatusChange,
          where: { ospfVirtNbrRestartHelperStatus: notHelping, ospfVirtNbrRestartHelperExitReason: { not: *failed } },
        }
    key: [{ router: [ospfNbrRtrId, ospfVirtNbrRtrId] }]
    severity:
      [
        { where: { ospfNbrRestartHelperExitReason: *failed }, is: warning },
        { where: { ospfVirtNbrRestartHelperExitReason: *failed }, is: warning },
        info,
      ]
    routine:
      - { where: { ospfNbrRestartHelperExitReason: *failed }, is: false }
      - { where: { ospfVirtNbrRestartHelperExitReason: *failed }, is: false }
      - { is: true, because: routes are kept while the neighbour restarts }
    summary: "OSPF graceful restart of router {{key.router}}, helped by {{device.name}}: {{first ospfNbrRestartHelperExitReason ospfVirtNbrRestartHelperExitReason}}"
    expire: 1h

tests:
  - name: a neighbour is down until it is full again
    steps:
      - {
          trap: ospfNbrStateChange,
          values:
            {
              <<: &neighbor { ospfNbrIpAddr: 10.0.0.2, ospfNbrAddressLessIndex: 0, ospfNbrRtrId: 2.2.2.2 },
              ospfNbrState: down,
            },
        }
      - {
          trap: ospfNbrStateChange,
          values: { <<: *neighbor, ospfNbrState: exchangeStart },
          firing: [{ rule: ospf-neighbor-down, count: 2, summary: "*10.0.0.2 (router 2.2.2.2)*" }],
        }
      - { trap: ospfNbrStateChange, values: { <<: *neighbor, ospfNbrState: full }, firing: [] }
  - name: a graceful restart that fails stays in view
    steps:
      - {
          trap: ospfRestartStatusChange,
          values: { ospfRestartStatus: plannedRestart, ospfRestartExitReason: inProgress },
          firing: [{ severity: info }],
        }
      - {
          trap: ospfRestartStatusChange,
          values: { ospfRestartStatus: notRestarting, ospfRestartExitReason: timedOut },
          firing: [{ severity: minor }],
        }

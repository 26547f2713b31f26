under: [1.3.6.1.4.1.12356]

rules:
  - id: fortinet-vpn-down
    raise: fgTrapVpnTunDown
    clear: fgTrapVpnTunUp
    key: [{ tunnel: fgVpnTrapPhase1Name }, { peer: fgVpnTrapRemoteGateway }]
    severity: major
    about: { kind: session, neighbor: "{{key.peer}}" }
    summary: '{{named "VPN" key.tunnel}} of {{device.name}}{{all " with " key.peer}} is down'
    flap: &flap { changes: 5, within: 5m }
    # A peer with a dynamic address returns under another one.
    expire: 30d

  - id: fortinet-cluster-member-down
    raise: fgTrapHaMemberDown
    clear: fgTrapHaMemberUp
    key: &unit [{ unit: fnSysSerial }]
    severity: major
    about: &module { kind: module }
    summary: 'The firewall cluster {{device.name}} has lost a member{{all " (" key.unit ")"}}'
    # The return may be reported under the serial number of the other member.
    expire: 1d

  - id: fortinet-failover
    raise: fgTrapHaSwitch
    severity: major
    about: *module
    news: true
    summary: 'The firewall cluster {{device.name}} has failed over{{all " to " fnSysSerial}}'
    expire: 1h

  - id: fortinet-heartbeat-lost
    raise: fgTrapHaHBFail
    severity: major
    about: *module
    summary: "The firewall cluster {{device.name}} has lost its heartbeat"
    expire: 1h

  # One trap reports failure and return, and only its text tells them apart.
  - id: fortinet-supply-failed
    raise: fnTrapPowerSupply
    clear:
      trap: fnTrapPowerSupply
      where:
        fnGenTrapMsg:
          matches: '(?i)\b(restored?|normal|recovered)\b'
          not: { matches: '(?i)\b(not|fail\w*|lost)\b' }
    key:
      - { unit: fnSysSerial }
      - { supply: [{ of: fnGenTrapMsg, matches: '(?i)(?:PSU?|supply)\W*(\d+)' }, fnGenTrapMsg] }
    severity: major
    about: { kind: supply }
    summary: 'A power supply on {{device.name}} has a fault{{all ": " fnGenTrapMsg}}'
    expire: 1d

  - id: fortinet-fan-failed
    raise: fnTrapFanFailure
    key: *unit
    severity: major
    about: &hardware { kind: hardware }
    summary: "A fan on {{device.name}} has failed"
    expire: 1d

  - id: fortinet-too-hot
    raise: fnTrapTempHigh
    key: *unit
    severity: major
    about: *hardware
    summary: "{{device.name}} is too hot"
    expire: 1h

  - id: fortinet-conserve-mode
    raise: [fgTrapAvEnterConserve, fgTrapAvBypass]
    key: *unit
    severity: major
    summary: '{{device.name}} is short of memory and in conserve mode{{#if (eq trap "fgTrapAvBypass")}}: traffic passes unscanned{{/if}}'
    expire: 1h

  - id: fortinet-access-point-down
    raise: fgTrapWcApDown
    clear: fgTrapWcApUp
    key: [{ ap: [fgWcApSerial, fgWcApName] }]
    severity: major
    about: { neighbor: "{{fgWcApName}}" }
    summary: '{{named "Access point" fgWcApName key.ap}} has left the controller {{device.name}}'
    flap: *flap

  - id: fortinet-switch-down
    raise: fgTrapFcSwDown
    clear: fgTrapFcSwUp
    key: [{ switch: [fgFcSwSerial, fgFcSwName] }]
    severity: major
    summary: '{{named "Switch" fgFcSwName key.switch}} has left the controller {{device.name}}'
    flap: *flap

tests:
  - name: each tunnel has its own alert
    steps:
      - { trap: fgTrapVpnTunDown, values: { fgVpnTrapRemoteGateway: 10.0.0.2, fgVpnTrapPhase1Name: oslo } }
      - trap: fgTrapVpnTunUp
        values: { fgVpnTrapRemoteGateway: 10.0.0.3, fgVpnTrapPhase1Name: lima }
        firing: [{ severity: major, summary: "VPN oslo of * with 10.0.0.2 is down" }]
      - { trap: fgTrapVpnTunUp, values: { fgVpnTrapRemoteGateway: 10.0.0.2, fgVpnTrapPhase1Name: oslo }, firing: [] }
  - name: only a text that says so ends the fault of a supply
    steps:
      - { trap: fnTrapPowerSupply, values: { fnGenTrapMsg: PSU 2 failure } }
      - { trap: fnTrapPowerSupply, values: { fnGenTrapMsg: PSU 2 is not normal } }
      - trap: fnTrapPowerSupply
        values: { fnGenTrapMsg: PSU 1 restored }
        firing: [{ key: { supply: 2 }, count: 2 }]
      - { trap: fnTrapPowerSupply, values: { fnGenTrapMsg: PSU 2 restored }, firing: [] }

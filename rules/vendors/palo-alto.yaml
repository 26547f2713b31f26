under: [1.3.6.1.4.1.25461.2.1.3.2]

# Each trap is a line of the system log, and often only its text names the thing. Where the text has a form that is not
# foreseen, the whole of it is the key, and the alert expires.
rules:
  - id: palo-alto-supply-failed
    raise: [panHWPsFailureTrap, panHWPsRemovedTrap]
    clear: panHWPsInsertedTrap
    key: &numbered
      - &unit { unit: panSerial }
      - part: [{ of: panSystemDescription, matches: '(?i)(?:supply|tray|slot)\W*(\d+)' }, panSystemDescription]
    severity: major
    about: { kind: supply }
    summary: 'A power supply on {{device.name}} is out of service{{all ": " panSystemDescription}}'
    expire: 1d

  - id: palo-alto-fan-failed
    raise: [panHWFanFailureTrap, panHWFanRemovedTrap]
    clear: panHWFanInsertedTrap
    key: *numbered
    severity: major
    about: &hardware { kind: hardware }
    summary: 'A fan on {{device.name}} is out of service{{all ": " panSystemDescription}}'
    expire: 1d

  - id: palo-alto-slot-down
    raise: [panHWSlotFailureTrap, panHWSlotRemovedTrap, panHWSlotPoweroffTrap]
    clear: panHWSlotUpTrap
    key: *numbered
    severity: major
    about: &module { kind: module }
    summary: 'A card on {{device.name}} is out of service{{all ": " panSystemDescription}}'
    expire: 30d

  - id: palo-alto-disk-failed
    raise: [panRAIDDiskFailedTrap, panRAIDDiskFaultyTrap, panRAIDPairDegradedTrap, panHWDiskErrorsTrap]
    key: [*unit, { fault: panSystemDescription }]
    severity: major
    about: *hardware
    summary: 'A disk on {{device.name}} has a fault{{all ": " panSystemDescription}}'
    expire: 1d

  - id: palo-alto-failover
    raise: panHAStateChangeTrap
    key: [*unit]
    severity: [{ where: { panSystemSeverity: [informational, low] }, is: warning }, major]
    about: *module
    news: true
    summary: 'Firewall {{device.name}} changed its failover state{{all ": " panSystemDescription}}'
    expire: 1h

  - id: palo-alto-split-brain
    raise: [panHASplitBrainTrap, panHAPeerSplitBrainTrap]
    key: [*unit]
    severity: critical
    about: *module
    summary: "Both firewalls of the pair {{device.name}} were active at once"
    expire: 1h

  - id: palo-alto-tunnel-down
    raise: [panVPNTunnelStatusDownTrap, panGRETunnelStatusDownTrap]
    clear: [panVPNTunnelStatusUpTrap, panGRETunnelStatusUpTrap]
    key:
      - *unit
      - tunnel:
          - { of: panSystemObject, matches: .+ }
          - { of: panSystemDescription, matches: '(?i)tunnel (\S+) is' }
          - panSystemDescription
    severity: major
    about: { kind: session }
    summary: '{{named "Tunnel" key.tunnel}} of {{device.name}} is down'
    flap: &flap { changes: 5, within: 5m }
    expire: 30d

  - id: palo-alto-bgp-peer-down
    raise: panROUTINGRoutedBGPPeerLeftEstablishedTrap
    clear: panROUTINGRoutedBGPPeerEnterEstablishedTrap
    key:
      - *unit
      - &router { router: panSystemObject }
      - peer: [{ of: panSystemDescription, matches: '(?i)peer IP\W*([\da-f.:]*[\da-f])' }, panSystemDescription]
    severity: major
    about: &peer { kind: session, neighbor: "{{#unless (eq key.peer panSystemDescription)}}{{key.peer}}{{/unless}}" }
    summary: 'BGP session of {{device.name}} {{#if (eq key.peer panSystemDescription "")}}is down{{all ": " key.peer}}{{else}}with {{key.peer}} is down{{/if}}'
    flap: { changes: 5, within: 10m }
    expire: 30d

  - id: palo-alto-ospf-neighbor-down
    raise: panROUTINGRoutedOSPFNeighborDownTrap
    clear: panROUTINGRoutedOSPFNeighborFullTrap
    key:
      - *unit
      - *router
      - peer:
          - { of: panSystemDescription, matches: '(?i)neighbor IP address\W*([\da-f.:]*[\da-f])' }
          - panSystemDescription
    severity: major
    about: *peer
    summary: '{{device.name}} lost {{#if (eq key.peer panSystemDescription "")}}an OSPF neighbour{{all ": " key.peer}}{{else}}OSPF neighbour {{key.peer}}{{/if}}'
    flap: *flap
    expire: 30d

tests:
  - name: a peer is known by the address in the text
    steps:
      - trap: panROUTINGRoutedBGPPeerLeftEstablishedTrap
        values: { panSystemDescription: "Left. peer name: a, peer IP: 10.0.0.2." }
      - trap: panROUTINGRoutedBGPPeerEnterEstablishedTrap
        values: { panSystemDescription: "Entered. peer name: b, peer IP: 10.0.0.3." }
        firing: [{ severity: major, summary: "BGP session of * with 10.0.0.2 is down" }]
      - trap: panROUTINGRoutedBGPPeerEnterEstablishedTrap
        values: { panSystemDescription: "Entered. peer IP: 10.0.0.2." }
        firing: []
  - name: a text of another form is shown, and no other text ends it
    steps:
      - { trap: panROUTINGRoutedBGPPeerLeftEstablishedTrap, values: { panSystemDescription: isp-a left } }
      - trap: panROUTINGRoutedBGPPeerEnterEstablishedTrap
        values: { panSystemDescription: isp-b entered }
        firing: [{ summary: "BGP session of * is down: isp-a left" }]
  - name: a tunnel goes down and returns
    steps:
      - trap: panVPNTunnelStatusDownTrap
        values: { panSystemObject: oslo }
        firing: [{ summary: "Tunnel oslo of * is down" }]
      - { trap: panVPNTunnelStatusUpTrap, values: { panSystemObject: oslo }, firing: [] }

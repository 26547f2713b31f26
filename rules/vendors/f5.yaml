under: [1.3.6.1.4.1.3375]

# A BIG-IP sends a line of its log, in which an object has a path such as /Common/web. No trap reports mended hardware.
rules:
  - id: f5-pool-member-down
    raise: bigipServiceDown
    clear: bigipServiceUp
    key:
      - { pool: { of: bigipNotifyObjMsg, matches: 'Pool (/\S+)' } }
      - { node: bigipNotifyObjNode }
      - { port: bigipNotifyObjPort }
    severity: minor
    summary: '{{named "Pool member" (all key.node ":" key.port) key.node}}{{all " of " key.pool}} on {{device.name}} is down'
    flap: &flap { changes: 5, within: 5m }

  - id: f5-node-down
    raise: bigipNodeDown
    clear: bigipNodeUp
    key: [{ node: bigipNotifyObjNode }]
    severity: minor
    summary: '{{named "Node" key.node}} behind {{device.name}} is down'
    flap: *flap

  - id: f5-virtual-server-down
    raise: bigipLtmVsUnavail
    clear: bigipLtmVsAvail
    key: [{ server: &path [{ of: bigipNotifyObjMsg, matches: '(/\S*[^\s.,])' }, bigipNotifyObjMsg] }]
    severity: major
    summary: '{{named "Virtual server" key.server}} on {{device.name}} is unavailable'
    flap: *flap

  - id: f5-failover
    raise: [bigipActive, bigipStandby, bigipTrafficGroupActive, bigipTrafficGroupStandby]
    severity: major
    news: true
    summary: '{{device.name}} changed its failover state to {{#if (eq trap "bigipActive" "bigipTrafficGroupActive")}}active{{else}}standby{{/if}}'
    expire: 1h

  - id: f5-cannot-take-over
    raise: bigipTrafficGroupFailoverCond
    clear: bigipTrafficGroupFailoverCondClear
    key: [{ group: *path }]
    severity: major
    summary: '{{device.name}} cannot take over{{all ": " bigipNotifyObjMsg}}'
    expire: 30d

  - id: f5-supply-failed
    raise: [bigipChassisPowerSupplyBad, bigipChassisInadequatePower]
    key: &message [{ fault: bigipNotifyObjMsg }]
    severity: major
    about: { kind: supply }
    summary: 'A power supply on {{device.name}} has a fault{{all ": " bigipNotifyObjMsg}}'
    expire: 1d

  - id: f5-fan-failed
    raise: [bigipChassisFanBad, bigipCpuFanSpeedLow, bigipCpuFanSpeedBad]
    key: [{ fan: { of: bigipNotifyObjMsg, matches: '(?i)fan\W*(\d+)' } }]
    severity: major
    about: &hardware { kind: hardware }
    summary: 'A fan on {{device.name}} has failed{{all ": " bigipNotifyObjMsg}}'
    expire: 1d

  - id: f5-too-hot
    raise: [bigipChassisTempHigh, bigipCpuTempHigh, bigipBladeTempHigh, bigipAomCpuTempTooHigh]
    severity: major
    about: *hardware
    summary: '{{device.name}} is too hot{{all ": " bigipNotifyObjMsg}}'
    expire: 1h

  - id: f5-blade-down
    raise: [bigipBladeOffline, bigipBladeNoPower]
    key: *message
    severity: major
    about: { kind: module }
    summary: 'A blade of {{device.name}} is out of service{{all ": " bigipNotifyObjMsg}}'
    expire: 1d

  - id: f5-disk-failed
    raise: bigipRaidDiskFailure
    key: *message
    severity: major
    about: *hardware
    summary: 'A disk on {{device.name}} has failed{{all ": " bigipNotifyObjMsg}}'
    expire: 1d

tests:
  - name: a second failover is told too
    steps:
      - { trap: bigipActive }
      - { trap: bigipTrafficGroupActive }
      - { at: 10m, messages: 1 }
      - { trap: bigipStandby, firing: [{ summary: "* to standby" }] }
      - { at: 20m, messages: 1 }
  - name: a member that is back in one pool is still down in another
    steps:
      - trap: bigipServiceDown
        values:
          bigipNotifyObjMsg: Pool /Common/web member down
          bigipNotifyObjNode: 10.0.0.5
          bigipNotifyObjPort: 80
      - trap: bigipServiceUp
        values: { bigipNotifyObjMsg: Pool /Common/api member up, bigipNotifyObjNode: 10.0.0.5, bigipNotifyObjPort: 80 }
        firing: [{ summary: "Pool member 10.0.0.5:80 of /Common/web on * is down" }]
      - trap: bigipServiceUp
        values: { bigipNotifyObjMsg: Pool /Common/web member up, bigipNotifyObjNode: 10.0.0.5, bigipNotifyObjPort: 80 }
        firing: []
  - name: a virtual server is known by its path
    steps:
      - { trap: bigipLtmVsUnavail, values: { bigipNotifyObjMsg: Virtual /Common/shop has become unavailable } }
      - trap: bigipLtmVsAvail
        values: { bigipNotifyObjMsg: Virtual /Common/mail has become available }
        firing: [{ severity: major }]
      - { trap: bigipLtmVsAvail, values: { bigipNotifyObjMsg: Virtual /Common/shop has become available }, firing: [] }

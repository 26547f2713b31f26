rules:
  - id: vrrp-new-master
    raise: [vrrpTrapNewMaster, alaVrrp3TrapNewMaster]
    key: [{ vrid: [vrrpOperationsVrId, alaVrrp3OperVrId, vrrpOperVrId] }, ifIndex]
    severity:
      - { where: { vrrpNewMasterReason: masterNoResponse }, is: major }
      - { where: { alaVrrp3TrapNewMasterReason: masterNoResponse }, is: major }
      - warning
    about: { kind: takeover }
    summary: '{{device.name}} became master of VRRP group {{key.vrid}} on ifIndex {{ifIndex}}: {{first vrrpNewMasterReason alaVrrp3TrapNewMasterReason "no reason given"}}'
    expire: 15m

  - id: vrrp-authentication-failure
    raise: vrrpTrapAuthFailure
    key: [vrrpTrapPacketSrc]
    severity: minor
    summary: "{{device.name}} refuses VRRP packets from {{vrrpTrapPacketSrc}}: {{vrrpTrapAuthErrorType}}"
    expire: 15m

  - id: vrrp-protocol-error
    raise: [vrrpTrapProtoError, alaVrrp3TrapProtoError]
    key: [{ reason: [vrrpTrapProtoErrReason, alaVrrp3TrapProtoErrReason] }]
    severity: warning
    summary: "{{device.name}} gets bad VRRP packets: {{key.reason}}"
    expire: 15m

tests:
  - name: a takeover from a silent master is major
    steps:
      - trap: alaVrrp3TrapNewMaster
        values: { alaVrrp3OperMasterIpAddrType.1.20.13: ipv4, alaVrrp3TrapNewMasterReason: masterNoResponse }
        firing: [{ rule: vrrp-new-master, severity: major, key: { vrid: 20, ifIndex: 13 } }]
      - { at: 16m, firing: [] }

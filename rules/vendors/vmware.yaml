under: [1.3.6.1.4.1.6876]

rules:
  # vCenter writes the alarm's name and then, after a dash, the values of the moment. Gray means unknown, and ends nothing.
  - id: vcenter-alarm
    raise: &alarm [vpxdAlarmInfo, vpxdAlarm]
    clear: { trap: *alarm, where: { vmwVpxdNewStatus: [Green, green, Normal] } }
    key:
      - target: [vmwVpxdTargetObj, { of: vmwVpxdVMName, matches: .+ }, vmwVpxdHostName]
      - alarm: [vmwVpxdTrapType, { of: vmwVpxdObjValue, matches: '(?s)^(?:alarm\.)?(.+?)(?: - |$)' }]
    severity:
      - { where: { vmwVpxdNewStatus: [Yellow, yellow, Warning] }, is: minor }
      - { where: { vmwVpxdNewStatus: [Gray, gray, Unknown] }, is: warning }
      - major
    summary: '{{all key.target " in "}}{{device.name}} has an alarm{{all ": " vmwVpxdObjValue}}'
    # An alarm sends its return to green only where it is set to.
    expire: 1d

  # The instance of these varbinds is a row of the host's event log.
  - id: vmware-supply-failed
    raise: vmwEnvIpmiSelPowerSupplyRaised
    clear: vmwEnvIpmiSelPowerSupplyCleared
    key: &sensor [{ sensor: vmwEnvSelSensorNumber }]
    severity: major
    about: { kind: supply }
    summary: 'A power supply of host {{device.name}} has an alarm{{all ": " vmwEventDescription}}'

  - id: vmware-fan-failed
    raise: vmwEnvIpmiSelFanRaised
    clear: vmwEnvIpmiSelFanCleared
    key: *sensor
    severity: major
    about: &hardware { kind: hardware }
    summary: 'A fan of host {{device.name}} has an alarm{{all ": " vmwEventDescription}}'

  - id: vmware-memory-fault
    raise: vmwEnvIpmiSelMemoryRaised
    clear: vmwEnvIpmiSelMemoryCleared
    key: *sensor
    severity: major
    about: *hardware
    summary: 'The memory of host {{device.name}} has an alarm{{all ": " vmwEventDescription}}'

  - id: vmware-processor-fault
    raise: vmwEnvIpmiSelCpuRaised
    clear: vmwEnvIpmiSelCpuCleared
    key: *sensor
    severity: major
    about: *hardware
    summary: 'A processor of host {{device.name}} has an alarm{{all ": " vmwEventDescription}}'

tests:
  - name: green ends only its own alarm of a host
    steps:
      - trap: vpxdAlarmInfo
        values:
          vmwVpxdTargetObj: esx1
          vmwVpxdNewStatus: Red
          vmwVpxdObjValue: alarm.HostMemoryUsageAlarm - Usage = 97%
      - trap: vpxdAlarmInfo
        values:
          vmwVpxdTargetObj: esx1
          vmwVpxdNewStatus: Green
          vmwVpxdObjValue: alarm.HostCPUUsageAlarm - Usage = 20%
        firing: [{ severity: major, key: { target: esx1, alarm: HostMemoryUsageAlarm } }]
      - trap: vpxdAlarmInfo
        values: { vmwVpxdTargetObj: esx1, vmwVpxdNewStatus: Normal, vmwVpxdObjValue: alarm.HostMemoryUsageAlarm }
        firing: []
  - name: a supply is known by its sensor, whatever row of the log reports it
    steps:
      - { trap: vmwEnvIpmiSelPowerSupplyRaised, values: { vmwEnvSelSensorNumber.11: 98 } }
      - trap: vmwEnvIpmiSelPowerSupplyCleared
        values: { vmwEnvSelSensorNumber.12: 99 }
        firing: [{ rule: vmware-supply-failed }]
      - { trap: vmwEnvIpmiSelPowerSupplyCleared, values: { vmwEnvSelSensorNumber.13: 98 }, firing: [] }

under: [1.3.6.1.4.1.674.10892.5, 1.3.6.1.4.1.674.11000, 1.3.6.1.4.1.6027]

rules:
  # An iDRAC names the part in alertFQDD. Its "Information" traps end a fault only where they say that the part is well.
  - id: idrac-supply-failed
    raise: [alertPowerSupplyFailure, alertPowerSupplyWarning, alertPowerSupplyAbsent]
    clear: alertPowerSupplyNormal
    key: &part [{ part: [alertFQDD, alertDeviceDisplayName] }]
    severity: [{ trap: alertPowerSupplyWarning, is: minor }, major]
    about: &supply { kind: supply }
    summary: &message '{{device.name}}: {{first alertMessage (all (first alertDeviceDisplayName key.part) " has a fault") (words trap "alert")}}'

  - id: idrac-fan-failed
    raise: [alertFanFailure, alertFanWarning]
    clear: { trap: alertFanInformation, where: &well { alertCurrentStatus: ok } }
    key: *part
    severity: [{ trap: alertFanWarning, is: minor }, major]
    about: &hardware { kind: hardware }
    summary: *message

  - id: idrac-temperature
    raise: [alertTemperatureProbeFailure, alertTemperatureProbeWarning]
    clear: alertTemperatureProbeNormal
    key: [{ part: [alertFQDD, alertDeviceDisplayName] }, { probe: alertMessageArguments }]
    severity: [{ trap: alertTemperatureProbeWarning, is: minor }, critical]
    about: *hardware
    summary: *message

  - id: idrac-disk-failed
    raise:
      - alertStoragePhysicalDiskFailure
      - alertPhysicalDiskFailure
      - alertStoragePhysicalDiskWarning
      - alertPhysicalDiskWarning
    clear: { trap: [alertStoragePhysicalDiskInformation, alertPhysicalDiskInformation], where: *well }
    key: *part
    severity: [{ trap: [alertStoragePhysicalDiskWarning, alertPhysicalDiskWarning], is: minor }, major]
    about: *hardware
    summary: *message

  - id: idrac-array-degraded
    raise: [alertStorageVirtualDiskFailure, alertStorageVirtualDiskWarning]
    clear: { trap: alertStorageVirtualDiskInformation, where: *well }
    key: *part
    severity: [{ trap: alertStorageVirtualDiskWarning, is: major }, critical]
    about: *hardware
    summary: *message

  - id: idrac-battery-failed
    raise: [alertBatteryFailure, alertBatteryWarning, alertStorageBatteryFailure, alertStorageBatteryWarning]
    clear: [alertBatteryNormal, { trap: alertStorageBatteryInformation, where: *well }]
    key: *part
    severity: [{ trap: [alertBatteryWarning, alertStorageBatteryWarning], is: minor }, major]
    about: *hardware
    summary: *message

  # The switches' traps have no varbind for the supply or the fan in both the fault and its end, but their text numbers it.
  - id: dell-supply-failed
    raise: [os10AlmPowerSupplyDown, dellNetSysAlarmPowersupplyDown]
    clear: [os10AlmPowerSupplyClr, dellNetSysAlarmPowersupplyClear]
    key:
      - &unit { unit: [os10AlmVarChassisId, dellNetSysAlarmVarChassisId] }
      - &slot { slot: [os10AlmVarSlot, dellNetSysAlarmVarSlot] }
      - supply: [{ of: $2, matches: '(?i)(?:power supply|PSU)(?: unit)?\W*(\d+)' }, $5]
    severity: major
    about: *supply
    summary: 'A power supply on {{device.name}} has failed{{all ": " (first os10AlmVarString dellNetSysAlarmVarString)}}'

  - id: dell-fan-failed
    raise: [os10AlmFanTrayDown, dellNetSysAlarmFanTrayDown]
    clear: [os10AlmFanTrayClr, dellNetSysAlarmFanTrayClear]
    key: [*unit, *slot, { tray: [{ of: $2, matches: '(?i)fan ?tray\W*(\d+)' }, $5] }]
    severity: major
    about: *hardware
    summary: 'A fan tray on {{device.name}} has failed{{all ": " (first os10AlmVarString dellNetSysAlarmVarString)}}'

  - id: dell-too-hot
    raise: [os10AlmMajorTempHigh, dellNetSysAlarmMajorTemperatureHigh]
    clear: [os10AlmMajorTempClr, dellNetSysAlarmMajorTemperatureClear]
    key: [*unit, *slot]
    severity: critical
    about: *hardware
    summary: '{{device.name}} is too hot{{all ": " (first os10AlmVarString dellNetSysAlarmVarString)}}'

  - id: dell-card-down
    raise: [dellNetSysAlarmCardDown, dellNetSysAlarmCardOffline, dellNetSysAlarmCardRemove, dellNetSysAlarmCardProblem]
    clear: dellNetSysAlarmCardUp
    key: [*unit, *slot]
    severity: major
    about: { kind: module, slot: "{{key.slot}}" }
    summary: '{{named "Card or stack unit" key.slot}} on {{device.name}} is down{{all ": " dellNetSysAlarmVarString}}'

  - id: dell-vlt-peer-down
    raise: dellNetVLTPeerStatusChange
    clear: { trap: dellNetVLTPeerStatusChange, where: { dellNetVLTPeerStatus: peerUp } }
    key: [{ domain: dellNetVLTDomainId }]
    severity: major
    about: { kind: session }
    summary: '{{device.name}} has lost its VLT peer{{all ": " (words dellNetVLTPeerStatus)}}'

tests:
  - name: each supply of a server has its own alert
    steps:
      - trap: IDRAC-MIB-SMIv2::alertPowerSupplyFailure
        values: { alertFQDD: PSU.Slot.2, alertMessage: Supply 2 has no input }
      - trap: IDRAC-MIB-SMIv2::alertPowerSupplyNormal
        values: { alertFQDD: PSU.Slot.1 }
        firing: [{ severity: major, summary: "*: Supply 2 has no input" }]
      - { trap: IDRAC-MIB-SMIv2::alertPowerSupplyNormal, values: { alertFQDD: PSU.Slot.2 }, firing: [] }
  - name: news of a disk that is still unwell does not end its fault
    steps:
      - { trap: IDRAC-MIB-SMIv2::alertStoragePhysicalDiskFailure, values: { alertFQDD: Disk.Bay.1 } }
      - trap: IDRAC-MIB-SMIv2::alertStoragePhysicalDiskInformation
        values: { alertFQDD: Disk.Bay.1, alertCurrentStatus: nonCritical }
      - { at: 2d, firing: [{ rule: idrac-disk-failed }] }
      - trap: IDRAC-MIB-SMIv2::alertStoragePhysicalDiskInformation
        values: { alertFQDD: Disk.Bay.1, alertCurrentStatus: ok }
        firing: []
  - name: a switch's supplies are told apart by their text
    steps:
      - { trap: os10AlmPowerSupplyDown, values: { os10AlmVarInteger: 0, os10AlmVarString: PSU 2 is down } }
      - trap: os10AlmPowerSupplyClr
        values: { os10AlmVarInteger: 0, os10AlmVarString: PSU 1 is up }
        firing: [{ key: { supply: 2 } }]
      - { trap: os10AlmPowerSupplyClr, values: { os10AlmVarInteger: 0, os10AlmVarString: PSU 2 is up }, firing: [] }

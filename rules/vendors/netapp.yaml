under: [1.3.6.1.4.1.789]

# Only the text of a trap says which part is meant, and most recoveries say that all are well. So a node has one alert of
# each kind, and its serial number tells the nodes of a cluster apart.
rules:
  - id: netapp-supply-failed
    raise:
      - trap:
          - powerSupplyFailed
          - powerSupplyWarning
          - chassisPowerSupplyFailed
          - chassisPowerSupplyDegraded
          - chassisPowerSupplyRemoved
      - trap: [chassisPowerSupplyOff, chassisPowerSuppliesFailed, powerSupplyFailureShutdown]
    clear: [powerSupplyRepaired, chassisPowerSuppliesOk]
    key: &node [{ node: productSerialNum }]
    severity:
      - { trap: [chassisPowerSuppliesFailed, powerSupplyFailureShutdown], is: critical }
      - { trap: powerSupplyWarning, is: minor }
      - major
    about: { kind: supply }
    news: true
    summary: 'A power supply on {{device.name}} has a fault{{all ": " productTrapData}}'

  - id: netapp-fan-failed
    raise:
      - fanFailed
      - fanWarning
      - fanFailureShutdown
      - chassisFanDegraded
      - chassisFanRemoved
      - chassisFanStopped
      - chassisFanWarning
      - chassisFanFailxMinShutdown
    clear: [fanRepaired, chassisFanOk]
    key: *node
    severity:
      - { trap: [fanFailureShutdown, chassisFanFailxMinShutdown], is: critical }
      - { trap: [fanWarning, chassisFanWarning], is: minor }
      - major
    about: &hardware { kind: hardware }
    news: true
    summary: 'A fan on {{device.name}} has a fault{{all ": " productTrapData}}'

  - id: netapp-temperature
    raise: [overTemp, overTempShutdown, chassisTemperatureWarning, chassisTemperatureShutdown]
    clear: [overTempRepaired, chassisTemperatureOk]
    key: *node
    severity: [{ trap: [overTempShutdown, chassisTemperatureShutdown], is: critical }, major]
    about: *hardware
    summary: 'The temperature of {{device.name}} is out of range{{all ": " productTrapData}}'

  # The MIB says that diskRepaired is never sent: hence the expiry, and an alert for each text.
  - id: netapp-disk-failed
    raise: [diskFailed, diskFailedShutdown]
    key: &text [{ node: productSerialNum }, { fault: productTrapData }]
    severity: [{ trap: diskFailedShutdown, is: critical }, major]
    about: *hardware
    summary: 'A disk on {{device.name}} has failed{{all ": " productTrapData}}'
    expire: 1d

  # shelfRepaired does not say of which shelf.
  - id: netapp-shelf-fault
    raise: [shelfFault, shelfWarning]
    key: *text
    severity: [{ trap: shelfWarning, is: minor }, major]
    about: *hardware
    summary: 'A disk shelf of {{device.name}} has a fault{{all ": " productTrapData}}'
    expire: 1d

  - id: netapp-battery-low
    raise: [nvramBatteryLow, nvramBatteryDischarged]
    key: *node
    severity: [{ trap: nvramBatteryDischarged, is: critical }, major]
    about: *hardware
    summary: 'The NVRAM battery of {{device.name}} is {{#if (eq trap "nvramBatteryLow")}}low{{else}}empty{{/if}}'
    expire: 1d

  # The partner reports the takeover, and either node may report its end.
  - id: netapp-takeover
    raise: [clusterNodeFailed, clusterNodeTakenOver]
    clear: clusterNodeRepaired
    key: *node
    severity: major
    summary: 'A node of {{device.name}} has failed over to its partner{{all ": " productTrapData}}'
    expire: 1d

  - id: netapp-volume-full
    raise: [volumeFull, volumeNearlyFull]
    clear: { trap: volumeRepaired, anyKey: true }
    key: [{ volume: [{ of: productTrapData, matches: '(?i)(?:volume|aggregate) "?([^\s"]+)' }, productTrapData] }]
    severity: [{ trap: volumeFull, is: major }, minor]
    summary: 'A volume on {{device.name}} is {{#if (eq trap "volumeNearlyFull")}}nearly {{/if}}full{{all ": " productTrapData}}'
    expire: 30d

tests:
  - name: a supply's fault lasts until all supplies of that node are well
    steps:
      - { trap: NETAPP-MIB::chassisPowerSupplyFailed, values: { productTrapData: PSU 2, productSerialNum: a } }
      - trap: NETAPP-MIB::chassisPowerSuppliesOk
        values: { productSerialNum: b }
        firing: [{ severity: major, summary: "* has a fault: PSU 2" }]
      - { trap: NETAPP-MIB::chassisPowerSuppliesOk, values: { productSerialNum: a }, firing: [] }
  - name: a volume that fills up is one alert
    steps:
      - { trap: NETAPP-MIB::volumeNearlyFull, values: { productTrapData: Volume home is at 96% } }
      - trap: NETAPP-MIB::volumeFull
        values: { productTrapData: Volume home is at 99% }
        firing: [{ severity: major, count: 2 }]
      - { trap: NETAPP-MIB::volumeRepaired, firing: [] }

rules:
  # A test that failed is "completed" too, so only one with every probe answered is a recovery.
  - id: ping-test-failed
    raise: pingTestFailed
    clear: &answered
      trap: pingTestCompleted
      when: '!present("pingResultsSentProbes") || pingResultsProbeResponses >= pingResultsSentProbes'
    key: &ping [pingCtlOwnerIndex, pingCtlTestName]
    severity: major
    summary: "Ping test {{pingCtlTestName}} from {{device.name}} to {{pingCtlTargetAddress}} failed: {{raw pingResultsProbeResponses}} of {{raw pingResultsSentProbes}} answered"
    expire: 1h

  - id: ping-loss
    raise: [pingProbeFailed, { trap: pingTestCompleted, when: pingResultsProbeResponses < pingResultsSentProbes }]
    clear: *answered
    key: *ping
    severity: warning
    summary: "Ping test {{pingCtlTestName}} from {{device.name}} to {{pingCtlTargetAddress}} loses probes"
    expire: 15m

  - id: traceroute-failed
    raise: traceRouteTestFailed
    clear: traceRouteTestCompleted
    key: &trace [traceRouteCtlOwnerIndex, traceRouteCtlTestName]
    severity: minor
    summary: "Traceroute {{traceRouteCtlTestName}} from {{device.name}} does not reach {{traceRouteCtlTargetAddress}}"
    expire: 1h

  - id: traceroute-path-changed
    raise: traceRoutePathChange
    key: *trace
    severity: info
    routine: true
    summary: "{{device.name}} reaches {{traceRouteCtlTargetAddress}} by a new route (traceroute {{traceRouteCtlTestName}})"
    expire: 15m

inhibit:
  - {
      id: failed-ping-explains-loss,
      cause: { rule: ping-test-failed },
      effect: { rule: ping-loss },
      equal: [device, pingCtlOwnerIndex, pingCtlTestName],
    }
  - { id: unreachable-parent, cause: { rule: ping-test-failed }, descendantsOf: pingCtlTargetAddress, within: 2m }

tests:
  - name: a parent that does not answer explains what lies behind it
    devices:
      [
        { name: core, address: 10.0.0.1 },
        { name: edge, address: 10.0.0.2 },
        { name: leaf, address: 10.0.0.3, parent: edge },
      ]
    steps:
      - { trap: pingTestFailed, from: core, values: { pingCtlTargetAddressType: ipv4, pingCtlTargetAddress: 10.0.0.2 } }
      - {
          trap: linkDown,
          from: leaf,
          firing: [{ rule: ping-test-failed }, { rule: link-down, suppressedBy: ping-test-failed }],
        }
  - name: completion is a recovery only with every probe answered
    steps:
      - {
          trap: pingTestFailed,
          values:
            &lost {
              pingCtlOwnerIndex: noc,
              pingCtlTestName: wan,
              pingResultsProbeResponses: 0,
              pingResultsSentProbes: 3,
            },
        }
      - {
          trap: pingTestCompleted,
          values: *lost,
          firing:
            [
              { rule: ping-test-failed, key: { pingCtlTestName: wan } },
              { rule: ping-loss, suppressedBy: ping-test-failed },
            ],
        }
      - { trap: pingTestCompleted, values: { <<: *lost, pingResultsProbeResponses: 3 }, firing: [] }

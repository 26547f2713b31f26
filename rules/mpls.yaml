rules:
  - id: mpls-tunnel-down
    raise: mplsTunnelDown
    clear: mplsTunnelUp
    key: &tunnel [mplsTunnelIndex, mplsTunnelInstance, mplsTunnelIngressLSRId, mplsTunnelEgressLSRId]
    severity: major
    summary: 'MPLS tunnel {{mplsTunnelIndex}} (instance {{mplsTunnelInstance}}) on {{device.name}} is down{{#if (eq mplsTunnelAdminStatus "down")}} (shut down){{/if}}'
    flap: &flap { changes: 5, within: 5m }

  - id: mpls-tunnel-moved
    raise: [mplsTunnelRerouted, mplsTunnelReoptimized]
    key: *tunnel
    severity: [{ trap: mplsTunnelRerouted, is: warning }, info]
    routine: [{ trap: mplsTunnelReoptimized, is: true }]
    summary: 'MPLS tunnel {{mplsTunnelIndex}} on {{device.name}} was {{#if (eq trap "mplsTunnelRerouted")}}rerouted{{else}}reoptimised{{/if}}'
    expire: 15m

  - id: mpls-lsp-down
    raise: snMplsLspDown
    clear: snMplsLspUp
    key: [mplsLspName]
    severity: major
    summary: "LSP {{mplsLspName}} on {{device.name}} is down{{#if mplsLspPathName}} (path {{mplsLspPathName}}){{/if}}"
    flap: *flap

  - id: mpls-lsp-moved
    raise: snMplsLspChange
    key: [mplsLspName]
    severity: warning
    summary: "LSP {{mplsLspName}} on {{device.name}} moved to path {{mplsLspPathName}}"
    expire: 15m

  # One trap can stand for a range of pseudowires, and they may return in other ranges: hence the expiry.
  - id: pseudowire-down
    raise: pwDown
    clear: [pwUp, pwDeleted]
    key: [pwIndex, { last: [$2.*, $1.*] }]
    severity: major
    summary: "Pseudowire {{pwIndex}}{{#unless (eq key.last pwIndex)}} to {{key.last}}{{/unless}} on {{device.name}} is not up: {{pwOperStatus}}"
    flap: *flap
    expire: 30d

  - id: pseudowire-configured
    raise: [fdryPwCreated, pwDeleted]
    key: [pwIndex, trap]
    severity: info
    routine: true
    summary: 'Pseudowire {{first pwName pwIndex}} (VC {{pwID}}) on {{device.name}} was {{#if (eq trap "pwDeleted")}}deleted{{else}}created{{/if}}'
    expire: 15m

  - id: vpls-down
    raise: vplsStatusChanged
    clear: [{ trap: vplsStatusChanged, where: { vplsStatusOperStatus: up } }, fdryVplsDeleted]
    key: [vplsConfigIndex]
    severity: major
    summary: 'VPLS {{vplsConfigIndex}} on {{device.name}} is down{{#if (eq vplsConfigAdminStatus "down")}} (shut down){{/if}}'

  - id: vpls-mac-table-full
    raise: vplsFwdFullAlarmRaised
    clear: [vplsFwdFullAlarmCleared, fdryVplsDeleted]
    key: [vplsConfigIndex]
    severity: minor
    summary: "The MAC table of VPLS {{vplsConfigIndex}} on {{device.name}} is over {{raw vplsConfigFwdFullHighWatermark}}% full"

  - id: vpls-configured
    raise: [fdryVplsCreated, fdryVplsDeleted]
    key: [vplsConfigName, trap]
    severity: info
    routine: true
    summary: 'VPLS {{vplsConfigName}} (VC {{fdryVplsVcId}}) on {{device.name}} was {{#if (eq trap "fdryVplsDeleted")}}deleted{{else}}created{{/if}}'
    expire: 15m

tests:
  - name: an LSP may come back on another path
    steps:
      - {
          trap: snMplsLspDown,
          values: { mplsLspName: to-paris, mplsLspPathName: north },
          firing: [{ rule: mpls-lsp-down, summary: "LSP to-paris * (path north)" }],
        }
      - { trap: snMplsLspUp, values: { mplsLspName: to-paris, mplsLspPathName: south }, firing: [] }
  - name: a deleted pseudowire is no longer down
    steps:
      - {
          trap: pwDown,
          values: { pwOperStatus.8: down },
          firing: [{ rule: pseudowire-down, summary: "Pseudowire 8 on *" }],
        }
      - { trap: pwDeleted, values: { pwType.8: ethernet, pwID.8: 100 }, firing: [{ rule: pseudowire-configured }] }

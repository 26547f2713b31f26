rules:
  - id: snmp-authentication-failure
    raise: authenticationFailure
    severity: warning
    summary: "{{device.name}} refuses SNMP requests with a wrong community or user"
    expire: 15m

  - id: login-failed
    raise: sessionAuthenticationTrap
    key: [sessionUserIpAddress]
    severity: warning
    summary: "Failed {{sessionAccessType}} login to {{device.name}} as {{sessionUserName}} from {{sessionUserIpAddress}}"
    expire: 15m

  - id: login-guessing
    raise: sessionAuthenticationTrap
    key: [sessionUserIpAddress]
    threshold: { count: 10, within: 5m }
    severity: major
    summary: "{{sessionUserIpAddress}} keeps failing to log in to {{device.name}}"
    expire: 15m

inhibit:
  - {
      id: guessing-explains-failed-login,
      cause: { rule: login-guessing },
      effect: { rule: login-failed },
      equal: [device, sessionUserIpAddress],
    }

tests:
  - name: ten failed logins from one address are guessing
    steps:
      - {
          <<:
            &login {
              trap: sessionAuthenticationTrap,
              values: { sessionUserName: admin, sessionUserIpAddress: 192.0.2.66 },
            },
          repeat: 9,
          firing: [{ rule: login-failed }],
        }
      - { <<: *login, firing: [{ rule: login-guessing }, { rule: login-failed, suppressedBy: login-guessing }] }
      - { at: 16m, firing: [] }

# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account has up to 10 sessions, each with up to 16 permissions and 4 paymasters
tags: [account, session]

x-policy: &policy
  key: { $key: dave }
  validAfter: 1000
  validUntil: 1000
  period: 1
  feeLimit: 0
  permissions: []
  paymasters: []
x-rule: &r [eve, { $selector: usd.transfer }, eve, 0]
x-full: &full
  <<: *policy
  permissions: [*r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r]
  paymasters: [[alice, 0], [bob, 0], [dave, 0], [eve, 0]]
x-add: &add { query: empty.add_session_policy, from: charlie }

# Charlie stands in for the EntryPoint.
contracts:
  usd: { fixture: psp22_token, args: [0] }
  empty: { fixture: modular_account, args: [charlie, [{ $key: bob }], 1, null, []] }
  crowded:
    fixture: modular_account
    constructor: with_policies
    args:
      - charlie
      - [{ $key: bob }]
      - 1
      - null
      - - { <<: *policy, key: { $key: alice } }
        - { <<: *policy, key: { $key: bob } }
        - { <<: *policy, key: { $key: charlie } }
        - { <<: *policy, key: { $key: dave } }
        - { <<: *policy, key: { $key: eve } }
        - { <<: *policy, key: { $key: ferdie } }
        - { <<: *policy, key: { $key: ecdsa:alice } }
        - { <<: *policy, key: { $key: ecdsa:bob } }
        - { <<: *policy, key: { $key: ecdsa:charlie } }
        - { <<: *policy, key: { $key: ecdsa:dave } }
  large:
    fixture: modular_account
    constructor: with_policies
    args:
      - charlie
      - [{ $key: bob }]
      - 1
      - null
      - - { <<: *full, key: { $key: alice } }
        - { <<: *full, key: { $key: bob } }
        - { <<: *full, key: { $key: charlie } }
        - { <<: *full, key: { $key: dave } }
        - { <<: *full, key: { $key: eve } }
        - { <<: *full, key: { $key: ferdie } }
        - { <<: *full, key: { $key: ecdsa:alice } }
        - { <<: *full, key: { $key: ecdsa:bob } }

steps:
  - <<: *add
    args:
      [
        {
          <<: *policy,
          permissions: [*r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r, *r],
        },
      ]
    expect: &too-large { reverts: TooLarge }
  - <<: *add
    args: [{ <<: *policy, paymasters: [[alice, 0], [bob, 0], [dave, 0], [eve, 0], [ferdie, 0]] }]
    expect: *too-large
  - <<: *add
    query: crowded.add_session_policy
    args: [{ <<: *policy, key: { $key: ecdsa:ferdie } }]
    expect: *too-large
  # All the sessions share one storage cell.
  - <<: *add
    query: large.add_session_policy
    args: [{ <<: *full, key: { $key: ecdsa:ferdie } }]
    expect: *too-large

  - <<: *add
    args:
      [
        {
          <<: *policy,
          key: { Ed25519: 0x0100000000000000000000000000000000000000000000000000000000000000 },
        },
      ]
    expect: { reverts: InvalidKey }
  - <<: *add
    args: [{ <<: *policy, permissions: [*r, [empty, null, null, 0]] }]
    expect: { reverts: InvalidPermission }

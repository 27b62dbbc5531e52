# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account accepts an assertion with ${what}
tags: [account, passkey]
cases:
  - what: a high s, from a passkey that is synced
    signing: { s: high, backupEligible: true, backedUp: true }
    requireVerification: true
  - what: a low s, more client data and an extension
    signing:
      s: low
      clientData: { other_keys_can_be_added_here: do not compare it against a template }
      extensions: 0xa16b6372656450726f7465637402
    requireVerification: true
  - what: only a touch, if its passkey does not require verification
    signing: { userVerified: false }
    requireVerification: false

accounts:
  wallet: { kind: passkey, requireVerification: $requireVerification, balance: 5 UNIT }

steps:
  - op: wallet
    signing: $signing
    calls: [{ transfer: dave, value: 1 UNIT }]
    expect: { changes: { balance: { dave: 1 UNIT } } }

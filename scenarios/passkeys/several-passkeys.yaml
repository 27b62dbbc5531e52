# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A second passkey joins an account, and then removes the first
tags: [account, passkey]

accounts:
  wallet: { kind: passkey, passkeys: [laptop], balance: 5 UNIT }

steps:
  - op: wallet
    calls: [{ call: wallet.add_owner, args: [{ $key: passkey:phone }] }]
  - query: wallet.owners
    expect: { returns: [{ $key: passkey:laptop }, { $key: passkey:phone }] }

  - op: wallet
    signers: [passkey:phone]
    calls: [{ call: wallet.remove_owner, args: [{ $key: passkey:laptop }] }]
  - op: wallet
    signers: [laptop]
    expect: { rejected: AA24 }

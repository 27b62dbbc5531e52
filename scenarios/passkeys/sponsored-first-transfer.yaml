# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A passkey deploys its account and makes a transfer, and a sponsor pays
tags: [account, passkey, paymaster]

accounts:
  wallet: { kind: passkey, passkeys: [laptop], rpId: example.org, balance: 1 UNIT }
paymasters:
  sponsor: { kind: verifying, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: sponsor
    calls: [{ transfer: dave, value: 0.5 UNIT }]
    save: paid
    expect:
      events: [entryPoint.AccountDeployed: { sender: wallet }]
      changes:
        balance: { dave: 0.5 UNIT }
        deposit: { sponsor: -$paid.cost }

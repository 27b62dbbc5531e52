name: A sponsored wallet calls the sample
contracts:
  sample: { bundle: ../crate/built/sample.contract }
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 50 UNIT, balance: 5 UNIT }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }
steps:
  - call: token.transfer
    args: [wallet, 100, 0x]
  - op: wallet
    paymaster: sponsor
    calls:
      - { call: token.transfer, args: [dave, 40, 0x] }
      - { call: sample.split, args: [25] }
    expect:
      events:
        - token.Transfer: { from: wallet, to: dave, value: 40 }

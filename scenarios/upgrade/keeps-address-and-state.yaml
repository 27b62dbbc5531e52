# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account replaces its code by an operation, and keeps its address, owner and funds
tags: [account, upgrade]

contracts:
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet: { kind: simple, owner: bob, balance: 5 UNIT, deployed: true }

steps:
  - call: token.transfer
    args: [wallet, 100, 0x]

  - call: wallet.upgrade
    from: bob
    args: [&version-two { $code: upgraded_account }]
    expect: { reverts: Unauthorized }
  - op: wallet
    calls:
      - {
          call: wallet.upgrade,
          args: [0x1111111111111111111111111111111111111111111111111111111111111111],
        }
    expect: { reverts: CodeNotFound }

  - op: wallet
    calls:
      - { call: wallet.upgrade, args: [*version-two] }
    expect:
      events: [Contracts.ContractCodeUpdated: { contract: wallet, newCodeHash: *version-two }]

  - op: wallet
    signers: [eve]
    expect: { rejected: AA24 }
  # The new code counts the operations that it validates, in a storage item of its own.
  - op: wallet
    calls:
      - { call: token.transfer, args: [dave, 40, 0x] }
    expect:
      events:
        - token.Transfer: { from: wallet, to: dave, value: 40 }
        - Contracts.StorageDepositTransferredAndHeld: { to: wallet }
  - check:
      nonce: { wallet: 3 }

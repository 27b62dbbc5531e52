# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster's faults are refused with AA30 to AA36, and cost it nothing
tags: [entry-point, errors, paymaster]

accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
paymasters:
  broke: { kind: double }
  odd: { kind: double, deposit: 5 UNIT }

steps:
  - op: wallet
    via: entryPoint
    override: { paymaster: eve }
    expect: { rejected: AA30 }

  - op: wallet
    via: entryPoint
    paymaster: broke
    expect: { rejected: AA31 }

  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [{ ValidUntil: 1 }] }
    expect: { rejected: AA32 }

  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [{ Refuse: not a customer }] }
    expect: { rejected: AA33, reason: not a customer }
  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [Trap] }
    expect: { rejected: AA33, reason: panicked }

  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [BadSignature] }
    expect: { rejected: AA34 }
  # Only an account may leave its signature to an aggregator.
  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [{ Aggregator: odd }] }
    expect: { rejected: AA34 }

  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [{ ReturnZeros: 3000 }] }
    expect: { rejected: AA35 }
  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [{ Context: 2049 }] }
    expect: { rejected: AA35 }

  - op: wallet
    via: entryPoint
    paymaster: { name: odd, script: [{ Fill: 1 }] }
    override: { paymasterVerificationGasLimit: { storageDeposit: 0 } }
    expect: { rejected: AA36 }

  - check:
      deposit: { odd: 5 UNIT }
      nonce: { wallet: 0 }

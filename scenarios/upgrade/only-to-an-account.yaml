# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account refuses an upgrade to ${what}
tags: [account, upgrade]
cases:
  - { what: code that is no account, code: { $code: counter } }
  - { what: a paymaster, code: { $code: verifying_paymaster } }
  - { what: an account that cannot read its storage, code: { $code: bls_account } }

accounts:
  wallet: { kind: simple, owner: bob, balance: 5 UNIT }
  vault: { kind: multisig, owners: [bob], balance: 5 UNIT }

steps:
  - {
      op: wallet,
      calls: [{ call: wallet.upgrade, args: [$code] }],
      expect: { reverts: NotAnAccount },
    }
  - {
      op: vault,
      calls: [{ call: vault.upgrade, args: [$code] }],
      expect: { reverts: NotAnAccount },
    }
  - op: wallet
  - op: vault

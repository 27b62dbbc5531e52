# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account has up to 10 guardians, and their proposals are small enough to share a cell
tags: [account, recovery]

# Charlie stands in for the EntryPoint.
contracts:
  wallet: { fixture: modular_account, args: [charlie, [{ $key: bob }], 1, null, []] }
keys: { g: {}, h: {}, i: {}, j: {}, k: {} }

steps:
  - query: wallet.set_guardians
    from: charlie
    args: [[[alice, bob, charlie, dave, eve, ferdie, g, h, i, j, k], 1, 1]]
    expect: { reverts: TooLarge }
  - call: wallet.set_guardians
    from: charlie
    args: [[[alice, bob, charlie, dave, eve, ferdie, g, h, i, j], 1, 1]]
  - query: wallet.approve_recovery
    args:
      [
        [
          { $key: passkey:a },
          { $key: passkey:b },
          { $key: passkey:c },
          { $key: passkey:d },
          { $key: passkey:e },
          { $key: passkey:f },
          { $key: passkey:g },
          { $key: passkey:h },
          { $key: passkey:i },
          { $key: passkey:j },
          { $key: passkey:k },
          { $key: passkey:l },
          { $key: passkey:m },
          { $key: passkey:n },
          { $key: passkey:o },
          { $key: passkey:p },
        ],
        1,
      ]
    expect: { reverts: TooLarge }

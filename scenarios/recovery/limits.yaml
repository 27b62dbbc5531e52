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

  # These owners take 1,536 bytes, and then one more.
  - query: wallet.approve_recovery
    args:
      threshold: 1
      owners:
        - &a { $key: passkey:a }
        - &b { $key: passkey:b }
        - &c { $key: passkey:c }
        - &d { $key: passkey:d }
        - &e { $key: passkey:e }
        - &f { $key: passkey:f }
        - &g { $key: passkey:g }
        - &h { $key: passkey:h }
        - &i { $key: passkey:i }
        - &j { $key: passkey:j }
        - &k { $key: passkey:k }
        - &l { $key: passkey:l }
        - Passkey: &passkey
            publicKey: 0x3b8176b7504489cc593046d7988abb7905a742de6ac2cdc748a873c663e90cb11436d5edc9a75f23999eef9d5950a5c2455514ee1014084720f841a06b828a11
            rpIdHash: 0x0000000000000000000000000000000000000000000000000000000000000000
            requiresVerification: true
            credentialId: { text: xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx }
  - query: wallet.approve_recovery
    args:
      threshold: 1
      owners:
        [
          *a,
          *b,
          *c,
          *d,
          *e,
          *f,
          *g,
          *h,
          *i,
          *j,
          *k,
          *l,
          Passkey:
            {
              <<: *passkey,
              credentialId: { text: xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx },
            },
        ]
    expect: { reverts: TooLarge }

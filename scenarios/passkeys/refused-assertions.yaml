# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account refuses an assertion ${what}
tags: [account, passkey]
cases:
  - { what: from a registration, signer: laptop, signing: { type: webauthn.create } }
  - { what: for another site, signer: laptop, signing: { rpId: example.com } }
  - { what: without the user's presence, signer: laptop, signing: { userPresent: false } }
  - { what: without user verification, signer: laptop, signing: { userVerified: false } }
  - { what: that is backed up but cannot be, signer: laptop, signing: { backedUp: true } }
  - what: of another challenge
    signer: laptop
    signing: { challenge: 0x1111111111111111111111111111111111111111111111111111111111111111 }
  - { what: from a passkey that it does not list, signer: passkey:other, signing: {} }
  - { what: that another passkey signed, signer: passkey:other, signing: { claims: [laptop] } }
  - { what: that is a key's bare signature, signer: bob, signing: { claims: [laptop] } }

accounts:
  wallet: { kind: passkey, passkeys: [laptop], balance: 5 UNIT }

steps:
  - op: wallet
    signers: [$signer]
    signing: $signing
    calls: [{ transfer: dave, value: 1 UNIT }]
    via: entryPoint
    expect: { rejected: AA24 }

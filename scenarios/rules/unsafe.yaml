# yaml-language-server: $schema=../../schema/scenario.schema.json
name: With unsafe, validation is not traced
tags: [rules]

bundler: { unsafe: true }

accounts:
  wallet: { kind: double, deposit: 10 UNIT, deployed: true }

steps:
  - op: wallet
    signing: { script: [{ Host: Now }] }

  # What the EntryPoint itself would refuse is still refused.
  - op: wallet
    signing: { script: [BadSignature] }
    expect: { rejected: [AA24, -32507] }

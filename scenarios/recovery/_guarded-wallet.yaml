# yaml-language-server: $schema=../../schema/scenario.schema.json
accounts:
  wallet:
    kind: recovery
    owner: bob
    guardians: [charlie, dave, eve]
    threshold: 2
    delay: 2d
    balance: 10 UNIT
    deployed: true

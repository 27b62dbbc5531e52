name: The sample stores a value within its bounds
contracts:
  sample: { bundle: ../crate/built/sample.contract }
steps:
  - call: sample.store
    args: [50]
    expect: { events: [sample.Stored: { value: 50 }] }
  - call: sample.store
    args: [5]
    expect: { reverts: TooSmall }
  - query: sample.count_odd
    args: [6]
    expect: { returns: 3 }

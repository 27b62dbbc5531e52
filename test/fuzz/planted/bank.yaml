name: The bank stays sound with the bug ${bug}
contracts:
  bank: { bundle: ./built/bank.contract, args: [$bug] }
steps:
  - fuzz: bank
    failOn: [trap]
    invariants:
      - { query: bank.is_sound, expect: { returns: true } }
cases:
  - { bug: null }
  - { bug: SelfTransfer }
  - { bug: Division }
  - { bug: Overvesting }
  - { bug: DoubleRefund }

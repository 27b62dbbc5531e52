name: The puzzles stay sound with the bug ${bug}
contracts:
  puzzles: { bundle: ./built/puzzles.contract, args: [$bug] }
steps:
  - fuzz: puzzles
    invariants:
      - { query: puzzles.is_sound, expect: { returns: true } }
cases:
  - { bug: null }
  - { bug: Order }
  - { bug: Magic32 }
  - { bug: Magic64 }
  - { bug: Magic128 }
  - { bug: Payment }
  - { bug: Ticket }
  - { bug: Count }
  - { bug: Window }
  - { bug: Password }
  - { bug: Nested }
  - { bug: Derived }
  - { bug: Reveal }
  - { bug: Stages }

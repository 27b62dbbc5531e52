name: Scenarios

on: [push, pull_request]

permissions:
  contents: read

jobs:
  scenarios:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - name: Build the contracts, if there are any
        if: hashFiles('contracts/Cargo.toml') != ''
        run: |
          (cd contracts && rustup toolchain install)
          npx --no-install aa-devnet build contracts
      - run: npx --no-install aa-devnet run --coverage --report-dir reports
      - run: npx --no-install aa-devnet vet --counterexample-dir reports/counterexamples
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reports
          path: reports

#!/usr/bin/env bash
# rustfmt and clippy on every Rust workspace, for the Wasm target that they are built for.
set -euo pipefail
cd "$(dirname "$0")/.."

export RUSTC_BOOTSTRAP=1
export CARGO_TARGET_DIR="${XDG_CACHE_HOME:-$HOME/.cache}/aa-devnet/target/lint"

lint() {
  echo "Linting $1"
  (
    cd "$1"
    cargo fmt --all --check
    cargo clippy --quiet --locked --workspace --no-default-features \
      --target wasm32-unknown-unknown -Zbuild-std=core,alloc -- -D warnings "${@:2}"
  )
}

# cargo-contract builds without overflow checks, and denies these in their place.
lint contracts -D clippy::arithmetic_side_effects -D clippy::cast_possible_truncation \
  -D clippy::cast_possible_wrap -D clippy::cast_sign_loss
# clippy would have to compile the whole node for these two files.
rustfmt --check --edition 2021 scripts/node/src/main.rs
lint crypto
lint engine
lint test/fuzz/planted
lint test/vet/flawed
for runtime in runtime parachain-runtime; do
  SKIP_WASM_BUILD=1 RUSTFLAGS="--cfg substrate_runtime" lint "$runtime"
done

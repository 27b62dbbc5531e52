#!/usr/bin/env bash
# The tests that need the real node, a Docker engine and Zombienet, and then parity on the whole
# suite, which gets this script's arguments. Whatever is missing is a failure, and not a skip.
set -euo pipefail
cd "$(dirname "$0")/.."

AA_DEVNET_NODE=${AA_DEVNET_NODE:-$(npm run --silent build:node)}
export AA_DEVNET_NODE AA_DEVNET_REQUIRE=substrate-contracts-node,Docker,Zombienet

# Zombienet is too large to be a dependency, and takes its `toml` from GitHub unless overridden.
zombienet="${XDG_CACHE_HOME:-$HOME/.cache}/aa-devnet/zombienet"
export PATH="$PATH:$zombienet/node_modules/.bin"
if ! command -v zombienet >/dev/null; then
  mkdir -p "$zombienet"
  echo '{ "dependencies": { "@zombienet/cli": "1.3.138" }, "overrides": { "toml": "3.0.0" } }' \
    >"$zombienet/package.json"
  npm install --prefix "$zombienet" --loglevel error
fi

scripts/with-engine.sh npx jest --selectProjects slow --testPathPatterns test/node/ test/console/backends
npm run parity -- "$@"

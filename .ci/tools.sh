# Source this, then call its use_ functions. To install anything but rustup's Rust they need Debian 12 and root.

RUST_SERIES=1.85

apt_install() {
  apt-get update -qq &&
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Unpacks Debian's Rust into a folder of its own, so that it replaces no other.
unpack_debian_rust() {
  local root=$1 version debs
  apt_install libllvm19 lld-19 libhttp-parser2.9 libssh2-1 libgit2-1.5 libpcre3 || return
  [ -e "$root/complete" ] && return
  version=$(apt-cache madison rustc-web | awk -v s="$RUST_SERIES." 'index($3, s) == 1 { print $3; exit }')
  [ -n "$version" ] || { echo "Debian offers no Rust $RUST_SERIES" >&2; return 1; }

  mkdir -p "$root" && debs=$(mktemp -d) || return
  for package in rustc-web cargo-web libstd-rust-web-dev "libstd-rust-web-$RUST_SERIES" \
    rust-web-src rust-web-clippy rustfmt-web; do
    (cd "$debs" && apt-get -o APT::Sandbox::User=root download -qq "$package=$version") || return
  done
  for deb in "$debs"/*.deb; do dpkg -x "$deb" "$root" || return; done
  rm -rf "$debs"

  local tools="$root/usr/lib/rustlib/$(uname -m)-unknown-linux-gnu/bin"
  mkdir -p "$tools" && ln -sf "$(command -v lld-19)" "$tools/rust-lld" && touch "$root/complete"
}

# Puts Rust on PATH: rustup's if it can be had, and otherwise Debian's.
use_rust() {
  command -v rustup >/dev/null && timeout 300 rustup toolchain install >/dev/null 2>&1 && return
  local root="${XDG_CACHE_HOME:-$HOME/.cache}/aa-devnet/rust-$RUST_SERIES"
  unpack_debian_rust "$root" || return
  export PATH="$root/usr/bin:$PATH"
  export LD_LIBRARY_PATH="$root/usr/lib/$(uname -m)-linux-gnu:$root/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
}

# The browser tests find it on PATH. genhtml, from lcov, checks the LCOV report.
use_chromium() {
  { command -v chromium && command -v genhtml; } >/dev/null || apt_install chromium lcov
}

# scripts/with-engine.sh starts an engine where none runs.
use_docker() {
  [ -n "${DOCKER_HOST:-}" ] || [ -S /var/run/docker.sock ] ||
    { command -v dockerd && command -v ip; } >/dev/null || apt_install docker.io iproute2
}

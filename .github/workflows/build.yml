name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The older Ubuntu, so that the archive runs with older C libraries too.
        system: [ubuntu-22.04, macos-latest, windows-latest, windows-11-arm]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal
      - run: cargo test --workspace --locked
      - run: cargo xtask install
      - run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: tautline-${{ matrix.system }}
          path: target/dist/*.zip
          if-no-files-found: error

  check:
    runs-on: ubuntu-24.04
    # Debian 12, which has the version of Ardour that the tests drive.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      # The container's user is not the owner of the checkout, which git would otherwise refuse.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
      - run: bash .ci/run

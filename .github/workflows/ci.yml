name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - run: .ci/run

  # macOS and Windows have no PARI/GP here, so they run the tests that need none.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-15, rust: stable }
          - { os: windows-2025, rust: stable }
          - { os: ubuntu-24.04, rust: "1.89" } # rust-version in Cargo.toml
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install ${{ matrix.rust }} --profile minimal && rustup default ${{ matrix.rust }}
      - run: cargo test --locked --lib -- --skip kernel::gpu::tests::on_adapter
      - run: cargo build --locked --release
      - run: tests/smoke.sh "$PWD/target/release/dedekind"
      # Metal on macOS, and DX12's software adapter with FXC on Windows.
      - if: runner.os != 'Linux'
        run: |
          target/release/dedekind devices
          target/release/dedekind selftest --backend gpu

name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  # A push does not cancel the nightly run.
  group: ${{ github.workflow }}-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # The gate for each change. Each night, and on request, all checks.
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    env:
      SCOPE: ${{ (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch') && 'all' || 'gate' }}
    steps:
      - uses: actions/checkout@v4
        with:
          # The checks of compatibility read the releases from the history.
          fetch-depth: 0
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/linemeet-ci
            ~/.cargo/registry
            target
            bench/target
          key: linux-${{ env.SCOPE }}-${{ hashFiles('Cargo.lock', 'bench/Cargo.lock', '.ci/**') }}
          restore-keys: linux-${{ env.SCOPE }}-
      - if: env.SCOPE == 'gate'
        run: .ci/run
      - if: env.SCOPE == 'all'
        run: .ci/run --all

  # The README's two commands. The outside checks need Linux.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cargo/registry
            target
          key: ${{ matrix.system }}-${{ hashFiles('Cargo.lock') }}
          restore-keys: ${{ matrix.system }}-
      - run: cargo test --workspace --no-fail-fast
      - run: cargo install --locked --path .
      - run: linemeet check tests/pins-1.toml

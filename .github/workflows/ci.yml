name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  ci:
    name: ${{ matrix.shard && format('test262 {0}', matrix.shard) || 'checks' }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - steps: --except test262
          - { steps: test262, shard: 1/4 }
          - { steps: test262, shard: 2/4 }
          - { steps: test262, shard: 3/4 }
          - { steps: test262, shard: 4/4 }
    env:
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 26
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.shard && 'test262' || 'checks' }}
      - run: bash .ci/run ${{ matrix.steps }}
        env:
          # `.ci/run` passes this on to the runner, as `--shard`.
          TEST262_SHARD: ${{ matrix.shard }}

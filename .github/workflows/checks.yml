name: Checks

on:
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # The guest of `scil linux` is built from Debian 12's packages.
    container:
      image: node:20-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to the runner's user, and the container's is another.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  soak:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm run build
      - run: node apps/cli/bin/scil.js soak --seeds 1-20000 --shard ${{ matrix.shard }}/${{ strategy.job-total }} --out failures
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: soak-failures-${{ matrix.shard }}
          path: failures

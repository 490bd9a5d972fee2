# Builds and tests on each real system: first the committed binary, then one compiled there.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  MULTIDICT_REQUIRE_ADDON: '1'

jobs:
  system:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025]
        node: [20, 22, 24, 26]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci
      - run: npm run prebuild:check
      - run: npx jest
      - run: npm run prebuild:host
      - run: npx jest --selectProjects native

  # JavaScript actions do not run in Alpine on arm64, so only the commands go into the container.
  musl:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - run: >
          docker run --rm -v "$PWD:/repo" -w /repo -e MULTIDICT_REQUIRE_ADDON node:22-alpine sh -ec '
          apk add --no-cache curl g++ make openssl python3;
          npm ci;
          npx jest;
          npm run prebuild:host;
          npx jest --selectProjects native'

  all-checks:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    env:
      MULTIDICT_REQUIRE_ADDON: ''
    steps:
      - uses: actions/checkout@v5
        with:
          # The releases' types are made from their commits.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD" && .ci/run

# Builds and tests on each real system: first the committed binary, then one compiled there.
name: test

on:
  push:
    branches: [main]
  pull_request:
  # The release workflow runs all of this before it publishes.
  workflow_call:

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
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci
      - run: npm run prebuild:check
      - run: npx jest
      - run: npm run prebuild:host
      - run: npx jest --selectProjects native

  # The suites that Jest does not run, on every version of Node and on both engines.
  proxy-and-matrix:
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24, 26]
        engine: [addon, fallback]
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    env:
      MULTIDICT_ADDON_PATH: ${{ github.workspace }}/prebuilds
      MULTIDICT_REQUIRE_ADDON: ${{ matrix.engine == 'addon' && '1' || '' }}
      MULTIDICT_NO_EXTENSIONS: ${{ matrix.engine == 'fallback' && '1' || '' }}
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
        with:
          node-version: ${{ matrix.node }}
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends curl nginx-light
      - run: npm ci
      - run: npm run test:proxy
      - run: npm run test:matrix -- --sample 400

  # JavaScript actions do not run in Alpine on arm64, so only the commands go into the container.
  musl:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - run: >
          docker run --rm -v "$PWD:/repo" -w /repo -e MULTIDICT_REQUIRE_ADDON node:22-alpine sh -ec '
          apk add --no-cache curl g++ make openssl python3;
          npm ci;
          npx jest;
          npm run prebuild:host;
          npx jest --selectProjects native'

  # The jobs above cover the newer versions of Node, so that part of .ci/run is left out.
  all-checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container: node:20-bookworm
    env:
      MULTIDICT_REQUIRE_ADDON: ''
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
          # The releases' types are made from their commits.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run setup static tests package conformance

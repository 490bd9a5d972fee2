# Publishes a tag such as v1.2.3 to npm. CONTRIBUTING.md lists what must be set up first.
name: release

on:
  push:
    tags: ['v[0-9]+.[0-9]+.[0-9]+']

permissions:
  contents: read

jobs:
  metadata:
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - run: node scripts/check-tag.js "$GITHUB_REF_NAME" "$GITHUB_REPOSITORY"

  # Provenance vouches for the commit. This job shows that the commit's sources give its binaries.
  binaries:
    needs: metadata
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
        with:
          node-version: 24
          package-manager-cache: false
      - name: Install the pinned zig from conda-forge
        run: |
          version=$(node -p "require('./scripts/lib/targets').ZIG_VERSION")
          "$CONDA/bin/conda" create -y -p "$RUNNER_TEMP/zig" --override-channels -c conda-forge "zig=$version"
      - run: npm ci --ignore-scripts
      - run: ZIG="$RUNNER_TEMP/zig/bin/zig" npm run prebuild:verify

  test:
    needs: metadata
    uses: ./.github/workflows/test.yml

  publish:
    needs: [binaries, test]
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    environment: npm
    permissions:
      contents: read
      # npm takes this token in place of a stored secret, and signs the provenance with it.
      id-token: write
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
        with:
          node-version: 24
          package-manager-cache: false
      - run: npm ci --ignore-scripts
      # The `prepare` script builds dist/.
      - run: npm publish --provenance --access public

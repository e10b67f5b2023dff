# Checked with actionlint, but never run. See docs/testing.md.
name: Desktop

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  tests:
    name: Tests on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            browser: /usr/bin/google-chrome
            display: xvfb-run --auto-servernum --server-args='-screen 0 1920x1080x24'
          - os: macos-15
            browser: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
          - os: windows-2025
            browser: C:\Program Files\Google\Chrome\Application\chrome.exe
    env:
      # A team's pages open in a browser, even where the desk is in its window.
      WAYBILL_BROWSER: ${{ matrix.browser }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
          cache: npm

      - name: Install the tests' programs, and allow Chromium's sandbox
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes hledger postgresql softhsm2 xvfb
          sudo sysctl --write kernel.apparmor_restrict_unprivileged_userns=0
      # The default is a symbolic link on macOS, and a short name on Windows. Tests compare paths.
      - name: Use a temporary folder that has one name
        if: runner.os != 'Linux'
        run: printf '%s\n' "TMPDIR=$RUNNER_TEMP" "TEMP=$RUNNER_TEMP" >> "$GITHUB_ENV"

      - name: Build, and download Electron
        id: build
        run: |
          npm run build
          node node_modules/electron/install.js
      - name: Lint, check types, and look for dead code
        run: npm run lint && npm run typecheck && npm run deadcode
      - name: Run the unit and integration tests
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: npx vitest run
      # Naming the project makes this fail if Electron or a display is missing.
      - name: Run the screens' tests in Electron's window
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: ${{ matrix.display }} npx playwright test --project=electron
      - name: Run the screens' tests in a browser
        if: ${{ !cancelled() && steps.build.outcome == 'success' && runner.os == 'Linux' }}
        run: npx playwright test --project=browser --output=test-results/browser

      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        if: failure()
        with:
          name: test-results-${{ matrix.os }}
          path: test-results
          if-no-files-found: ignore
          retention-days: 7

  installers:
    name: Installers on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
          cache: npm

      - name: Build the installers, unsigned
        run: npm run dist
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: "false"

      - name: Install and start each
        if: runner.os != 'Linux'
        run: npm run test:installers
      # The .deb must work as Ubuntu comes. An AppImage needs FUSE, and to be allowed the sandbox.
      - name: Install and start each, on Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes libfuse2t64 xvfb
          screen='-screen 0 1920x1080x24'
          xvfb-run --auto-servernum --server-args="$screen" npm run test:installers -- --grep-invert AppImage
          sudo sysctl --write kernel.apparmor_restrict_unprivileged_userns=0
          xvfb-run --auto-servernum --server-args="$screen" npm run test:installers -- --grep AppImage

      # The installers are not uploaded, since that would distribute bytecode under the GPL.
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: sbom-${{ matrix.os }}
          path: |
            out/sbom.cdx.json
            out/renderer/third-party-notices.txt
          if-no-files-found: error

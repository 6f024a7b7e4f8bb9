# Checked with actionlint, but not yet run on GitHub.
name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: python -m pip install -e ".[lint]"
      - run: .ci/lint

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install Pango, for WeasyPrint
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
      - name: Install as a user does, and make a protocol away from the checkout
        run: |
          python -m pip install .
          cd "$RUNNER_TEMP"
          labreport new pipe-loss --example
          labreport render pipe-loss.xlsx
          test -s pipe-loss.pdf
      - run: python -m pip install -e ".[test]"
      # The Linux runner has Chrome on its path. Where there is none, the tests take Playwright's.
      - if: runner.os != 'Linux'
        run: python -m playwright install chromium
      - run: .ci/pyodide
      - run: python -m pytest -n auto

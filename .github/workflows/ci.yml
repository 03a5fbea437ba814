name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13", "3.14"]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run

  bundle:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs the C library it was built with or a later one, hence a fixed Ubuntu.
        os: [ubuntu-24.04, windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: .ci/install-system
      - run: python -m pip install -c constraints.txt -e ".[dev]"
      - run: pyinstaller --noconfirm pyinstaller.spec
      - name: Run the bundle
        env:
          SAGIN: dist/sagin-studio/sagin${{ runner.os == 'Windows' && '.exe' || '' }}
        run: |
          screen=()
          if [ "$RUNNER_OS" = Linux ]; then screen=(xvfb-run -a -s "-noreset -screen 0 1600x900x24"); fi
          "${screen[@]}" pytest .ci/test_bundle.py .ci/test_program.py
      # An artifact loses links and the executable bit; a tar archive keeps them.
      - run: tar -czf "sagin-studio-$RUNNER_OS.tar.gz" -C dist .
      - uses: actions/upload-artifact@v6
        with:
          name: sagin-studio-${{ runner.os }}
          path: sagin-studio-*.tar.gz

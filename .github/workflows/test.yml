# The tests, and a wheel, on each system. `.ci/run` has the checks that need only Linux.
name: test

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
  rust:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      # Tests compare text with files of the checkout.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - run: rustup update stable --no-self-update
      - run: cargo +stable test --locked --all-features --no-fail-fast

  # One wheel for a system serves every Python from 3.10 on, and needs no Rust to install.
  wheel:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: "2_28"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.system }}
          path: dist/*.whl
          if-no-files-found: error

  python:
    needs: wheel
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.10", "3.14"]
    runs-on: ${{ matrix.system }}
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with:
          name: wheel-${{ matrix.system }}
          path: dist
      - run: python -m pip install dist/*.whl distributed ipykernel loky nbclient numpy pandas pytest
      - if: runner.os != 'Windows'
        run: python -m pytest --ignore python/tests/test_slurm.py
      # The files that are left out fork, send signals or open a terminal.
      - if: runner.os == 'Windows'
        run: python -m pytest --ignore=python/tests/test_{arrays,dask,long_runs,processes,results,slurm}.py

# Builds the wheels, the source package and the binaries, and keeps them as the run's artifacts.
# Each is only started once here; the tests are .ci/run, on Linux.
name: Build

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe }
    env:
      TARGET: ${{ matrix.target }}
      BINARY: spreadlab${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install Rust and maturin
        run: |
          rustup toolchain install stable --profile minimal --no-self-update
          rustup default stable
          python -m pip install "maturin>=1.16,<2"

      # The wheel is on Python's stable ABI, so one serves every version from the oldest supported.
      # Zig links against glibc 2.17, since clusters often run old systems.
      - name: Build for Linux
        if: runner.os == 'Linux'
        run: |
          python -m pip install ziglang cargo-zigbuild
          maturin build --release --locked --target "$TARGET" --zig --compatibility manylinux2014 --out dist
          cargo zigbuild --release --locked --target "$TARGET.2.17"
      - name: Build for macOS or Windows
        if: runner.os != 'Linux'
        run: |
          maturin build --release --locked --target "$TARGET" --out dist
          cargo build --release --locked --target "$TARGET"

      - name: Fit a model with each
        run: |
          "target/$TARGET/release/$BINARY" eval 'assert(vasicek().fit(sample_data("treasury_par_monthly").par_to_zero()).converged)'
          python -m pip install dist/*.whl
          python -I -c 'import spreadlab as sl; assert sl.vasicek().fit(sl.sample_data("treasury_par_monthly").par_to_zero()).converged'

      # An artifact does not keep the mode that makes a file executable, but an archive does.
      - name: Pack the binary
        run: |
          mkdir "spreadlab-$TARGET"
          cp "target/$TARGET/release/$BINARY" README.md LICENSE-* "spreadlab-$TARGET"
          tar czf "dist/spreadlab-$TARGET.tar.gz" "spreadlab-$TARGET"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: dist
          if-no-files-found: error

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: pipx run --spec "maturin>=1.16,<2" maturin sdist --out dist
      - uses: actions/upload-artifact@v6
        with:
          name: source
          path: dist
          if-no-files-found: error

name: Tests

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      # The tests make namespaces and leave orphans to be collected, and browsers need shared memory.
      options: --privileged --init --shm-size=2g
    steps:
      # Git and Firefox refuse another user's folders.
      - run: apt-get update && apt-get install -y git ca-certificates && chown root "$HOME" "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: mamba-org/setup-micromamba@v3
        with: { init-shell: none }
      - run: .ci/run
      - uses: actions/upload-artifact@v7
        with:
          name: tested-under-wine
          path: |
            dist/congestsim-windows-x86_64.exe
            build-release/records

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: mamba-org/setup-micromamba@v3
        with: { environment-file: environment.yml, create-args: python=3.13 }
      # The Python tests need Linux. With no CI, a newer compiler's warnings are not errors.
      - run: env -u CI scripts/test --label-exclude python
        shell: bash -el {0}

  windows:
    needs: linux
    runs-on: windows-latest
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/download-artifact@v8
        with: { name: tested-under-wine }
      - run: pipx run pytest tests/release
        env: { CONGEST_PARTS: native }

# A tag publishes a release. Started by hand on a branch, this builds and tests one, and publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  CONGEST_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}

jobs:
  tests:
    uses: ./.github/workflows/tests.yml

  programs:
    runs-on: ubuntu-latest
    container: { image: "debian:12", options: --privileged --init --shm-size=2g } # As in tests.yml.
    steps:
      - run: apt-get update && apt-get install -y git ca-certificates && chown root "$HOME" "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - run: scripts/check-tag "$GITHUB_REF_NAME"
        if: github.ref_type == 'tag'
      - uses: mamba-org/setup-micromamba@v3
        with: { init-shell: none }
      - run: scripts/release programs source playground site
      - uses: actions/upload-pages-artifact@v5
        with: { path: dist/site }
      - uses: actions/upload-artifact@v7
        with:
          name: release-programs
          path: |
            dist
            !dist/site
            build-release/records

  # pyproject.toml has the options. The tests run this system's program too.
  wheels:
    needs: programs
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/download-artifact@v8
        with: { name: release-programs }
      # Clang with libc++ and MinGW-w64, as in Zig.
      - uses: msys2/setup-msys2@v2
        if: runner.os == 'Windows'
        with: { msystem: CLANG64, pacboy: "clang:p expat:p zlib:p" }
      - run: |
          cygpath --mixed /clang64/bin >>"$GITHUB_PATH"
          echo "CMAKE_PREFIX_PATH=$(cygpath --mixed /clang64)" >>"$GITHUB_ENV"
        if: runner.os == 'Windows'
        shell: msys2 {0}
      - uses: pypa/cibuildwheel@v4.4.0
      - uses: actions/upload-artifact@v7
        with: { name: "release-wheels-${{ matrix.system }}", path: wheelhouse }

  pypi:
    needs: [tests, wheels]
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    environment: pypi
    permissions: { id-token: write }
    steps:
      - uses: actions/download-artifact@v8
        with: { pattern: release-*, merge-multiple: true }
      - run: mkdir packages && mv ./*.whl dist/*.tar.gz packages
      - uses: pypa/gh-action-pypi-publish@release/v1
        with: { packages-dir: packages }

  downloads:
    needs: [tests, wheels]
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    permissions: { contents: write }
    steps:
      - uses: actions/download-artifact@v8
        with: { pattern: release-*, merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" dist/* ./*.whl --verify-tag --notes "$NOTES"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          NOTES: See the [changelog](${{ env.CONGEST_REPOSITORY }}/blob/${{ github.ref_name }}/CHANGELOG.md).

  site:
    needs: [tests, wheels]
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    environment: github-pages
    permissions: { pages: write, id-token: write }
    steps:
      - uses: actions/deploy-pages@v5

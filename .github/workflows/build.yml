# Builds for the three systems, and keeps each program as an artifact of the run. A tag also gets a release.
name: build
on:
  workflow_dispatch:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  debian:
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - uses: actions/checkout@v7
      - run: scripts/package
      - run: scripts/build-windows
      - uses: actions/upload-artifact@v7
        with:
          name: mts-linux
          path: dist/*
          if-no-files-found: error
      - uses: actions/upload-artifact@v7
        with:
          name: mts-windows-mingw
          path: build-windows/*.zip
          if-no-files-found: error
  release:
    if: github.ref_type == 'tag'
    needs: debian
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: mts-{linux,windows-mingw}
          merge-multiple: true
          path: dist
      - run: gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
      - run: gh release upload "$GITHUB_REF_NAME" dist/* --clobber
  vcpkg:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, preset: visual-studio }
          - { os: macos-latest, preset: xcode }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      VCPKG_ROOT: ${{ github.workspace }}/vcpkg
    steps:
      - uses: actions/checkout@v7
      - uses: actions/checkout@v7
        with:
          repository: microsoft/vcpkg
          path: vcpkg
          fetch-depth: 0 # the baseline in vcpkg.json is a commit in its history
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - if: runner.os == 'macOS'
        run: brew install autoconf autoconf-archive automake libtool
      - run: python -m pip install glad2 && npm install --no-save chart.js@3.9.1
      - run: cmake --preset ${{ matrix.preset }} && cmake --build --preset ${{ matrix.preset }}
      - run: cmake --install build-${{ matrix.preset }} --config Release --prefix staged && staged/bin/mts list
      - run: |
          mkdir staged/licences
          for file in build-${{ matrix.preset }}/vcpkg_installed/*/share/*/copyright; do
            cp "$file" "staged/licences/$(basename "$(dirname "$file")").txt"
          done
          tar -c -z -f mts-${{ matrix.preset }}.tar.gz -C staged .
      - uses: actions/upload-artifact@v7
        with:
          name: mts-${{ matrix.preset }}
          path: mts-${{ matrix.preset }}.tar.gz
          if-no-files-found: error

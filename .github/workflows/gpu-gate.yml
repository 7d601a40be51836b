# A gate over several kinds of GPU runner. Copy it, and change the runners and the config.
# Each runner carries its kind as a label, and needs only its graphics driver and curl. Set the repository's variable
# MTS_URL to the address of mts-VERSION-linux-x86_64.tar.gz. These actions need runner 2.327.1 or later.
# checkout empties the workspace, so a job that is run again measures its shard from the start.
name: gpu-gate
on: workflow_dispatch # add pull_request once the runners exist

permissions:
  contents: read

env:
  MTS_CONFIG: docs/gate.toml
  # MTS_RENDERER: build/adapter   # without this, your engine is never run. Build it in both jobs
  MTS_BASELINES: baselines
  MTS_URL: ${{ vars.MTS_URL }}

jobs:
  measure:
    strategy:
      fail-fast: false
      matrix:
        runner: [nvidia, amd]
        shard: [1, 2, 3]
    runs-on: [self-hosted, "${{ matrix.runner }}"]
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - name: Download mts
        run: |
          curl --fail --silent --show-error --location --output "$RUNNER_TEMP/mts.tar.gz" "${MTS_URL:?}"
          mkdir "$RUNNER_TEMP/mts"
          tar -x -f "$RUNNER_TEMP/mts.tar.gz" -C "$RUNNER_TEMP/mts" --strip-components 1
          echo "$RUNNER_TEMP/mts/share/mts" >> "$GITHUB_PATH"
      - run: gate measure ${{ matrix.runner }} ${{ matrix.shard }}/3
      - uses: actions/upload-artifact@v7
        with:
          name: shard-${{ matrix.runner }}-${{ matrix.shard }}
          path: mts-out
          overwrite: true
          if-no-files-found: error

  judge:
    needs: measure
    # Also after a failed shard: a skipped job would count as green.
    if: ${{ !cancelled() }}
    strategy:
      fail-fast: false
      matrix:
        runner: [nvidia, amd]
    runs-on: [self-hosted, "${{ matrix.runner }}"]
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - name: Download mts
        run: |
          curl --fail --silent --show-error --location --output "$RUNNER_TEMP/mts.tar.gz" "${MTS_URL:?}"
          mkdir "$RUNNER_TEMP/mts"
          tar -x -f "$RUNNER_TEMP/mts.tar.gz" -C "$RUNNER_TEMP/mts" --strip-components 1
          echo "$RUNNER_TEMP/mts/share/mts" >> "$GITHUB_PATH"
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-${{ matrix.runner }}-*
          merge-multiple: true
          path: mts-out
      - run: gate judge ${{ matrix.runner }}
      - run: gate check ${{ matrix.runner }}
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: verdict-${{ matrix.runner }}
          path: mts-out
          overwrite: true

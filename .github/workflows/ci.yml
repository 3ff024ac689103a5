# Runs .ci/run, and keeps the speed gate's table and the packages. It is checked by a validator, and has not run on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages by name.
    container: debian:12
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - name: Install what the actions need
        run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Test, and gate the speed
        run: |
          git config --global --add safe.directory '*'
          .ci/run
      - name: Show the gate's table
        if: always()
        run: '[ ! -e build/gate/checkout.md ] || cat build/gate/checkout.md >>"$GITHUB_STEP_SUMMARY"'
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: gate
          path: build/gate
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: build/dist

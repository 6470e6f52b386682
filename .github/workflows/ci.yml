# SPDX-License-Identifier: GPL-3.0-or-later
# What .ci/run does in a row, and the neon check, side by side.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  run:
    name: ${{ matrix.command }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: debian:12
      # The tests and the checks make mount and network namespaces.
      options: --privileged --tmpfs /tmp:exec
    strategy:
      fail-fast: false
      matrix:
        command:
          - lint
          - test
          - check manual slow soak
          - check neon sanitizers threads
          - check install package
          - check debian13
          - check conda
    env:
      GSFIM_WERROR: "ON"
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - if: matrix.command == 'check conda'
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: ./run ${{ matrix.command }}

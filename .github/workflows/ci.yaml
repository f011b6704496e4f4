# This file has not been run on GitHub; .ci/run, which does all the work, has been run on Debian.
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
    # Debian has Chromium as an ordinary package, and as root .ci/run can install it.
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: ~/.cache/pcadapt
          key: simupop-${{ hashFiles('envs/install.sh', 'envs/simupop_baop.cmake') }}
      - run: bash .ci/run

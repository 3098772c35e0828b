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
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the API check builds the commits in .ci/releases
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          # The last is the default; .ci/run finds the other through JAVA_HOME_25_X64.
          java-version: |
            25
            17
          cache: maven
      - run: .ci/run
        env:
          CI_WITH_HISTORY: 'true'
          CI_WITH_SLOW: 'true'

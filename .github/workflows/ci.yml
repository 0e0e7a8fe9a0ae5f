name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  DENO_VERSION: 2.9.6

# What a release gives out is built once. Those very files are tested, and publishing comes last.
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
        with:
          # The suite of real packages builds the last release from the history.
          fetch-depth: 0
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - run: .ci/run
      - name: Test on the real @std
        run: deno task test:jsr

  packages:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - name: Check that the tag is the version
        if: startsWith(github.ref, 'refs/tags/v')
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version deno.json)"
      - run: deno task pack --release
      - run: deno task pack:jsr --release
      - uses: actions/upload-artifact@v7
        with:
          name: packages
          path: dist/
          if-no-files-found: error

  jsr:
    needs: packages
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - run: sudo apt-get update && sudo apt-get install -y tmux zsh fish parallel
      - uses: actions/download-artifact@v8
        with:
          name: packages
          path: dist
      - run: deno task test:published --from=dist/jsr

  npm:
    needs: packages
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y tmux zsh fish parallel
      - if: runner.os == 'macOS'
        run: brew install tmux fish bash parallel
      - uses: actions/download-artifact@v8
        with:
          name: packages
          path: dist
      - run: deno task test:node --from=dist/magicli.tgz

  executable:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, file: magicli-linux-x64 }
          - { os: macos-latest, file: magicli-macos-arm64 }
          - { os: windows-latest, file: magicli-windows-x64.exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y tmux zsh fish parallel
      - if: runner.os == 'macOS'
        run: brew install tmux fish bash parallel
      - run: deno task compile --release --output dist/${{ matrix.file }}
      - run: deno task test:executable dist/${{ matrix.file }}
        env:
          MAGICLI_COMPILED: "1"
      - if: runner.os != 'Windows'
        run: |
          deno task compile --release --portable --output dist/${{ matrix.file }}-portable
          deno task test:executable dist/${{ matrix.file }}-portable
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.file }}
          path: dist/
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, jsr, npm, executable]
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
      id-token: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - name: Write the checksums
        working-directory: dist
        run: sha256sum magicli* > SHA256SUMS
      - name: Attach the files to a draft, which can still be deleted
        run: gh release create "$GITHUB_REF_NAME" dist/magicli* dist/SHA256SUMS --draft --generate-notes
      - name: Publish to JSR, which can't be undone
        run: deno task publish --from=dist/jsr
      - run: gh release edit "$GITHUB_REF_NAME" --draft=false

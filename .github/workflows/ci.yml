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

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run
      - name: Test on the real @std
        run: deno task test:jsr

  executable:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {
              os: ubuntu-latest,
              file: magicli-linux-x64,
              tools: "sudo apt-get update && sudo apt-get install -y tmux zsh fish",
            }
          - { os: macos-latest, file: magicli-macos-arm64, tools: "brew install tmux fish bash" }
          - { os: windows-latest, file: magicli-windows-x64.exe }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - if: matrix.tools
        run: ${{ matrix.tools }}
      - run: deno task compile --release --output dist/${{ matrix.file }}
      - run: deno task test:executable dist/${{ matrix.file }}
        env:
          MAGICLI_COMPILED: "1"
      - if: runner.os != 'Windows'
        run: |
          deno task compile --release --portable --output dist/${{ matrix.file }}-portable
          deno task test:executable dist/${{ matrix.file }}-portable
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.file }}
          path: dist/

  npm:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y tmux zsh fish
      - if: runner.os == 'macOS'
        run: brew install tmux fish bash
      - run: deno task test:node

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, executable, npm]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version deno.json)"
      - run: deno task publish
      - run: deno task pack --release
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

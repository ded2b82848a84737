name: Build

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    name: Wheel for ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # The container's old C library lets the wheel install on old systems.
          - { platform: linux-x86_64, os: ubuntu-24.04, container: "quay.io/pypa/manylinux_2_28_x86_64" }
          - { platform: macos-arm64, os: macos-15 }
          - { platform: windows-x86_64, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    env:
      # The oldest that Z3's library runs on.
      MACOSX_DEPLOYMENT_TARGET: "13.0"
    steps:
      - uses: actions/checkout@v4
      - if: matrix.container
        run: echo /opt/python/cp311-cp311/bin >> "$GITHUB_PATH"
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: dtolnay/rust-toolchain@1.95.0
      - run: python x setup
      - if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
      - if: runner.os == 'Windows'
        name: Make the import library that Z3's wheel leaves out
        working-directory: .tools/z3/lib
        run: |
          $names = dumpbin /exports libz3.dll | Select-String '\bZ3_\w+' | ForEach-Object { $_.Matches[0].Value }
          Set-Content libz3.def (@('LIBRARY libz3.dll', 'EXPORTS') + $names)
          lib /def:libz3.def /out:libz3.lib /machine:x64
      - run: python x wheel
      - run: python tests/install.py target/wheels/*.whl
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.platform }}
          path: target/wheels/*.whl

  extension:
    name: Extension for ${{ matrix.platform }}
    needs: wheel
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x86_64, os: ubuntu-24.04 }
          - { platform: macos-arm64, os: macos-15 }
          - { platform: windows-x86_64, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    env:
      npm_config_script_shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci --ignore-scripts && npm run check && npm test
        working-directory: editors/vscode
      - uses: actions/download-artifact@v4
        with:
          name: wheel-${{ matrix.platform }}
          path: target/wheels
      - run: python packaging/vsix.py target/wheels/*.whl target/vsix
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: extension-${{ matrix.platform }}
          path: target/vsix/*.vsix

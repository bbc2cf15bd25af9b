# The tests and the bundles on all three systems. This passes actionlint, but has not been run.
name: Tests and bundles

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHON: "3.13.7"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - if: runner.os == 'Linux'
        run: .ci/run
      - if: runner.os != 'Linux'
        run: python run test

  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on no system older than the one that built it.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}

      - name: Build for Linux, and plan the sample
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -qq libegl1 libgl1 libxkbcommon-x11-0 \
            libxcb-{cursor0,icccm4,image0,keysyms1,randr0,render-util0,shape0,xkb1}
          ./run bundle
          dist/Lotsmith/lotsmith plan --sample --out order.pdf

      - name: Build for macOS, and plan the sample
        if: runner.os == 'macOS'
        run: |
          ./run bundle
          dist/Lotsmith/Lotsmith.app/Contents/MacOS/lotsmith-cli plan --sample --out order.pdf

      - name: Fetch the embeddable Python, and check who signed it
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $zip = "python-$env:PYTHON-embed-amd64.zip"
          Invoke-WebRequest "https://www.python.org/ftp/python/$env:PYTHON/$zip" -OutFile $zip
          Expand-Archive $zip embeddable
          $signature = Get-AuthenticodeSignature embeddable/python313.dll
          $signer = $signature.SignerCertificate.Subject
          if ($signature.Status -ne 'Valid' -or $signer -notmatch 'Python Software Foundation') {
            throw "python313.dll is not signed by the Python Software Foundation."
          }

      - name: Build for Windows, install, and plan the sample
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          choco install nsis --no-progress --yes
          python run bundle embeddable
          Start-Process (Get-Item dist/*-setup.exe).FullName -ArgumentList /S -Wait
          & "$env:LOCALAPPDATA/Programs/Lotsmith/lotsmith-cli.exe" plan --sample --out order.pdf

      - uses: actions/upload-artifact@v5
        with:
          name: Lotsmith-${{ runner.os }}
          path: dist/Lotsmith-*
          if-no-files-found: error

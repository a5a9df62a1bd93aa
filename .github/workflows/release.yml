name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag names this version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: .ci/run
      - run: npx -y bun@1.5.0 run build --target all --outdir built
      - run: npx -y bun@1.5.0 pm pack --destination built
      - uses: actions/upload-artifact@v4
        with:
          name: built
          path: built

  smoke:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, system: ubuntu-latest }
          - { target: linux-x64-musl, system: ubuntu-latest }
          - { target: linux-arm64, system: ubuntu-24.04-arm }
          - { target: darwin-x64, system: macos-15-intel }
          - { target: darwin-arm64, system: macos-latest }
          - { target: windows-x64, system: windows-latest, extension: .exe }
          - { target: windows-arm64, system: windows-11-arm, extension: .exe }
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    env:
      FILE: built/manager-${{ matrix.target }}${{ matrix.extension }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: built
          path: built
      - run: chmod +x "$FILE"
      - name: Sign again, as building has changed the file under Bun's signature
        if: runner.os == 'macOS'
        run: codesign --force --sign - "$FILE" && codesign --verify --strict "$FILE"
      - name: Run the smoke test
        if: matrix.target != 'linux-x64-musl'
        run: BUN_BE_BUN=1 "$FILE" test/smoke/main.ts "$FILE"
      - name: Run the smoke test on Alpine
        if: matrix.target == 'linux-x64-musl'
        run: >
          docker run --rm --env FILE --volume "$PWD:/manager" --workdir /manager alpine:3
          sh -c 'apk add --no-cache libgcc libstdc++ && BUN_BE_BUN=1 "$FILE" test/smoke/main.ts "$FILE"'
      - uses: actions/upload-artifact@v4
        with:
          name: tested-${{ matrix.target }}
          path: ${{ env.FILE }}

  publish:
    needs: smoke
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: built
          path: built
      - uses: actions/download-artifact@v4
        with:
          pattern: tested-*
          merge-multiple: true
          path: tested
      - run: cp built/manager-*.tgz tested && .ci/archive tested release
      - run: gh release create "$GITHUB_REF_NAME" release/* --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

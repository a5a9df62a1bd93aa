name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag names this version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: .ci/run
      - run: npx -y bun@1.5.0 run build --target all
      - name: Add the package
        run: npx -y bun@1.5.0 pm pack --destination dist && cd dist && sha256sum manager-*.tgz >> SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" dist/manager-* dist/SHA256SUMS --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

name: modgen
on: [push, pull_request]

permissions:
  contents: read

jobs:
  scenarios:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # In your own repository, install from where you keep modgen: git+https://…
      - run: pip install .
      # Name the folder that holds your scenarios in place of examples.
      - run: >-
          modgen test examples
          --junit build/junit.xml --markdown build/summary.md --html build/differences.html
      - if: ${{ !cancelled() && hashFiles('build/summary.md') != '' }}
        run: cat build/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: modgen-reports
          path: build/

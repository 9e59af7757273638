name: test

on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 1 * *"  # monthly, to notice when the world has moved

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python start.py test
      - name: Lint and type-check
        if: ${{ !cancelled() }}
        run: |
          .venv/bin/python -m pip install --constraint constraints.txt ruff mypy
          .venv/bin/ruff check .
          .venv/bin/ruff format --check .
          .venv/bin/mypy
